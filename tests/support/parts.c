#include "tests/support/parts.h"

#include <stdio.h>
#include <string.h>

static const char *const NAMES[] = {
    "TRIPLE",   "PATH",    "GROUP",      "UNION",       "GRAPH",           "OPTIONAL",
    "MINUS",    "BIND",    "VALUES",     "SELECT",      "SELECT_DISTINCT", "OPAQUE",
    "FILTER",   "ROW",     "UNDEFINED",  "PROJECTION",  "ALIAS",           "GROUP_BY",
    "ORDER_BY", "LIMIT",   "CALL",       "EXISTS",      "SEQUENCE",        "ALTERNATIVE",
    "INVERSE",  "NEGATED", "ANY_NUMBER", "ONE_OR_MORE", "AT_MOST_ONE"};

static void add_word(rdfcard_builder *builder, char *word) {
  if (*word == ')') {
    rdfcard_builder_close(builder);
  } else if (*word == '(') {
    char *name = strchr(word, '=');
    size_t part = 0;
    if (name) {
      *name++ = 0;
    }
    while (part < sizeof NAMES / sizeof *NAMES && strcmp(word + 1, NAMES[part]) != 0) {
      part++;
    }
    rdfcard_builder_open(builder, (rdfcard_part)part, name);
  } else {
    char text[128];
    const rdfcard_term_kind kind = *word == '?'   ? RDFCARD_TERM_VARIABLE
                                   : *word == ':' ? RDFCARD_TERM_IRI
                                                  : RDFCARD_TERM_LITERAL;
    (void)snprintf(text, sizeof text, "%s%s", *word == ':' ? "http://example.org/" : "",
                   word + (kind != RDFCARD_TERM_LITERAL));
    rdfcard_builder_add_term(builder, &(rdfcard_term){kind, text, strlen(text), NULL, NULL});
  }
}

rdfcard_status build_from_words(const char *words, rdfcard_query **query, rdfcard_error *error) {
  rdfcard_builder *builder = NULL;
  const rdfcard_status status = rdfcard_builder_new(&builder, error);
  char word[100];
  for (int length = 0; !status && sscanf(words, "%99s%n", word, &length) == 1; words += length) {
    add_word(builder, word);
  }
  return status ? status : rdfcard_builder_finish(builder, query, error);
}
