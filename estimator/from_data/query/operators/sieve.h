/* Binds a variable, before the joins, to the values that pass the filters on it alone. Those are
 * the IRIs that a filter names, or are found by testing each of its values once. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_SIEVE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_SIEVE_H

#include "estimator/from_data/query/run.h"

typedef struct Sieve Sieve;

/* None is made for a variable whose column is `hidden`. */
rdfcard_status sieves_list(RowRun *run, const Operator *join, TermList hidden, Sieve **sieves);

/* Applies those that pay. The filters still have to run. */
rdfcard_status run_sieves(RowRun *run, const Operator *join, Sieve *sieves, Table *table);

void sieves_free(Sieve *sieves);

#endif
