/* GRAPH and FROM, on branches. */
#include "estimator/from_summary/query/operators.h"

enum {
  MOST_GRAPHS_MEASURED = 16
};

/* The squared log margin of a pattern in several graphs. Fit it with `scripts/study --fit`, and a
 * --graph that has named graphs, since the study's own have none. */
static const double MARGIN_OF_MERGING = 0.3;

/* Sets the number and the share of a pattern's triples that the graphs of FROM have. */
static rdfcard_status measure_from(Estimation *work, Triple triple, Fact *in_from) {
  size_t count = 0;
  FOR_CHILDREN (name, &work->query->from) {
    count++;
  }
  const size_t taken = MIN(count, MOST_GRAPHS_MEASURED);
  Fact fact = {.kind = FACT_ATOM, .atom = quad_of(triple, NONE)};
  const Branch alone = {&fact, 1, NULL};
  Refined size;
  TRY(branch_measure(work, &alone, &size));
  const double everywhere = size.mean;
  double sum = 0;
  size_t i = 0;
  for (const Node *name = work->query->from.first; i < count && name; name = name->next, i++) {
    fact.atom.at[GRAPH] = name->term;
    size = (Refined){0};
    TRY(i * taken % count < taken ? branch_measure(work, &alone, &size) : RDFCARD_OK);
    sum += size.estimate > 0 ? MAX(size.mean, 1e-9) * (double)count / (double)taken : 0;
  }
  work->is_pruned |= taken < count;
  work->squared_margin += sum < everywhere ? MARGIN_OF_MERGING : 0;
  in_from->triples = MIN(sum, everywhere);
  in_from->selectivity = sum < everywhere ? sum / everywhere : sum > 0;
  return RDFCARD_OK;
}

/* Triples that are joined mostly stand in the same graphs, so of several graphs' shares only the
 * least counts. */
rdfcard_status apply_triple(Estimation *work, Triple triple, Branch **list) {
  const bool is_merged = work->graph == NONE && work->query->select->has_dataset &&
                         summary_knows_graphs(work->summary);
  const bool is_measured = is_merged && !estimation_is_late(work);
  Fact own = {.kind = FACT_IN_FROM, .variable = NONE};
  TRY(is_measured ? measure_from(work, triple, &own) : RDFCARD_OK);
  for (Branch *branch = *list; branch; branch = branch->next) {
    TRY(branch_add_triple(work, branch, triple));
    if (is_measured) {
      const Fact *earlier = branch_find(branch, FACT_IN_FROM, NONE);
      const double before = earlier ? earlier->selectivity : 1;
      Fact in_from = own;
      in_from.selectivity = MIN(own.selectivity, before);
      branch->scale *= own.selectivity < before ? own.selectivity / before : 1;
      TRY(branch_add(work, branch, in_from));
    }
  }
  return RDFCARD_OK;
}

static bool has_quad_in(const Branch *branch, uint32_t graph) {
  const Fact *fact = branch->facts;
  while (fact && (fact->kind != FACT_ATOM || fact->atom.at[GRAPH] != graph)) {
    fact = fact->earlier;
  }
  return fact;
}

/* That the graph has any triple. */
static rdfcard_status require_graph(Estimation *work, Branch *branch) {
  Triple any;
  for (int position = 0; position < POSITIONS; position++) {
    any.at[position] = work->term_limit++;
    TRY(branch_add(work, branch, (Fact){.kind = FACT_HIDDEN, .variable = any.at[position]}));
  }
  return branch_add_triple(work, branch, any);
}

rdfcard_status apply_graph(Estimation *work, const Operator *graph, Branch **list) {
  const Query *query = work->query;
  const uint32_t outer = work->graph;
  Node table[3];
  if (estimation_is_constant(work, graph->term)) {
    *list = query_admits_graph(query, graph->term) ? *list : NULL;
  } else if (query->select->has_dataset) {
    TRY(apply_values(work, query_named_graphs(query, graph->term, table), list));
    TRY(branches_prune(work, list));
  }
  /* A branch has the graph's variable bound, which the patterns inside must not see. */
  work->is_pruned |= !graph_is_plain(graph) && variables_have(graph->first->mentioned, graph->term);
  work->graph = graph->term;
  TRY(apply_operator(work, graph->first, list));
  for (Branch *branch = *list; branch; branch = branch->next) {
    TRY(has_quad_in(branch, graph->term) ? RDFCARD_OK : require_graph(work, branch));
  }
  work->graph = outer;
  return RDFCARD_OK;
}
