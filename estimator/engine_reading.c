#include "estimator/engine_reading.h"

#include "rdf/dataset/dataset.h"
#include "summary/dataset.h"

rdfcard_status summary_has_predicate(const Summary *summary, Text term, bool *has,
                                     rdfcard_error *error) {
  TermEntry entry = {NONE, NONE};
  summary = summary_of_all_graphs(summary);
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
      const uint32_t term = dataset_find_term(graph, predicate);
      has =
          term != NONE && (graph_predicate_rank(graph, term) != NONE ||
                           dataset_match(&graph->dataset, (Quad){{NONE, term, NONE, NONE}}).count);
    }
  }
  *query = has ? *query : (*query)->in_engine;
  return RDFCARD_OK;
}
