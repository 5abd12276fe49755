/* IRIs and literals in the syntax of SPARQL, which includes that of N-Triples. */
#ifndef RDFCARD_RDF_SPARQL_CONSTANT_H
#define RDFCARD_RDF_SPARQL_CONSTANT_H

#include "rdf/iri.h"
#include "rdf/sparql/lexer.h"

static inline bool lexer_at_iri(const Lexer *lexer) {
  return lexer->kind == TOKEN_IRI || lexer->kind == TOKEN_PREFIXED_NAME;
}

bool lexer_at_constant(const Lexer *lexer);

/* Consumes an IRI or a literal, and appends its canonical text. */
rdfcard_status constant_parse(Lexer *lexer, const IriScope *scope, Buffer *term);

/* Appends the canonical text of a term that is all of `text`. A blank node is taken as one of a
 * graph's first file. */
rdfcard_status term_parse(Text text, Place origin, Buffer *term, rdfcard_error *error);

#endif
