/* Prefixed names for IRIs: the usual prefixes where there are any, and else ones made from the IRI.
 */
#ifndef RDFCARD_EXPLORER_SHORT_NAMES_H
#define RDFCARD_EXPLORER_SHORT_NAMES_H

#include "base/interner.h"

/* All zeros has no prefixes yet. A prefix and its namespace have the same number. */
typedef struct {
  Interner namespaces;
  Interner prefixes;
  Buffer scratch;
} ShortNames;

/* Appends a term as Turtle and SPARQL can read it, given the prefixes. */
rdfcard_status short_name_append(ShortNames *names, Text term, Buffer *out);

/* A line for each prefix so far, as Turtle and SPARQL declare it. */
void short_names_declare(const ShortNames *names, Buffer *out);

void short_names_free(ShortNames *names);

#endif
