/* Corrects for constants whose neighbours are unlike the other members of their buckets, as the
 * instances of a rare class are: they have labels of their own, and other constants in common. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_AFFINITY_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_AFFINITY_H

#include "estimator/from_summary/pattern/model/query_graph.h"

typedef struct {
  Contribution lift;
  double doubt; /* the squared logarithm of the lift that no sketch has ruled out */
} Affinity;

rdfcard_status affinity_lift(Model *model, const QueryGraph *graph, Affinity *affinity);

#endif
