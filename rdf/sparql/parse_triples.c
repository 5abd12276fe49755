/* Triple patterns with their abbreviations: a ; , [ ] and ( ). */
#include "rdf/sparql/parser.h"
#include "rdf/term.h"

static rdfcard_status parse_node(Parser *parser, uint32_t *node, bool *has_triples);

static rdfcard_status add_term(Parser *parser, Text text, uint32_t *term) {
  return interner_add(&parser->query->terms, text, term);
}

static rdfcard_status add_pending_term(Parser *parser, uint32_t *term) {
  TRY(buffer_status(&parser->term));
  TRY(add_term(parser, buffer_text(&parser->term), term));
  buffer_clear(&parser->term);
  return RDFCARD_OK;
}

/* No label that a query can write starts with a hyphen. */
static rdfcard_status add_unnamed_node(Parser *parser, uint32_t *node) {
  buffer_printf(&parser->term, "_:-%u", ++parser->unnamed_nodes);
  return add_pending_term(parser, node);
}

static rdfcard_status add_pattern(Parser *parser, uint32_t subject, uint32_t predicate,
                                  uint32_t object) {
  if (parser->query->patterns.count == QUERY_MOST_PATTERNS) {
    return FAIL_AT_TOKEN(&parser->lexer, RDFCARD_ERR_LIMIT,
                         "a query has at most %d triple patterns", QUERY_MOST_PATTERNS);
  }
  return VECTOR_PUSH(parser->query->patterns, (Triple){{subject, predicate, object}});
}

static rdfcard_status parse_term(Parser *parser, uint32_t *term) {
  Lexer *lexer = &parser->lexer;
  if (lexer->kind == TOKEN_VARIABLE || lexer->kind == TOKEN_BLANK_NODE) {
    buffer_append_text(&parser->term, lexer->kind == TOKEN_VARIABLE ? TEXT("?") : TEXT("_:"));
    buffer_append_text(&parser->term, lexer_value(lexer));
    TRY(parser_advance(parser));
  } else if (lexer_at_constant(lexer)) {
    TRY(constant_parse(lexer, &parser->scope, &parser->term));
  } else {
    return FAIL_EXPECTED(lexer, "a variable, an IRI, a literal or a blank node");
  }
  return add_pending_term(parser, term);
}

/* The one keyword whose case matters. */
static bool at_type_keyword(const Parser *parser) {
  return parser->lexer.kind == TOKEN_WORD && text_equal(lexer_value(&parser->lexer), TEXT("a"));
}

static bool at_path_start(const Parser *parser) {
  return parser_at(parser, "^") || parser_at(parser, "!") || parser_at(parser, "(");
}

static bool at_verb(const Parser *parser) {
  return parser->lexer.kind == TOKEN_VARIABLE || lexer_at_iri(&parser->lexer) ||
         at_type_keyword(parser) || at_path_start(parser);
}

static rdfcard_status parse_verb(Parser *parser, uint32_t *verb) {
  if (!at_verb(parser)) {
    return FAIL_EXPECTED(&parser->lexer, "a predicate");
  }
  if (at_path_start(parser)) {
    return FAIL_UNSUPPORTED(parser, "a property path");
  }
  if (at_type_keyword(parser)) {
    TRY(add_term(parser, RDF_TERM("type"), verb));
    TRY(parser_advance(parser));
  } else {
    TRY(parse_term(parser, verb));
  }
  const bool path_goes_on = parser_at(parser, "/") || parser_at(parser, "|") ||
                            parser_at(parser, "*") || parser_at(parser, "+") ||
                            parser_at(parser, "?");
  return path_goes_on ? FAIL_UNSUPPORTED(parser, "a property path") : RDFCARD_OK;
}

static rdfcard_status parse_object(Parser *parser, uint32_t subject, uint32_t verb) {
  uint32_t object = NONE;
  bool has_triples = false;
  TRY(parse_node(parser, &object, &has_triples));
  return add_pattern(parser, subject, verb, object);
}

static rdfcard_status parse_properties(Parser *parser, uint32_t subject) {
  bool more = true;
  while (more) {
    uint32_t verb = NONE;
    TRY(parse_verb(parser, &verb));
    TRY(parse_object(parser, subject, verb));
    while (parser_at(parser, ",")) {
      TRY(parser_advance(parser));
      TRY(parse_object(parser, subject, verb));
    }
    more = parser_at(parser, ";");
    while (parser_at(parser, ";")) {
      TRY(parser_advance(parser));
    }
    more = more && at_verb(parser);
  }
  return RDFCARD_OK;
}

/* The next cell of a collection, or rdf:nil at its end. */
static rdfcard_status next_cell(Parser *parser, uint32_t *cell) {
  return parser_at(parser, ")") ? add_term(parser, RDF_TERM("nil"), cell)
                                : add_unnamed_node(parser, cell);
}

static rdfcard_status parse_collection(Parser *parser, uint32_t *head) {
  TRY(next_cell(parser, head));
  for (uint32_t cell = *head, next = NONE; !parser_at(parser, ")"); cell = next) {
    uint32_t first = NONE;
    uint32_t rest = NONE;
    TRY(add_term(parser, RDF_TERM("first"), &first));
    TRY(add_term(parser, RDF_TERM("rest"), &rest));
    TRY(parse_object(parser, cell, first));
    TRY(next_cell(parser, &next));
    TRY(add_pattern(parser, cell, rest, next));
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_node(Parser *parser, uint32_t *node, bool *has_triples) {
  const bool is_collection = parser_at(parser, "(");
  if (!is_collection && !parser_at(parser, "[")) {
    return parse_term(parser, node);
  }
  if (++parser->depth > QUERY_DEEPEST_NESTING) {
    return FAIL_AT_TOKEN(&parser->lexer, RDFCARD_ERR_LIMIT, "brackets nest more than %d deep",
                         QUERY_DEEPEST_NESTING);
  }
  const char *closing = is_collection ? ")" : "]";
  TRY(parser_advance(parser));
  *has_triples = !parser_at(parser, closing);
  if (is_collection) {
    TRY(parse_collection(parser, node));
  } else {
    TRY(add_unnamed_node(parser, node));
    TRY(*has_triples ? parse_properties(parser, *node) : RDFCARD_OK);
  }
  parser->depth--;
  return parser_expect(parser, closing);
}

rdfcard_status parse_triples(Parser *parser) {
  uint32_t subject = NONE;
  bool has_triples = false;
  TRY(parse_node(parser, &subject, &has_triples));
  return has_triples && !at_verb(parser) ? RDFCARD_OK : parse_properties(parser, subject);
}
