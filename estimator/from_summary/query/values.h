/* Evaluates expressions on rows that are made up from the summary's histograms. Each variable goes
 * through its relation's values in an order of its own. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_H

#include "estimator/from_summary/query/branch.h"

/* The share of rows for which all the conditions hold, from the summary's values. */
rdfcard_status values_selectivity(Estimation *work, const Branch *branch,
                                  const Node *const *conditions, size_t count, double *selectivity);

/* The distinct values of a computed variable; INFINITY if there seem to be many. */
rdfcard_status values_count(Estimation *work, const Branch *branch, uint32_t variable,
                            double *count);

#endif
