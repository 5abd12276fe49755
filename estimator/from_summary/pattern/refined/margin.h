/* How far a refined estimate may be off. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_MARGIN_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_MARGIN_H

#include "estimator/from_summary/pattern/refined/images/images.h"
#include "estimator/from_summary/pattern/refined/refined.h"

/* What making the estimate has shown. */
typedef struct {
  uint32_t all_cycles; /* independent ones among the variables */
  double spread;       /* as in Skew, and the mean over the cases */
  double cycles;       /* the same for the cycles that they have left */
  double affinity;     /* its doubt */
  ImageCount images;   /* all zeros if it was a sum over cases */
} Doubts;

/* Sets the result's log margin. */
rdfcard_status margin_add_up(Model *model, const QueryGraph *graph, const Doubts *doubts,
                             Refined *result);

#endif
