/* A part of the query that leads to no kept variable counts by its chance, not by its answers. That
 * still tells apart the ways between kept variables, so their own numbers of values bound it. */
#include "estimator/from_summary/pattern/refined/projection.h"

#include "estimator/from_summary/pattern/refined/affinity.h"
#include "estimator/from_summary/pattern/refined/cycles/closing.h"
#include "estimator/from_summary/pattern/refined/evaluate.h"
#include "estimator/from_summary/pattern/refined/predicates.h"

enum {
  EFFORT = 200 * 1000,
  MOST_BOUNDING_VARIABLES = 3,
  PREDICATES_TRIED = 16,
};

/* How much more often than by the model two neighbours of a constant lead on to the same value of a
 * kept variable. That is a cycle of four. */
static rdfcard_status find_collision_lift(Model *model, const QueryGraph *graph, uint32_t kept,
                                          double *lift) {
  Propagation propagation;
  TRY(propagation_start(&propagation, model, graph));
  *lift = 1;
  FOR_HALF_EDGES (back, &propagation.vertices[kept]) {
    FOR_HALF_EDGES (onward, &propagation.vertices[back->far]) {
      const CycleWord word = {.length = 4,
                              .labels = {cycle_label(model, back), cycle_label(model, onward),
                                         cycle_label(model, onward->opposite),
                                         cycle_label(model, back->opposite)}};
      double own = 0;
      TRY(back->role == HALF_OPEN && onward->role == HALF_CONSTANT && word.labels[0] != NONE &&
                  word.labels[1] != NONE
              ? closing_lift_of_word(model, &word, &own)
              : RDFCARD_OK);
      *lift = MAX(*lift, own);
    }
  }
  return RDFCARD_OK;
}

/* Values that are equally frequent are the rows over the mean number that agree with one. */
static rdfcard_status merge_colliding(Model *model, const QueryGraph *graph, uint32_t kept,
                                      double rows, double *count) {
  double lift = 1;
  Marginal buckets = {0};
  TRY(*count > 1 && rows > 1 ? find_collision_lift(model, graph, kept, &lift) : RDFCARD_OK);
  TRY(lift > 1 ? marginal_of_node(model, graph, kept, &model->arena, &buckets) : RDFCARD_OK);
  double chance = 0;
  for (uint32_t i = 0; i < buckets.count; i++) {
    chance +=
        buckets.shares[i] * buckets.shares[i] / model->summary->bucket_sizes[buckets.items[i]];
  }
  if (chance > 0) {
    const double lifted = MIN(chance * lift, 1);
    *count = MAX(*count * (1 + (rows - 1) * chance) / (1 + (rows - 1) * lifted), 1);
  }
  return RDFCARD_OK;
}

static rdfcard_status project_buckets(Model *model, const QueryGraph *graph, const bool *is_kept,
                                      double rows, uint64_t work_limit, double *count) {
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
  uint32_t last = NONE;
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    kept += is_kept[term];
    last = is_kept[term] ? term : last;
  }
  if (whole.cycles && kept > 1) {
    Evaluation tree = {.is_kept = is_kept, .leaves_cycles_open = true};
    TRY(query_graph_evaluate(model, graph, &tree));
    *count = MIN(*count, tree.contribution.count);
  }
  if (kept > MOST_BOUNDING_VARIABLES || (kept < 2 && !whole.cycles)) {
    return kept == 1 ? merge_colliding(model, graph, last, rows, count) : RDFCARD_OK;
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

static rdfcard_status project_nodes(Model *model, const QueryGraph *graph, const bool *is_kept,
                                    double rows, uint64_t work_limit, double *count) {
  Affinity affinity;
  TRY(affinity_lift(model, graph, &affinity));
  TRY(project_buckets(model, graph, is_kept, rows / affinity.lift.chance, work_limit, count));
  bool keeps_any = false;
  FOR_QUERY_EDGES (query_edge, graph) {
    keeps_any |=
        (!is_constant(model->query, query_edge->ends[OUT]) && is_kept[query_edge->ends[OUT]]) ||
        (!is_constant(model->query, query_edge->ends[IN]) && is_kept[query_edge->ends[IN]]);
  }
  *count = MIN(saturate(*count * affinity.lift.chance), keeps_any ? LARGEST_COUNT : 1);
  return RDFCARD_OK;
}

/* Each value of a kept predicate variable is a query of its own. */
static rdfcard_status project_predicates(Model *model, const QueryGraph *graph, const bool *is_kept,
                                         uint32_t predicate, double rows, uint64_t work_limit,
                                         double *count) {
  bool is_alone = true;
  for (uint32_t term = model->query->constant_count; term < model->query->term_count; term++) {
    is_alone &= !is_kept[term] || term == predicate;
  }
  PredicateCases cases;
  TRY(predicate_cases_list(model, graph, predicate, PREDICATES_TRIED,
                           1 / (is_alone ? MAX(rows, 1) : sqrt(sqrt(MAX(rows, 1)))), &cases));
  *count = 0;
  for (const PredicateCase *own = cases.items; own < cases.items + cases.count; own++) {
    double part = 0;
    TRY(project_nodes(model, &own->graph, is_kept, 0, work_limit / cases.count, &part));
    *count = saturate(*count + part * own->fit * own->weight);
  }
  return RDFCARD_OK;
}

rdfcard_status refined_project(Model *model, const QueryGraph *graph, const bool *is_kept,
                               double rows, uint64_t work_limit, double *count) {
  FOR_QUERY_EDGES (query_edge, graph) {
    if (edge_is_of_any_relation(model, query_edge) && is_kept[query_edge->predicate]) {
      return project_predicates(model, graph, is_kept, query_edge->predicate, rows, work_limit,
                                count);
    }
  }
  return project_nodes(model, graph, is_kept, rows, work_limit, count);
}
