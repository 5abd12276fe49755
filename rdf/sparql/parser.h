/* What the parts of the recursive-descent SPARQL parser share. */
#ifndef RDFCARD_RDF_SPARQL_PARSER_H
#define RDFCARD_RDF_SPARQL_PARSER_H

#include "rdf/query.h"
#include "rdf/sparql/constant.h"

enum {
  QUERY_DEEPEST_NESTING = 200
};

typedef struct {
  Lexer lexer;
  IriScope scope;
  Query *query;
  Buffer term;
  unsigned depth;
  unsigned unnamed_nodes;
} Parser;

static inline bool parser_at(const Parser *parser, const char *spelling) {
  return lexer_is(&parser->lexer, spelling);
}

static inline rdfcard_status parser_advance(Parser *parser) {
  return lexer_next(&parser->lexer);
}

/* Consumes this symbol or keyword. */
rdfcard_status parser_expect(Parser *parser, const char *spelling);

#define FAIL_UNSUPPORTED(parser, construct)                                                        \
  FAIL_AT_TOKEN(&(parser)->lexer, RDFCARD_ERR_UNSUPPORTED,                                         \
                "%s is not supported: rdfcard takes SELECT over a basic graph pattern",            \
                (construct))

/* A subject with its predicates and objects. */
rdfcard_status parse_triples(Parser *parser);

#endif
