#include "estimator/expression/functions/casts.h"

#include "base/unicode.h"
#include "estimator/expression/functions/numbers.h"
#include "rdf/term.h"
#include "rdf/xsd/floating.h"

static Text datatype_of(const Query *query, const Node *call) {
  const Text iri = query_term(query, call->term);
  return text_slice(iri, 1, iri.length - 1);
}

bool call_is_cast(const Query *query, const Node *call) {
  const Text datatype = datatype_of(query, call);
  return call->first && call->first == call->last && datatype.length &&
         (literal_type(datatype) != TYPE_OTHER || text_equal(datatype, XSD_IRI("anyURI")));
}

/* A value as one of a type of the same kind, which may have other parts. */
static void append_time(Buffer *out, const Datum *from, unsigned parts) {
  if (type_is_moment(from->type)) {
    Moment8601 moment = datum_moment(from);
    moment.parts = parts;
    moment_append(out, &moment);
    return;
  }
  Duration duration = datum_duration(from);
  duration.months = parts & HAS_MONTH ? duration.months : 0;
  duration.seconds = parts & HAS_TIME ? duration.seconds : 0;
  duration.fraction.length = parts & HAS_TIME ? duration.fraction.length : 0;
  duration_append(out, parts, &duration);
}

static rdfcard_status cast_to_string(Calculator *calculator, const Datum *from, Datum *value) {
  Buffer *out = &calculator->text;
  const double size = fabs(from->number);
  if (from->type == TYPE_STRING || from->type == TYPE_OTHER) {
    *value = datum_plain(from->text);
    return RDFCARD_OK;
  }
  if (type_is_exact(from->type)) {
    exact_append(out, datum_exact(from));
  } else if (type_is_numeric(from->type)) {
    const bool is_float = from->type == TYPE_FLOAT;
    const bool is_plain = size == 0 || (size >= (is_float ? 1e-6F : 1e-6) && size < 1e6);
    (is_plain ? floating_append_plain : floating_append_scientific)(out, from->number, is_float);
  } else if (from->type == TYPE_BOOLEAN) {
    literal_append_form(out, TYPE_BOOLEAN, from->number);
  } else {
    append_time(out, from, type_parts(from->type));
  }
  return calculator_take_string(calculator, TEXT(""), value);
}

/* From a number or a boolean to another. */
static rdfcard_status cast_number(Calculator *calculator, Datum from, LiteralType type,
                                  Datum *value) {
  ExactNumber digits;
  if (!type_is_exact(type)) {
    *value = type == TYPE_BOOLEAN ? datum_truth(&from)
                                  : datum_number(type, number_promoted(&from, type));
    return RDFCARD_OK;
  }
  if (!type_is_exact(from.type) && !isfinite(from.number)) {
    return RDFCARD_OK;
  }
  TRY(number_digits(calculator, from, &digits));
  if (type == TYPE_INTEGER) {
    digits = (ExactNumber){digits.is_negative && digits.whole.length, digits.whole, TEXT("")};
  }
  return number_take_exact(calculator, RDFCARD_OK, type, digits, value);
}

static bool has_time_cast(LiteralType from, LiteralType to) {
  if (type_is_duration(from)) {
    return type_is_duration(to);
  }
  return type_is_moment(from) && type_is_moment(to) &&
         (from == to || from == TYPE_DATE_TIME || (from == TYPE_DATE && to != TYPE_TIME));
}

static rdfcard_status cast_literal(Calculator *calculator, Datum from, LiteralType type,
                                   Datum *value) {
  from = datum_is_plain(&from) ? datum_literal(from.text, literal_datatype(type)) : from;
  if (type <= TYPE_BOOLEAN && from.type > TYPE_STRING && from.type <= TYPE_BOOLEAN) {
    return cast_number(calculator, from, type, value);
  }
  if (!has_time_cast(from.type, type)) {
    return RDFCARD_OK;
  }
  append_time(&calculator->text, &from, type_parts(type));
  return calculator_take_literal(calculator, literal_datatype(type), value);
}

rdfcard_status cast_apply(Calculator *calculator, const Node *call, Datum from, Datum *value) {
  const Text datatype = datatype_of(calculator->query, call);
  const LiteralType type = literal_type(datatype);
  *value = from.is_opaque ? datum_unknown("a cast") : ERROR_DATUM;
  if (from.is_opaque || from.kind == DATUM_BLANK) {
    return RDFCARD_OK;
  }
  if (type == TYPE_STRING) {
    TRY(datum_spell(&from, &calculator->scratch));
    return cast_to_string(calculator, &from, value);
  }
  if (type == TYPE_OTHER) {
    const bool is_text =
        from.kind == DATUM_IRI || datum_is_plain(&from) || text_equal(from.datatype, datatype);
    *value = is_text ? datum_literal(text_trim(from.text), datatype) : ERROR_DATUM;
    return RDFCARD_OK;
  }
  TRY(from.kind == DATUM_LITERAL ? cast_literal(calculator, from, type, value) : RDFCARD_OK);
  if (value->kind == DATUM_LITERAL && !text_equal(datatype, literal_datatype(type))) {
    *value = datum_literal(value->text, datatype);
    *value = value->type == TYPE_OTHER ? ERROR_DATUM : *value;
  }
  return RDFCARD_OK;
}
