#include "estimator/from_summary/pattern/refined/refined.h"

#include "estimator/from_summary/pattern/refined/affinity.h"
#include "estimator/from_summary/pattern/refined/explain.h"
#include "estimator/from_summary/pattern/refined/margin.h"
#include "estimator/from_summary/pattern/refined/predicates.h"

enum {
  MOST_CASES = 32,
  MOST_SUMMED_CYCLES = 2,
  CASES_EFFORT = 1000 * 1000,
  CYCLES_EFFORT = 150 * 1000,
  PROOF_EFFORT = 400 * 1000,
  STEPS_PER_EDGE = 3,
  STEPS_PER_PROOF = 1000,
  PREDICATES_TRIED = 8,
};

/* How much doubt a cycle with a stored count leaves, against one without. */
static const double COUNTED_CYCLE = 0.2;

/* The squared log margin of a sum over predicates, all of which were left to a sample. */
static const double MARGIN_OF_THINNING = 1;

/* A case that adds less than this to the earlier ones may be rough. */
static const double NEGLIGIBLE_SHARE = 0.02;

/* A plan suffers more from an estimate that is too low than from one that is too high. */
static const double LEAST_KEPT = 0.05;

static uint32_t affordable_cases(const Model *model, const QueryGraph *graph, uint64_t work_limit) {
  uint64_t steps = 1 + (uint64_t)graph->edge_count * graph->edge_count;
  for (uint32_t i = 0; i < graph->edge_count; i++) {
    steps += STEPS_PER_EDGE * (uint64_t)edge_relation(model, &graph->edges[i])->edge_count;
  }
  return (uint32_t)MIN(MIN(work_limit, CASES_EFFORT) / steps + 1, MOST_CASES);
}

static rdfcard_status is_possible(Model *model, const QueryGraph *graph, uint64_t work_limit,
                                  bool *possible) {
  Evaluation support = {
      .effort = MIN(work_limit, PROOF_EFFORT), .work_limit = work_limit, .only_support = true};
  TRY(query_graph_evaluate(model, graph, &support));
  *possible = support.contribution.count > 0 || support.sampled;
  const uint32_t variable = *possible ? find_joined_predicate(model, graph) : NONE;
  const Conjunction *query = model->query;
  const uint64_t end = model->work + support.effort;
  *possible &= variable == NONE;
  for (uint32_t relation = 0;
       variable != NONE && relation < model->summary->relation_count && !*possible; relation++) {
    const ArenaMark mark = arena_mark(&model->arena);
    PredicateCase own;
    *possible = model->work >= end;
    if (!*possible && predicate_may_be_node(model, graph, variable, relation)) {
      model->work += STEPS_PER_PROOF;
      TRY(guard_check(model->guard));
      TRY(predicate_case_start(model, graph, variable, relation, &own));
      TRY(predicate_case_bind(model, variable, &own));
      TRY(is_possible(model, &own.graph, end - MIN(model->work, end) + 1, possible));
    }
    model->query = query;
    arena_release(&model->arena, mark);
  }
  return RDFCARD_OK;
}

/* Sets `approximate` if it had to leave a cycle open. */
static rdfcard_status add_up_cases(Model *model, const Cases *cases, uint64_t work_limit,
                                   Buffer *explanation, Refined *result, Doubts *doubts) {
  Affinity affinity;
  TRY(affinity_lift(model, &cases->items[0].graph, &affinity));
  doubts->affinity = affinity.doubt;
  if (explanation && affinity.lift.count != 1) {
    buffer_printf(
        explanation,
        "The constants' neighbours are unlike their buckets, which multiplies all by %.3g.\n",
        affinity.lift.count);
  }
  for (uint32_t i = 0; i < cases->count; i++) {
    Evaluation found = {.effort = MIN(work_limit, CYCLES_EFFORT) / cases->count,
                        .negligible = NEGLIGIBLE_SHARE * result->mean / affinity.lift.count,
                        .work_limit = work_limit / cases->count};
    Closing closing = {.lift = 1};
    TRY(query_graph_evaluate(model, &cases->items[i].graph, &found));
    TRY(found.contribution.count > 0 ? closing_lift(model, &cases->items[i].graph, &closing)
                                     : RDFCARD_OK);
    found.skew.kept = MAX(found.skew.kept, LEAST_KEPT);
    const double lift = saturate(closing.lift * affinity.lift.count);
    const double count = saturate(found.contribution.count * lift);
    /* With a cycle left open, the chance of an answer is too rough to divide by. */
    const double ways =
        found.is_cut ? count
                     : saturate(found.contribution.chance * closing.lift * affinity.lift.chance);
    result->mean += count;
    result->estimate += count * found.skew.kept;
    result->ways += ways;
    result->approximate |= found.is_cut;
    doubts->spread += count * found.skew.spread;
    doubts->cycles +=
        count * (MAX(found.cycles, closing.cycles) - (1 - COUNTED_CYCLE) * closing.counted);
    if (explanation) {
      explain_case(model, cases, i, &found, &closing, explanation);
    }
  }
  if (result->mean > 0) {
    doubts->spread /= result->mean;
    doubts->cycles /= result->mean;
  }
  result->estimate = result->ways > 0 ? result->estimate / MIN(result->ways, 1) : 0;
  return RDFCARD_OK;
}

static rdfcard_status add_up_images(Model *model, const QueryGraph *graph, uint64_t work_limit,
                                    Buffer *explanation, Refined *result, Doubts *doubts) {
  ImageCount found;
  TRY(images_count(model, graph, work_limit, &found));
  *result = (Refined){found.given_one, found.mean, MIN(found.bottleneck, found.mean),
                      .approximate = found.is_cut};
  doubts->images = found;
  if (explanation) {
    explain_images(&found, explanation);
  }
  return RDFCARD_OK;
}

/* The sum over cases has no noise and is quick, so it serves wherever it can be complete. */
static rdfcard_status add_up(Model *model, const QueryGraph *graph, uint64_t work_limit,
                             Buffer *explanation, Refined *result) {
  const size_t explained = explanation ? explanation->length : 0;
  Doubts doubts = {0};
  Cases cases = {0};
  TRY(conjunction_count_cycles(model->query, &model->arena, &doubts.all_cycles));
  const bool is_simple = doubts.all_cycles <= MOST_SUMMED_CYCLES && !model->query->inequality_count;
  const bool has_images = images_are_affordable(model, graph, work_limit);
  TRY(is_simple || !has_images
          ? folds_list(model, graph, affordable_cases(model, graph, work_limit), &cases)
          : RDFCARD_OK);
  TRY(!has_images || (is_simple && !cases.is_cut)
          ? add_up_cases(model, &cases, work_limit, explanation, result, &doubts)
          : RDFCARD_OK);
  result->approximate |= !is_simple || cases.is_cut;
  if (result->approximate && has_images) {
    doubts = (Doubts){.all_cycles = doubts.all_cycles};
    if (explanation) {
      explanation->length = explained;
    }
    TRY(add_up_images(model, graph, work_limit, explanation, result, &doubts));
  }
  return margin_add_up(model, graph, &doubts, result);
}

/* Each further variable gets fewer values, and at last it is read as several variables. */
static rdfcard_status add_up_predicates(Model *model, const QueryGraph *graph, uint64_t work_limit,
                                        uint32_t wanted, Buffer *explanation, Refined *result) {
  const uint32_t variable = find_joined_predicate(model, graph);
  if (variable == NONE || !wanted) {
    TRY(add_up(model, graph, work_limit, explanation, result));
    result->approximate |= variable != NONE;
    return RDFCARD_OK;
  }
  PredicateCases cases;
  double margins = 0;
  TRY(predicate_cases_list(model, graph, variable, wanted, 1, &cases));
  const Conjunction *query = model->query;
  for (PredicateCase *own = cases.items; own < cases.items + cases.count; own++) {
    const ArenaMark mark = arena_mark(&model->arena);
    Refined part = {0};
    TRY(predicate_case_bind(model, variable, own));
    TRY(add_up_predicates(model, &own->graph, work_limit / cases.count + 1,
                          MAX(wanted / cases.count, wanted / 3), NULL, &part));
    const double factor = own->fit * own->weight;
    model->query = query;
    arena_release(&model->arena, mark);
    const double count = saturate(part.estimate * MIN(part.ways, 1) * factor);
    result->estimate += count;
    result->mean += saturate(part.mean * factor);
    result->ways += MIN(part.ways * own->weight, count);
    result->approximate |= part.approximate;
    margins += count * part.log_margin;
  }
  result->log_margin = sqrt(pow(result->estimate > 0 ? margins / result->estimate : 1, 2) +
                            MARGIN_OF_THINNING * cases.thinned);
  result->estimate = result->ways > 0 ? result->estimate / MIN(result->ways, 1) : 0;
  if (explanation) {
    buffer_printf(explanation, "The answers for %u likely values of %.*s stand for those of all.\n",
                  cases.count, TEXT_EXCERPT(conjunction_name(model->query, variable)));
  }
  return RDFCARD_OK;
}

rdfcard_status refined_estimate(Model *model, const QueryGraph *graph, uint64_t work_limit,
                                Buffer *explanation, Refined *result) {
  *result = (Refined){0};
  bool possible = graph->scale > 0;
  if (possible) {
    TRY(explanation ? explain_patterns(model, graph, explanation) : RDFCARD_OK);
    TRY(add_up_predicates(model, graph, work_limit, PREDICATES_TRIED, explanation, result));
    TRY(result->mean > 0 ? RDFCARD_OK : is_possible(model, graph, work_limit, &possible));
  }
  result->estimate = possible ? MAX(saturate(result->estimate), 1) : 0;
  if (explanation) {
    explain_result(result, explanation);
  }
  return RDFCARD_OK;
}
