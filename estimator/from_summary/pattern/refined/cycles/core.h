/* Sums over the cyclic core of a query: fixing one variable, the pivot, to a bucket leaves trees.
 */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_CYCLES_CORE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_CYCLES_CORE_H

#include "estimator/from_summary/pattern/model/propagate.h"

typedef struct {
  uint32_t variable;
  const HalfEdge *up; /* towards the root of its tree; NULL for a root */
  uint32_t parent;    /* a place in the core */
} CoreNode;

/* Each variable has its message already, and the edges of the core are HALF_GIVEN at both ends. */
typedef struct {
  uint32_t pivot;
  CoreNode *nodes; /* the others, parents before their children */
  uint32_t node_count;
} Core;

typedef struct {
  uint64_t steps;
  double negligible; /* for a sum below this, the most promising buckets stand for all */
} CoreEffort;

/* Takes a sample of the pivot's buckets if all of them would take more effort, and then sets
 * `sampled`. */
rdfcard_status core_sum(const Propagation *propagation, const Core *core, CoreEffort effort,
                        Contribution *sum, bool *sampled);

#endif
