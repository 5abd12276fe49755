#include "estimator/expression/comparison.h"

#include "estimator/expression/functions/numbers.h"
#include "rdf/term.h"

static const char TEXT_COMPARISON[] = "a comparison of text";

/* The first type of those whose values can be compared with the datum's. */
static LiteralType value_space(const Datum *datum) {
  return type_is_numeric(datum->type)    ? TYPE_INTEGER
         : type_is_duration(datum->type) ? TYPE_DURATION
                                         : datum->type;
}

static int compare_doubles(double a, double b) {
  return isunordered(a, b) ? UNORDERED : (a > b) - (a < b);
}

static int compare_texts(Text a, Text b) {
  const int order = a.length && b.length ? text_compare(a, b) : (a.length > 0) - (b.length > 0);
  return (order > 0) - (order < 0);
}

/* Rounding keeps the order, so the digits are needed only where the doubles are equal. */
static bool needs_digits(const Datum *a, const Datum *b) {
  return type_is_exact(a->type) && type_is_exact(b->type) && a->number == b->number &&
         (a->type != TYPE_INTEGER || b->type != TYPE_INTEGER || !is_small_integer(a->number));
}

static int compare_numbers(const Datum *a, const Datum *b) {
  if (needs_digits(a, b)) {
    const int order = exact_compare(datum_exact(a), datum_exact(b));
    return (order > 0) - (order < 0);
  }
  const LiteralType type = MAX(a->type, b->type);
  return compare_doubles(number_promoted(a, type), number_promoted(b, type));
}

/* Of two data of one value space: -1, 0, 1 or UNORDERED. */
static int compare_values(const Datum *a, const Datum *b, bool assumes_utc) {
  if (type_is_moment(a->type)) {
    const Moment8601 moments[] = {datum_moment(a), datum_moment(b)};
    return moment_compare(&moments[0], &moments[1], assumes_utc);
  }
  if (type_is_duration(a->type)) {
    const Duration durations[] = {datum_duration(a), datum_duration(b)};
    return duration_compare(&durations[0], &durations[1]);
  }
  return a->type == TYPE_STRING ? compare_texts(a->text, b->text) : compare_numbers(a, b);
}

static rdfcard_status same_term(Calculator *calculator, Datum a, Datum b, Datum *value) {
  TRY(datum_spell(&a, &calculator->scratch));
  TRY(datum_spell(&b, &calculator->scratch));
  const bool may_be =
      a.kind == b.kind && text_equal(a.language, b.language) && text_equal(a.datatype, b.datatype);
  *value = may_be && (a.is_opaque || b.is_opaque)
               ? datum_unknown(TEXT_COMPARISON)
               : datum_boolean(may_be && text_equal(a.text, b.text));
  return RDFCARD_OK;
}

/* Literals of a datatype that we do not know may be equal in value, so they are never unequal. */
static rdfcard_status compare_terms(Calculator *calculator, Function function, Datum a, Datum b,
                                    Datum *value) {
  TRY(same_term(calculator, a, b, value));
  const bool is_undecided = a.kind == b.kind &&
                            (datum_is(&a, TYPE_OTHER) || datum_is(&b, TYPE_OTHER)) &&
                            !a.language.length && !b.language.length;
  if (value->kind == DATUM_LITERAL) {
    *value = is_undecided && value->number == 0
                 ? ERROR_DATUM
                 : datum_boolean((value->number != 0) == (function == FN_EQUAL));
  }
  return RDFCARD_OK;
}

/* Triple terms are equal if their parts are equal in value. */
static rdfcard_status compare_triples(Calculator *calculator, Function function, Text a, Text b,
                                      Datum *value) {
  Text parts[2][POSITIONS];
  bool is_error = false;
  TRY(guard_check(calculator->guard));
  term_split_triple(a, parts[0]);
  term_split_triple(b, parts[1]);
  for (int position = 0; position < POSITIONS; position++) {
    Datum data[2];
    TRY(datum_of_term(parts[0][position], &calculator->scratch, &data[0]));
    TRY(datum_of_term(parts[1][position], &calculator->scratch, &data[1]));
    TRY(compare_data(calculator, FN_EQUAL, data[0], data[1], value));
    is_error |= value->kind == DATUM_ERROR;
    if (value->kind == DATUM_LITERAL && value->number == 0) {
      *value = datum_boolean(function == FN_UNEQUAL);
      return RDFCARD_OK;
    }
  }
  *value = is_error ? ERROR_DATUM : datum_boolean(function == FN_EQUAL);
  return RDFCARD_OK;
}

rdfcard_status compare_data(Calculator *calculator, Function function, Datum a, Datum b,
                            Datum *value) {
  const bool is_equality = function == FN_EQUAL || function == FN_UNEQUAL;
  *value = ERROR_DATUM;
  if (function == FN_SAMETERM) {
    return same_term(calculator, a, b, value);
  }
  if (is_equality && a.kind == DATUM_TRIPLE && b.kind == DATUM_TRIPLE && !a.is_opaque &&
      !b.is_opaque) {
    return compare_triples(calculator, function, a.text, b.text, value);
  }
  if (a.kind != DATUM_LITERAL || b.kind != DATUM_LITERAL || a.type == TYPE_OTHER ||
      value_space(&a) != value_space(&b) || !text_equal(a.language, b.language)) {
    return is_equality ? compare_terms(calculator, function, a, b, value) : RDFCARD_OK;
  }
  if (a.is_opaque || b.is_opaque) {
    *value = datum_unknown(TEXT_COMPARISON);
    return RDFCARD_OK;
  }
  if (needs_digits(&a, &b)) {
    TRY(datum_spell(&a, &calculator->scratch));
    TRY(datum_spell(&b, &calculator->scratch));
  }
  const int order = compare_values(&a, &b, calculator->assumes_utc);
  /* NaN is neither less nor more, and a month is not 30 days; what else has no order is an error.
   */
  if (order != UNORDERED || type_is_numeric(a.type) || (is_equality && type_is_duration(a.type))) {
    const bool outcomes[] = {order == 0, order != 0, order == -1,
                             order == 1, order <= 0, order == 0 || order == 1};
    *value = datum_boolean(outcomes[function - FN_EQUAL]);
  }
  return RDFCARD_OK;
}

int datum_order(const Datum *a, const Datum *b) {
  if (a->kind != b->kind || value_space(a) != value_space(b)) {
    return a->kind != b->kind ? (int)a->kind - (int)b->kind
                              : (int)value_space(a) - (int)value_space(b);
  }
  if (a->kind != DATUM_LITERAL || a->type == TYPE_STRING || a->type == TYPE_OTHER) {
    return compare_texts(a->text, b->text);
  }
  if (a->number != b->number) {
    return isunordered(a->number, b->number) ? !isnan(b->number) - !isnan(a->number)
                                             : compare_doubles(a->number, b->number);
  }
  const int order = compare_values(a, b, true);
  return order == UNORDERED ? 0 : order;
}
