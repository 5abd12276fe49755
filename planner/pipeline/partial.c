#include "planner/pipeline/partial.h"

/* For each row that enters or leaves a hash join, and for each in a side's table. */
static const double COST_OF_PROBE = 0.1;
static const double COST_OF_KEEPING = 0.6;

/* Of the rows, what a table or a constant's closure is guessed to keep. */
static const double USUAL_SHARE = 0.5;

/* A variable that the group does not always bind, as that of an EXISTS, is not waited for. */
bool filter_is_ready(const Sizer *sizer, PatternSet steps, const GroupFilter *filter) {
  const Group *group = sizer->group;
  const PatternSet all = set_below(group->count);
  bool is = steps != 0;
  FOR_VARIABLES (variable, filter->variables) {
    is = is && (steps == all || sizer_binds(sizer, steps, *variable) ||
                !variables_have(group->join->possible, *variable));
  }
  return is;
}

bool shares_variable(const Sizer *sizer, PatternSet steps, const Step *step) {
  bool shares = false;
  FOR_VARIABLES (variable, step->op->possible) {
    shares = shares || sizer_binds(sizer, steps, *variable);
  }
  return shares;
}

static bool is_given(const Sizer *sizer, PatternSet steps, uint32_t term) {
  return query_is_variable(sizer->pipeline->query, term) && sizer_binds(sizer, steps, term);
}

double guess_growth(const Sizer *sizer, PatternSet steps, uint32_t place) {
  const StepFacts *facts = &sizer->facts[place];
  const Step *step = &sizer->group->steps[place];
  if (isnan(facts->alone)) {
    const double rows = facts->listed + facts->walk;
    return rows == 0                              ? NAN
           : !shares_variable(sizer, steps, step) ? rows
           : facts->share > 0                     ? facts->share
                                                  : USUAL_SHARE;
  }
  const Operator *op = step_core(step);
  double rows = facts->alone;
  for (Direction direction = OUT; direction <= IN; direction++) {
    rows /= is_given(sizer, steps, step_triple(step)->at[start_position(direction)])
                ? MAX(MIN(facts->holders[direction], facts->alone), 1)
                : 1;
  }
  /* Nothing says how many graphs hold the triples, so this is halfway between one and one each. */
  return op->kind == OP_GRAPH && is_given(sizer, steps, op->term) ? MIN(rows, sqrt(rows)) : rows;
}

static bool has_both_ends(const Sizer *sizer, PatternSet steps, const Operator *op) {
  bool has = true;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const uint32_t end = op->triple.at[start_position(direction)];
    has &= !query_is_variable(sizer->pipeline->query, end) || sizer_binds(sizer, steps, end);
  }
  return has;
}

static rdfcard_status cost_step(Sizer *sizer, Partial *next, double *cost) {
  const Partial *before = next->before;
  const uint32_t place = next->last;
  const double rows = rows_of(next);
  const StepFacts *facts = &sizer->facts[place];
  const Operator *op = step_core(&sizer->group->steps[place]);
  /* Engines walk a path from its subject, also where its object is bound. */
  double walked = 0;
  TRY(op->kind == OP_PATH && has_both_ends(sizer, before->steps, op)
          ? sizer_measure_walk(sizer, before->steps, place, &walked)
          : RDFCARD_OK);
  *cost = rows_of(before) * facts->work + MAX(rows, rows_of(before) * walked) * facts->carry;
  if (op->kind == OP_TRIPLE && sizer->pipeline->hashes_triples && before->steps) {
    const double hashed = facts->alone + (rows_of(before) + rows) * COST_OF_PROBE;
    next->hashes = hashed < *cost;
    *cost = MIN(*cost, hashed);
  }
  return RDFCARD_OK;
}

/* Adds the cost of its last join, and runs the filters that this makes possible. */
static rdfcard_status finish(Sizer *sizer, double cost, double log_margin, Partial *next) {
  const Group *group = sizer->group;
  const Partial *before = next->before;
  next->unfiltered = rows_of(next);
  for (const GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
       filter++) {
    if (filter_is_ready(sizer, next->steps, filter) &&
        !filter_is_ready(sizer, before->steps, filter)) {
      cost += rows_of(next) * filter->cost;
      next->kept *= filter->selectivity;
    }
  }
  next->cost = saturate(before->cost + cost);
  next->doubt = saturate(before->doubt + cost * log_margin);
  sizer->pipeline->work.work += 100 + 20 * (uint64_t)group->count * (1 + group->filter_count);
  return guard_check(sizer->pipeline->work.model->guard);
}

rdfcard_status partial_add_step(Sizer *sizer, const Partial *before, uint32_t place, bool guesses,
                                Partial *next) {
  const double growth = guesses && !sizer_has_measured(sizer, before->steps | set_of(place))
                            ? guess_growth(sizer, before->steps, place)
                            : NAN;
  Size size = {MAX(saturate(before->joined * growth), FEWEST_ROWS * MIN(sizer->inflow.rows, 1)), 2};
  *next = (Partial){before, NULL, place, before->steps | set_of(place), .kept = before->kept};
  TRY(isnan(growth) ? sizer_measure(sizer, next->steps, &size) : RDFCARD_OK);
  next->joined = size.rows;
  next->kept *= operator_is_barrier(sizer->group->steps[place].op) ? sizer->facts[place].factor : 1;
  double cost = 0;
  TRY(cost_step(sizer, next, &cost));
  return finish(sizer, cost, size.log_margin, next);
}

double side_cost(const Partial *side) {
  return side->cost + rows_of(side) * COST_OF_KEEPING;
}

rdfcard_status partial_add_side(Sizer *sizer, const Partial *before, const Partial *side,
                                Partial *next) {
  Size size;
  *next = (Partial){before, side, set_first(side->steps), before->steps | side->steps,
                    .kept = before->kept};
  TRY(sizer_measure(sizer, next->steps, &size));
  next->joined = size.rows;
  const double cost = side_cost(side) + (rows_of(before) + rows_of(next)) * COST_OF_PROBE;
  return finish(sizer, cost, MAX(size.log_margin, side->doubt / MAX(side->cost, 1)), next);
}
