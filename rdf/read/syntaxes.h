/* Tells a file's syntax from its name and its first bytes. */
#ifndef RDFCARD_RDF_READ_SYNTAXES_H
#define RDFCARD_RDF_READ_SYNTAXES_H

#include "base/buffer.h"

typedef enum {
  SYNTAX_NTRIPLES,
  SYNTAX_NQUADS,
  SYNTAX_TURTLE,
  SYNTAX_TRIG,
  SYNTAX_RDFXML,
  SYNTAX_UNKNOWN /* one of the first four, if any */
} Syntax;

#define SYNTAX_NAMES "ntriples, nquads, turtle, trig or rdfxml"

Syntax syntax_named(const char *name);
bool has_rdf_extension(const char *path);

/* Refuses, by name, the formats that people mistake for those that are read. */
rdfcard_status syntax_detect(const char *path, Text start, Syntax *syntax, rdfcard_error *error);

#endif
