/* Triple terms with variables, on tables. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_TRIPLE_TERMS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_TRIPLE_TERMS_H

#include "estimator/from_data/query/run.h"

/* Takes apart each triple term of the join that a row binds, and puts together each whose parts it
 * binds. The others are left for a later call. */
rdfcard_status run_triple_terms(RowRun *run, const Operator *join, Table *table);

#endif
