/* Sets a planner's choice against the best plan under the true counts. */
#ifndef RDFCARD_EVALUATION_PLAN_QUALITY_H
#define RDFCARD_EVALUATION_PLAN_QUALITY_H

#include "planner/search/lattice.h"

/* The true counts of a query's connected subsets. All zeros is empty. */
typedef struct {
  SubsetLattice lattice;
  double *counts; /* by subset; INFINITY if it was too costly to count */
  double best;    /* the least C_out, less the query's own rows */
  bool is_complete;
} PlanTruth;

/* Whether it is a basic graph pattern whose plans can differ in C_out. */
bool plan_has_choice(const Query *query);

/* The query must be connected, and small enough to search, or the truth is left incomplete. */
rdfcard_status plan_truth_count(PlanTruth *truth, const Graph *graph, Estimator *estimator,
                                const Query *query, uint64_t step_limit);

/* Plans the query from scratch. The ratio is the plan's true C_out over the best, or NaN without
 * the truth. Both leave out the query's own rows, which all plans share, and are raised by 1. */
rdfcard_status plan_measure(Estimator *estimator, const Query *query,
                            const rdfcard_estimate_options *options, const PlanTruth *truth,
                            double *ratio, double *micros, rdfcard_error *error);

void plan_truth_free(PlanTruth *truth);

/* The true count of some of a query's patterns. Errors: LIMIT. */
rdfcard_status count_patterns(const Graph *graph, const Query *query, PatternSet patterns,
                              uint64_t step_limit, char **count, rdfcard_error *error);

#endif
