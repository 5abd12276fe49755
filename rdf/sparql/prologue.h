/* Declarations of prefixes and of the base. */
#ifndef RDFCARD_RDF_SPARQL_PROLOGUE_H
#define RDFCARD_RDF_SPARQL_PROLOGUE_H

#include "rdf/iri.h"
#include "rdf/sparql/lexer.h"

/* Those at the start of a query. */
rdfcard_status prologue_parse(Lexer *lexer, IriScope *scope);

/* The prefixes that are declared anywhere in SPARQL or Turtle. */
rdfcard_status prefixes_collect(Text text, Place origin, IriScope *scope, rdfcard_error *error);

#endif
