/* SPARQL's functions on terms, strings, numbers and dates. */
#include "base/unicode.h"
#include "estimator/expression/expression.h"
#include "rdf/term.h"

#include <math.h>

enum {
  MOST_REGEXES = 64
};

static Datum plain(Text text) {
  return datum_string(text, TEXT(""));
}

/* The first place of a part, or SIZE_MAX. */
static size_t find_part(Text text, Text part, uint64_t *work) {
  for (size_t at = 0; at + part.length <= text.length; at++) {
    *work += 1 + part.length / 16;
    if (text_starts_with(text_slice(text, at, text.length), part)) {
      return at;
    }
  }
  return SIZE_MAX;
}

/* Of the character with this number from 0, or the length. */
static size_t offset_of(Text text, double number) {
  size_t at = 0;
  for (size_t passed = 0; at < text.length; at++) {
    if ((text.bytes[at] & 0xC0) != 0x80 && (double)passed++ >= number) {
      break;
    }
  }
  return at;
}

static Datum search_text(Function function, const Datum *text, const Datum *part, uint64_t *work) {
  if (!datum_is(part, TYPE_STRING) ||
      (part->language.length && !text_equal(text->language, part->language))) {
    return ERROR_DATUM;
  }
  const Text whole = text->text;
  const size_t length = part->text.length;
  if (function == FN_STRSTARTS || function == FN_STRENDS) {
    const size_t start = function == FN_STRENDS ? whole.length - MIN(length, whole.length) : 0;
    return datum_boolean(text_starts_with(text_slice(whole, start, whole.length), part->text));
  }
  const size_t at = find_part(whole, part->text, work);
  if (function == FN_CONTAINS || at == SIZE_MAX) {
    return function == FN_CONTAINS ? datum_boolean(at != SIZE_MAX) : plain(TEXT(""));
  }
  return datum_string(function == FN_STRBEFORE ? text_slice(whole, 0, at)
                                               : text_slice(whole, at + length, whole.length),
                      text->language);
}

static rdfcard_status change_case(Calculator *calculator, Function function, Datum *text) {
  char *changed = arena_string(&calculator->scratch, text->text.bytes, text->text.length);
  TRY_MEMORY(text->text.bytes = changed);
  for (char *c = changed; c < changed + text->text.length; c++) {
    if (*c & 0x80) {
      *text = datum_unknown(function_name(function));
      break;
    }
    *c = (char)(!is_letter((uint8_t)*c) ? *c : function == FN_LCASE ? *c | 0x20 : *c & ~0x20);
  }
  return RDFCARD_OK;
}

static rdfcard_status match(Calculator *calculator, const Node *call, const Datum *arguments,
                            Datum *value) {
  bool is_constant = true;
  for (const Node *operand = call->first->next; operand; operand = operand->next) {
    is_constant &=
        operand->kind == NODE_TERM && !query_is_variable(calculator->query, operand->term);
  }
  const uint64_t *place = map_find(&calculator->regex_of, call->number);
  const bool is_kept = is_constant && calculator->regexes.count < MOST_REGEXES;
  Regex *regex = place ? calculator->regexes.items[*place] : NULL;
  if (!place) {
    TRY(regex_compile(arguments[1].text, arguments[2].text,
                      is_kept ? &calculator->lasting : &calculator->scratch, &regex));
    calculator->work += 2000;
  }
  if (!place && is_kept) {
    TRY(VECTOR_PUSH(calculator->regexes, regex));
    uint64_t *kept = map_insert(&calculator->regex_of, call->number);
    TRY_MEMORY(kept);
    *kept = calculator->regexes.count - 1;
  }
  *value = regex ? datum_boolean(regex_finds(regex, arguments[0].text, &calculator->work))
                 : datum_unknown("REGEX");
  return RDFCARD_OK;
}

static Datum substring(const Datum *arguments) {
  const bool has_length = arguments[2].kind != DATUM_ERROR;
  if (!datum_is_numeric(&arguments[1]) || (has_length && !datum_is_numeric(&arguments[2]))) {
    return ERROR_DATUM;
  }
  const Text text = arguments[0].text;
  const double first = floor(arguments[1].number + 0.5) - 1;
  const size_t start = offset_of(text, first);
  const size_t end =
      has_length ? offset_of(text, first + floor(arguments[2].number + 0.5)) : text.length;
  return datum_string(text_slice(text, start, MAX(end, start)), arguments[0].language);
}

static bool language_matches(Text tag, Text range) {
  if (text_equal(range, TEXT("*"))) {
    return tag.length;
  }
  return tag.length >= range.length &&
         text_equal_ignoring_case(text_slice(tag, 0, range.length), range) &&
         (tag.length == range.length || tag.bytes[range.length] == '-');
}

/* The first argument is a string, and the text of all is known. */
static rdfcard_status apply_to_string(Calculator *calculator, const Node *call, Datum *arguments,
                                      Datum *value) {
  const Text text = arguments[0].text;
  size_t characters = 0;
  switch (call->function) {
  case FN_STRLEN:
    for (size_t i = 0; i < text.length; i++) {
      characters += (text.bytes[i] & 0xC0) != 0x80;
    }
    *value = datum_number(TYPE_INTEGER, (double)characters);
    break;
  case FN_SUBSTR:
    *value = substring(arguments);
    break;
  case FN_UCASE:
  case FN_LCASE:
    *value = arguments[0];
    return change_case(calculator, call->function, value);
  case FN_REGEX:
    return datum_is(&arguments[1], TYPE_STRING) ? match(calculator, call, arguments, value)
                                                : RDFCARD_OK;
  case FN_LANGMATCHES:
    *value = datum_boolean(language_matches(text, arguments[1].text));
    break;
  case FN_STRLANG:
    *value = arguments[0].language.length || !arguments[1].text.length
                 ? ERROR_DATUM
                 : datum_string(text, arguments[1].text);
    break;
  case FN_STRDT:
    *value = arguments[0].language.length || arguments[1].kind != DATUM_IRI
                 ? ERROR_DATUM
                 : datum_literal(text, arguments[1].text);
    break;
  default:
    *value = search_text(call->function, &arguments[0], &arguments[1], &calculator->work);
  }
  return RDFCARD_OK;
}

static Datum apply_to_number(Function function, const Datum *datum) {
  const double x = datum->number;
  const double results[] = {fabs(x), ceil(x), floor(x), floor(x + 0.5)};
  return datum_is_numeric(datum) ? datum_number(datum->type, results[function - FN_ABS])
                                 : ERROR_DATUM;
}

static Datum apply_to_moment(Function function, const Datum *datum) {
  Moment8601 at;
  if (datum->kind != DATUM_LITERAL || !type_is_temporal(datum->type) ||
      !literal_moment(datum->type, text_trim(datum->text), &at)) {
    return ERROR_DATUM;
  }
  const double fields[] = {(double)at.year, at.month, at.day, at.hours, at.minutes, at.seconds};
  return datum_number(function == FN_SECONDS ? TYPE_DECIMAL : TYPE_INTEGER,
                      fields[function - FN_YEAR]);
}

static Datum cast(Text function, const Datum *from) {
  const Text datatype = text_slice(function, 1, function.length - 1);
  const LiteralType type = literal_type(datatype);
  if (type == TYPE_OTHER || from->is_opaque) {
    return datum_unknown(type == TYPE_OTHER ? function_name(FN_EXTENSION) : "a cast");
  }
  if (type == TYPE_STRING || from->kind != DATUM_LITERAL) {
    return type == TYPE_STRING && from->kind >= DATUM_IRI ? plain(from->text) : ERROR_DATUM;
  }
  if (type <= TYPE_BOOLEAN && from->type > TYPE_STRING && from->type <= TYPE_BOOLEAN) {
    const double number = type == TYPE_INTEGER ? trunc(from->number) : from->number;
    return datum_number(type, type == TYPE_BOOLEAN ? number != 0 : number);
  }
  if (type_is_temporal(type) && type_is_temporal(from->type) && type != from->type) {
    return datum_unknown("a cast");
  }
  const Datum parsed = datum_literal(from->text, datatype);
  return parsed.type == TYPE_OTHER ? ERROR_DATUM : parsed;
}

static Datum describe_term(Function function, const Datum *term) {
  const bool is_literal = term->kind == DATUM_LITERAL;
  Datum result = *term;
  switch (function) {
  case FN_STR:
    result = plain(term->text);
    result.is_opaque = term->is_opaque;
    return term->kind == DATUM_BLANK ? ERROR_DATUM : result;
  case FN_LANG:
    return is_literal ? plain(term->language.length ? term->language : TEXT("")) : ERROR_DATUM;
  case FN_DATATYPE:
    result = (Datum){.kind = DATUM_IRI, .text = term->datatype};
    result.text = term->datatype.length   ? term->datatype
                  : term->language.length ? TEXT(RDF_NAMESPACE "langString")
                                          : XSD_IRI("string");
    return is_literal ? result : ERROR_DATUM;
  default:
    result.kind = DATUM_IRI;
    if (datum_is(term, TYPE_STRING) && !term->is_opaque &&
        text_find(term->text, ':') == term->text.length) {
      return datum_unknown("a relative IRI");
    }
    return term->kind == DATUM_IRI || (datum_is(term, TYPE_STRING) && !term->language.length)
               ? result
               : ERROR_DATUM;
  }
}

static bool takes_string(Function function) {
  return function == FN_LANGMATCHES || function == FN_SUBSTR || function == FN_STRLEN ||
         function == FN_UCASE || function == FN_LCASE || function == FN_STRLANG ||
         function == FN_STRDT || function == FN_REGEX ||
         (function >= FN_CONTAINS && function <= FN_STRAFTER);
}

rdfcard_status apply_function(Calculator *calculator, const Node *call, Datum *arguments,
                              Datum *value) {
  const Function function = call->function;
  const Datum *first = &arguments[0];
  if (function == FN_NOT) {
    *value = datum_boolean(first->number == 0);
  } else if (function >= FN_ISIRI && function <= FN_ISNUMERIC) {
    const bool answers[] = {first->kind == DATUM_IRI, first->kind == DATUM_IRI,
                            first->kind == DATUM_BLANK, first->kind == DATUM_LITERAL,
                            datum_is_numeric(first)};
    *value = datum_boolean(answers[function - FN_ISIRI]);
  } else if (function >= FN_ABS && function <= FN_ROUND) {
    *value = apply_to_number(function, first);
  } else if (takes_string(function)) {
    const bool is_opaque = first->is_opaque || arguments[1].is_opaque;
    *value = is_opaque && datum_is(first, TYPE_STRING) ? datum_unknown(function_name(function))
                                                       : ERROR_DATUM;
    return datum_is(first, TYPE_STRING) && !is_opaque
               ? apply_to_string(calculator, call, arguments, value)
               : RDFCARD_OK;
  } else {
    TRY(datum_spell(arguments, &calculator->scratch));
    if (function >= FN_YEAR && function <= FN_SECONDS) {
      *value = apply_to_moment(function, first);
    } else if (function >= FN_STR && function <= FN_URI) {
      *value = describe_term(function, first);
    } else {
      *value = function == FN_EXTENSION ? cast(query_term(calculator->query, call->term), first)
                                        : datum_unknown(function_name(function));
    }
  }
  return RDFCARD_OK;
}
