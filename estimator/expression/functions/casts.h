/* Casts, by the table in XPath's Functions and Operators. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_CASTS_H
#define RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_CASTS_H

#include "estimator/expression/calculator.h"

/* Whether a call of an IRI is a cast, and so no extension function. */
bool call_is_cast(const Query *query, const Node *call);

rdfcard_status cast_apply(Calculator *calculator, const Node *call, Datum from, Datum *value);

#endif
