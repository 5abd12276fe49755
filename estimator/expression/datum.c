#include "estimator/expression/datum.h"

#include "base/unicode.h"
#include "rdf/term.h"

#include <math.h>

Datum datum_literal(Text lexical_form, Text datatype) {
  Datum datum = {.kind = DATUM_LITERAL, .type = literal_type(datatype), .text = lexical_form};
  if (datum.type != TYPE_STRING) {
    datum.datatype = datatype;
    datum.type = literal_value(datum.type, lexical_form, &datum.number) ? datum.type : TYPE_OTHER;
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
    *datum = datum_literal(text, text_slice(suffix, 3, suffix.length - 1));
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
  if (datum->kind == DATUM_BLANK) {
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
  const LiteralType declared =
      datum->type == TYPE_OTHER ? literal_type(datum->datatype) : datum->type;
  return declared <= TYPE_BOOLEAN ? datum_boolean(datum->type != TYPE_OTHER && datum->number != 0 &&
                                                  !isnan(datum->number))
                                  : ERROR_DATUM;
}

int datum_order(const Datum *a, const Datum *b) {
  const LiteralType types[] = {datum_is_numeric(a) ? TYPE_INTEGER : a->type,
                               datum_is_numeric(b) ? TYPE_INTEGER : b->type};
  if (a->kind != b->kind || types[0] != types[1]) {
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : (int)types[0] - (int)types[1];
  }
  if (a->kind == DATUM_LITERAL && a->type != TYPE_STRING && a->type != TYPE_OTHER) {
    return (a->number > b->number) - (a->number < b->number);
  }
  return a->text.length && b->text.length ? text_compare(a->text, b->text)
                                          : (a->text.length > 0) - (b->text.length > 0);
}
