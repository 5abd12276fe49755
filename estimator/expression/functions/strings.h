/* The functions whose first argument is a string. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_STRINGS_H
#define RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_STRINGS_H

#include "estimator/expression/calculator.h"

bool function_takes_string(Function function);

/* The first argument is a string, and the text of all is known. */
rdfcard_status string_apply(Calculator *calculator, Function function, const Datum *arguments,
                            Datum *value);

/* CONCAT, which also takes text that is not known. */
rdfcard_status strings_concatenate(Calculator *calculator, const Datum *parts, size_t count,
                                   Datum *value);

#endif
