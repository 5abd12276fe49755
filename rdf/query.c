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

static const char *group_complication(const Node *group) {
  static const char *const names[] = {[NODE_CLOSURE] = "a property path",
                                      [NODE_UNION] = "UNION",
                                      [NODE_OPTIONAL] = "OPTIONAL",
                                      [NODE_MINUS] = "MINUS",
                                      [NODE_GRAPH] = "GRAPH",
                                      [NODE_FILTER] = "FILTER",
                                      [NODE_BIND] = "BIND",
                                      [NODE_VALUES] = "VALUES",
                                      [NODE_SELECT] = "a subquery"};
  FOR_CHILDREN (element, group) {
    const char *name = element->kind == NODE_GROUP     ? group_complication(element)
                       : element->kind == NODE_SERVICE ? service_name(element)
                                                       : names[element->kind];
    if (name) {
      return name;
    }
  }
  return NULL;
}

static const char *select_complication(const Select *select) {
  static const char *const forms[] = {NULL, "ASK", "CONSTRUCT", "DESCRIBE"};

  const char *const found[] = {forms[select->form],
                               select->is_distinct ? "DISTINCT" : NULL,
                               select->is_reduced ? "REDUCED" : NULL,
                               select->has_dataset ? "FROM" : NULL,
                               group_complication(select->where),
                               select_groups(select) ? "grouping" : NULL,
                               select->having->first ? "HAVING" : NULL,
                               select_slices(select) ? "LIMIT or OFFSET" : NULL};
  for (size_t i = 0; i < COUNT_OF(found); i++) {
    if (found[i]) {
      return found[i];
    }
  }
  return NULL;
}

static size_t count_triples(const Node *group) {
  size_t count = 0;
  FOR_CHILDREN (element, group) {
    count += element->kind == NODE_TRIPLE ? 1 : count_triples(element);
  }
  return count;
}

void query_find_complication(Query *query) {
  query->complication = select_complication(query->select);
  /* The others are in an expression of SELECT or ORDER BY, and must not be joined. */
  if (!query->complication && count_triples(query->select->where) != query->patterns.count) {
    query->complication = "EXISTS";
  }
}

uint32_t query_height(const Query *query) {
  return query->select ? select_height(query->select) : 0;
}

bool query_keep_where(Query *query) {
  static Node nothing = {.kind = NODE_LIST, .term = NONE, .triple = {{NONE, NONE, NONE}}};
  Select *select = (Select *)query->select;
  const bool changes = select->form != FORM_SELECT || select->is_distinct || select->is_reduced ||
                       select_groups(select) || select->having->first || select_slices(select);
  *select = (Select){FORM_SELECT,
                     .has_dataset = select->has_dataset,
                     .projection = &nothing,
                     .where = select->where,
                     .keys = &nothing,
                     .aggregates = &nothing,
                     .having = &nothing,
                     .order = &nothing,
                     .limit = UINT64_MAX};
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
    VECTOR_FREE(query->spellings);
    VECTOR_FREE(query->engine_predicates);
    rdfcard_query_free(query->in_engine);
    arena_free(&query->memory);
    free(query);
  }
}
