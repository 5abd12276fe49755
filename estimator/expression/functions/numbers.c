#include "estimator/expression/functions/numbers.h"

#include "rdf/xsd/floating.h"

enum {
  STEPS_PER_OPERATION = 150
};

double number_promoted(const Datum *number, LiteralType type) {
  if (type != TYPE_FLOAT || number->type == TYPE_FLOAT) {
    return number->number;
  }
  return type_is_exact(number->type) && !number->is_computed
             ? floating_of_exact(datum_exact(number), 0, true)
             : (float)number->number;
}

rdfcard_status number_take_exact(Calculator *calculator, rdfcard_status outcome, LiteralType type,
                                 ExactNumber number, Datum *value) {
  if (outcome == RDFCARD_ERR_LIMIT) {
    *value = datum_unknown("arithmetic on over 2,000 digits");
    return RDFCARD_OK;
  }
  TRY(outcome);
  const uint64_t digits = number.whole.length + number.fraction.length;
  calculator->work += STEPS_PER_OPERATION + 30 * digits;
  exact_append(&calculator->text, number);
  buffer_append(&calculator->text, ".0", type == TYPE_DECIMAL && !number.fraction.length ? 2 : 0);
  return calculator_take_literal(calculator, literal_datatype(type), value);
}

rdfcard_status number_digits(Calculator *calculator, Datum number, ExactNumber *digits) {
  if (!type_is_exact(number.type)) {
    floating_append_plain(&calculator->text, number.number, number.type == TYPE_FLOAT);
    TRY(calculator_take_string(calculator, TEXT(""), &number));
  }
  TRY(datum_spell(&number, &calculator->scratch));
  *digits = datum_exact(&number);
  return RDFCARD_OK;
}

static double operate_on_doubles(Function function, double x, double y) {
  return function == FN_ADD        ? x + y
         : function == FN_SUBTRACT ? x - y
         : function == FN_MULTIPLY ? x * y
                                   : x / y;
}

rdfcard_status number_operate(Calculator *calculator, Function function, Datum a, Datum b,
                              Datum *value) {
  const LiteralType type =
      MAX(MAX(a.type, b.type), function == FN_DIVIDE ? TYPE_DECIMAL : TYPE_INTEGER);
  const double near =
      operate_on_doubles(function, number_promoted(&a, type), number_promoted(&b, type));
  if (!type_is_exact(type) || (type == TYPE_INTEGER && is_small_integer(a.number) &&
                               is_small_integer(b.number) && is_small_integer(near))) {
    *value = datum_number(type, type == TYPE_FLOAT     ? (float)near
                                : type == TYPE_INTEGER ? near + 0.0
                                                       : near);
    return RDFCARD_OK;
  }
  ExactNumber x;
  ExactNumber y;
  TRY(number_digits(calculator, a, &x));
  TRY(number_digits(calculator, b, &y));
  if (function == FN_DIVIDE && exact_is_zero(y)) {
    *value = ERROR_DATUM;
    return RDFCARD_OK;
  }
  const rdfcard_status outcome = (function == FN_DIVIDE     ? exact_divide
                                  : function == FN_MULTIPLY ? exact_multiply
                                                            : exact_add)(
      x, function == FN_SUBTRACT ? exact_negated(y) : y, &calculator->scratch, &x);
  return number_take_exact(calculator, outcome, type, x, value);
}

rdfcard_status number_apply(Calculator *calculator, Function function, Datum number, Datum *value) {
  if (!type_is_exact(number.type)) {
    const double x = number.number;
    const double results[] = {fabs(x), ceil(x), floor(x), round_as_xpath(x)};
    *value = datum_number(number.type, results[function - FN_ABS]);
    return RDFCARD_OK;
  }
  ExactNumber x;
  TRY(number_digits(calculator, number, &x));
  if (function == FN_ABS) {
    x.is_negative = false;
    return number_take_exact(calculator, RDFCARD_OK, number.type, x, value);
  }
  const rdfcard_status outcome = (function == FN_ROUND ? exact_round : exact_floor)(
      function == FN_CEIL ? exact_negated(x) : x, &calculator->scratch, &x);
  /* The W3C's tests write these without a point. */
  TRY(number_take_exact(calculator, outcome, TYPE_INTEGER,
                        function == FN_CEIL ? exact_negated(x) : x, value));
  value->type = number.type;
  value->datatype = literal_datatype(number.type);
  return RDFCARD_OK;
}
