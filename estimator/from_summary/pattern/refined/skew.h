/* A mean can be ruled by a large outcome that is unlikely, such as a rare term meeting a hub. The
 * q-error is smallest at the median, so those outcomes are cut down to the size of likely ones. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_SKEW_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_SKEW_H

#include "estimator/from_summary/pattern/model/propagate.h"

typedef struct {
  double kept;   /* the share of the mean that is left */
  double spread; /* the variance that the choice of terms causes, over the square of the mean */
} Skew;

/* The tree's messages have been propagated, and add up to `total`. */
rdfcard_status skew_measure(const Propagation *propagation, uint32_t root, Contribution total,
                            Skew *skew);

#endif
