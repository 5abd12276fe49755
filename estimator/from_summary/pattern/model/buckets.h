/* The buckets that a variable's values can be in. The lists lie in the model's arena. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_BUCKETS_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_BUCKETS_H

#include "estimator/from_summary/pattern/model/half_edge.h"

#define ALL_BUCKETS ((TermList){NULL, SIZE_MAX})

/* The far buckets of some near ones. Where listing them would not pay, it gives ALL_BUCKETS. */
rdfcard_status half_reach(Model *model, const HalfEdge *half, TermList from, TermList *reached);

/* Those that have a row for every half-edge. It may leave out any that is not among `buckets`, or
 * is no neighbour of a constant. */
rdfcard_status vertex_list_buckets(Model *model, const QueryVertex *vertex, TermList buckets,
                                   uint32_t **listed, uint32_t *count);

#endif
