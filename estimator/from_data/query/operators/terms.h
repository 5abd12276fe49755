/* Binds a variable to each of many terms, or to a sample in which all weigh alike. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_TERMS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_TERMS_H

#include "estimator/from_data/query/run.h"

/* Binds a variable to the terms of a list, or for NULL to all nodes. The row may be NULL. */
rdfcard_status run_bind_to_terms(RowRun *run, const Row *row, uint32_t variable,
                                 const ValueList *list, double samples, Table *out);

/* The shortest list, from one of a group's own patterns, that has all values of a variable. Its
 * count is UINT64_MAX if there is none. A row, which may be NULL, gives variable predicates, and
 * with one the list may be that of all terms. */
rdfcard_status run_find_list(RowRun *run, const Operator *group, const Row *row, uint32_t variable,
                             ValueList *list);

#endif
