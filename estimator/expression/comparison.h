/* Equality and order of known data. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_COMPARISON_H
#define RDFCARD_ESTIMATOR_EXPRESSION_COMPARISON_H

#include "estimator/expression/calculator.h"

/* One of = != < > <= >= and sameTerm. */
rdfcard_status compare_data(Calculator *calculator, Function function, Datum a, Datum b,
                            Datum *value);

/* A total order of spelt data, as ORDER BY has them. */
int datum_order(const Datum *a, const Datum *b);

#endif
