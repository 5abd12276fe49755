/* Functions and arithmetic on moments and durations, after XPath. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_TIMES_H
#define RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_TIMES_H

#include "estimator/expression/calculator.h"

/* YEAR to SECONDS, TIMEZONE or TZ. */
rdfcard_status time_apply(Calculator *calculator, Function function, const Datum *moment,
                          Datum *value);

/* + - * or / on two literals that are not both numbers. */
rdfcard_status time_operate(Calculator *calculator, Function function, Datum a, Datum b,
                            Datum *value);

#endif
