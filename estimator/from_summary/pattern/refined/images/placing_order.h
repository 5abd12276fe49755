/* The order in which the variables are placed, and what each bucket promises as a variable's place.
 * A half-edge to an earlier variable is HALF_GIVEN, and one to a later variable HALF_CHILD. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_PLACING_ORDER_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_PLACING_ORDER_H

#include "estimator/from_summary/pattern/refined/images/image.h"

/* The arrays are by bucket, and 0 for one that it cannot be in. */
typedef struct {
  uint32_t variable;
  uint32_t parent_count;
  uint32_t *buckets; /* that it can be in */
  uint32_t bucket_count;
  float *futures;    /* about the completions through later variables, on the step's own scale */
  float *promises;   /* those, times the chance of its edges to constants */
  float **forecasts; /* by half-edge to an earlier variable and that one's row: a factor of its
                        futures */
} Placing;

typedef struct {
  Placing *steps;
  uint32_t count;
} PlacingOrder;

/* `first` is a variable, or NONE for the best. */
rdfcard_status placing_order_plan(const Imaging *imaging, uint32_t first, PlacingOrder *order);

#endif
