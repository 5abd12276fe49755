/* The true size of the result of a query that is more than a basic graph pattern. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_EXACT_COUNT_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_EXACT_COUNT_H

#include "estimator/from_data/query/run.h"

/* Errors: UNSUPPORTED, for what would have to be guessed; LIMIT. */
rdfcard_status count_rows(const Graph *graph, const Query *query,
                          const rdfcard_count_options *options, Guard *guard, rdfcard_count *count,
                          rdfcard_error *error);

#endif
