/* A beam search over orders, in which those with the same steps so far compete. The written order
 * is costed first. Wider beams follow for as long as what is at stake pays for them. */
#include "planner/pipeline/order.h"

#include "planner/cost.h"
#include "planner/pipeline/scans.h"

enum {
  WIDEST_BEAM = 81,
  LEAST_TRIED = 3,      /* steps after each partial order, besides the beam's width */
  FEW_ROWS = 4,         /* of a step that may join without a shared variable */
  MOST_WORK = 20000000, /* for a search */
  LEAST_WORK = 100000
};

/* Planning may take this share of the time that the best order so far would. */
static const double PLANNING_SHARE = 0.15;
static const double SCANNING_SHARE = 0.05;

static const double COST_OF_PROBE = 0.1;

/* Our order must be cheaper by the first factor, or with uncertain estimates by up to the second.
 */
static const double LEAST_GAIN = 1.15;
static const double SAFE_GAIN = 2;
static const double GAIN_PER_MARGIN = 0.25;

typedef struct Partial {
  const struct Partial *before;
  uint32_t last;
  PatternSet steps;
  double joined;     /* the rows of its joins alone */
  double kept;       /* the share of those that barriers and filters leave */
  double unfiltered; /* its rows before the filters of its last step */
  double cost;
  double doubt; /* log margins, each times the cost that rests on it */
} Partial;

typedef struct {
  Sizer *sizer;
  Group *group;
  Arena *arena;
  const Partial *start;
  const Partial *best;
  uint64_t began;
  bool is_complete; /* no order was passed over */
} OrderSearch;

static double rows_of(const Partial *partial) {
  return MAX(partial->joined * partial->kept, MIN(partial->joined, 0.5));
}

static bool binds_all(const Sizer *sizer, PatternSet steps, TermList variables) {
  bool binds = true;
  FOR_VARIABLES (variable, variables) {
    binds = binds && sizer_binds(sizer, steps, *variable);
  }
  return binds;
}

/* A variable that the group does not always bind, as that of an EXISTS, is not waited for. */
static bool is_ready(const Sizer *sizer, PatternSet steps, const GroupFilter *filter) {
  const Group *group = sizer->group;
  const PatternSet all = set_below(group->count);
  bool is = steps != 0;
  FOR_VARIABLES (variable, filter->variables) {
    is = is && (steps == all || sizer_binds(sizer, steps, *variable) ||
                !variables_have(group->join->possible, *variable));
  }
  return is;
}

static double stake_of(const OrderSearch *search) {
  return search->best->cost * MIN(search->sizer->inflow.limit / rows_of(search->best), 1);
}

static double allowed_work(const OrderSearch *search) {
  const double row_time = search->sizer->pipeline->row_time;
  return row_time > 0 ? PLANNING_SHARE * stake_of(search) * row_time : INFINITY;
}

static double work_done(const OrderSearch *search) {
  return (double)(search->sizer->pipeline->work.work - search->began);
}

static bool is_late(const OrderSearch *search) {
  return work_done(search) > MIN(allowed_work(search), MOST_WORK);
}

/* Its rows for each that comes in, as if all were independent; NAN but for a triple. */
static double guess_growth(const Sizer *sizer, PatternSet steps, uint32_t place) {
  const StepFacts *facts = &sizer->facts[place];
  double rows = facts->alone;
  for (Direction direction = OUT; direction <= IN && !isnan(rows); direction++) {
    const uint32_t term =
        step_core(&sizer->group->steps[place])->triple.at[start_position(direction)];
    const bool is_given =
        query_is_variable(sizer->pipeline->query, term) && sizer_binds(sizer, steps, term);
    rows /= is_given ? MAX(MIN(facts->holders[direction], facts->alone), 1) : 1;
  }
  return rows;
}

static bool has_both_ends(const Sizer *sizer, PatternSet steps, const Operator *op) {
  bool has = true;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const uint32_t end = op->triple.at[start_position(direction)];
    has &= !query_is_variable(sizer->pipeline->query, end) || sizer_binds(sizer, steps, end);
  }
  return has;
}

static rdfcard_status cost_step(Sizer *sizer, const Partial *before, uint32_t place, double rows,
                                double *cost) {
  const StepFacts *facts = &sizer->facts[place];
  const Operator *op = step_core(&sizer->group->steps[place]);
  /* Engines walk a path from its subject, also where its object is bound. */
  double walked = 0;
  TRY(op->kind == OP_PATH && has_both_ends(sizer, before->steps, op)
          ? sizer_measure_walk(sizer, before->steps, place, &walked)
          : RDFCARD_OK);
  *cost = rows_of(before) * facts->work + MAX(rows, rows_of(before) * walked) * facts->carry;
  if (op->kind == OP_TRIPLE && sizer->pipeline->hashes_triples && before->steps) {
    *cost = MIN(*cost, facts->alone + (rows_of(before) + rows) * COST_OF_PROBE);
  }
  return RDFCARD_OK;
}

static rdfcard_status extend(OrderSearch *search, const Partial *before, uint32_t place,
                             bool guesses, Partial *next) {
  Sizer *sizer = search->sizer;
  const Group *group = search->group;
  const double growth = guesses ? guess_growth(sizer, before->steps, place) : NAN;
  Size size = {saturate(before->joined * growth), 2};
  *next = (Partial){before, place, before->steps | set_of(place), .kept = before->kept};
  TRY(isnan(growth) ? sizer_measure(sizer, next->steps, &size) : RDFCARD_OK);
  next->joined = size.rows;
  next->kept *= operator_is_barrier(group->steps[place].op) ? sizer->facts[place].factor : 1;
  next->unfiltered = rows_of(next);
  double cost = 0;
  TRY(cost_step(sizer, before, place, rows_of(next), &cost));
  for (const GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
       filter++) {
    if (is_ready(sizer, next->steps, filter) && !is_ready(sizer, before->steps, filter)) {
      cost += rows_of(next) * filter->cost;
      next->kept *= filter->selectivity;
    }
  }
  next->cost = saturate(before->cost + cost);
  next->doubt = saturate(before->doubt + cost * size.log_margin);
  sizer->pipeline->work.work += 100 + 20 * (uint64_t)group->count * (1 + group->filter_count);
  return guard_check(sizer->pipeline->work.model->guard);
}

/* Whether a blank node is in some of these steps, and in some others. */
static bool has_open_blank(const OrderSearch *search, PatternSet steps) {
  const Group *group = search->group;
  bool has = false;
  for (PatternSet rest = set_below(group->count) & ~steps; rest && !has; rest &= rest - 1) {
    FOR_VARIABLES (variable, group->steps[set_first(rest)].certain) {
      has |= query_term(search->sizer->pipeline->query, *variable).bytes[0] == '_' &&
             sizer_binds(search->sizer, steps, *variable);
    }
  }
  return has;
}

static bool is_allowed(const OrderSearch *search, PatternSet steps, uint32_t place) {
  const Step *step = &search->group->steps[place];
  bool is = !(steps & set_of(place)) && !(step->after & ~steps);
  /* What comes into the group does not count, since the standard evaluates it on its own. */
  FOR_VARIABLES (variable, step->needs) {
    bool is_certain = false;
    for (PatternSet rest = is ? steps : 0; rest && !is_certain; rest &= rest - 1) {
      is_certain = variables_have(search->group->steps[set_first(rest)].certain, *variable);
    }
    is = is_certain;
  }
  return is && (step->op->in_statement || !search->sizer->pipeline->mobility.is_for_text ||
                !has_open_blank(search, steps));
}

static bool shares_variable(const Sizer *sizer, PatternSet steps, const Step *step) {
  bool shares = false;
  FOR_VARIABLES (variable, step->op->possible) {
    shares = shares || sizer_binds(sizer, steps, *variable);
  }
  return shares;
}

/* A small step may join without a shared variable. After such a table comes what uses it. */
static bool is_joined(const Sizer *sizer, const Partial *before, uint32_t place) {
  const Step *step = &sizer->group->steps[place];
  const Step *last = before->before ? &sizer->group->steps[before->last] : NULL;
  if (last && last->op->kind == OP_VALUES && !shares_variable(sizer, before->before->steps, last)) {
    return variables_meet(step->mentioned, last->mentioned);
  }
  return !last || step->op->kind == OP_VALUES || operator_is_barrier(step->op) ||
         !isnan(step->growth) || sizer->facts[place].alone <= FEW_ROWS ||
         shares_variable(sizer, before->steps, step);
}

/* The steps that may come next, the most promising first. A cross product is the last resort. */
static uint32_t list_candidates(const OrderSearch *search, const Partial *before, Keyed *ranked) {
  const Sizer *sizer = search->sizer;
  const PatternSet steps = before->steps;
  uint32_t count = 0;
  for (int takes_any = 0; takes_any < 2 && !count; takes_any++) {
    for (uint32_t place = 0; place < search->group->count; place++) {
      if (is_allowed(search, steps, place) && (takes_any || is_joined(sizer, before, place))) {
        double growth = guess_growth(sizer, steps, place);
        for (uint32_t i = 0; i < search->group->filter_count; i++) {
          const GroupFilter *filter = &search->group->filters[i];
          growth *= variables_meet(filter->variables, search->group->steps[place].certain) &&
                            !binds_all(sizer, steps, filter->variables)
                        ? sqrt(filter->selectivity)
                        : 1;
        }
        ranked[count++] = (Keyed){key_ascending(isnan(growth) ? 0 : growth), place};
      }
    }
  }
  sort_keyed(ranked, count);
  return count;
}

/* With the look-ups that its rows will make, and the paths that each of them may have to walk. */
static double promise_of(const OrderSearch *search, const Partial *partial) {
  const PatternSet left = set_below(search->group->count) & ~partial->steps;
  double ahead = (COST_OF_LOOKUP + 1) * MIN(set_size(left), 2);
  for (PatternSet rest = left; rest; rest &= rest - 1) {
    const StepFacts *facts = &search->sizer->facts[set_first(rest)];
    ahead += facts->walk * facts->carry;
  }
  return partial->cost + rows_of(partial) * ahead;
}

/* Keeps the beam in order of promise, with one member for each set of steps. */
static void offer(OrderSearch *search, Partial next, Partial *beam, uint32_t *count,
                  uint32_t width) {
  uint32_t place = 0;
  while (place < *count && beam[place].steps != next.steps) {
    place++;
  }
  search->is_complete &= place < width;
  if (place < *count || place == width) {
    place = MIN(place, width - 1);
    if (promise_of(search, &beam[place]) <= promise_of(search, &next)) {
      return;
    }
  } else {
    ++*count;
  }
  for (; place && promise_of(search, &beam[place - 1]) > promise_of(search, &next); place--) {
    beam[place] = beam[place - 1];
  }
  beam[place] = next;
}

static rdfcard_status grow_beam(OrderSearch *search, const Partial *beam, uint32_t count,
                                uint32_t width, Partial *grown, uint32_t *grown_count) {
  Keyed ranked[PLANNER_MOST_PATTERNS];
  for (const Partial *own = beam; own < beam + count; own++) {
    const uint32_t candidates = list_candidates(search, own, ranked);
    const bool guesses =
        is_late(search) && search->sizer->pipeline->work.work > search->began + LEAST_WORK;
    for (uint32_t i = 0, triples = 0; i < candidates; i++) {
      Partial next;
      triples += isnan(search->sizer->facts[ranked[i].value].alone) ? 0 : 1;
      if (triples > (own->steps ? LEAST_TRIED + width / 3 : 2 * LEAST_TRIED + width)) {
        search->is_complete = false;
        break;
      }
      TRY(extend(search, own, (uint32_t)ranked[i].value, guesses, &next));
      if (next.cost < search->best->cost) {
        offer(search, next, grown, grown_count, width);
      }
    }
  }
  return RDFCARD_OK;
}

/* Costs an order again from estimates alone, or without one the written order. */
static rdfcard_status follow(OrderSearch *search, const Partial *order, const Partial **costed) {
  const uint32_t count = search->group->count;
  Partial *chain = ARENA_ARRAY(search->arena, Partial, count);
  TRY_MEMORY(chain);
  for (uint32_t i = count; i-- > 0; order = order ? order->before : NULL) {
    chain[i].last = order ? order->last : i;
  }
  *costed = search->start;
  for (uint32_t i = 0; i < count; i++) {
    TRY(extend(search, *costed, chain[i].last, false, &chain[i]));
    *costed = &chain[i];
  }
  return RDFCARD_OK;
}

static rdfcard_status run_beam(OrderSearch *search, uint32_t width) {
  const Partial *beam = search->start;
  uint32_t count = 1;
  search->is_complete = true;
  for (uint32_t level = 0; level < search->group->count && count; level++) {
    Partial *grown = ARENA_ARRAY(search->arena, Partial, width);
    uint32_t grown_count = 0;
    TRY_MEMORY(grown);
    TRY(grow_beam(search, beam, is_late(search) ? 1 : count, width, grown, &grown_count));
    beam = grown;
    count = grown_count;
  }
  TRY(count ? follow(search, beam, &beam) : RDFCARD_OK);
  search->best = count && beam->cost < search->best->cost ? beam : search->best;
  return RDFCARD_OK;
}

static void adopt(const OrderSearch *search, const Partial *order) {
  Group *group = search->group;
  group->cost = order->cost;
  for (uint32_t i = group->count; i-- > 0; order = order->before) {
    group->order[i] = order->last;
    group->is_changed |= order->last != i;
    group->steps[order->last].rows = rows_of(order);
    group->steps[order->last].cost = order->cost;
    group->steps[order->last].unfiltered = order->unfiltered;
    for (GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
         filter++) {
      filter->after = is_ready(search->sizer, order->steps, filter) ? order->last : filter->after;
    }
  }
}

static bool is_clearly_better(const Partial *ours, const Partial *written) {
  const double margin = ours->doubt / MAX(ours->cost, 1);
  return ours->cost * MIN(LEAST_GAIN * exp(GAIN_PER_MARGIN * margin), SAFE_GAIN) < written->cost;
}

static rdfcard_status search_orders(OrderSearch *search, const Partial **written) {
  TRY(follow(search, NULL, &search->best));
  *written = search->best;
  search->began = search->sizer->pipeline->work.work;
  search->is_complete = false;
  for (uint32_t width = 1; width <= WIDEST_BEAM && !search->is_complete && !is_late(search);
       width *= 3) {
    TRY(run_beam(search, width));
  }
  return RDFCARD_OK;
}

rdfcard_status group_choose_order(Sizer *sizer) {
  Pipeline *pipeline = sizer->pipeline;
  const Partial start = {.joined = sizer->inflow.rows, .kept = 1};
  OrderSearch search = {sizer, sizer->group, &pipeline->memory, &start,
                        .began = pipeline->work.work};
  /* Filters take long to weigh, and only lower the cost. */
  TRY(follow(&search, NULL, &search.best));
  const Partial *written = search.best;
  if (pipeline->wants_figures ||
      (search.group->count > 1 && work_done(&search) < allowed_work(&search))) {
    TRY(sizer_weigh_filters(sizer));
    TRY(search_orders(&search, &written));
    bool has_scanned = false;
    TRY(sizer_scan_constants(sizer, SCANNING_SHARE * stake_of(&search), &has_scanned));
    TRY(has_scanned ? search_orders(&search, &written) : RDFCARD_OK);
  }
  search.group->written_cost = written->cost;
  adopt(&search, is_clearly_better(search.best, written) ? search.best : written);
  return RDFCARD_OK;
}
