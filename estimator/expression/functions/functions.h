/* The operators and functions that need all their arguments. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_FUNCTIONS_H
#define RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_FUNCTIONS_H

#include "estimator/expression/calculator.h"

/* The arguments are known and no errors. There is room for four, and the missing ones are errors.
 */
rdfcard_status apply_function(Calculator *calculator, const Node *call, Datum *arguments,
                              size_t count, Datum *value);

/* Whether each call may give another value. */
static inline bool function_is_volatile(Function function) {
  return function == FN_RAND || function == FN_BNODE || function == FN_UUID ||
         function == FN_STRUUID;
}

#endif
