#include "evaluation/plan_quality.h"

#include "evaluation/evaluation.h"

rdfcard_status count_patterns(const Graph *graph, const Query *query, PatternSet patterns,
                              uint64_t step_limit, char **count, rdfcard_error *error) {
  uint32_t numbers[PLANNER_MOST_PATTERNS];
  uint32_t size = 0;
  for (; patterns; patterns &= patterns - 1) {
    numbers[size++] = set_first(patterns);
  }
  Query *part = NULL;
  rdfcard_status status = query_select(query, numbers, size, &part);
  status =
      status != RDFCARD_OK ? status : rdfcard_graph_count(graph, part, step_limit, count, error);
  rdfcard_query_free(part);
  return status;
}

static rdfcard_status count_subsets(PlanTruth *truth, const Graph *graph, const Query *query,
                                    uint64_t step_limit, double *costs) {
  const SubsetLattice *lattice = &truth->lattice;
  for (size_t i = 0, split = 0; i < lattice->subsets.count; i++) {
    const bool is_inner = split < lattice->split_ends.items[i] && i + 1 < lattice->subsets.count;
    char *digits = NULL;
    const rdfcard_status status = is_inner ? count_patterns(graph, query, lattice->subsets.items[i],
                                                            step_limit, &digits, NULL)
                                           : RDFCARD_OK;
    TRY(status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status);
    truth->counts[i] = !is_inner ? 0 : digits ? strtod(digits, NULL) : INFINITY;
    rdfcard_string_free(digits);
    costs[i] = split < lattice->split_ends.items[i] ? INFINITY : 0;
    for (; split < lattice->split_ends.items[i]; split++) {
      const Split sides = lattice->splits.items[split];
      costs[i] = MIN(costs[i], costs[sides.left] + costs[sides.right] + truth->counts[i]);
    }
    truth->best = costs[i];
    truth->is_complete &= isfinite(truth->counts[i]) != 0;
  }
  return RDFCARD_OK;
}

bool plan_has_choice(const Query *query) {
  return !query_complication(query) && query->patterns.count > 2 &&
         query->patterns.count <= PLANNER_MOST_PATTERNS;
}

rdfcard_status plan_truth_count(PlanTruth *truth, const Graph *graph, Estimator *estimator,
                                const Query *query, uint64_t step_limit) {
  Planner *planner = NULL;
  TRY(rdfcard_planner_new(estimator, query, NULL, &planner, NULL));
  const bool is_connected =
      planner->all && planner_first_part(planner, planner->all) == planner->all;
  const rdfcard_status status =
      is_connected ? lattice_build(&truth->lattice, planner, planner->all, true) : RDFCARD_OK;
  rdfcard_planner_free(planner);
  if (status != RDFCARD_OK || !is_connected || truth->lattice.is_too_large) {
    return status;
  }
  truth->is_complete = true;
  TRY_MEMORY(truth->counts = NEW_ARRAY(double, 2 * truth->lattice.subsets.count));
  return count_subsets(truth, graph, query, step_limit,
                       truth->counts + truth->lattice.subsets.count);
}

static double true_cost(const PlanTruth *truth, const rdfcard_plan *plan) {
  PatternSet stack[PLANNER_MOST_PATTERNS] = {0};
  size_t depth = 0;
  double cost = 0;
  for (size_t i = 0; i < plan->step_count; i++) {
    if (plan->steps[i] != RDFCARD_JOIN || depth < 2) {
      stack[depth++] = set_of(plan->steps[i] % PLANNER_MOST_PATTERNS);
      continue;
    }
    depth--;
    stack[depth - 1] |= stack[depth];
    cost += truth->counts[lattice_find(&truth->lattice, stack[depth - 1])];
  }
  return cost;
}

rdfcard_status plan_measure(Estimator *estimator, const Query *query,
                            const rdfcard_estimate_options *options, const PlanTruth *truth,
                            double *ratio, double *micros, rdfcard_error *error) {
  Planner *planner = NULL;
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  const double start = clock_micros();
  TRY(rdfcard_planner_new(estimator, query, options, &planner, error));
  const rdfcard_status status = rdfcard_planner_best(planner, NULL, &plan, error);
  *micros = clock_micros() - start;
  *ratio = status == RDFCARD_OK && truth->is_complete
               ? (true_cost(truth, &plan) + 1) / (truth->best + 1)
               : NAN;
  rdfcard_planner_free(planner);
  return status;
}

void plan_truth_free(PlanTruth *truth) {
  lattice_release(&truth->lattice);
  free(truth->counts);
}
