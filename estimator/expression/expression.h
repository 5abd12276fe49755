/* Evaluates SPARQL expressions. What it cannot compute is unknown, and never taken for an error. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_EXPRESSION_H
#define RDFCARD_ESTIMATOR_EXPRESSION_EXPRESSION_H

#include "estimator/expression/calculator.h"

rdfcard_status calculate(Calculator *calculator, const Node *expression, Datum *value);

/* The share of rows that a condition is taken to keep when it is unknown. */
double guessed_selectivity(const Node *condition);

#endif
