#include "summarizer/schema.h"

#include "rdf/term.h"

rdfcard_status schema_rank(const GraphView *view, Schema *schema, rdfcard_error *error) {
  const Graph *graph = view->graph;
  const Range classes = view_members(view, view_find_term(view, RDF_TERM("type")), IN);
  *schema = (Schema){.class_count = (uint32_t)range_length(classes),
                     .literal_count = view_count_literals(view),
                     .term_count = graph->term_count};
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    TRY(VECTOR_PUSH(schema->predicates,
                    (Keyed){~graph->predicate_triples[rank], graph->predicates[rank]}));
  }
  for (uint64_t place = classes.start; place < classes.end; place++) {
    const uint32_t class = view_member(view, place, IN);
    if (graph_predicate_rank(graph, class) == NONE) {
      TRY(VECTOR_PUSH(schema->classes, (Keyed){~view_degree(view, class, IN), class}));
    }
  }
  sort_keyed(schema->predicates.items, schema->predicates.count);
  sort_keyed(schema->classes.items, schema->classes.count);
  return view_status(view, error);
}

void schema_free(Schema *schema) {
  VECTOR_FREE(schema->predicates);
  VECTOR_FREE(schema->classes);
}

uint32_t schema_leader(const KeyedVector *ranked, uint64_t quota, size_t rank) {
  const size_t alone = ranked->count <= quota ? ranked->count : quota / 2;
  const size_t pools = MAX(quota - alone, 1);
  const size_t per_pool = MAX((ranked->count - alone + pools - 1) / pools, 1);
  return (uint32_t)ranked->items[rank < alone ? rank : rank - (rank - alone) % per_pool].value;
}
