/* A part of the query that leads to no kept variable counts by its chance, not by its answers. That
 * still tells apart the ways between kept variables, so their own numbers of values bound it. */
#include "estimator/from_summary/pattern/refined/projection.h"

#include "estimator/from_summary/pattern/refined/cycles/closing.h"
#include "estimator/from_summary/pattern/refined/evaluate.h"

enum {
  EFFORT = 200 * 1000,
  MOST_BOUNDING_VARIABLES = 3,
  MOST_PREDICATES_TRIED = 256,
};

static rdfcard_status project_nodes(Model *model, const QueryGraph *graph, const bool *is_kept,
                                    uint64_t work_limit, double *count) {
  const Conjunction *query = model->query;
  Evaluation whole = {.effort = EFFORT, .work_limit = work_limit, .is_kept = is_kept};
  Closing closing;
  TRY(query_graph_evaluate(model, graph, &whole));
  TRY(closing_lift(model, graph, &closing));
  /* With cycles left open, only the bound below says anything. */
  *count = whole.is_cut ? LARGEST_COUNT : saturate(whole.contribution.count * closing.lift);
  bool *only = ARENA_ZEROED(&model->arena, bool, query->term_count);
  TRY_MEMORY(only);
  uint32_t kept = 0;
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    kept += is_kept[term];
  }
  if (kept > MOST_BOUNDING_VARIABLES || (kept < 2 && !whole.cycles)) {
    return RDFCARD_OK;
  }
  double room = 1;
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    Evaluation alone = {.is_kept = only, .leaves_cycles_open = true, .contribution.count = 1};
    only[term] = true;
    TRY(is_kept[term] ? query_graph_evaluate(model, graph, &alone) : RDFCARD_OK);
    only[term] = false;
    room *= MAX(alone.contribution.count, 1);
  }
  *count = MIN(*count, room);
  return RDFCARD_OK;
}

/* Each value of a kept predicate variable is a query of its own. */
static rdfcard_status project_predicates(Model *model, const QueryGraph *graph, const bool *is_kept,
                                         uint32_t predicate, uint64_t work_limit, double *count) {
  const Summary *summary = model->summary;
  QueryGraph copy = *graph;
  TRY_MEMORY(copy.edges = ARENA_COPY(&model->arena, QueryEdge, graph->edges, graph->edge_count));
  const uint32_t stride = (summary->relation_count - 1) / MOST_PREDICATES_TRIED + 1;
  *count = 0;
  for (uint32_t relation = 0; relation < summary->relation_count; relation += stride) {
    double own = 0;
    FOR_QUERY_EDGES (query_edge, &copy) {
      query_edge->relation = query_edge->predicate == predicate ? relation : query_edge->relation;
    }
    TRY(summary->relations[relation].is_hidden
            ? RDFCARD_OK
            : project_nodes(model, &copy, is_kept, work_limit / MOST_PREDICATES_TRIED, &own));
    *count = saturate(*count + own * summary->relations[relation].pooled * stride);
  }
  return RDFCARD_OK;
}

rdfcard_status refined_project(Model *model, const QueryGraph *graph, const bool *is_kept,
                               uint64_t work_limit, double *count) {
  FOR_QUERY_EDGES (query_edge, graph) {
    if (!is_constant(model->query, query_edge->predicate) && is_kept[query_edge->predicate]) {
      return project_predicates(model, graph, is_kept, query_edge->predicate, work_limit, count);
    }
  }
  return project_nodes(model, graph, is_kept, work_limit, count);
}
