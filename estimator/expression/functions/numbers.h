/* Arithmetic, which is exact on integers and decimals. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_NUMBERS_H
#define RDFCARD_ESTIMATOR_EXPRESSION_FUNCTIONS_NUMBERS_H

#include "estimator/expression/calculator.h"

#include <math.h>

/* Whether a whole double is the only integer that rounds to it. */
static inline bool is_small_integer(double number) {
  return fabs(number) < 0x1p53;
}

/* The nearest float or double. */
double number_promoted(const Datum *number, LiteralType type);

/* `outcome` is the status of the arithmetic that made the number. */
rdfcard_status number_take_exact(Calculator *calculator, rdfcard_status outcome, LiteralType type,
                                 ExactNumber number, Datum *value);

/* The digits of any finite number. */
rdfcard_status number_digits(Calculator *calculator, Datum number, ExactNumber *digits);

/* + - * or / on two numbers. */
rdfcard_status number_operate(Calculator *calculator, Function function, Datum a, Datum b,
                              Datum *value);

/* ABS, CEIL, FLOOR or ROUND. */
rdfcard_status number_apply(Calculator *calculator, Function function, Datum number, Datum *value);

/* A half goes up. */
static inline double round_as_xpath(double x) {
  return copysign(x - floor(x) >= 0.5 ? floor(x) + 1 : floor(x), x);
}

#endif
