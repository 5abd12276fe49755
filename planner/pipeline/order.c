/* A beam search over orders, in which those with the same steps so far compete. The written order
 * is costed first. Wider beams follow for as long as what is at stake pays for them, and then one
 * for bushy plans. */
#include "planner/pipeline/order.h"

#include "planner/cost.h"
#include "planner/pipeline/candidates.h"
#include "planner/pipeline/scans.h"
#include "planner/pipeline/sides.h"

enum {
  WIDEST_BEAM = 81,
  GUESSING_BEAM = 3,
  MANY_ROWS = 10000,    /* a higher limit is as good as none */
  LEAST_TRIED = 3,      /* steps after each partial order, besides the beam's width */
  MOST_WORK = 20000000, /* for a search */
  LEAST_WORK = 100000,
  LEAST_WORK_TO_FOLLOW = 300000
};

/* Planning may take this share of the time that the best order so far would. */
static const double PLANNING_SHARE = 0.15;
static const double SCANNING_SHARE = 0.05;
static const double DOUBTFUL_NANOS = 1e7;

/* Our order must be cheaper by the first factor, or with uncertain estimates by up to the second.
 */
static const double LEAST_GAIN = 1.15;
static const double SAFE_GAIN = 2;
static const double GAIN_PER_MARGIN = 0.25;

typedef struct {
  Sizer *sizer;
  Group *group;
  Arena *arena;
  const Partial *start;
  const Partial *best; /* NULL during a beam of guesses */
  uint64_t began;
  uint64_t deadline; /* of the latest search */
  bool is_complete;  /* no order was passed over */
  uint32_t width;    /* of the latest beam */
  Sides *sides;      /* NULL if the group can have none of several triples */
  bool takes_sides;
} OrderSearch;

/* Partial orders with equally many steps. */
typedef struct {
  Partial *items;
  uint32_t count;
} OrderBeam;

static double stake_of(const OrderSearch *search) {
  return search->best->cost * MIN(search->sizer->inflow.limit / rows_of(search->best), 1);
}

static double allowed_work(const OrderSearch *search, double stake) {
  const double row_time = search->sizer->pipeline->row_time;
  return row_time > 0 ? PLANNING_SHARE * stake * row_time : INFINITY;
}

static double work_done(const OrderSearch *search) {
  return (double)(search->sizer->pipeline->work.work - search->began);
}

static bool is_late(const OrderSearch *search) {
  return search->best && (work_done(search) > allowed_work(search, stake_of(search)) ||
                          search->sizer->pipeline->work.work > search->deadline);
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
static void offer(OrderSearch *search, Partial next, OrderBeam *beams) {
  Partial *beam = beams[set_size(next.steps)].items;
  uint32_t *count = &beams[set_size(next.steps)].count;
  const uint32_t width = search->width;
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

static rdfcard_status try_steps(OrderSearch *search, const Partial *own, OrderBeam *beams) {
  Keyed ranked[PLANNER_MOST_PATTERNS];
  const uint32_t width = search->width;
  const uint32_t candidates = list_candidates(search->sizer, own, ranked);
  const bool guesses =
      !search->best || (!search->takes_sides && is_late(search) && work_done(search) > LEAST_WORK);
  const double limit = search->best ? search->best->cost : INFINITY;
  for (uint32_t i = 0, triples = 0; i < candidates; i++) {
    Partial next;
    if (!isnan(search->sizer->facts[ranked[i].value].alone) &&
        ++triples > (own->steps ? LEAST_TRIED + width / 3 : 2 * LEAST_TRIED + width)) {
      search->is_complete = false;
      continue;
    }
    TRY(partial_add_step(search->sizer, own, (uint32_t)ranked[i].value, guesses, &next));
    if (next.cost < limit && awaits_use(search->sizer, &next) && !awaits_use(search->sizer, own)) {
      /* A table alone always looks cheap, so it competes together with its next step. */
      const Partial *table = ARENA_COPY(search->arena, Partial, &next, 1);
      TRY_MEMORY(table);
      TRY(try_steps(search, table, beams));
    } else if (next.cost < limit) {
      offer(search, next, beams);
      TRY(search->sides && !search->takes_sides && !guesses
              ? sides_offer(search->sides, search->sizer, &next)
              : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status try_sides(OrderSearch *search, const Partial *own, OrderBeam *beams) {
  uint32_t places[PLANNER_MOST_PATTERNS];
  search->sizer->pipeline->work.work += search->sides->cheapest.count;
  for (size_t i = 0; i < search->sides->cheapest.count && !is_late(search); i++) {
    const Partial *side = &search->sides->cheapest.items[i];
    if (!(own->steps & side->steps) && own->cost + side_cost(side) < search->best->cost &&
        side_list_steps(search->sizer, own->steps, side, places)) {
      Partial next;
      TRY(partial_add_side(search->sizer, own, side, &next));
      if (next.cost < search->best->cost) {
        offer(search, next, beams);
      }
    }
  }
  return RDFCARD_OK;
}

/* Costs an order again, or without one the written order, and stops once the cost is above the
 * limit. Estimates give way to guesses when they have taken their share of the stake, or of that
 * cost. */
static rdfcard_status follow(OrderSearch *search, const Partial *order, double stake, double limit,
                             const Partial **costed) {
  const uint64_t *work = &search->sizer->pipeline->work.work;
  const uint64_t began = *work;
  const uint32_t count = search->group->count;
  Partial *chain = ARENA_ARRAY(search->arena, Partial, count);
  TRY_MEMORY(chain);
  for (uint32_t i = count; i-- > 0; order = order ? order->before : NULL) {
    chain[i].last = order ? order->last : i;
  }
  *costed = search->start;
  for (uint32_t i = 0; i < count && (*costed)->cost <= limit; i++) {
    const bool guesses =
        (double)(*work - began) >
        MAX(allowed_work(search, MAX(stake, (*costed)->cost)), LEAST_WORK_TO_FOLLOW);
    TRY(partial_add_step(search->sizer, *costed, chain[i].last, guesses, &chain[i]));
    *costed = &chain[i];
  }
  return RDFCARD_OK;
}

/* Gives the cheapest whole order, or NULL if none is below the best. */
static rdfcard_status run_beam(OrderSearch *search, const Partial **found) {
  const uint32_t count = search->group->count;
  OrderBeam *beams = ARENA_ZEROED(search->arena, OrderBeam, count + 1);
  TRY_MEMORY(beams);
  for (uint32_t size = 1; size <= count; size++) {
    TRY_MEMORY(beams[size].items = ARENA_ARRAY(search->arena, Partial, search->width));
  }
  search->is_complete = true;
  TRY(count ? try_steps(search, search->start, beams) : RDFCARD_OK);
  for (const OrderBeam *beam = beams + 1; beam < beams + count; beam++) {
    for (uint32_t i = 0, taken = is_late(search) ? MIN(beam->count, 1) : beam->count; i < taken;
         i++) {
      TRY(try_steps(search, &beam->items[i], beams));
      TRY(search->takes_sides ? try_sides(search, &beam->items[i], beams) : RDFCARD_OK);
    }
  }
  *found = beams[count].count ? beams[count].items : NULL;
  return RDFCARD_OK;
}

/* Only the last of a side's steps has figures. */
static void adopt_side(const OrderSearch *search, const Partial *order, uint32_t *places) {
  Step *steps = search->group->steps;
  const uint32_t number = ++search->sizer->pipeline->side_count;
  side_list_steps(search->sizer, order->before->steps, order->side, places);
  for (const Partial *own = order->side; own->steps; own = own->before) {
    steps[own->last].side = number;
    steps[own->last].side_rank = set_size(own->steps) - 1;
    steps[own->last].rows = steps[own->last].cost = steps[own->last].unfiltered = NAN;
  }
  search->group->is_changed = true;
}

static void adopt(const OrderSearch *search, const Partial *order) {
  Group *group = search->group;
  group->cost = order->cost;
  for (; order->steps; order = order->before) {
    const uint32_t rank = set_size(order->steps) - 1;
    group->order[rank] = order->last;
    if (order->side) {
      adopt_side(search, order, group->order + set_size(order->before->steps));
    } else if (order->hashes && group_may_have_sides(search->sizer) &&
               search->sizer->facts[order->last].alone <= search->sizer->pipeline->most_side_rows) {
      group->steps[order->last].side = ++search->sizer->pipeline->side_count;
    }
    const uint32_t last = group->order[rank];
    group->is_changed |= last != rank;
    group->steps[last].rows = rows_of(order);
    group->steps[last].cost = order->cost;
    group->steps[last].unfiltered = order->unfiltered;
    for (GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
         filter++) {
      filter->after = filter_is_ready(search->sizer, order->steps, filter) ? last : filter->after;
    }
  }
}

static bool is_clearly_better(const Partial *ours, const Partial *written) {
  const double margin = ours->doubt / MAX(ours->cost, 1);
  return ours->cost * MIN(LEAST_GAIN * exp(GAIN_PER_MARGIN * margin), SAFE_GAIN) < written->cost;
}

static bool is_whole(const OrderSearch *search, const Partial *order) {
  return order && set_size(order->steps) == search->group->count;
}

/* Past this cost, a written order is not worth its remaining estimates. Under a limit, only its
 * whole cost and rows tell what is at stake. */
static double doubtful_cost(const Sizer *sizer) {
  const double row_time = sizer->pipeline->row_time;
  return row_time > 0 && sizer->inflow.limit > MANY_ROWS ? DOUBTFUL_NANOS / row_time : INFINITY;
}

/* A bad written order would put so much at stake that a cheap query waits for its plan. So it first
 * competes with one from guesses. */
static rdfcard_status find_first_order(OrderSearch *search, const Partial **written) {
  const double doubtful = doubtful_cost(search->sizer);
  const Partial *guessed = NULL;
  TRY(follow(search, NULL, 0, doubtful, written));
  if (!is_whole(search, *written) || (*written)->cost > doubtful) {
    search->best = NULL;
    search->width = GUESSING_BEAM;
    TRY(run_beam(search, &guessed));
    TRY(guessed ? follow(search, guessed, doubtful, INFINITY, &guessed) : RDFCARD_OK);
    TRY(follow(search, NULL, 0, guessed ? SAFE_GAIN * guessed->cost : INFINITY, written));
  }
  search->best = guessed && guessed->cost < (*written)->cost ? guessed : *written;
  return RDFCARD_OK;
}

static rdfcard_status search_orders(OrderSearch *search, const Partial **written) {
  TRY(find_first_order(search, written));
  search->deadline = search->sizer->pipeline->work.work + MOST_WORK;
  search->is_complete = false;
  if (search->sides) {
    sides_free(search->sides);
    *search->sides = (Sides){0};
  }
  for (uint32_t width = 1; width <= WIDEST_BEAM && !search->is_complete && !is_late(search);
       width *= 3) {
    const Partial *found = NULL;
    search->width = width;
    TRY(run_beam(search, &found));
    TRY(found ? follow(search, found, found->cost, INFINITY, &found) : RDFCARD_OK);
    search->best = found && found->cost < search->best->cost ? found : search->best;
    /* The next beam takes about twice as long as all before it. */
    if (3 * work_done(search) > allowed_work(search, stake_of(search))) {
      break;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status search_bushy_plans(OrderSearch *search) {
  const Partial *found = NULL;
  search->takes_sides = true;
  search->deadline = search->sizer->pipeline->work.work + MOST_WORK;
  TRY(search->sides && search->sides->cheapest.count ? run_beam(search, &found) : RDFCARD_OK);
  search->best = found && is_clearly_better(found, search->best) ? found : search->best;
  return RDFCARD_OK;
}

static rdfcard_status choose_order(Sizer *sizer, Sides *sides) {
  Pipeline *pipeline = sizer->pipeline;
  const Partial start = {.joined = sizer->inflow.rows, .kept = 1};
  OrderSearch search = {
      sizer, sizer->group, &pipeline->memory, &start, .began = pipeline->work.work, .sides = sides};
  /* Filters take long to weigh, and only lower the cost. */
  TRY(follow(&search, NULL, 0, doubtful_cost(sizer), &search.best));
  const Partial *written = search.best;
  if (pipeline->wants_figures || !is_whole(&search, written) ||
      (search.group->count > 1 && work_done(&search) < allowed_work(&search, stake_of(&search)))) {
    TRY(sizer_weigh_filters(sizer));
    TRY(search_orders(&search, &written));
    bool has_scanned = false;
    TRY(sizer_scan_constants(sizer, SCANNING_SHARE * stake_of(&search), &has_scanned));
    TRY(has_scanned ? search_orders(&search, &written) : RDFCARD_OK);
    TRY(search_bushy_plans(&search));
  }
  adopt(&search, is_clearly_better(search.best, written) ? search.best : written);
  return RDFCARD_OK;
}

rdfcard_status group_choose_order(Sizer *sizer) {
  Sides sides = {0};
  const rdfcard_status status =
      choose_order(sizer, sizer->group->count > 3 && group_may_have_sides(sizer) ? &sides : NULL);
  sides_free(&sides);
  return status;
}
