#include "rdf/query.h"

uint32_t query_distinct_patterns(const Query *query, Triple *patterns) {
  uint32_t count = 0;
  for (size_t i = 0; i < query->patterns.count; i++) {
    patterns[count] = query->patterns.items[i];
    uint32_t same = 0;
    while (!triple_equal(patterns[same], patterns[count])) {
      same++;
    }
    count += same == count;
  }
  return count;
}

void rdfcard_query_free(rdfcard_query *query) {
  if (query) {
    interner_free(&query->terms);
    VECTOR_FREE(query->patterns);
    free(query);
  }
}
