/* The operators and functions that need all their arguments. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_FUNCTIONS_H
#define RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_FUNCTIONS_H

#include "estimator/expression/calculator.h"

/* The arguments are known and no errors. There is room for four, and the missing ones are errors.
 */
rdfcard_status apply_function(Calculator *calculator, const Node *call, Datum *arguments,
                              size_t count, Datum *value);

#endif
