/* Finds the code for each function, and has those on terms of any kind. */
#include "estimator/expression/functions/functions.h"

#include "estimator/expression/comparison.h"
#include "estimator/expression/functions/casts.h"
#include "estimator/expression/functions/numbers.h"
#include "estimator/expression/functions/strings.h"
#include "estimator/expression/functions/times.h"
#include "estimator/expression/functions/triples.h"
#include "rdf/iri.h"
#include "rdf/term.h"

#include <inttypes.h>

static rdfcard_status make_iri(Calculator *calculator, const Datum *term, Datum *value) {
  *value = term->kind == DATUM_IRI || datum_is_plain(term) ? *term : ERROR_DATUM;
  if (value->kind == DATUM_LITERAL && !term->is_opaque) {
    iri_append_resolved(&calculator->text, calculator->query->base, term->text);
    TRY(calculator_take_string(calculator, TEXT(""), value));
  }
  value->kind = value->kind == DATUM_LITERAL ? DATUM_IRI : value->kind;
  return RDFCARD_OK;
}

static Datum describe_term(Function function, const Datum *term) {
  if (function == FN_STR) {
    Datum text = datum_plain(term->text);
    text.is_opaque = term->is_opaque;
    return term->kind == DATUM_BLANK || term->kind == DATUM_TRIPLE ? ERROR_DATUM : text;
  }
  if (term->kind != DATUM_LITERAL) {
    return ERROR_DATUM;
  }
  const Text direction = language_direction(term->language);
  if (function != FN_DATATYPE) {
    return datum_plain(function == FN_LANG ? language_tag(term->language) : direction);
  }
  return (Datum){.kind = DATUM_IRI,
                 .text = term->datatype.length   ? term->datatype
                         : direction.length      ? TEXT(RDF_NAMESPACE "dirLangString")
                         : term->language.length ? TEXT(RDF_NAMESPACE "langString")
                                                 : XSD_IRI("string")};
}

/* No label of the data starts with a hyphen. */
static rdfcard_status make_blank_node(Calculator *calculator, const Datum *label, Datum *value) {
  if (label->kind != DATUM_ERROR && !datum_is_plain(label)) {
    return RDFCARD_OK;
  }
  buffer_printf(&calculator->text, "_:-%" PRIx64 "-",
                label->kind == DATUM_ERROR ? random_next(&calculator->random)
                                           : calculator->solution);
  buffer_append_text(&calculator->text, label->text);
  TRY(calculator_take_string(calculator, TEXT(""), value));
  value->kind = value->kind == DATUM_LITERAL ? DATUM_BLANK : value->kind;
  return RDFCARD_OK;
}

static rdfcard_status make_random(Calculator *calculator, Function function, Datum *value) {
  guesses_add(calculator->choices, function_name(function));
  if (function == FN_RAND) {
    *value = datum_number(TYPE_DOUBLE, random_unit(&calculator->random));
    return RDFCARD_OK;
  }
  /* Version 4, variant 1. */
  const uint64_t high = random_next(&calculator->random);
  const uint64_t low = random_next(&calculator->random);
  buffer_printf(&calculator->text, "%s%08x-%04x-4%03x-%04x-%04x%08x",
                function == FN_UUID ? "urn:uuid:" : "", pair_high(high), pair_low(high) >> 16,
                pair_low(high) & 0xFFF, 0x8000 | pair_high(low) >> 18, pair_high(low) & 0xFFFF,
                pair_low(low));
  TRY(calculator_take_string(calculator, TEXT(""), value));
  value->kind = function == FN_UUID ? DATUM_IRI : DATUM_LITERAL;
  return RDFCARD_OK;
}

static rdfcard_status apply_to_string(Calculator *calculator, Function function,
                                      const Datum *arguments, size_t count, Datum *value) {
  bool is_opaque = false;
  for (size_t i = 0; i < count; i++) {
    is_opaque |= arguments[i].is_opaque;
  }
  if (!datum_is(arguments, TYPE_STRING)) {
    return RDFCARD_OK;
  }
  *value = datum_unknown(function_name(function));
  return is_opaque ? RDFCARD_OK : string_apply(calculator, function, arguments, value);
}

/* Of a literal whose datatype has values, a summary may know no more than that datatype. */
static bool has_hidden_value(const Datum *datum) {
  return datum->is_opaque && datum_is(datum, TYPE_OTHER) &&
         literal_type(datum->datatype) != TYPE_OTHER;
}

static rdfcard_status apply_arithmetic(Calculator *calculator, Function function, const Datum *a,
                                       const Datum *b, Datum *value) {
  if (datum_is_numeric(a) && datum_is_numeric(b)) {
    return number_operate(calculator, function, *a, *b, value);
  }
  return a->kind == DATUM_LITERAL && b->kind == DATUM_LITERAL
             ? time_operate(calculator, function, *a, *b, value)
             : RDFCARD_OK;
}

/* For the functions that look at the value of a number, a moment or a duration. */
static rdfcard_status apply_to_value(Calculator *calculator, Function function,
                                     const Datum *arguments, Datum *value) {
  if (has_hidden_value(&arguments[0]) || has_hidden_value(&arguments[1])) {
    *value = datum_unknown("the values of a datatype without a histogram");
    return RDFCARD_OK;
  }
  if (function <= FN_AT_LEAST) {
    return compare_data(calculator, function, arguments[0], arguments[1], value);
  }
  if (function <= FN_DIVIDE) {
    return apply_arithmetic(calculator, function, &arguments[0], &arguments[1], value);
  }
  if (function <= FN_ROUND) {
    return datum_is_numeric(arguments) ? number_apply(calculator, function, *arguments, value)
                                       : RDFCARD_OK;
  }
  return arguments->kind == DATUM_LITERAL && type_is_moment(arguments->type)
             ? time_apply(calculator, function, arguments, value)
             : RDFCARD_OK;
}

rdfcard_status apply_function(Calculator *calculator, const Node *call, Datum *arguments,
                              size_t count, Datum *value) {
  const Function function = call->function;
  const Datum *first = arguments;
  *value = ERROR_DATUM;
  if (function_takes_string(function)) {
    return apply_to_string(calculator, function, arguments, count, value);
  }
  if ((function_is_volatile(function) && !calculator->choices) ||
      (function == FN_EXTENSION && !call_is_cast(calculator->query, call))) {
    *value = datum_unknown(function_name(function));
    return RDFCARD_OK;
  }
  switch (function) {
  case FN_NOT:
    *value = datum_boolean(first->number == 0);
    return RDFCARD_OK;
  case FN_ISIRI:
  case FN_ISURI:
  case FN_ISBLANK:
  case FN_ISLITERAL:
    *value = datum_boolean(first->kind == (function == FN_ISBLANK     ? DATUM_BLANK
                                           : function == FN_ISLITERAL ? DATUM_LITERAL
                                                                      : DATUM_IRI));
    return RDFCARD_OK;
  case FN_ISNUMERIC:
    *value = datum_boolean(datum_is_numeric(first));
    return RDFCARD_OK;
  case FN_ISTRIPLE:
    *value = datum_boolean(first->kind == DATUM_TRIPLE);
    return RDFCARD_OK;
  case FN_HASLANG:
  case FN_HASLANGDIR:
    *value = datum_boolean(
        (function == FN_HASLANG ? first->language : language_direction(first->language)).length);
    return RDFCARD_OK;
  case FN_TRIPLE:
    return triple_make(calculator, arguments, value);
  case FN_SUBJECT:
  case FN_PREDICATE:
  case FN_OBJECT:
    return triple_take_part(calculator, function, first, value);
  case FN_SAMETERM:
    return compare_data(calculator, function, arguments[0], arguments[1], value);
  case FN_STR:
  case FN_LANG:
  case FN_LANGDIR:
  case FN_DATATYPE:
    TRY(datum_spell(arguments, &calculator->scratch));
    *value = describe_term(function, first);
    return RDFCARD_OK;
  case FN_IRI:
  case FN_URI:
    return make_iri(calculator, first, value);
  case FN_BNODE:
    return make_blank_node(calculator, first, value);
  case FN_RAND:
  case FN_UUID:
  case FN_STRUUID:
    return make_random(calculator, function, value);
  case FN_NOW:
    if (!calculator->now) {
      calculator->instant = instant_now();
      calculator->now = calculator->instant.text;
    }
    *value = datum_literal(text_of(calculator->now), literal_datatype(TYPE_DATE_TIME));
    return RDFCARD_OK;
  case FN_CONCAT:
    return strings_concatenate(calculator, arguments, count, value);
  case FN_EXTENSION:
    return first->kind == DATUM_TRIPLE ? RDFCARD_OK : cast_apply(calculator, call, *first, value);
  default:
    return apply_to_value(calculator, function, arguments, value);
  }
}
