#include "planner/search/methods.h"

#include "planner/search/lattice.h"

typedef struct Way {
  rdfcard_method method;
  PatternSet set;
  const struct Way *left; /* NULL for a scan */
  const struct Way *right;
} Way;

/* The cheapest way to a set's rows for each sort order. */
typedef struct {
  PatternSet set;
  double rows;
  uint32_t count;
  Way items[RDFCARD_MOST_METHODS];
} Ways;

static void keep_way(Ways *ways, Way way) {
  uint32_t place = 0;
  uint32_t dearest = 0;
  for (; place < ways->count && ways->items[place].method.sort_order != way.method.sort_order;
       place++) {
    dearest = ways->items[place].method.cost > ways->items[dearest].method.cost ? place : dearest;
  }
  place = place < RDFCARD_MOST_METHODS ? place : dearest;
  if (place == ways->count || way.method.cost < ways->items[place].method.cost) {
    ways->count += place == ways->count;
    ways->items[place] = way;
  }
}

/* A step for which the engine offers nothing is still better than no plan. */
static void ask_engine(const Request *request, Way way, const double rows[2], Ways *ways) {
  const Way *sides[] = {way.left ? way.left : &way, way.right ? way.right : &way};
  uint64_t words[2][2];
  rdfcard_input inputs[2];
  rdfcard_method methods[RDFCARD_MOST_METHODS] = {{.cost = INFINITY}};
  for (int side = 0; side < 2; side++) {
    memcpy(words[side], &sides[side]->set, sizeof words[side]);
    inputs[side] = (rdfcard_input){words[side], rows[side], sides[side]->method};
  }
  const size_t count = request->options.methods(request->options.context, inputs,
                                                way.left ? inputs + 1 : NULL, ways->rows, methods);
  for (size_t i = 0; i < MAX(MIN(count, RDFCARD_MOST_METHODS), 1); i++) {
    way.method = count && !isnan(methods[i].cost) ? methods[i] : (rdfcard_method){.cost = INFINITY};
    keep_way(ways, way);
  }
}

/* Both sides are NULL for a scan. */
static void add_ways(const Request *request, const Ways *left, const Ways *right, Ways *ways) {
  if (!left || !right) {
    ask_engine(request, (Way){.set = ways->set}, (const double[]){ways->rows, 0}, ways);
    return;
  }
  for (const Way *a = left->items; a < left->items + left->count; a++) {
    for (const Way *b = right->items; b < right->items + right->count; b++) {
      ask_engine(request, (Way){.set = ways->set, .left = a, .right = b},
                 (const double[]){left->rows, right->rows}, ways);
    }
  }
}

static const Way *cheapest(const Ways *ways) {
  const Way *best = ways->items;
  for (const Way *way = best; way < ways->items + ways->count; way++) {
    best = way->method.cost < best->method.cost ? way : best;
  }
  return best;
}

double cost_by_methods(const Request *request, const Operand *left, const Operand *right,
                       double rows) {
  const Operand *other = right ? right : left;
  const Way sides[] = {{{.cost = left->cost}, .set = left->set},
                       {{.cost = other->cost}, .set = other->set}};
  Ways ways = {.set = left->set | other->set, .rows = rows};
  ask_engine(request, (Way){.set = ways.set, .left = right ? sides : NULL, .right = sides + 1},
             (const double[]){left->rows, other->rows}, &ways);
  return cheapest(&ways)->method.cost;
}

static void add_steps(Request *request, const Way *way) {
  if (way->left) {
    add_steps(request, way->left);
    add_steps(request, way->right);
  }
  request_add_step(request, way->left ? RDFCARD_JOIN : set_first(way->set));
}

static rdfcard_status plan_subsets(Request *request, const SubsetLattice *lattice) {
  Ways *all = ARENA_ZEROED(request->arena, Ways, lattice->subsets.count);
  TRY_MEMORY(all);
  for (size_t subset = 0, split = 0; subset < lattice->subsets.count; subset++) {
    Ways *ways = &all[subset];
    ways->set = lattice->subsets.items[subset];
    TRY(guard_check(&request->planner->estimator->guard));
    TRY(request_rows(request, ways->set, &ways->rows));
    if (set_is_single(ways->set)) {
      add_ways(request, NULL, NULL, ways);
    }
    for (; split < lattice->split_ends.items[subset]; split++) {
      const Ways *larger = &all[lattice->splits.items[split].left];
      const Ways *smaller = &all[lattice->splits.items[split].right];
      add_ways(request, larger, smaller, ways);
      if (!request->options.left_deep || set_is_single(larger->set)) {
        add_ways(request, smaller, larger, ways);
      }
    }
  }
  add_steps(request, cheapest(&all[lattice->subsets.count - 1]));
  return RDFCARD_OK;
}

rdfcard_status search_methods(Request *request, PatternSet patterns, bool *too_large) {
  SubsetLattice lattice = {0};
  rdfcard_status status =
      lattice_build(&lattice, request->planner, patterns, !request->options.left_deep);
  *too_large = lattice.is_too_large;
  status = status != RDFCARD_OK || *too_large ? status : plan_subsets(request, &lattice);
  lattice_release(&lattice);
  return status;
}

/* In postfix order. Gives the place after the last. */
static rdfcard_method *list_methods(const Way *way, rdfcard_method *next) {
  next = way->left ? list_methods(way->right, list_methods(way->left, next)) : next;
  *next = way->method;
  return next + 1;
}

rdfcard_status choose_methods(const Request *request, const double *rows, rdfcard_method *methods) {
  Ways *all = ARENA_ZEROED(request->arena, Ways, request->step_count);
  TRY_MEMORY(all);
  for (uint32_t i = 0; i < request->step_count; i++) {
    const bool joins = request->steps[i] == RDFCARD_JOIN;
    const Ways *right = joins ? &all[i - 1] : NULL;
    const Ways *left = joins ? &all[i - 2 * set_size(right->set)] : NULL;
    all[i].set = joins ? left->set | right->set : set_of(request->steps[i]);
    all[i].rows = rows[i];
    add_ways(request, left, right, &all[i]);
  }
  if (request->step_count) {
    list_methods(cheapest(&all[request->step_count - 1]), methods);
  }
  return RDFCARD_OK;
}
