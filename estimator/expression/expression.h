/* Evaluates SPARQL expressions. What it cannot compute is unknown, and never taken for an error. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_EXPRESSION_H
#define RDFCARD_ESTIMATOR_EXPRESSION_EXPRESSION_H

#include "estimator/expression/calculator.h"

rdfcard_status calculate(Calculator *calculator, const Node *expression, Datum *value);

/* Whether its value depends on its variables alone, with no EXISTS and nothing like RAND. */
bool expression_is_pure(const Node *expression);

/* The share of rows that an unknown test of text is taken to keep. */
#define GUESSED_TEST 0.1

/* The share of rows that a condition is taken to keep when it is unknown. */
double guessed_selectivity(const Node *condition);

#endif
