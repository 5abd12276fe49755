/* Group graph patterns, translated as in Section 18.2.2.6 of SPARQL 1.1 Query. */
#include "rdf/algebra/commute.h"
#include "rdf/sparql/parse/parser.h"

static rdfcard_status parse_cell(Parser *parser, Node *row) {
  uint32_t term = NONE;
  TRY(parser_at(parser, "UNDEF") ? parser_advance(parser)
      : parser_at(parser, "<<(") ? parse_triple_term(parser, NULL, IN_VALUES, &term)
                                 : parse_constant(parser, &term));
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

rdfcard_status parse_values(Parser *parser, Operator **values) {
  Node *table = NULL;
  Node *variables = NULL;
  bool is_list = false;
  size_t width = 0;
  TRY(parser_new_operator(parser, OP_VALUES, values));
  TRY(parser_expect(parser, "VALUES"));
  TRY(parser_new(parser, NODE_LIST, NONE, &table));
  TRY(parser_new(parser, NODE_LIST, NONE, &variables));
  TRY(parser_accept(parser, "(", &is_list));
  for (; is_list ? !parser_at(parser, ")") : !width; width++) {
    uint32_t variable = NONE;
    const size_t start = parser->lexer.start;
    TRY(parse_variable(parser, &variable));
    TRY(list_names(variables, variable) ? FAIL_AT_BYTE(&parser->lexer, RDFCARD_ERR_SYNTAX, start,
                                                       "VALUES names this variable twice")
                                        : RDFCARD_OK);
    TRY(parser_append_term(parser, variables, variable));
  }
  TRY(is_list ? parser_advance(parser) : RDFCARD_OK);
  TRY(parser_append(parser, table, variables));
  TRY(parser_expect(parser, "{"));
  while (!parser_at(parser, "}")) {
    TRY(parse_row(parser, is_list, width, table));
  }
  (*values)->node = table;
  TRY(parser_advance(parser));
  return parser_finish(parser, NULL, *values);
}

static rdfcard_status parse_union(Parser *parser, Operator *join) {
  Operator *branch = NULL;
  Operator *all = NULL;
  TRY(parse_group(parser, &branch));
  TRY(parser_at(parser, "UNION") ? parser_new_operator(parser, OP_UNION, &all) : RDFCARD_OK);
  operator_append(all ? all : join, branch);
  while (all && parser_at(parser, "UNION")) {
    all->start = all->first->start;
    TRY(parser_advance(parser));
    TRY(parse_group(parser, &branch));
    operator_append(all, branch);
  }
  return all ? parser_finish(parser, join, all) : RDFCARD_OK;
}

static rdfcard_status wrap(Parser *parser, OperatorKind kind, const Operator *like, Operator **op) {
  Operator *inner = *op;
  TRY(parser_new_operator(parser, kind, op));
  (*op)->start = like->start;
  (*op)->term = kind == OP_GRAPH ? like->term : NONE;
  operator_append(*op, inner);
  return parser_finish(parser, NULL, *op);
}

/* A union in a graph becomes a union of graphs, so that each side can find its own. */
static rdfcard_status distribute(Parser *parser, const Operator *graph, Operator *all,
                                 Operator *join) {
  Operator *next = all->first;
  all->first = all->last = NULL;
  for (Operator *branch = next; branch; branch = next) {
    next = branch->next;
    TRY(wrap(parser, OP_GRAPH, graph, &branch));
    TRY(wrap(parser, OP_JOIN, graph, &branch));
    operator_append(all, branch);
  }
  all->start = graph->start;
  return parser_finish(parser, join, all);
}

static rdfcard_status parse_named_group(Parser *parser, OperatorKind kind, Operator *join) {
  Operator *op = NULL;
  Operator *inner = NULL;
  TRY(parser_new_operator(parser, kind, &op));
  TRY(parser_advance(parser));
  TRY(kind == OP_SERVICE ? parser_accept(parser, "SILENT", &(bool){false}) : RDFCARD_OK);
  TRY(parse_variable_or_iri(parser, &op->term));
  TRY(parse_group(parser, &inner));
  parser->query->has_graphs |= kind == OP_GRAPH;
  Operator *only = inner->first == inner->last && !inner->filters.first ? inner->first : NULL;
  if (kind == OP_GRAPH && only && only->kind == OP_UNION) {
    return distribute(parser, op, only, join);
  }
  operator_append(op, inner);
  return parser_finish(parser, join, op);
}

static rdfcard_status parse_barrier(Parser *parser, OperatorKind kind, Operator *join) {
  Operator *right = NULL;
  Node *bind = NULL;
  TRY(parser_advance(parser));
  TRY(kind == OP_EXTEND ? parse_binding(parser, false, &bind) : parse_group(parser, &right));
  TRY(join_add_barrier(parser->query, join, kind, right, bind));
  join->first->start = join->start;
  join->first->end = (uint32_t)parser->lexer.previous_end;
  return bind && variables_have(join->first->first->possible, bind->term) ? FAIL_BOUND(parser, bind)
                                                                          : RDFCARD_OK;
}

static rdfcard_status parse_filter(Parser *parser, Operator *join) {
  Node *condition = NULL;
  TRY(parser_advance(parser));
  TRY(parse_constraint(parser, &condition));
  node_append_conjuncts(&join->filters, condition);
  return RDFCARD_OK;
}

/* The kind of operator that starts here; OP_JOIN for a filter, which belongs to the join. */
static OperatorKind find_kind(const Parser *parser) {
  for (OperatorKind kind = OP_VALUES; kind <= OP_EXTEND && parser->allows_paths; kind++) {
    if (parser_at(parser, kind == OP_UNION ? "{" : operator_name(&(Operator){.kind = kind}))) {
      return kind;
    }
  }
  return OP_TRIPLE;
}

static rdfcard_status parse_element(Parser *parser, OperatorKind kind, Operator *join) {
  Operator *values = NULL;
  switch (kind) {
  case OP_JOIN:
    return parse_filter(parser, join);
  case OP_UNION:
    return parse_union(parser, join);
  case OP_GRAPH:
  case OP_SERVICE:
    return parse_named_group(parser, kind, join);
  case OP_VALUES:
    TRY(parse_values(parser, &values));
    operator_append(join, values);
    return RDFCARD_OK;
  default:
    return parse_barrier(parser, kind, join);
  }
}

static void place_in_statement(Operator *first, size_t start, size_t end, bool is_quoting) {
  for (Operator *op = first; op; op = op->next) {
    op->start = op->clause_start = (uint32_t)start;
    op->end = op->clause_end = (uint32_t)end;
    op->in_statement = true;
    op->is_quoting = is_quoting;
    place_in_statement(op->first, start, end, is_quoting);
  }
}

static rdfcard_status parse_statement(Parser *parser, Operator *join, bool *separated) {
  Operator statement = {.kind = OP_JOIN};
  const size_t start = parser->lexer.start;
  parser->is_quoting = false;
  TRY(parse_triples(parser, &statement));
  TRY(parser_accept(parser, ".", separated));
  TRY(parser_find_engine_patterns(parser, &statement));
  place_in_statement(statement.first, start, parser->lexer.previous_end, parser->is_quoting);
  if (statement.first) {
    *(join->last ? &join->last->next : &join->first) = statement.first;
    join->last = statement.last;
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_elements(Parser *parser, Operator *join) {
  uint32_t pattern = ++parser->pattern_count;
  for (bool separated = true; !parser_at(parser, "}");) {
    const OperatorKind kind = find_kind(parser);
    if (kind != OP_TRIPLE) {
      const size_t start = parser->lexer.start;
      TRY(parse_element(parser, kind, join));
      pattern = kind == OP_JOIN ? pattern : ++parser->pattern_count;
      TRY(parser_accept(parser, ".", &separated));
      separated = true;
      if (kind != OP_JOIN) {
        join->last->clause_start = (uint32_t)start;
        join->last->clause_end = (uint32_t)parser->lexer.previous_end;
      }
    } else if (!separated || parser->lexer.kind == TOKEN_END) {
      return FAIL_EXPECTED(&parser->lexer, separated ? "'}'" : "'.' or '}'");
    } else {
      parser->pattern = pattern;
      TRY(parse_statement(parser, join, &separated));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_subquery(Parser *parser, Operator *join) {
  Operator *op = NULL;
  Select *select = NULL;
  TRY(parser_new_operator(parser, OP_SUBQUERY, &op));
  TRY(parse_select(parser, true, &select));
  op->select = select;
  return parser_finish(parser, join, op);
}

rdfcard_status parse_group(Parser *parser, Operator **group) {
  Select *aggregating = parser->aggregating;
  parser->aggregating = NULL;
  TRY(parser_new_operator(parser, OP_JOIN, group));
  TRY(parser_open(parser, "{"));
  TRY(parser->allows_paths && parser_at(parser, "SELECT") ? parse_subquery(parser, *group)
                                                          : parse_elements(parser, *group));
  parser->aggregating = aggregating;
  TRY(parser_close(parser, "}"));
  TRY(parser_finish(parser, NULL, *group));
  TRY(parser->is_volatile ? RDFCARD_OK : join_commute(parser->query, *group));
  return guard_reserve(&parser->guard, (*group)->height);
}
