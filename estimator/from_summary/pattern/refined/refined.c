#include "estimator/from_summary/pattern/refined/refined.h"

#include "estimator/from_summary/pattern/refined/explain.h"

enum {
  MOST_CASES = 32,
  CASES_EFFORT = 2 * 1000 * 1000,
  CYCLES_EFFORT = 400 * 1000,
  STEPS_PER_EDGE = 3,
};

/* A plan suffers more from an estimate that is too low than from one that is too high. */
static const double LEAST_KEPT = 0.05;

/* The squared log margin is a sum of these times their causes. They were fitted to generated
 * queries on six graphs at three edge budgets. Fit one again with `scripts/study --fit`. */
static const double MARGIN_OF_ROUNDING = 1e-4;
static const double MARGIN_PER_DISPERSION = 0.17;
static const double MARGIN_PER_UNKNOWN_DEGREE = 2;
static const double MARGIN_PER_SPREAD = 2.4;
static const double MARGIN_PER_CYCLE = 1;
static const double COUNTED_CYCLE = 0.2; /* against one that the summary has no count of */
static const double LOWER_SIDE = 0.7;    /* estimates are more often too low than too high */

static rdfcard_status add_up_margin(Model *model, const QueryGraph *graph, double variance,
                                    double cycles, double *log_margin) {
  Propagation propagation;
  TRY(propagation_start(&propagation, model, graph));
  double square = MARGIN_OF_ROUNDING + MARGIN_PER_SPREAD * MIN(variance, 3);
  double coarseness = 0;
  for (uint32_t term = 0; term < model->query->term_count; term++) {
    const QueryVertex *vertex = &propagation.vertices[term];
    FOR_HALF_EDGES (half, vertex) {
      if (is_constant(model->query, term)) {
        const Neighbours *known = NULL;
        TRY(model_neighbours(model, term, half_label(half), &known));
        square += known->detail ? 0 : MARGIN_PER_UNKNOWN_DEGREE * half->matrix->dispersion;
      } else if (vertex->degree > 1) {
        square += MARGIN_PER_DISPERSION * half->matrix->dispersion;
        coarseness += half->matrix->coarseness;
      }
    }
  }
  *log_margin = sqrt(square + MARGIN_PER_CYCLE * MIN(cycles, 2) * log1p(coarseness));
  return RDFCARD_OK;
}

void refined_interval(const Refined *refined, double *low, double *high) {
  *low =
      refined->ways < 0.5 ? 0 : floor(refined->estimate * exp(-LOWER_SIDE * refined->log_margin));
  *high = saturate(ceil(refined->estimate * exp(refined->log_margin) - 0.5));
  *high = MAX(*high, refined->estimate);
}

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
      .effort = MIN(work_limit, CYCLES_EFFORT), .work_limit = work_limit, .only_support = true};
  TRY(query_graph_evaluate(model, graph, &support));
  *possible = support.contribution.count > 0 || support.sampled;
  return RDFCARD_OK;
}

static rdfcard_status add_up_cases(Model *model, const QueryGraph *graph, uint64_t work_limit,
                                   Buffer *explanation, Refined *result) {
  Cases cases;
  TRY(folds_list(model, graph, affordable_cases(model, graph, work_limit), &cases));
  result->approximate = cases.is_cut;
  double variance = 0;
  double cycles = 0;
  for (uint32_t i = 0; i < cases.count; i++) {
    Evaluation found = {.effort = MIN(work_limit, CYCLES_EFFORT) / cases.count,
                        .work_limit = work_limit / cases.count};
    Closing closing = {.lift = 1};
    TRY(query_graph_evaluate(model, &cases.items[i].graph, &found));
    TRY(found.contribution.count > 0 ? closing_lift(model, &cases.items[i].graph, &closing)
                                     : RDFCARD_OK);
    found.skew.kept = MAX(found.skew.kept, LEAST_KEPT);
    const double count = saturate(found.contribution.count * closing.lift);
    result->mean += count;
    result->estimate += count * found.skew.kept;
    result->ways += saturate(found.contribution.chance * closing.lift);
    result->approximate |= found.is_cut;
    variance += count * found.skew.spread;
    cycles += count * (MAX(found.cycles, closing.cycles) - (1 - COUNTED_CYCLE) * closing.counted);
    if (explanation) {
      explain_case(model, &cases, i, &found, &closing, explanation);
    }
  }
  return result->mean > 0 ? add_up_margin(model, graph, variance / result->mean,
                                          cycles / result->mean, &result->log_margin)
                          : RDFCARD_OK;
}

rdfcard_status refined_estimate(Model *model, const QueryGraph *graph, uint64_t work_limit,
                                Buffer *explanation, Refined *result) {
  *result = (Refined){0};
  bool possible = graph->scale > 0;
  if (possible) {
    TRY(explanation ? explain_patterns(model, graph, explanation) : RDFCARD_OK);
    TRY(add_up_cases(model, graph, work_limit, explanation, result));
    TRY(result->mean > 0 ? RDFCARD_OK : is_possible(model, graph, work_limit, &possible));
  }
  /* People ask for what is there, so an answer is far more likely than the model thinks. */
  const double given_one = result->ways > 0 ? result->estimate / MIN(result->ways, 1) : 0;
  result->estimate = possible ? MAX(saturate(given_one), 1) : 0;
  if (explanation) {
    explain_result(result, explanation);
  }
  return RDFCARD_OK;
}
