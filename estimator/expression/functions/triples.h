/* The functions on triple terms. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_TRIPLES_H
#define RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_TRIPLES_H

#include "estimator/expression/calculator.h"

/* TRIPLE. Its three arguments are known, or unknown only in their text. */
rdfcard_status triple_make(Calculator *calculator, Datum *parts, Datum *value);

/* SUBJECT, PREDICATE and OBJECT. */
rdfcard_status triple_take_part(Calculator *calculator, Function function, const Datum *triple,
                                Datum *value);

#endif
