/* SELECT, and the modifiers that all forms of query have. */
#include "rdf/sparql/parse/parser.h"

rdfcard_status parser_new_select(Parser *parser, Form form, Select **select) {
  TRY_MEMORY(*select = ARENA_ARRAY(&parser->query->memory, Select, 1));
  **select = select_all(form, NULL);
  TRY(parser_new_operator(parser, OP_JOIN, &(*select)->where));
  return parser_finish(parser, NULL, (*select)->where);
}

static rdfcard_status add_named_graph(Parser *parser, uint32_t name) {
  Node *row = NULL;
  TRY(parser_new(parser, NODE_LIST, NONE, &row));
  TRY(parser_append_term(parser, row, name));
  return parser_append(parser, &parser->query->from_named, row);
}

rdfcard_status parse_datasets(Parser *parser, Select *select) {
  while (parser_at(parser, "FROM")) {
    bool is_named = false;
    uint32_t name = NONE;
    select->has_dataset = parser->query->has_graphs = true;
    TRY(parser_advance(parser));
    TRY(parser_accept(parser, "NAMED", &is_named));
    TRY(lexer_at_iri(&parser->lexer) ? parse_constant(parser, &name)
                                     : FAIL_EXPECTED(&parser->lexer, "an IRI"));
    uint64_t *seen = map_insert(&parser->dataset, pack_pair(is_named, name));
    TRY_MEMORY(seen);
    if (!(*seen)++) {
      TRY(is_named ? add_named_graph(parser, name)
                   : parser_append_term(parser, &parser->query->from, name));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_variable_node(Parser *parser, Node **node) {
  TRY(parser_new(parser, NODE_TERM, NONE, node));
  return parse_variable(parser, &(*node)->term);
}

static rdfcard_status parse_key(Parser *parser, Node *keys) {
  Node *key = NULL;
  if (parser->lexer.kind == TOKEN_VARIABLE) {
    TRY(parse_variable_node(parser, &key));
  } else if (parser_at(parser, "(")) {
    TRY(parse_binding(parser, true, &key));
    key = key->term == NONE && key->first->kind == NODE_TERM &&
                  query_is_variable(parser->query, key->first->term)
              ? key->first
              : key;
  } else {
    TRY(parse_constraint(parser, &key));
    TRY(parser_wrap(parser, NODE_BIND, 0, &key));
  }
  TRY(key->term == NONE ? parser_add_hidden(parser, &key->term) : RDFCARD_OK);
  return parser_append(parser, keys, key);
}

static rdfcard_status parse_having(Parser *parser, Node *having) {
  Node *condition = NULL;
  TRY(parse_constraint(parser, &condition));
  node_append_conjuncts(having, condition);
  return RDFCARD_OK;
}

static bool at_direction(const Parser *parser) {
  return parser_at(parser, "ASC") || parser_at(parser, "DESC");
}

static rdfcard_status parse_ordering(Parser *parser, Node *order) {
  const bool descends = parser_at(parser, "DESC");
  Node *key = NULL;
  if (at_direction(parser)) {
    TRY(parser_advance(parser));
    TRY(parser_at(parser, "(") ? RDFCARD_OK : FAIL_EXPECTED(&parser->lexer, "'('"));
  }
  TRY(parser->lexer.kind == TOKEN_VARIABLE ? parse_variable_node(parser, &key)
                                           : parse_constraint(parser, &key));
  TRY(parser_wrap(parser, NODE_LIST, 0, &key));
  key->is_marked = descends;
  return parser_append(parser, order, key);
}

static rdfcard_status parse_clause(Parser *parser, const char *keyword,
                                   rdfcard_status (*parse_item)(Parser *, Node *), Node *list) {
  const bool takes_variables = parse_item != parse_having;
  bool more = false;
  TRY(parser_accept(parser, keyword, &more));
  TRY(more && takes_variables ? parser_expect(parser, "BY") : RDFCARD_OK);
  while (more) {
    TRY(parse_item(parser, list));
    more = parser_at_constraint(parser) || (parse_item == parse_ordering && at_direction(parser)) ||
           (takes_variables && parser->lexer.kind == TOKEN_VARIABLE);
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_count(Parser *parser, const char *keyword, bool *seen,
                                  uint64_t *count) {
  if (*seen || !parser_at(parser, keyword)) {
    return RDFCARD_OK;
  }
  *seen = true;
  TRY(parser_advance(parser));
  const Text digits = lexer_value(&parser->lexer);
  if (parser->lexer.kind != TOKEN_INTEGER || digits.bytes[0] < '0') {
    return FAIL_EXPECTED(&parser->lexer, "a whole number");
  }
  *count = 0;
  for (size_t i = 0; i < digits.length; i++) {
    *count =
        *count >= UINT64_MAX / 10 ? UINT64_MAX : *count * 10 + (uint64_t)(digits.bytes[i] - '0');
  }
  return parser_advance(parser);
}

/* The pattern's filters must not see the values, so it becomes a group of its own. */
static rdfcard_status join_closing_values(Parser *parser, Select *select) {
  Operator *values = NULL;
  Operator *pattern = select->where;
  TRY(parse_values(parser, select_groups(select) ? &select->values : &values));
  if (!values) {
    return RDFCARD_OK;
  }
  TRY(parser_new_operator(parser, OP_JOIN, &select->where));
  select->where->start = pattern->start;
  operator_append(select->where, pattern);
  operator_append(select->where, values);
  return parser_finish(parser, NULL, select->where);
}

/* What a * stands for. */
static rdfcard_status list_variables(Parser *parser, const Operator *where, Node *list) {
  FOR_VARIABLES (variable, where->possible) {
    TRY(query_term(parser->query, *variable).bytes[0] == '?'
            ? parser_append_term(parser, list, *variable)
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

/* COUNT(DISTINCT *) gets the list of variables as its argument. */
static rdfcard_status spell_out_stars(Parser *parser, const Select *select) {
  FOR_CHILDREN (item, &select->aggregates) {
    Node *list = NULL;
    if (item->first->is_marked && !item->first->first) {
      TRY(parser_new(parser, NODE_LIST, NONE, &list));
      TRY(list_variables(parser, select->where, list));
      TRY(parser_append(parser, item->first, list));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status parse_modifiers(Parser *parser, Select *select) {
  parser->aggregating = NULL;
  TRY(parse_clause(parser, "GROUP", parse_key, &select->keys));
  parser->aggregating = select;
  TRY(parse_clause(parser, "HAVING", parse_having, &select->having));
  TRY(parse_clause(parser, "ORDER", parse_ordering, &select->order));
  parser->aggregating = NULL;
  TRY(spell_out_stars(parser, select));
  bool has_limit = false;
  bool has_offset = false;
  TRY(parse_count(parser, "LIMIT", &has_limit, &select->limit));
  TRY(parse_count(parser, "OFFSET", &has_offset, &select->offset));
  TRY(parse_count(parser, "LIMIT", &has_limit, &select->limit));
  return parser_at(parser, "VALUES") ? join_closing_values(parser, select) : RDFCARD_OK;
}

/* Looks ahead, since an expression may use a result that is named only after it. */
static rdfcard_status list_projected(Parser *parser, Interner *names) {
  Lexer *lexer = &parser->lexer;
  const size_t start = lexer->start;
  bool is_named = false;
  for (int depth = 0; lexer->kind != TOKEN_END &&
                      (depth || lexer->kind == TOKEN_VARIABLE || parser_at(parser, "("));) {
    uint32_t number = 0;
    TRY(lexer->kind == TOKEN_VARIABLE && (!depth || (depth == 1 && is_named))
            ? interner_add(names, lexer_value(lexer), &number)
            : RDFCARD_OK);
    is_named = parser_at(parser, "AS");
    depth += parser_at(parser, "(") - parser_at(parser, ")");
    TRY(parser_advance(parser));
  }
  lexer->end = start;
  return parser_advance(parser);
}

static rdfcard_status parse_projection(Parser *parser, Select *select) {
  if (parser->lexer.kind != TOKEN_VARIABLE && !parser_at(parser, "(")) {
    return FAIL_EXPECTED(&parser->lexer, "'*' or a variable");
  }
  parser->aggregating = select;
  while (parser->lexer.kind == TOKEN_VARIABLE || parser_at(parser, "(")) {
    Node *item = NULL;
    TRY(parser_at(parser, "(") ? parse_binding(parser, false, &item)
                               : parse_variable_node(parser, &item));
    TRY(item->kind == NODE_BIND && list_names(&select->projection, item->term)
            ? FAIL_BOUND(parser, item)
            : RDFCARD_OK);
    TRY(parser_append(parser, &select->projection, item));
  }
  return RDFCARD_OK;
}

/* `named` is the part of the projection that comes before. */
static rdfcard_status check_grouped(const Parser *parser, const Select *select, const Node *named,
                                    const Node *node) {
  if (node->kind == NODE_TERM && query_is_variable(parser->query, node->term)) {
    bool is_known = list_names(&select->keys, node->term);
    for (const Node *item = select->projection.first; item != named; item = item->next) {
      is_known |= item->term == node->term;
    }
    return is_known ? RDFCARD_OK
                    : FAIL_AT_BYTE(&parser->lexer, RDFCARD_ERR_SYNTAX, node->start,
                                   "this variable is neither grouped by nor aggregated");
  }
  FOR_CHILDREN (child, node) {
    TRY(node->kind == NODE_CALL || node->kind == NODE_BIND
            ? check_grouped(parser, select, named, child)
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status check_projection(const Parser *parser, const Select *select) {
  FOR_CHILDREN (item, &select->projection) {
    const bool is_bound = select_groups(select)
                              ? list_names(&select->keys, item->term)
                              : variables_have(select->where->possible, item->term);
    TRY(item->kind == NODE_BIND && is_bound ? FAIL_BOUND(parser, item) : RDFCARD_OK);
    TRY(select_groups(select) ? check_grouped(parser, select, item, item) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_select_body(Parser *parser, VariableScope *scope, Select *select) {
  bool takes_all = false;
  bool has_keyword = false;
  const size_t start = parser->lexer.start;
  TRY(parser_accept(parser, "*", &takes_all));
  select->star = takes_all ? (uint32_t)start : 0;
  if (scope && !takes_all) {
    TRY(list_projected(parser, &scope->projected));
    parser->variables = scope;
  }
  TRY(takes_all ? RDFCARD_OK : parse_projection(parser, select));
  TRY(scope ? RDFCARD_OK : parse_datasets(parser, select));
  TRY(parser_accept(parser, "WHERE", &has_keyword));
  TRY(parse_group(parser, &select->where));
  TRY(parse_modifiers(parser, select));
  if (!takes_all) {
    return check_projection(parser, select);
  }
  if (select_groups(select)) {
    return FAIL_AT_BYTE(&parser->lexer, RDFCARD_ERR_SYNTAX, start,
                        "a query that groups cannot select *");
  }
  return list_variables(parser, select->where, &select->projection);
}

rdfcard_status parse_select(Parser *parser, bool is_subquery, Select **select) {
  TRY(parser_new_select(parser, FORM_SELECT, select));
  TRY(parser_expect(parser, "SELECT"));
  TRY(parser_accept(parser, "DISTINCT", &(*select)->is_distinct));
  TRY((*select)->is_distinct ? RDFCARD_OK
                             : parser_accept(parser, "REDUCED", &(*select)->is_reduced));
  VariableScope scope = {.outer = parser->variables, .number = ++parser->hidden_count};
  const rdfcard_status status = parse_select_body(parser, is_subquery ? &scope : NULL, *select);
  parser->variables = scope.outer;
  interner_free(&scope.projected);
  return status;
}
