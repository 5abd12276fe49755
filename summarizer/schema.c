#include "summarizer/schema.h"

static uint64_t uses_of(const Graph *graph, uint32_t term, Role role) {
  return role == ROLE_CLASS ? graph_degree(graph, term, IN)
                            : graph->predicate_triples[graph_predicate_rank(graph, term)];
}

static rdfcard_status pool_role(const Graph *graph, const uint8_t *roles, Role role, uint64_t quota,
                                uint32_t *leaders) {
  const TermList terms = role == ROLE_CLASS ? graph_classes(graph)
                                            : (TermList){graph->predicates, graph->predicate_count};
  Keyed *ranked = NEW_ARRAY(Keyed, terms.count);
  TRY_MEMORY(ranked);
  size_t count = 0;
  for (size_t i = 0; i < terms.count; i++) {
    if (roles[terms.items[i]] == role) {
      ranked[count++] = (Keyed){~uses_of(graph, terms.items[i], role), terms.items[i]};
    }
  }
  sort_keyed(ranked, count);
  const size_t alone = count <= quota ? count : quota / 2;
  const size_t pools = MAX(quota - alone, 1);
  const size_t per_pool = (count - alone + pools - 1) / pools;
  for (size_t i = 0; i < count; i++) {
    leaders[ranked[i].value] = (uint32_t)ranked[i < alone ? i : i - (i - alone) % per_pool].value;
  }
  free(ranked);
  return RDFCARD_OK;
}

rdfcard_status schema_pool(const Graph *graph, const uint8_t *roles, uint64_t class_quota,
                           uint64_t predicate_quota, uint32_t *leaders) {
  fill_none(leaders, graph->term_count);
  TRY(pool_role(graph, roles, ROLE_CLASS, class_quota, leaders));
  return pool_role(graph, roles, ROLE_PREDICATE, predicate_quota, leaders);
}
