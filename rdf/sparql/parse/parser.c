/* Tokens, nodes and terms, within the limits on a query. */
#include "rdf/sparql/parse/parser.h"

#include <stdio.h>

enum {
  DEEPEST_NESTING = 200,
  TALLEST_TREE = 1000,
  MOST_NODES = 1 << 20,
};

rdfcard_status parser_expect(Parser *parser, const char *spelling) {
  if (!parser_at(parser, spelling)) {
    char quoted[32];
    (void)snprintf(quoted, sizeof quoted, "'%s'", spelling);
    return FAIL_EXPECTED(&parser->lexer, quoted);
  }
  return parser_advance(parser);
}

rdfcard_status parser_accept(Parser *parser, const char *spelling, bool *found) {
  *found = parser_at(parser, spelling);
  return *found ? parser_advance(parser) : RDFCARD_OK;
}

rdfcard_status parser_open(Parser *parser, const char *bracket) {
  if (++parser->depth > DEEPEST_NESTING) {
    return FAIL_AT_TOKEN(&parser->lexer, RDFCARD_ERR_LIMIT, "brackets nest more than %d deep",
                         DEEPEST_NESTING);
  }
  TRY(guard_check(&parser->guard));
  return parser_expect(parser, bracket);
}

rdfcard_status parser_close(Parser *parser, const char *bracket) {
  parser->depth--;
  return parser_expect(parser, bracket);
}

static rdfcard_status check_size(const Parser *parser) {
  return parser->query->node_count < MOST_NODES
             ? RDFCARD_OK
             : FAIL_AT_TOKEN(&parser->lexer, RDFCARD_ERR_LIMIT, "a query has at most %d parts",
                             MOST_NODES);
}

rdfcard_status parser_new(Parser *parser, NodeKind kind, uint32_t term, Node **node) {
  TRY(check_size(parser));
  TRY_MEMORY(*node = ARENA_ARRAY(&parser->query->memory, Node, 1));
  **node = (Node){.kind = kind, .term = term, .start = (uint32_t)parser->lexer.start};
  parser->query->node_count++;
  return RDFCARD_OK;
}

rdfcard_status parser_new_operator(Parser *parser, OperatorKind kind, Operator **op) {
  TRY(check_size(parser));
  TRY(operator_new(parser->query, kind, op));
  (*op)->start = (uint32_t)parser->lexer.start;
  return RDFCARD_OK;
}

rdfcard_status parser_finish(Parser *parser, Operator *parent, Operator *op) {
  op->end = (uint32_t)parser->lexer.previous_end;
  if (parent) {
    operator_append(parent, op);
  }
  TRY(operator_finish(parser->query, op));
  return guard_reserve(&parser->guard, op->height);
}

rdfcard_status parser_append(Parser *parser, Node *parent, Node *child) {
  node_append(parent, child);
  if (parent->height > TALLEST_TREE) {
    return FAIL_AT_TOKEN(&parser->lexer, RDFCARD_ERR_LIMIT, "operations nest more than %d deep",
                         TALLEST_TREE);
  }
  return guard_reserve(&parser->guard, parent->height);
}

rdfcard_status parser_append_term(Parser *parser, Node *parent, uint32_t term) {
  Node *node = NULL;
  TRY(parser_new(parser, NODE_TERM, term, &node));
  return parser_append(parser, parent, node);
}

rdfcard_status parser_wrap(Parser *parser, NodeKind kind, Function function, Node **node) {
  Node *child = *node;
  TRY(parser_new(parser, kind, NONE, node));
  (*node)->function = function;
  return parser_append(parser, *node, child);
}

rdfcard_status parser_add_term(Parser *parser, Text text, uint32_t *term) {
  const uint32_t before = query_term_count(parser->query);
  TRY(interner_add(&parser->query->terms, text, term));
  if (*term == before && query_is_variable(parser->query, *term) &&
      ++parser->variable_count > QUERY_MOST_VARIABLES) {
    return FAIL_AT_TOKEN(&parser->lexer, RDFCARD_ERR_LIMIT, "a query has at most %d variables",
                         QUERY_MOST_VARIABLES);
  }
  return RDFCARD_OK;
}

rdfcard_status parser_add_pending_term(Parser *parser, uint32_t *term) {
  TRY(buffer_status(&parser->term));
  TRY(parser_add_term(parser, buffer_text(&parser->term), term));
  buffer_clear(&parser->term);
  return RDFCARD_OK;
}

/* No label that a query can write starts with a hyphen. */
rdfcard_status parser_add_hidden(Parser *parser, uint32_t *term) {
  buffer_printf(&parser->term, "_:-%u", ++parser->hidden_count);
  return parser_add_pending_term(parser, term);
}

rdfcard_status parse_variable(Parser *parser, uint32_t *term) {
  const Text name = lexer_value(&parser->lexer);
  if (parser->lexer.kind != TOKEN_VARIABLE) {
    return FAIL_EXPECTED(&parser->lexer, "a variable");
  }
  const VariableScope *scope = parser->variables;
  while (scope && interner_find(&scope->projected, name) != NONE) {
    scope = scope->outer;
  }
  buffer_append_char(&parser->term, '?');
  buffer_append_text(&parser->term, name);
  if (scope) {
    buffer_printf(&parser->term, " %u", scope->number);
  }
  TRY(parser_add_pending_term(parser, term));
  return parser_advance(parser);
}

static rdfcard_status note_spelling(Query *query, uint32_t term, size_t start, size_t end) {
  while (query->spellings.count <= term) {
    TRY(VECTOR_PUSH(query->spellings, (Spelling){0}));
  }
  Spelling *known = &query->spellings.items[term];
  *known = known->end ? *known : (Spelling){(uint32_t)start, (uint32_t)end, false};
  known->has_others |=
      !text_equal(query_spelling(query, term, OBJECT), text_slice(query->text, start, end));
  return RDFCARD_OK;
}

rdfcard_status parse_constant(Parser *parser, uint32_t *term) {
  const size_t start = parser->lexer.start;
  TRY(constant_parse(&parser->lexer, &parser->scope, &parser->term));
  TRY(parser_add_pending_term(parser, term));
  return note_spelling(parser->query, *term, start, parser->lexer.previous_end);
}

rdfcard_status parse_variable_or_iri(Parser *parser, uint32_t *term) {
  if (parser->lexer.kind == TOKEN_VARIABLE) {
    return parse_variable(parser, term);
  }
  return lexer_at_iri(&parser->lexer) ? parse_constant(parser, term)
                                      : FAIL_EXPECTED(&parser->lexer, "a variable or an IRI");
}

rdfcard_status parse_blank_node(Parser *parser, uint32_t *term) {
  buffer_append_text(&parser->term, parser->in_template ? TEXT("_:- ") : TEXT("_:"));
  buffer_append_text(&parser->term, lexer_value(&parser->lexer));
  TRY(parser_add_pending_term(parser, term));
  uint64_t *pattern = map_insert(&parser->pattern_of, *term);
  TRY_MEMORY(pattern);
  if (*pattern && *pattern != parser->pattern) {
    return FAIL_SYNTAX(parser, "this blank node is used in another basic graph pattern");
  }
  *pattern = parser->pattern;
  return parser_advance(parser);
}
