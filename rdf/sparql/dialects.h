/* Tells a query in an engine's own dialect from one with a slip. */
#ifndef RDFCARD_RDF_SPARQL_DIALECTS_H
#define RDFCARD_RDF_SPARQL_DIALECTS_H

#include "rdf/sparql/lexer.h"

/* After a syntax error at the lexer's token, says instead whose dialect that is and what the
 * standard has, if it is one. */
void dialect_describe(const Lexer *lexer);

#endif
