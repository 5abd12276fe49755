#include "rdf/query.h"

uint32_t query_distinct_patterns(const Query *query, Triple *patterns) {
  uint32_t count = 0;
  for (size_t i = 0; i < query->patterns.count; i++) {
    count = triples_add_distinct(patterns, count, query->patterns.items[i]);
}
return count;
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
    free(query->text);
free(query);
  }
}
