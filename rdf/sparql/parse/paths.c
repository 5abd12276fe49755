/* Property paths, and their translation into triples, unions and the operator for *, + and ?. */
#include "rdf/sparql/parse/parser.h"
#include "rdf/term.h"

/* The one keyword whose case matters. */
static bool at_type_keyword(const Parser *parser) {
  return parser->lexer.kind == TOKEN_WORD && text_equal(lexer_value(&parser->lexer), TEXT("a"));
}

bool parser_at_path(const Parser *parser) {
  return lexer_at_iri(&parser->lexer) || at_type_keyword(parser) ||
         (parser->allows_paths &&
          (parser_at(parser, "^") || parser_at(parser, "!") || parser_at(parser, "(")));
}

static rdfcard_status parse_link(Parser *parser, Node **link) {
  TRY(parser_new(parser, NODE_LINK, NONE, link));
  if (at_type_keyword(parser)) {
    TRY(parser_add_term(parser, RDF_TERM("type"), &(*link)->term));
    return parser_advance(parser);
  }
  return lexer_at_iri(&parser->lexer) ? parse_constant(parser, &(*link)->term)
                                      : FAIL_EXPECTED(&parser->lexer, "a predicate");
}

static rdfcard_status parse_negated(Parser *parser, Node **path) {
  Node *sets[DIRECTIONS];
  TRY(parser_new(parser, NODE_NEGATED, NONE, &sets[OUT]));
  TRY(parser_new(parser, NODE_NEGATED, NONE, &sets[IN]));
  bool is_list = false;
  TRY(parser_accept(parser, "(", &is_list));
  for (bool more = !is_list || !parser_at(parser, ")"); more;) {
    bool is_inverse = false;
    Node *link = NULL;
    TRY(parser_accept(parser, "^", &is_inverse));
    TRY(parse_link(parser, &link));
    TRY(parser_append(parser, sets[is_inverse ? IN : OUT], link));
    more = false;
    TRY(is_list ? parser_accept(parser, "|", &more) : RDFCARD_OK);
  }
  TRY(is_list ? parser_expect(parser, ")") : RDFCARD_OK);
  *path = sets[OUT];
  if (sets[IN]->first) {
    *path = sets[IN];
    TRY(parser_wrap(parser, NODE_INVERSE, 0, path));
  }
  if (sets[IN]->first && sets[OUT]->first) {
    TRY(parser_wrap(parser, NODE_ALTERNATIVE, 0, path));
    TRY(parser_append(parser, *path, sets[OUT]));
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_element(Parser *parser, Node **path) {
  static const char *const marks[] = {"*", "+", "?"};
  bool is_inverse = false;
  TRY(parser_accept(parser, "^", &is_inverse));
  if (parser_at(parser, "(")) {
    TRY(parser_open(parser, "("));
    TRY(parse_path(parser, path));
    TRY(parser_close(parser, ")"));
  } else if (parser_at(parser, "!")) {
    TRY(parser_advance(parser));
    TRY(parse_negated(parser, path));
  } else {
    TRY(parse_link(parser, path));
  }
  bool repeats = false;
  for (unsigned i = 0; i < COUNT_OF(marks) && !repeats; i++) {
    TRY(parser_accept(parser, marks[i], &repeats));
    TRY(repeats ? parser_wrap(parser, NODE_ANY_NUMBER + i, 0, path) : RDFCARD_OK);
  }
  return is_inverse ? parser_wrap(parser, NODE_INVERSE, 0, path) : RDFCARD_OK;
}

static rdfcard_status parse_series(Parser *parser, NodeKind kind, Node **path) {
  const char *separator = kind == NODE_SEQUENCE ? "/" : "|";
  TRY(kind == NODE_SEQUENCE ? parse_element(parser, path)
                            : parse_series(parser, NODE_SEQUENCE, path));
  TRY(parser_at(parser, separator) ? parser_wrap(parser, kind, 0, path) : RDFCARD_OK);
  while (parser_at(parser, separator)) {
    Node *next = NULL;
    TRY(parser_advance(parser));
    TRY(kind == NODE_SEQUENCE ? parse_element(parser, &next)
                              : parse_series(parser, NODE_SEQUENCE, &next));
    TRY(parser_append(parser, *path, next));
  }
  return RDFCARD_OK;
}

rdfcard_status parse_path(Parser *parser, Node **path) {
  return parser->allows_paths ? parse_series(parser, NODE_ALTERNATIVE, path)
                              : parse_link(parser, path);
}

static rdfcard_status add_path_group(Parser *parser, Operator *parent, uint32_t subject, Node *path,
                                     uint32_t object) {
  Operator *group = NULL;
  TRY(parser_new_operator(parser, OP_JOIN, &group));
  TRY(parser_add_path(parser, group, subject, path, object));
  TRY(parent->kind == OP_PATH ? RDFCARD_OK : parser_find_engine_patterns(parser, group));
  return parser_finish(parser, parent, group);
}

static void stand_for(Operator *op, uint32_t subject, const Node *path, uint32_t object) {
  op->path = path;
  op->ends[OUT] = subject;
  op->ends[IN] = object;
}

/* { subject ?p object FILTER(?p NOT IN (links)) } */
static rdfcard_status add_negated(Parser *parser, Operator *group, uint32_t subject,
                                  const Node *path, uint32_t object) {
  Operator *inner = NULL;
  Node *test = NULL;
  uint32_t predicate = NONE;
  TRY(parser_new_operator(parser, OP_JOIN, &inner));
  TRY(parser_add_hidden(parser, &predicate));
  TRY(parser_add_triple(parser, inner, (Triple){{subject, predicate, object}}));
  TRY(parser_new(parser, NODE_TERM, predicate, &test));
  TRY(parser_wrap(parser, NODE_CALL, FN_IN, &test));
  FOR_CHILDREN (link, path) {
    TRY(parser_append_term(parser, test, link->term));
  }
  TRY(parser_wrap(parser, NODE_CALL, FN_NOT, &test));
  node_append(&inner->filters, test);
  stand_for(inner, subject, path, object);
  return parser_finish(parser, group, inner);
}

static rdfcard_status add_repetition(Parser *parser, Operator *group, uint32_t subject,
                                     const Node *path, uint32_t object) {
  Operator *op = NULL;
  TRY(parser_new_operator(parser, OP_PATH, &op));
  op->triple = (Triple){{subject, NONE, object}};
  op->node = path;
  stand_for(op, subject, path, object);
  TRY(add_path_group(parser, op, subject, path->first, object));
  return parser_finish(parser, group, op);
}

rdfcard_status parser_add_path(Parser *parser, Operator *group, uint32_t subject, Node *path,
                               uint32_t object) {
  Operator *alternatives = NULL;
  TRY(guard_check(&parser->guard));
  switch (path->kind) {
  case NODE_LINK:
    return parser_add_triple(parser, group, (Triple){{subject, path->term, object}});
  case NODE_INVERSE:
    return parser_add_path(parser, group, object, path->first, subject);
  case NODE_NEGATED:
    return add_negated(parser, group, subject, path, object);
  case NODE_SEQUENCE:
    for (Node *step = path->first; step; step = step->next) {
      uint32_t end = object;
      TRY(step->next ? parser_add_hidden(parser, &end) : RDFCARD_OK);
      TRY(parser_add_path(parser, group, subject, step, end));
      subject = end;
    }
    return RDFCARD_OK;
  case NODE_ALTERNATIVE:
    TRY(parser_new_operator(parser, OP_UNION, &alternatives));
    for (Node *way = path->first; way; way = way->next) {
      TRY(add_path_group(parser, alternatives, subject, way, object));
    }
    stand_for(alternatives, subject, path, object);
    return parser_finish(parser, group, alternatives);
  default:
    return add_repetition(parser, group, subject, path, object);
  }
}
