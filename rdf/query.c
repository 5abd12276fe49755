#include "rdf/query.h"

#include "rdf/term.h"

uint32_t query_distinct_patterns(const Query *query, Triple *patterns) {
  uint32_t count = 0;
  for (size_t i = 0; i < query->patterns.count; i++) {
    count = triples_add_distinct(patterns, count, query->patterns.items[i]);
  }
  return count;
}

Text query_spelling(const Query *query, uint32_t term, int position) {
  if (position == PREDICATE && text_equal(query_term(query, term), RDF_TERM("type"))) {
    return TEXT("a");
  }
  const Spelling spelling =
      term < query->spellings.count ? query->spellings.items[term] : (Spelling){0};
  return spelling.end ? text_slice(query->text, spelling.start, spelling.end)
                      : term_as_written(query_term(query, term));
}

static const char *pattern_complication(const Operator *op) {
  const char *name = op->kind == OP_TRIPLE || (op->kind == OP_JOIN && !op->filters.first)
                         ? NULL
                         : operator_name(op);
  for (const Operator *operand = op->first; operand && !name; operand = operand->next) {
    name = pattern_complication(operand);
  }
  return name;
}

/* `in_pattern` is that of the WHERE clause. */
static const char *first_complication(const Query *query, const char *in_pattern) {
  static const char *const forms[] = {NULL, "ASK", "CONSTRUCT", "DESCRIBE"};
  const Select *select = query->select;
  const char *const found[] = {forms[select->form],
                               select->is_distinct ? "DISTINCT" : NULL,
                               select->is_reduced ? "REDUCED" : NULL,
                               select->has_dataset ? "FROM" : NULL,
                               in_pattern,
                               select_groups(select) ? "grouping" : NULL,
                               select->having.first ? "HAVING" : NULL,
                               select_slices(select) ? "LIMIT or OFFSET" : NULL,
                               query->has_exists ? "EXISTS" : NULL};
  const char *name = NULL;
  for (size_t i = 0; i < COUNT_OF(found) && !name; i++) {
    name = found[i];
  }
  return name;
}

void query_find_complication(Query *query) {
  query->complication = first_complication(query, pattern_complication(query->select->where));
}

bool query_is_filtered_pattern(const Query *query) {
  Operator unfiltered = *query->select->where;
  unfiltered.filters = EMPTY_LIST;
  return !first_complication(query, pattern_complication(&unfiltered));
}

const Node *query_named_graphs(const Query *query, uint32_t variable, Node nodes[3]) {
  nodes[2] = (Node){.kind = NODE_TERM, .term = variable};
  nodes[1] = (Node){.kind = NODE_LIST, .first = &nodes[2], .next = query->from_named.first};
  nodes[0] = (Node){.kind = NODE_LIST, .first = &nodes[1]};
  return nodes;
}

bool query_admits_graph(const Query *query, uint32_t name) {
  bool admits = !query->select->has_dataset;
  FOR_CHILDREN (row, &query->from_named) {
    admits |= row->first->term == name;
  }
  return admits;
}

uint32_t query_height(const Query *query) {
  return query->select ? select_height(query->select) : 0;
}

bool query_keep_where(Query *query) {
  const Select whole = *query->select;
  const bool changes = whole.form != FORM_SELECT || whole.is_distinct || whole.is_reduced ||
                       select_groups(&whole) || whole.having.first || select_slices(&whole);
  *query->select = select_all(FORM_SELECT, whole.where);
  query->select->has_dataset = whole.has_dataset;
  query_find_complication(query);
  if (query->in_engine) {
    query_keep_where(query->in_engine);
  }
  return changes;
}

Node query_variables_of(const Query *query, Triple triple, Node terms[POSITIONS]) {
  Node list = {.kind = NODE_LIST};
  for (int position = 0; position < POSITIONS; position++) {
    terms[position] = (Node){.kind = NODE_TERM, .term = triple.at[position], .next = list.first};
    list.first = query_is_variable(query, triple.at[position]) ? &terms[position] : list.first;
  }
  return list;
}

static rdfcard_status copy_pattern(const Query *query, Triple pattern, Query *to) {
  for (int position = 0; position < POSITIONS; position++) {
    TRY(interner_add(&to->terms, query_term(query, pattern.at[position]), &pattern.at[position]));
  }
  return VECTOR_PUSH(to->patterns, pattern);
}

rdfcard_status query_select(const Query *query, const uint32_t *patterns, uint32_t count,
                            Query **selected) {
  TRY_MEMORY(*selected = NEW_ZEROED(Query, 1));
  rdfcard_status status = RDFCARD_OK;
  for (uint32_t i = 0; i < count && status == RDFCARD_OK; i++) {
    status = copy_pattern(query, query->patterns.items[patterns[i]], *selected);
  }
  if (status != RDFCARD_OK) {
    rdfcard_query_free(*selected);
    *selected = NULL;
  }
  return status;
}

void rdfcard_query_free(rdfcard_query *query) {
  if (query) {
    interner_free(&query->terms);
    VECTOR_FREE(query->patterns);
    VECTOR_FREE(query->graphs);
    VECTOR_FREE(query->spellings);
    VECTOR_FREE(query->collection);
    map_free(&query->collected);
    VECTOR_FREE(query->engine_predicates);
    rdfcard_query_free(query->in_engine);
    arena_free(&query->memory);
    free(query);
  }
}
