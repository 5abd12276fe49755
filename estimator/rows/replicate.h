/* Runs a query on the data again and again, with more samples each time. */
#ifndef RDFCARD_ESTIMATOR_ROWS_REPLICATE_H
#define RDFCARD_ESTIMATOR_ROWS_REPLICATE_H

#include "estimator/rows/run.h"

/* The run has been started, with its deadline. `explanation` may be NULL. */
rdfcard_status run_replicates(RowRun *run, Buffer *explanation, PartEstimate *result);

/* The true size of a query's result, in decimal.
 * Errors: UNSUPPORTED, for what would have to be guessed; LIMIT. */
rdfcard_status count_rows(const Graph *graph, const Query *query, uint64_t step_limit, char **count,
                          rdfcard_error *error);

#endif
