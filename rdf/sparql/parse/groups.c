/* Group graph patterns. */
#include "rdf/sparql/parse/parser.h"

static rdfcard_status parse_cell(Parser *parser, Node *row) {
  uint32_t term = NONE;
  TRY(parser_at(parser, "UNDEF") ? parser_advance(parser) : parse_constant(parser, &term));
  return parser_append_term(parser, row, term);
}

static rdfcard_status parse_row(Parser *parser, bool is_list, size_t width, Node *values) {
  Node *row = NULL;
  TRY(parser_new(parser, NODE_LIST, NONE, &row));
  TRY(is_list ? parser_expect(parser, "(") : RDFCARD_OK);
  for (size_t i = 0; i < width; i++) {
    if (parser_at(parser, ")")) {
      return FAIL_SYNTAX(parser, "this row has fewer values than there are variables");
    }
    TRY(parse_cell(parser, row));
  }
  TRY(is_list ? parser_expect(parser, ")") : RDFCARD_OK);
  return parser_append(parser, values, row);
}

rdfcard_status parse_values(Parser *parser, Node **values) {
  Node *variables = NULL;
  bool is_list = false;
  size_t width = 0;
  TRY(parser_expect(parser, "VALUES"));
  TRY(parser_new(parser, NODE_VALUES, NONE, values));
  TRY(parser_new(parser, NODE_LIST, NONE, &variables));
  TRY(parser_accept(parser, "(", &is_list));
  for (; is_list ? !parser_at(parser, ")") : !width; width++) {
    uint32_t variable = NONE;
    TRY(parse_variable(parser, &variable));
    TRY(parser_append_term(parser, variables, variable));
  }
  TRY(is_list ? parser_advance(parser) : RDFCARD_OK);
  TRY(parser_append(parser, *values, variables));
  TRY(parser_expect(parser, "{"));
  while (!parser_at(parser, "}")) {
    TRY(parse_row(parser, is_list, width, *values));
  }
  return parser_advance(parser);
}

static rdfcard_status parse_union(Parser *parser, Node **element) {
  TRY(parse_group(parser, element));
  TRY(parser_at(parser, "UNION") ? parser_wrap(parser, NODE_UNION, 0, element) : RDFCARD_OK);
  while (parser_at(parser, "UNION")) {
    Node *branch = NULL;
    TRY(parser_advance(parser));
    TRY(parse_group(parser, &branch));
    TRY(parser_append(parser, *element, branch));
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_wrapped_group(Parser *parser, NodeKind kind, Node **element) {
  uint32_t name = NONE;
  bool is_silent = false;
  TRY(parser_advance(parser));
  TRY(kind == NODE_SERVICE ? parser_accept(parser, "SILENT", &is_silent) : RDFCARD_OK);
  TRY(kind == NODE_SERVICE || kind == NODE_GRAPH ? parse_variable_or_iri(parser, &name)
                                                 : RDFCARD_OK);
  TRY(parse_group(parser, element));
  TRY(parser_wrap(parser, kind, 0, element));
  (*element)->term = name;
  return RDFCARD_OK;
}

/* Leaves the element NULL if triples come next. */
static rdfcard_status parse_element(Parser *parser, const Node *group, Node **element) {
  static const char *const wrappers[] = {"OPTIONAL", "MINUS", "GRAPH", "SERVICE"};
  if (parser->lexer.kind != TOKEN_WORD) {
    return parser_at(parser, "{") ? parse_union(parser, element) : RDFCARD_OK;
  }
  for (unsigned i = 0; i < COUNT_OF(wrappers); i++) {
    if (parser_at(parser, wrappers[i])) {
      return parse_wrapped_group(parser, NODE_OPTIONAL + i, element);
    }
  }
  if (parser_at(parser, "FILTER")) {
    TRY(parser_advance(parser));
    TRY(parse_constraint(parser, element));
    return parser_wrap(parser, NODE_FILTER, 0, element);
  }
  if (parser_at(parser, "BIND")) {
    TRY(parser_advance(parser));
    return parse_binding(parser, group, false, element);
  }
  return parser_at(parser, "VALUES") ? parse_values(parser, element) : RDFCARD_OK;
}

static rdfcard_status parse_block(Parser *parser, Node *group, bool *separated) {
  const Node *before = group->last;
  const size_t start = parser->lexer.start;
  TRY(parse_triples(parser, group));
  TRY(parser_accept(parser, ".", separated));
  for (Node *added = before ? before->next : group->first; added; added = added->next) {
    added->start = (uint32_t)start;
    added->end = (uint32_t)parser->lexer.previous_end;
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_elements(Parser *parser, Node *group) {
  uint32_t pattern = ++parser->pattern_count;
  for (bool separated = true; !parser_at(parser, "}");) {
    Node *element = NULL;
    TRY(parser->allows_paths ? parse_element(parser, group, &element) : RDFCARD_OK);
    if (element) {
      pattern = element->kind == NODE_FILTER ? pattern : ++parser->pattern_count;
      TRY(parser_append(parser, group, element));
      TRY(parser_accept(parser, ".", &separated));
      separated = true;
    } else if (!separated || parser->lexer.kind == TOKEN_END) {
      return FAIL_EXPECTED(&parser->lexer, separated ? "'}'" : "'.' or '}'");
    } else {
      parser->pattern = pattern;
      TRY(parse_block(parser, group, &separated));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_subquery(Parser *parser, Node *group) {
  Node *node = NULL;
  Select *select = NULL;
  TRY(parser_new(parser, NODE_SELECT, NONE, &node));
  TRY(parse_select(parser, true, &select));
  node->select = select;
  node->height = select_height(select);
  return parser_append(parser, group, node);
}

rdfcard_status parse_group(Parser *parser, Node **group) {
  Select *aggregating = parser->aggregating;
  parser->aggregating = NULL;
  TRY(parser_new(parser, NODE_GROUP, NONE, group));
  TRY(parser_open(parser, "{"));
  TRY(parser->allows_paths && parser_at(parser, "SELECT") ? parse_subquery(parser, *group)
                                                          : parse_elements(parser, *group));
  parser->aggregating = aggregating;
  TRY(parser_find_engine_patterns(parser, *group));
  return parser_close(parser, "}");
}
