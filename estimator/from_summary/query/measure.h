/* The size of a branch, by the refined model. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_MEASURE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_MEASURE_H

#include "estimator/from_summary/pattern/refined/marginal.h"
#include "estimator/from_summary/query/branch.h"

/* In the order in which they came, with aliases resolved. */
rdfcard_status branch_list_atoms(Estimation *work, const Branch *branch, Quad **atoms,
                                 uint32_t *count);

/* Sizes. The `estimate` is given that there is a row, and the `mean` is not. */
rdfcard_status branch_measure(Estimation *work, const Branch *branch, Refined *size);

rdfcard_status branches_measure(Estimation *work, const Branch *list, Refined *size);

/* The buckets of a term of the branch's atoms, or at PREDICATE the relations of a variable. */
rdfcard_status branch_marginal(Estimation *work, const Branch *branch, uint32_t term, int position,
                               Marginal *marginal);

/* The share of a branch's rows that have a match in any of its extensions; past the limit, half. */
rdfcard_status branch_semijoin_selectivity(Estimation *work, const Branch *branch,
                                           const Branch *extensions, double *selectivity);

/* Drops the empty ones, and if there are too many, the smallest, whose rows the others take on. */
rdfcard_status branches_prune(Estimation *work, Branch **list);

#endif
