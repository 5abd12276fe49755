#include "estimator/expression/datum.h"

#include "base/unicode.h"
#include "rdf/term.h"

#include <math.h>

Datum datum_literal(Text lexical_form, Text datatype) {
  Datum datum = {.kind = DATUM_LITERAL, .type = literal_type(datatype), .text = lexical_form};
  if (datum.type != TYPE_STRING) {
    datum.datatype = datatype;
    const bool is_valid = literal_value(datum.type, lexical_form, &datum.number) &&
                          (text_equal(datatype, literal_datatype(datum.type)) ||
                           literal_keeps_bounds(datatype, lexical_form));
    datum.type = is_valid ? datum.type : TYPE_OTHER;
  }
  return datum;
}

/* Canonical text has \u only for ASCII. An engine's may have more, which is then left as it is. */
static rdfcard_status unescape(Text *text, Arena *arena) {
  static const char letters[] = "btnfr\"\\";
  static const char meanings[] = "\b\t\n\f\r\"\\";
  if (text_find(*text, '\\') == text->length) {
    return RDFCARD_OK;
  }
  char *plain = ARENA_ARRAY(arena, char, text->length);
  TRY_MEMORY(plain);
  size_t length = 0;
  for (size_t i = 0; i < text->length; i++) {
    const Text rest = text_slice(*text, i, text->length);
    const char *letter =
        rest.length > 1 ? memchr(letters, rest.bytes[1], sizeof letters - 1) : NULL;
    plain[length++] = rest.bytes[0];
    if (rest.bytes[0] == '\\' && letter) {
      plain[length - 1] = meanings[letter - letters];
      i++;
    } else if (rest.length > 5 && text_starts_with(rest, TEXT("\\u00"))) {
      plain[length - 1] = (char)(16 * hex_value(rest.bytes[4]) + hex_value(rest.bytes[5]));
      i += 5;
    }
  }
  *text = (Text){plain, length};
  return RDFCARD_OK;
}

rdfcard_status datum_of_term(Text term, Arena *arena, Datum *datum) {
  if (term_is_triple(term)) {
    *datum = (Datum){.kind = DATUM_TRIPLE, .text = term};
    return RDFCARD_OK;
  }
  const Text suffix = term_is_literal(term) ? term_literal_suffix(term) : TEXT("");
  if (term.length < suffix.length + 2 || term.bytes[0] == '_') {
    *datum = (Datum){.kind = DATUM_BLANK, .text = term};
    return RDFCARD_OK;
  }
  Text text = text_slice(term, 1, term.length - suffix.length - 1);
  TRY(unescape(&text, arena));
  if (!term_is_literal(term)) {
    *datum = (Datum){.kind = DATUM_IRI, .text = text};
  } else if (suffix.length > 3 && suffix.bytes[0] == '^') {
    Text datatype = text_slice(suffix, 3, suffix.length - 1);
    TRY(unescape(&datatype, arena));
    *datum = datum_literal(text, datatype);
  } else {
    *datum = datum_string(text, text_slice(suffix, MIN(suffix.length, 1), suffix.length));
  }
  return RDFCARD_OK;
}

rdfcard_status datum_spell(Datum *datum, Arena *arena) {
  if (!datum->is_computed) {
    return RDFCARD_OK;
  }
  Buffer form = {0};
  literal_append_form(&form, datum->type, datum->number);
  datum->text =
      (Text){form.failed ? NULL : arena_string(arena, form.bytes, form.length), form.length};
  datum->datatype = datum->datatype.length ? datum->datatype : literal_datatype(datum->type);
  datum->is_computed = false;
  buffer_free(&form);
  return datum->text.bytes ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

void datum_append_term(Buffer *term, const Datum *datum) {
  const Text text = datum->text.length ? datum->text : TEXT("");
  if (datum->kind == DATUM_BLANK || datum->kind == DATUM_TRIPLE) {
    buffer_append_text(term, text);
  } else if (datum->kind == DATUM_IRI) {
    term_append_iri(term, text);
  } else {
    term_append_literal(term, text, datum->language, datum->datatype);
  }
}

Datum datum_truth(const Datum *datum) {
  if (datum->kind != DATUM_LITERAL) {
    return datum->kind == DATUM_UNKNOWN ? *datum : ERROR_DATUM;
  }
  if (datum->type == TYPE_STRING) {
    return datum_boolean(datum->is_opaque || datum->text.length);
  }
  if (datum->type == TYPE_DECIMAL && !datum->is_computed) {
    return datum_boolean(!exact_is_zero(datum_exact(datum)));
  }
  const LiteralType declared =
      datum->type == TYPE_OTHER ? literal_type(datum->datatype) : datum->type;
  return declared <= TYPE_BOOLEAN ? datum_boolean(datum->type != TYPE_OTHER && datum->number != 0 &&
                                                  !isnan(datum->number))
                                  : ERROR_DATUM;
}

ExactNumber datum_exact(const Datum *datum) {
  Text text = text_trim(datum->text);
  ExactNumber number;
  exact_take(&text, true, &number);
  return number;
}

Moment8601 datum_moment(const Datum *datum) {
  Moment8601 moment;
  moment_parse(type_parts(datum->type), text_trim(datum->text), &moment);
  return moment;
}

Duration datum_duration(const Datum *datum) {
  Duration duration;
  duration_parse(type_parts(datum->type), text_trim(datum->text), &duration);
  return duration;
}
