/* Binds a variable to each of many terms, or to a sample in which all weigh alike. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_TERMS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_TERMS_H

#include "estimator/from_data/query/run.h"

/* Binds a variable to the terms of a list, or for NULL to all nodes. The row may be NULL. */
rdfcard_status run_bind_to_terms(RowRun *run, const Row *row, uint32_t variable,
                                 const ValueList *list, double samples, Table *out);

#endif
