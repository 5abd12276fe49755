/* The number of distinct answers on some of a query's variables. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_PROJECTION_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_PROJECTION_H

#include "estimator/from_summary/pattern/model/query_graph.h"

/* `is_kept` is by term. The count is a mean, as is that of all `rows`, with no assumption that
 * there is an answer. */
rdfcard_status refined_project(Model *model, const QueryGraph *graph, const bool *is_kept,
                               double rows, uint64_t work_limit, double *count);

#endif
