#include "rdf/read/syntaxes.h"

#include "base/file/text_file.h"
#include "base/unicode.h"
#include "rdf/read/codec.h"

enum {
  TAR_MARK_OFFSET = 257
};

/* Any syntax goes by the later ones. */
static const char *const EXTENSIONS[] = {".nt",  ".nq",  ".ttl", ".trig",     ".rdf",    ".rdfs",
                                         ".owl", ".xml", ".n3",  ".ntriples", ".nquads", ".turtle"};

Syntax syntax_named(const char *name) {
  static const char *const names[] = {"ntriples", "nquads", "turtle", "trig", "rdfxml"};
  Syntax syntax = SYNTAX_NTRIPLES;
  while (syntax < SYNTAX_UNKNOWN && strcmp(name, names[syntax]) != 0) {
    syntax++;
  }
  return syntax;
}

static size_t find_extension(const char *path) {
  const Text stem = codec_strip_extension(text_of(path));
  size_t i = 0;
  while (i < COUNT_OF(EXTENSIONS) && !text_has_extension(stem, EXTENSIONS[i])) {
    i++;
  }
  return i;
}

bool has_rdf_extension(const char *path) {
  return find_extension(path) < COUNT_OF(EXTENSIONS);
}

/* A root element has attributes, and an IRI has no space. */
static bool is_xml(Text start) {
  if (text_starts_with(start, TEXT("<?xml")) || text_starts_with(start, TEXT("<!"))) {
    return true;
  }
  size_t end = 1;
  while (end < start.length &&
         (is_letter((uint8_t)start.bytes[end]) || is_digit((uint8_t)start.bytes[end]) ||
          strchr(":_-", start.bytes[end]))) {
    end++;
  }
  const Text rest = text_slice(start, MIN(end, start.length), start.length);
  return rest.length && start.bytes[0] == '<' && is_space((uint8_t)rest.bytes[0]) &&
         text_find(rest, '=') < text_find(rest, '>');
}

static bool starts_ignoring_case(Text text, Text prefix) {
  return text_equal_ignoring_case(text_slice(text, 0, MIN(text.length, prefix.length)), prefix);
}

/* OWL's functional and Manchester syntaxes, after any comments. */
static bool is_other_owl(Text rest) {
  Text line = {0};
  while (text_next_line(&rest, &line) &&
         (!text_trim(line).length || text_trim(line).bytes[0] == '#')) {
  }
  line = text_trim(line);
  const Text word = text_starts_with(line, TEXT("Prefix")) ? TEXT("Prefix") : TEXT("Ontology");
  const Text after = text_trim(text_slice(line, MIN(word.length, line.length), line.length));
  return text_starts_with(line, word) &&
         (text_starts_with(after, TEXT("(")) || text_starts_with(line, TEXT("Ontology: ")) ||
          (text_starts_with(line, TEXT("Prefix: ")) && !text_starts_with(after, TEXT(": <"))));
}

static const char *describe_other_format(Text start) {
  const Text text = text_trim(start);
  const Text inner = text_trim(text_slice(text, MIN(text.length, 1), text.length));
  if (text_starts_with(start, TEXT("PK\3\4")) ||
      text_starts_with(text_slice(start, MIN(start.length, TAR_MARK_OFFSET), start.length),
                       TEXT("ustar\0")) ||
      text_starts_with(text_slice(start, MIN(start.length, TAR_MARK_OFFSET), start.length),
                       TEXT("ustar  \0"))) {
    return "an archive: unpack it, and give the folder";
  }
  if (starts_ignoring_case(text, TEXT("<!doctype html")) ||
      starts_ignoring_case(text, TEXT("<html"))) {
    return "a web page, not RDF";
  }
  if ((text_starts_with(text, TEXT("{")) && text_starts_with(inner, TEXT("\""))) ||
      (text_starts_with(text, TEXT("[")) && text_starts_with(inner, TEXT("{")))) {
    return "JSON: convert it to N-Triples first";
  }
  if (is_other_owl(text)) {
    return "OWL's functional or Manchester syntax, not RDF: save the ontology as Turtle or RDF/XML";
  }
  return text_starts_with(start, TEXT("$HDT")) ? "HDT: convert it to N-Triples first" : NULL;
}

rdfcard_status syntax_detect(const char *path, Text start, Syntax *syntax, rdfcard_error *error) {
  const char *other = describe_other_format(start);
  if (other) {
    return FAIL_AT(error, RDFCARD_ERR_UNSUPPORTED, (Place){.name = input_name(path)}, "this is %s",
                   other);
  }
  const size_t extension = find_extension(path);
  *syntax = extension < SYNTAX_RDFXML ? (Syntax)extension : SYNTAX_UNKNOWN;
  *syntax = is_xml(text_trim(start)) ? SYNTAX_RDFXML : *syntax;
  return RDFCARD_OK;
}
