#include "explorer/short_names.h"

#include "base/unicode.h"
#include "rdf/term.h"

enum {
  LONGEST_PREFIX = 12
};

static const char *const USUAL[][2] = {
    {"rdf", RDF_NAMESPACE},
    {"rdfs", RDFS_NAMESPACE},
    {"owl", OWL_NAMESPACE},
    {"xsd", XSD_NAMESPACE},
    {"foaf", "http://xmlns.com/foaf/0.1/"},
    {"skos", "http://www.w3.org/2004/02/skos/core#"},
    {"dc", "http://purl.org/dc/elements/1.1/"},
    {"dcterms", "http://purl.org/dc/terms/"},
    {"schema", "http://schema.org/"},
    {"gr", "http://purl.org/goodrelations/"},
    {"og", "http://ogp.me/ns#"},
    {"wd", "http://www.wikidata.org/entity/"},
    {"wdt", "http://www.wikidata.org/prop/direct/"},
    {"dbo", "http://dbpedia.org/ontology/"},
    {"dbp", "http://dbpedia.org/property/"},
    {"dbr", "http://dbpedia.org/resource/"},
    {"ex", "http://example.org/"},
};

static bool is_plain_word(Text word) {
  static const char *const dull[] = {"http",   "https", "www",   "org", "com", "net",
                                     "edu",    "owl",   "rdf",   "ttl", "ns",  "ontology",
                                     "schema", "vocab", "terms", "core"};
  bool is_plain = word.length < 2;
  for (size_t i = 0; i < COUNT_OF(dull); i++) {
    is_plain |= text_equal_ignoring_case(word, text_of(dull[i]));
  }
  return is_plain;
}

/* The last word of the namespace that says something. */
static void invent_prefix(Text namespace, Buffer *prefix) {
  Text best = TEXT("ns");
  for (size_t start = 0, end = 0; start < namespace.length; start = ++end) {
    while (end < namespace.length && is_letter((uint8_t) namespace.bytes[end])) {
      end++;
    }
    best =
        is_plain_word(text_slice(namespace, start, end)) ? best : text_slice(namespace, start, end);
  }
  for (size_t i = 0; i < MIN(best.length, LONGEST_PREFIX); i++) {
    buffer_append_char(prefix, to_lower(best.bytes[i]));
  }
}

static rdfcard_status add_prefix(ShortNames *names, Text namespace) {
  Buffer *prefix = &names->scratch;
  buffer_clear(prefix);
  for (size_t i = 0; i < COUNT_OF(USUAL); i++) {
    buffer_printf(prefix, "%s", text_equal(namespace, text_of(USUAL[i][1])) ? USUAL[i][0] : "");
  }
  if (!prefix->length) {
    invent_prefix(namespace, prefix);
  }
  if (interner_find(&names->prefixes, buffer_text(prefix)) != NONE) {
    buffer_printf(prefix, "%u", interner_count(&names->prefixes) + 1);
  }
  TRY(buffer_status(prefix));
  return interner_add(&names->prefixes, buffer_text(prefix), &(uint32_t){0});
}

/* Where the local name starts, or 0 if it would need escapes. */
static size_t find_local_name(Text iri) {
  size_t start = iri.length;
  for (uint8_t c; start && (c = (uint8_t)iri.bytes[start - 1],
                           is_letter(c) || is_digit(c) || c == '_' || c == '-' || c == '.');) {
    start--;
  }
  const bool is_whole = start && start < iri.length && strchr("/#", iri.bytes[start - 1]) &&
                        !strchr("-.", iri.bytes[start]) && iri.bytes[iri.length - 1] != '.';
  return is_whole && (start < 2 || iri.bytes[start - 2] != '/') ? start : 0;
}

rdfcard_status short_name_append(ShortNames *names, Text term, Buffer *out) {
  const Text suffix = term_is_literal(term) ? term_literal_suffix(term) : TEXT("");
  if (text_starts_with(suffix, TEXT("^^"))) {
    buffer_append_text(out, text_slice(term, 0, term.length - suffix.length + 2));
    term = text_slice(suffix, 2, suffix.length);
  }
  const Text iri =
      term.length > 2 && term_is_iri(term) ? text_slice(term, 1, term.length - 1) : TEXT("");
  const size_t local = find_local_name(iri);
  if (local) {
    uint32_t number = 0;
    TRY(interner_add(&names->namespaces, text_slice(iri, 0, local), &number));
    TRY(number == interner_count(&names->prefixes) ? add_prefix(names, text_slice(iri, 0, local))
                                                   : RDFCARD_OK);
    buffer_append_text(out, interner_text(&names->prefixes, number));
    buffer_append_char(out, ':');
  }
  buffer_append_text(out, local ? text_slice(iri, local, iri.length) : term);
  return buffer_status(out);
}

void short_names_declare(const ShortNames *names, Buffer *out) {
  for (uint32_t i = 0; i < interner_count(&names->prefixes); i++) {
    buffer_printf(out, "PREFIX %.*s: <", TEXT_EXCERPT(interner_text(&names->prefixes, i)));
    buffer_append_text(out, interner_text(&names->namespaces, i));
    buffer_append_text(out, TEXT(">\n"));
  }
}

void short_names_free(ShortNames *names) {
  interner_free(&names->namespaces);
  interner_free(&names->prefixes);
  buffer_free(&names->scratch);
}
