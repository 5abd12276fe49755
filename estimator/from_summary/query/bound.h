/* A number that the rows of any query cannot pass: docs/bounds.md. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_BOUND_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_BOUND_H

#include "estimator/from_summary/pattern/bound/bound.h"

/* The model is of the summary, or for a query with graphs of its projection. */
rdfcard_status query_bound(const Summary *summary, Model *model, const Query *query, Arena *arena,
                           double *bound, rdfcard_error *error);

#endif
