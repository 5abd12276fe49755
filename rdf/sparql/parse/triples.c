/* Triple patterns with their abbreviations: a ; , [ ] and ( ). */
#include "rdf/sparql/parse/parser.h"
#include "rdf/term.h"

static rdfcard_status parse_node(Parser *parser, Operator *group, uint32_t *node,
                                 bool *has_triples);

rdfcard_status parser_add_triple(Parser *parser, Operator *group, Triple triple) {
  if (parser->query->patterns.count == QUERY_MOST_PATTERNS) {
    return FAIL_AT_TOKEN(&parser->lexer, RDFCARD_ERR_LIMIT,
                         "a query has at most %d triple patterns", QUERY_MOST_PATTERNS);
  }
  Operator *op = NULL;
  TRY(parser_new_operator(parser, OP_TRIPLE, &op));
  op->triple = triple;
  TRY(parser->in_template ? RDFCARD_OK : VECTOR_PUSH(parser->query->patterns, triple));
  return parser_finish(parser, group, op);
}

rdfcard_status parse_term(Parser *parser, uint32_t *term) {
  if (parser->lexer.kind == TOKEN_VARIABLE) {
    return parse_variable(parser, term);
  }
  if (parser->lexer.kind == TOKEN_BLANK_NODE) {
    return parse_blank_node(parser, term);
  }
  return lexer_at_constant(&parser->lexer)
             ? parse_constant(parser, term)
             : FAIL_EXPECTED(&parser->lexer, "a variable, an IRI, a literal or a blank node");
}

static bool at_verb(const Parser *parser) {
  return parser->lexer.kind == TOKEN_VARIABLE || parser_at_path(parser);
}

static rdfcard_status parse_verb(Parser *parser, Node **verb) {
  if (parser->lexer.kind == TOKEN_VARIABLE) {
    TRY(parser_new(parser, NODE_LINK, NONE, verb));
    return parse_variable(parser, &(*verb)->term);
  }
  return parser_at_path(parser) ? parse_path(parser, verb)
                                : FAIL_EXPECTED(&parser->lexer, "a predicate");
}

rdfcard_status parse_properties(Parser *parser, Operator *group, uint32_t subject) {
  for (bool more = true; more;) {
    Node *verb = NULL;
    TRY(parse_verb(parser, &verb));
    for (bool more_objects = true; more_objects;) {
      uint32_t object = NONE;
      bool has_triples = false;
      TRY(parse_node(parser, group, &object, &has_triples));
      TRY(parser_add_path(parser, group, subject, verb, object));
      TRY(parse_annotations(
          parser, group, (Triple){{subject, verb->kind == NODE_LINK ? verb->term : NONE, object}}));
      TRY(parser_accept(parser, ",", &more_objects));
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
  return parser_at(parser, ")") ? parser_add_term(parser, RDF_TERM("nil"), cell)
                                : parser_add_hidden(parser, cell);
}

static rdfcard_status parse_collection(Parser *parser, Operator *group, uint32_t *head) {
  TRY(next_cell(parser, head));
  for (uint32_t cell = *head, next = NONE; !parser_at(parser, ")"); cell = next) {
    uint32_t first = NONE;
    uint32_t rest = NONE;
    uint32_t item = NONE;
    bool has_triples = false;
    TRY(parser_add_term(parser, RDF_TERM("first"), &first));
    TRY(parser_add_term(parser, RDF_TERM("rest"), &rest));
    TRY(parse_node(parser, group, &item, &has_triples));
    TRY(parser_add_triple(parser, group, (Triple){{cell, first, item}}));
    TRY(next_cell(parser, &next));
    TRY(parser_add_triple(parser, group, (Triple){{cell, rest, next}}));
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_node(Parser *parser, Operator *group, uint32_t *node,
                                 bool *has_triples) {
  if (parser_at(parser, "<<(")) {
    return parse_triple_term(parser, group, IN_PATTERN, node);
  }
  if (parser_at(parser, "<<")) {
    *has_triples = true;
    return parse_reified_triple(parser, group, node);
  }
  const bool is_collection = parser_at(parser, "(");
  if (!is_collection && !parser_at(parser, "[")) {
    return parse_term(parser, node);
  }
  const char *closing = is_collection ? ")" : "]";
  TRY(parser_open(parser, is_collection ? "(" : "["));
  *has_triples = !parser_at(parser, closing);
  if (is_collection) {
    TRY(parse_collection(parser, group, node));
  } else {
    TRY(parser_add_hidden(parser, node));
    TRY(*has_triples ? parse_properties(parser, group, *node) : RDFCARD_OK);
  }
  return parser_close(parser, closing);
}

rdfcard_status parse_triples(Parser *parser, Operator *group) {
  uint32_t subject = NONE;
  bool has_triples = false;
  TRY(parse_node(parser, group, &subject, &has_triples));
  return has_triples && !at_verb(parser) ? RDFCARD_OK : parse_properties(parser, group, subject);
}
