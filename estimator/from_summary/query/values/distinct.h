/* How many values an expression has in a branch. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_DISTINCT_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_DISTINCT_H

#include "estimator/from_summary/query/branch.h"

/* Of a computed variable. INFINITY if most of its inputs seem to give a value of their own, and NAN
 * if it cannot be computed. */
rdfcard_status values_count(Estimation *work, const Branch *branch, uint32_t variable,
                            double *count);

#endif
