/* Sets a planner's choice against the best plan under the true counts. */
#ifndef RDFCARD_EXPERIMENTS_PLAN_QUALITY_H
#define RDFCARD_EXPERIMENTS_PLAN_QUALITY_H

#include "plugin/planner/lattice.h"

/* The true counts of a query's connected subsets. All zeros is empty. */
typedef struct {
  SubsetLattice lattice;
  double *counts; /* by subset; INFINITY if it was too costly to count */
  double best;    /* the least C_out, less the query's own rows */
  bool is_complete;
} PlanTruth;

/* The query must be connected, and small enough to search, or the truth is left incomplete. */
rdfcard_status plan_truth_count(PlanTruth *truth, const Graph *graph, const Planner *planner,
                                const Query *query, uint64_t step_limit);

/* The true C_out of a plan, less the query's own rows. */
double plan_true_cost(const PlanTruth *truth, const rdfcard_plan *plan);

void plan_truth_free(PlanTruth *truth);

/* The true count of some of a query's patterns. Errors: LIMIT. */
rdfcard_status count_patterns(const Graph *graph, const Query *query, PatternSet patterns,
                              uint64_t step_limit, char **count, rdfcard_error *error);

#endif
