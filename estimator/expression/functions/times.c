#include "estimator/expression/functions/times.h"

#include "estimator/expression/functions/numbers.h"
#include "rdf/xsd/lexical.h"

/* A duration, or the time since 1970, in a form to calculate with. */
typedef struct {
  ExactNumber months;
  ExactNumber seconds;
} Amount;

static rdfcard_status take_duration(Calculator *calculator, LiteralType type,
                                    const Duration *duration, Datum *value) {
  duration_append(&calculator->text, type_parts(type), duration);
  return calculator_take_literal(calculator, literal_datatype(type), value);
}

rdfcard_status time_apply(Calculator *calculator, Function function, const Datum *moment,
                          Datum *value) {
  static const unsigned needed[] = {HAS_YEAR, HAS_MONTH, HAS_DAY, HAS_TIME, HAS_TIME, HAS_TIME};
  const Moment8601 at = datum_moment(moment);
  *value = ERROR_DATUM;
  if (function == FN_TZ) {
    moment_append_zone(&calculator->text, &at);
    return calculator_take_string(calculator, TEXT(""), value);
  }
  if (function == FN_TIMEZONE) {
    const Duration offset = {at.zone_minutes < 0, 0, (int64_t)60 * abs(at.zone_minutes), TEXT("")};
    return at.has_zone ? take_duration(calculator, TYPE_DAY_TIME_DURATION, &offset, value)
                       : RDFCARD_OK;
  }
  if (!(at.parts & needed[function - FN_YEAR])) {
    return RDFCARD_OK;
  }
  if (function == FN_SECONDS) {
    buffer_printf(&calculator->text, "%d%s", at.seconds, at.fraction.length ? "." : "");
    buffer_append_text(&calculator->text, at.fraction);
    return calculator_take_literal(calculator, literal_datatype(TYPE_DECIMAL), value);
  }
  const double fields[] = {(double)at.year, at.month, at.day, at.hours, at.minutes};
  *value = datum_number(TYPE_INTEGER, fields[function - FN_YEAR]);
  return RDFCARD_OK;
}

static rdfcard_status add_fraction(int64_t whole, bool is_negative, Text fraction, Arena *arena,
                                   ExactNumber *sum) {
  const ExactNumber part = {false, TEXT(""), fraction};
  TRY(exact_of_integer(whole, arena, sum));
  return exact_add(*sum, is_negative ? exact_negated(part) : part, arena, sum);
}

static rdfcard_status amount_of(const Datum *datum, bool negates, Arena *arena, Amount *amount) {
  Duration duration;
  if (type_is_duration(datum->type)) {
    duration = datum_duration(datum);
  } else {
    const Moment8601 moment = datum_moment(datum);
    duration = (Duration){.seconds = moment_seconds(&moment), .fraction = moment.fraction};
  }
  const int sign = duration.is_negative != negates ? -1 : 1;
  TRY(exact_of_integer(sign * duration.months, arena, &amount->months));
  return add_fraction(sign * duration.seconds, sign < 0, duration.fraction, arena,
                      &amount->seconds);
}

/* Months and seconds of opposite signs are no duration, and too many are an overflow. */
static rdfcard_status take_amount(Calculator *calculator, LiteralType type, Amount amount,
                                  Datum *value) {
  const Duration duration = {amount.months.is_negative || amount.seconds.is_negative,
                             digits_value(amount.months.whole), digits_value(amount.seconds.whole),
                             amount.seconds.fraction};
  const bool is_mixed = amount.months.is_negative != amount.seconds.is_negative &&
                        duration.months && !exact_is_zero(amount.seconds);
  return is_mixed || duration.months > MOST_MONTHS || duration.seconds > MOST_SECONDS
             ? RDFCARD_OK
             : take_duration(calculator, type, &duration, value);
}

static rdfcard_status add_amounts(Calculator *calculator, const Datum *a, bool subtracts,
                                  const Datum *b, LiteralType type, Datum *value) {
  Arena *arena = &calculator->scratch;
  Amount sum;
  Amount added;
  TRY(amount_of(a, false, arena, &sum));
  TRY(amount_of(b, subtracts, arena, &added));
  TRY(exact_add(sum.months, added.months, arena, &sum.months));
  TRY(exact_add(sum.seconds, added.seconds, arena, &sum.seconds));
  return take_amount(calculator, type, sum, value);
}

static int64_t whole_value(ExactNumber number) {
  return (number.is_negative ? -1 : 1) * digits_value(number.whole);
}

static rdfcard_status shift_moment(Calculator *calculator, const Datum *from, bool subtracts,
                                   const Datum *by, Datum *value) {
  Arena *arena = &calculator->scratch;
  Moment8601 moment = datum_moment(from);
  Amount shift;
  ExactNumber seconds;
  ExactNumber whole;
  TRY(amount_of(by, subtracts, arena, &shift));
  if (!moment_add_months(&moment, whole_value(shift.months))) {
    return RDFCARD_OK;
  }
  TRY(add_fraction(0, false, moment.fraction, arena, &seconds));
  TRY(exact_add(seconds, shift.seconds, arena, &seconds));
  TRY(exact_floor(seconds, arena, &whole));
  TRY(exact_add(seconds, exact_negated(whole), arena, &seconds));
  if (digits_value(whole.whole) > MOST_SECONDS) {
    return RDFCARD_OK;
  }
  moment_set_seconds(&moment, moment_seconds(&moment) + whole_value(whole));
  moment.fraction = seconds.fraction;
  moment_append(&calculator->text, &moment);
  return calculator_take_literal(calculator, literal_datatype(from->type), value);
}

static rdfcard_status scale_duration(Calculator *calculator, const Datum *duration, bool divides,
                                     const Datum *number, Datum *value) {
  Arena *arena = &calculator->scratch;
  Amount amount;
  ExactNumber factor;
  if (!isfinite(number->number) || (divides && number->number == 0)) {
    return RDFCARD_OK;
  }
  TRY(amount_of(duration, false, arena, &amount));
  TRY(number_digits(calculator, *number, &factor));
  TRY((divides ? exact_divide : exact_multiply)(amount.months, factor, arena, &amount.months));
  TRY((divides ? exact_divide : exact_multiply)(amount.seconds, factor, arena, &amount.seconds));
  TRY(exact_round(amount.months, arena, &amount.months));
  return take_amount(calculator, duration->type, amount, value);
}

static rdfcard_status divide_durations(Calculator *calculator, const Datum *a, const Datum *b,
                                       Datum *value) {
  Amount x;
  Amount y;
  ExactNumber ratio;
  TRY(amount_of(a, false, &calculator->scratch, &x));
  TRY(amount_of(b, false, &calculator->scratch, &y));
  const bool in_months = exact_is_zero(x.seconds) && exact_is_zero(y.seconds);
  const bool in_seconds = exact_is_zero(x.months) && exact_is_zero(y.months);
  if (in_months == in_seconds || (in_months ? exact_is_zero(y.months) : exact_is_zero(y.seconds))) {
    return RDFCARD_OK;
  }
  TRY(exact_divide(in_months ? x.months : x.seconds, in_months ? y.months : y.seconds,
                   &calculator->scratch, &ratio));
  return number_take_exact(calculator, RDFCARD_OK, TYPE_DECIMAL, ratio, value);
}

static bool can_shift(LiteralType type) {
  return type == TYPE_DATE || type == TYPE_DATE_TIME || type == TYPE_TIME;
}

static rdfcard_status operate(Calculator *calculator, Function function, const Datum *a,
                              const Datum *b, Datum *value) {
  const bool subtracts = function == FN_SUBTRACT;
  if (function >= FN_MULTIPLY) {
    if (type_is_duration(a->type) && type_is_numeric(b->type)) {
      return scale_duration(calculator, a, function == FN_DIVIDE, b, value);
    }
    return function == FN_DIVIDE && type_is_duration(a->type) && type_is_duration(b->type)
               ? divide_durations(calculator, a, b, value)
               : RDFCARD_OK;
  }
  if (type_is_duration(a->type) && type_is_duration(b->type)) {
    return add_amounts(calculator, a, subtracts, b, a->type == b->type ? a->type : TYPE_DURATION,
                       value);
  }
  if (can_shift(a->type) && type_is_duration(b->type)) {
    return shift_moment(calculator, a, subtracts, b, value);
  }
  /* XPath takes no date from a dateTime, but engines do, as for an age. */
  return subtracts && can_shift(a->type) && can_shift(b->type) &&
                 (a->type == TYPE_TIME) == (b->type == TYPE_TIME)
             ? add_amounts(calculator, a, true, b, TYPE_DAY_TIME_DURATION, value)
             : RDFCARD_OK;
}

rdfcard_status time_operate(Calculator *calculator, Function function, Datum a, Datum b,
                            Datum *value) {
  if ((function == FN_ADD && type_is_duration(a.type)) ||
      (function == FN_MULTIPLY && type_is_numeric(a.type))) {
    SWAP(Datum, a, b);
  }
  *value = ERROR_DATUM;
  calculator->work += 500;
  const rdfcard_status status = operate(calculator, function, &a, &b, value);
  *value = datum_is(value, TYPE_OTHER) ? ERROR_DATUM : *value;
  return status == RDFCARD_ERR_LIMIT
             ? number_take_exact(calculator, status, TYPE_DECIMAL, (ExactNumber){0}, value)
             : status;
}
