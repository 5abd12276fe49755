#include "planner/cost.h"

#include "planner/search/methods.h"

static const double NORMAL_95 = 1.645;

static double normal_quantile(double probability) {
  double low = -10;
  double high = 10;
  for (int i = 0; i < 50; i++) {
    const double middle = (low + high) / 2;
    *(erfc(-middle / M_SQRT2) / 2 < probability ? &low : &high) = middle;
  }
  return low;
}

rdfcard_status request_start(Request *request, Planner *planner,
                             const rdfcard_plan_options *options, rdfcard_error *error) {
  *request = (Request){.planner = planner, .arena = &planner->plan_memory};
  rdfcard_plan_options *own = &request->options;
  TRY(planner_begin(planner, error));
  TRY(sized_read(own, sizeof *own, options, error));
  if (own->cost_model > RDFCARD_COST_METHODS ||
      (own->cost_model == RDFCARD_COST_METHODS) != (own->methods != NULL) ||
      (own->cost_model == RDFCARD_COST_CALLBACK) != (own->cost != NULL)) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT,
                "the cost model is unknown, or does not agree with having a callback");
  }
  if (!(own->quantile >= 0 && own->quantile <= 1) ||
      (own->quantile > 0 && own->quantile < 1 && planner->options.mode == RDFCARD_MODE_EXPECTED)) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT,
                "a quantile is from 0 to 1, and below 1 needs the refined or the sampled mode");
  }
  own->left_deep |= own->cost_model == RDFCARD_COST_NESTED_LOOP;
  planner->takes_bounds = own->quantile == 1;
  request->deviations =
      own->quantile > 0 && own->quantile < 1 ? normal_quantile(own->quantile) / NORMAL_95 : 0;
  arena_reset(request->arena, SIZE_MAX);
  TRY_MEMORY(request->steps =
                 ARENA_ARRAY(request->arena, uint32_t, 2 * (size_t)PLANNER_MOST_PATTERNS));
  return RDFCARD_OK;
}

/* Each half of the interval is taken as log-normal. */
double rows_to_plan_with(const Request *request, Rows rows) {
  if (request->deviations == 0 || rows.estimate == 0) {
    return rows.estimate;
  }
  const double end = request->deviations > 0 ? rows.high : MAX(rows.low, MIN(rows.estimate, 1));
  return saturate(rows.estimate * pow(end / rows.estimate, fabs(request->deviations)));
}

/* One value may have all the rows, so a bound is not spread as a mean is. */
rdfcard_status request_bindings(const Request *request, PatternSet set, double *bindings) {
  const uint64_t *bound = request->options.bound_variables;
  if (request->options.quantile < 1 || !bound) {
    return planner_bindings(request->planner, set, bound, bindings);
  }
  double all = 1;
  double each = 1;
  TRY(planner_at_most(request->planner, set, NULL, &all));
  TRY(planner_at_most(request->planner, set, bound, &each));
  *bindings = MAX(saturate(all) / MAX(saturate(each), 1), 1);
  return RDFCARD_OK;
}

rdfcard_status request_rows(const Request *request, PatternSet set, double *rows) {
  Rows known;
  double bindings = 1;
  TRY(planner_rows(request->planner, set, &known));
  TRY(request_bindings(request, set, &bindings));
  *rows = rows_to_plan_with(request, known) / bindings;
  return RDFCARD_OK;
}

static double cost_by_callback(const Request *request, const Operand *left, const Operand *right,
                               double rows) {
  const Operand *sides[] = {left, right ? right : left};
  uint64_t words[2][2];
  rdfcard_operand operands[2];
  for (int side = 0; side < 2; side++) {
    memcpy(words[side], &sides[side]->set, sizeof words[side]);
    operands[side] = (rdfcard_operand){words[side], sides[side]->rows, sides[side]->cost};
  }
  const double cost =
      request->options.cost(request->options.context, operands, right ? operands + 1 : NULL, rows);
  return isnan(cost) ? INFINITY : cost;
}

double cost_of(const Request *request, const Operand *left, const Operand *right, double rows) {
  const rdfcard_cost_model model = request->options.cost_model;
  if (model >= RDFCARD_COST_CALLBACK) {
    return (request->options.cost ? cost_by_callback : cost_by_methods)(request, left, right, rows);
  }
  if (right) {
    return side_costs(model, left).left + side_costs(model, right).right + rows;
  }
  return model == RDFCARD_COST_COUT ? 0 : rows + (model == RDFCARD_COST_HASH ? 0 : COST_OF_LOOKUP);
}

/* Nested loops run a right operand's patterns one by one, under the rows of the left. */
static rdfcard_status join(const Request *request, Operand *left, const Operand *right,
                           const uint32_t *right_steps) {
  const bool one_by_one = request->options.cost_model == RDFCARD_COST_NESTED_LOOP;
  for (const PatternSet goal = left->set | right->set; left->set != goal; right_steps++) {
    if (*right_steps != RDFCARD_JOIN) {
      Operand joined = {.set = one_by_one ? left->set | set_of(*right_steps) : goal};
      TRY(request_rows(request, joined.set, &joined.rows));
      joined.cost = cost_of(request, left, right, joined.rows);
      *left = joined;
    }
  }
  return RDFCARD_OK;
}

rdfcard_status cost_steps(const Request *request, uint32_t first, double *rows, double *costs,
                          Operand *total) {
  Operand stack[PLANNER_MOST_PATTERNS];
  const uint32_t *starts[PLANNER_MOST_PATTERNS];
  uint32_t depth = 0;
  *total = (Operand){.rows = 1};
  for (uint32_t i = first; i < request->step_count; i++) {
    const uint32_t step = request->steps[i];
    if (step != RDFCARD_JOIN) {
      starts[depth] = &request->steps[i];
      Operand *scan = &stack[depth++];
      *scan = (Operand){.set = set_of(step)};
      TRY(request_rows(request, scan->set, &scan->rows));
      scan->cost = cost_of(request, scan, NULL, scan->rows);
    } else if (depth > 1) {
      depth--;
      TRY(join(request, &stack[depth - 1], &stack[depth], starts[depth]));
    } else {
      return RDFCARD_ERR_ARGUMENT;
    }
    *total = stack[depth - 1];
    if (rows && costs) {
      rows[i] = total->rows;
      costs[i] = total->cost;
    }
  }
  return RDFCARD_OK;
}

rdfcard_status request_finish(const Request *request, rdfcard_plan *plan) {
  double *rows = ARENA_ARRAY(request->arena, double, request->step_count);
  double *costs = ARENA_ARRAY(request->arena, double, request->step_count);
  uint32_t *order = ARENA_ARRAY(request->arena, uint32_t, request->step_count);
  TRY_MEMORY(rows && costs && order);
  Operand total;
  TRY(cost_steps(request, 0, rows, costs, &total));
  rdfcard_method *methods = NULL;
  if (request->options.methods) {
    TRY_MEMORY(methods = ARENA_ARRAY(request->arena, rdfcard_method, request->step_count));
    TRY(choose_methods(request, rows, methods));
    for (uint32_t i = 0; i < request->step_count; i++) {
      total.cost = costs[i] = methods[i].cost;
    }
  }
  rdfcard_plan ours = {.cost = total.cost,
                       .methods = methods,
                       .step_count = request->step_count,
                       .steps = request->steps,
                       .rows = rows,
                       .costs = costs,
                       .order = order,
                       .estimates = request->planner->estimates,
                       .greedy = request->is_greedy};
  for (uint32_t i = 0; i < request->step_count; i++) {
    ours.proved_empty |= rows[i] == 0;
    if (request->steps[i] != RDFCARD_JOIN) {
      order[ours.pattern_count++] = request->steps[i];
    }
  }
  return sized_write(plan, &ours, sizeof ours, request->planner->error);
}

static rdfcard_status check_steps(const Planner *planner, const uint32_t *steps, size_t count,
                                  rdfcard_error *error) {
  PatternSet seen = 0;
  size_t depth = 0;
  for (size_t i = 0; i < count; i++) {
    const bool joins = steps[i] == RDFCARD_JOIN;
    if (joins ? depth < 2 : steps[i] >= planner->whole.atom_count || (seen & set_of(steps[i]))) {
      return FAIL(error, RDFCARD_ERR_ARGUMENT, "step %zu of the plan %s", i,
                  joins ? "has nothing to join" : "is no pattern, or repeats one");
    }
    seen |= joins ? 0 : set_of(steps[i]);
    depth = joins ? depth - 1 : depth + 1;
  }
  if (depth > 1) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "the plan leaves %zu results unjoined", depth);
  }
  return RDFCARD_OK;
}

rdfcard_status rdfcard_planner_cost(rdfcard_planner *planner, const uint32_t *steps,
                                    size_t step_count, const rdfcard_plan_options *options,
                                    rdfcard_plan *plan, rdfcard_error *error) {
  error_clear(error);
  if (!planner || !plan || (!steps && step_count)) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  TRY(check_steps(planner, steps, step_count, error));
  /* They may be those of the latest plan, whose memory is about to be used again. */
  uint32_t copy[2 * PLANNER_MOST_PATTERNS];
  for (size_t i = 0; i < step_count; i++) {
    copy[i] = steps[i];
  }
  Request request;
  TRY(planner_finish(planner, request_start(&request, planner, options, error)));
  for (size_t i = 0; i < step_count; i++) {
    request_add_step(&request, copy[i]);
  }
  return planner_finish(planner, request_finish(&request, plan));
}
