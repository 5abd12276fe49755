#include "estimator/engine_reading.h"

rdfcard_status summary_has_predicate(const Summary *summary, Text term, bool *has,
                                     rdfcard_error *error) {
  TermEntry entry = {NONE, NONE};
  TRY(term_table_find(&summary->terms, term, &entry, error));
  *has = entry.bucket != NONE && summary->relation_of[entry.bucket] != NONE;
  return RDFCARD_OK;
}

rdfcard_status choose_reading(const Summary *summary, const Graph *graph, const Query **query,
                              rdfcard_error *error) {
  bool has = true;
  for (size_t i = 0; i < (*query)->engine_predicates.count && has; i++) {
    const Text predicate = query_term(*query, (*query)->engine_predicates.items[i]);
    if (summary) {
      TRY(summary_has_predicate(summary, predicate, &has, error));
    } else {
      has = graph_predicate_rank(graph, graph_find_term(graph, predicate)) != NONE;
    }
  }
  *query = has ? *query : (*query)->in_engine;
  return RDFCARD_OK;
}
