/* The outer form of a query. What would change the number of answers is refused by name. */
#include "rdf/sparql/parser.h"

#include <stdio.h>

rdfcard_status parser_expect(Parser *parser, const char *spelling) {
  if (!parser_at(parser, spelling)) {
    char quoted[32];
    (void)snprintf(quoted, sizeof quoted, "'%s'", spelling);
    return FAIL_EXPECTED(&parser->lexer, quoted);
  }
  return parser_advance(parser);
}

static rdfcard_status refuse_unsupported(const Parser *parser) {
  static const char *const keywords[] = {
      "ASK",   "BIND",   "CONSTRUCT", "DESCRIBE", "DISTINCT", "FILTER",  "FROM",
      "GRAPH", "GROUP",  "HAVING",    "LIMIT",    "MINUS",    "OFFSET",  "OPTIONAL",
      "ORDER", "SELECT", "SERVICE",   "UNION",    "VALUES",   "REDUCED",
  };
  for (size_t i = 0; i < COUNT_OF(keywords) && parser->lexer.kind == TOKEN_WORD; i++) {
    if (parser_at(parser, keywords[i])) {
      return FAIL_UNSUPPORTED(parser, keywords[i]);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_declaration(Parser *parser) {
  Lexer *lexer = &parser->lexer;
  const bool is_prefix = parser_at(parser, "PREFIX");
  TRY(parser_advance(parser));
  if (is_prefix) {
    const Text name = lexer_value(lexer);
    if (lexer->kind != TOKEN_PREFIXED_NAME || text_find(name, ':') + 1 != name.length) {
      return FAIL_EXPECTED(lexer, "a prefix that ends in a colon");
    }
    buffer_append(&parser->term, name.bytes, name.length - 1);
    TRY(buffer_status(&parser->term));
    TRY(parser_advance(parser));
  }
  if (lexer->kind != TOKEN_IRI) {
    return FAIL_EXPECTED(lexer, "an IRI in angle brackets");
  }
  TRY(is_prefix
          ? iri_scope_set_prefix(&parser->scope, buffer_text(&parser->term), lexer_value(lexer))
          : iri_scope_set_base(&parser->scope, lexer_value(lexer)));
  buffer_clear(&parser->term);
  return parser_advance(parser);
}

/* Without DISTINCT, a projection does not change the number of answers. */
static rdfcard_status parse_projection(Parser *parser) {
  TRY(refuse_unsupported(parser));
  if (parser_at(parser, "*")) {
    return parser_advance(parser);
  }
  if (parser->lexer.kind != TOKEN_VARIABLE && !parser_at(parser, "(")) {
    return FAIL_EXPECTED(&parser->lexer, "'*' or a variable");
  }
  while (parser->lexer.kind == TOKEN_VARIABLE) {
    TRY(parser_advance(parser));
  }
  return parser_at(parser, "(") ? FAIL_UNSUPPORTED(parser, "an expression in SELECT") : RDFCARD_OK;
}

static rdfcard_status parse_group(Parser *parser) {
  TRY(parser_expect(parser, "{"));
  for (bool separated = true; !parser_at(parser, "}");) {
    TRY(refuse_unsupported(parser));
    if (parser_at(parser, "{")) {
      return FAIL_UNSUPPORTED(parser, "a nested group (as in UNION or a subquery)");
    }
    if (!separated || parser->lexer.kind == TOKEN_END) {
      return FAIL_EXPECTED(&parser->lexer, separated ? "'}'" : "'.' or '}'");
    }
    TRY(parse_triples(parser));
    separated = parser_at(parser, ".");
    TRY(separated ? parser_advance(parser) : RDFCARD_OK);
  }
  return parser_advance(parser);
}

static rdfcard_status parse_query(Parser *parser, Text text, const rdfcard_parse_options *options,
                                  rdfcard_error *error) {
  const Place origin = {options->name ? options->name : "query", MAX(options->first_line, 1), 1};
  TRY_MEMORY(parser->query && (parser->query->text = NEW_ZEROED(char, text.length + 1)));
memcpy(parser->query->text, text.bytes, text.length);
  TRY(iri_scope_set_base(&parser->scope, text_of(options->base_iri ? options->base_iri : "")));
  TRY(lexer_start(&parser->lexer, text, origin, error));
  while (parser_at(parser, "PREFIX") || parser_at(parser, "BASE")) {
    TRY(parse_declaration(parser));
  }
  TRY(parser_at(parser, "SELECT") ? RDFCARD_OK : refuse_unsupported(parser));
  TRY(parser_expect(parser, "SELECT"));
  TRY(parse_projection(parser));
  TRY(refuse_unsupported(parser));
  TRY(parser_at(parser, "WHERE") ? parser_advance(parser) : RDFCARD_OK);
  TRY(parse_group(parser));
  TRY(refuse_unsupported(parser));
  return parser->lexer.kind == TOKEN_END ? RDFCARD_OK
                                         : FAIL_EXPECTED(&parser->lexer, "the end of the query");
}

rdfcard_status rdfcard_query_parse(const char *text, size_t length,
                                   const rdfcard_parse_options *options, rdfcard_query **query,
                                   rdfcard_error *error) {
  error_clear(error);
  if (query) {
    *query = NULL;
  }
  if (!text || !query) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_parse_options ours;
  TRY(sized_read(&ours, sizeof ours, options, error));
  Parser parser = {.query = NEW_ZEROED(Query, 1)};
  const rdfcard_status status = parse_query(&parser, (Text){text, length}, &ours, error);
  lexer_free(&parser.lexer);
  iri_scope_free(&parser.scope);
  buffer_free(&parser.term);
  if (status == RDFCARD_OK) {
    *query = parser.query;
  } else {
    rdfcard_query_free(parser.query);
  }
  return error_finish(error, status);
}
