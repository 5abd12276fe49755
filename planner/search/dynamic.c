/* Dynamic programming over connected subsets. Estimating them all would take most of the time, so
 * it starts from hopeful guesses, estimates the subsets of the best plan, and plans again until the
 * best plan rests on estimates alone. */
#include "planner/search/guess.h"
#include "planner/search/lattice.h"
#include "planner/search/search.h"

enum {
  FEW_SUBSETS = 24, /* are all estimated at once */
  HOPEFUL_ROUNDS = 4,
  MOST_ROUNDS = 10,
  ESTIMATED_WEIGHT = 32,
};

/* What a guess is multiplied by, so that a good plan gets a look even if it seems a little worse.
 */
static const double HOPE = 0.5;

typedef struct {
  Known known; /* for all values of the bound variables */
  double bindings;
  double rows; /* to plan with */
  double cost;
  Split best;
} Entry;

typedef struct {
  Request *request;
  SubsetLattice lattice;
  Entry *entries;        /* by subset */
  double *selectivities; /* by split: the logarithm for those that split off one pattern */
  double *logarithms;    /* by subset: of its rows, estimated or guessed */
  SideCosts *sides;      /* by subset; infinite if it is barred */
  double bound;          /* on the rows of a subset that could be in a better plan */
  uint32_t round;
  bool is_settled;
} Enumeration;

static uint32_t first_split(const Enumeration *search, size_t subset) {
  return subset ? search->lattice.split_ends.items[subset - 1] : 0;
}

static rdfcard_status prepare_guesses(Enumeration *search) {
  const SubsetLattice *lattice = &search->lattice;
  Guesser guesser;
  TRY(guesser_start(&guesser, search->request));
  TRY_MEMORY(search->selectivities =
                 ARENA_ARRAY(search->request->arena, double, lattice->splits.count));
  for (size_t subset = 0; subset < lattice->subsets.count; subset++) {
    for (uint32_t i = first_split(search, subset); i < lattice->single_ends.items[subset]; i++) {
      const Split split = lattice->splits.items[i];
      TRY(guess_selectivity(&guesser, lattice->subsets.items[split.left],
                            lattice->subsets.items[split.right], &search->selectivities[i]));
    }
  }
  return RDFCARD_OK;
}

/* The mean over the ways to add a last pattern, in which estimated rests count far more. */
static double guess_logarithm(const Enumeration *search, size_t subset) {
  double sum = 0;
  double weights = 0;
  for (uint32_t i = first_split(search, subset); i < search->lattice.single_ends.items[subset];
       i++) {
    const Split split = search->lattice.splits.items[i];
    const double weight =
        search->entries[split.left].known.fidelity == FIDELITY_GUESS ? 1 : ESTIMATED_WEIGHT;
    sum += weight * (search->logarithms[split.left] + search->logarithms[split.right] +
                     search->selectivities[i]);
    weights += weight;
  }
  return MAX(sum / weights, 0);
}

static void update_rows(Enumeration *search, size_t subset) {
  Entry *entry = &search->entries[subset];
  const bool is_hopeful = search->round < HOPEFUL_ROUNDS;
  double rows = rows_to_plan_with(search->request, entry->known.rows);
  if (entry->known.fidelity == FIDELITY_GUESS) {
    search->logarithms[subset] = guess_logarithm(search, subset);
    rows = saturate(exp(search->logarithms[subset])) * (is_hopeful ? HOPE : 1);
  } else if (entry->known.fidelity == FIDELITY_SUMMARY && is_hopeful) {
    rows = MIN(rows, sqrt(entry->known.rows.estimate * MAX(entry->known.rows.low, 1)));
  }
  /* The last round chooses among the plans that have been estimated. */
  const bool is_barred =
      (search->round == MOST_ROUNDS && entry->known.fidelity != FIDELITY_FINAL) ||
      rows / entry->bindings > search->bound;
  const bool is_optional = !set_is_single(search->lattice.subsets.items[subset]) &&
                           subset + 1 < search->lattice.subsets.count;
  entry->rows = is_barred && is_optional ? INFINITY : rows / entry->bindings;
}

static Operand operand_of(const Enumeration *search, uint32_t subset) {
  const Entry *entry = &search->entries[subset];
  return (Operand){search->lattice.subsets.items[subset], entry->rows, entry->cost};
}

static inline double cost_of_split(const Enumeration *search, Split split, double rows) {
  const double sides = search->sides[split.left].left + search->sides[split.right].right;
  if (!search->request->options.cost || isinf(sides)) {
    return sides;
  }
  const Operand left = operand_of(search, split.left);
  const Operand right = operand_of(search, split.right);
  /* A forbidden join is still better than none. */
  return MIN(cost_of(search->request, &left, &right, rows), LARGEST_COUNT);
}

static bool is_pair(const Enumeration *search, size_t subset) {
  const PatternSet set = search->lattice.subsets.items[subset];
  return set_is_single(set & (set - 1));
}

static bool sides_differ(const rdfcard_plan_options *options) {
  return !options->left_deep && options->cost_model != RDFCARD_COST_COUT;
}

/* Most of the search's time is here. It only finds the cost, under a built-in model, and keeps two
 * minima so that one step does not wait for the last. */
static double least_split_cost(const Enumeration *search, size_t subset) {
  const SideCosts *sides = search->sides;
  const Split *splits = search->lattice.splits.items + first_split(search, subset);
  const size_t count = search->lattice.split_ends.items[subset] - first_split(search, subset);
  const bool turns = sides_differ(&search->request->options);
  double least[2] = {INFINITY, INFINITY};
  for (size_t i = 0; 2 * i < count; i++) {
    const Split *low = &splits[i];
    const Split *high = &splits[count - 1 - i];
    least[0] = MIN(least[0], sides[low->left].left + sides[low->right].right);
    least[1] = MIN(least[1], sides[high->left].left + sides[high->right].right);
    if (turns) {
      least[0] = MIN(least[0], sides[low->right].left + sides[low->left].right);
      least[1] = MIN(least[1], sides[high->right].left + sides[high->left].right);
    }
  }
  return MIN(least[0], least[1]);
}

static void find_best_split(Enumeration *search, size_t subset) {
  const rdfcard_plan_options *options = &search->request->options;
  Entry *entry = &search->entries[subset];
  const Split *split = search->lattice.splits.items + first_split(search, subset);
  const Split *end = search->lattice.splits.items + search->lattice.split_ends.items[subset];
  const bool has_sides = is_pair(search, subset) || sides_differ(options);
  Split best = *split;
  double least = INFINITY;
  for (; split < end && isfinite(entry->rows); split++) {
    for (int turned = 0; turned <= has_sides; turned++) {
      const Split next = turned ? (Split){split->right, split->left} : *split;
      const double cost = cost_of_split(search, next, entry->rows);
      if (cost < least || (is_pair(search, subset) && cost == least &&
                           search->entries[next.left].rows <= search->entries[next.right].rows)) {
        least = cost;
        best = next;
      }
    }
  }
  entry->best = best;
  entry->cost = least + (options->cost ? 0 : entry->rows);
}

static void plan_subset(Enumeration *search, size_t subset) {
  Entry *entry = &search->entries[subset];
  update_rows(search, subset);
  if (set_is_single(search->lattice.subsets.items[subset])) {
    const Operand scan = operand_of(search, (uint32_t)subset);
    entry->best = (Split){NONE, NONE};
    entry->cost = MIN(cost_of(search->request, &scan, NULL, scan.rows), LARGEST_COUNT);
  } else if (search->request->options.cost || is_pair(search, subset)) {
    find_best_split(search, subset);
  } else {
    entry->cost = entry->rows + (isinf(entry->rows) ? 0 : least_split_cost(search, subset));
  }
  const Operand planned = operand_of(search, (uint32_t)subset);
  search->sides[subset] = side_costs(search->request->options.cost_model, &planned);
}

/* Only the subsets of the best plan need to know their splits. */
static void trace_plan(Enumeration *search, size_t subset) {
  if (!set_is_single(search->lattice.subsets.items[subset])) {
    find_best_split(search, subset);
    trace_plan(search, search->entries[subset].best.left);
    trace_plan(search, search->entries[subset].best.right);
  }
}

static rdfcard_status raise_fidelity(Enumeration *search, size_t subset, Fidelity fidelity) {
  Entry *entry = &search->entries[subset];
  TRY(planner_estimate(search->request->planner, search->lattice.subsets.items[subset], fidelity,
                       &entry->known));
  search->logarithms[subset] = log(MAX(entry->known.rows.estimate, 0.1));
  return RDFCARD_OK;
}

/* Takes each subset of the best plan that is at the lowest fidelity one up. */
static rdfcard_status improve_plan(Enumeration *search, Split split, Fidelity lowest) {
  const uint32_t sides[] = {split.left, split.right};
  for (size_t i = 0; i < COUNT_OF(sides) && split.left != NONE; i++) {
    const Entry *entry = &search->entries[sides[i]];
    if (entry->known.fidelity <= lowest) {
      search->is_settled = false;
      TRY(raise_fidelity(search, sides[i], lowest + 1));
    }
    TRY(improve_plan(search, entry->best, lowest));
  }
  return RDFCARD_OK;
}

/* The cost of the best plan for a subset, from what is known now. */
static Operand recost(const Enumeration *search, uint32_t subset) {
  const Entry *entry = &search->entries[subset];
  Operand operand = operand_of(search, subset);
  if (entry->best.left != NONE) {
    const Operand left = recost(search, entry->best.left);
    const Operand right = recost(search, entry->best.right);
    operand.rows = rows_to_plan_with(search->request, entry->known.rows) / entry->bindings;
    operand.cost = cost_of(search->request, &left, &right,
                           subset + 1 < search->lattice.subsets.count ? operand.rows : 0);
  }
  return operand;
}

static void add_steps(const Enumeration *search, uint32_t subset) {
  const Split best = search->entries[subset].best;
  if (best.left == NONE) {
    request_add_step(search->request, set_first(search->lattice.subsets.items[subset]));
    return;
  }
  add_steps(search, best.left);
  add_steps(search, best.right);
  request_add_step(search->request, RDFCARD_JOIN);
}

static rdfcard_status start_entries(Enumeration *search) {
  const Request *request = search->request;
  const size_t count = search->lattice.subsets.count;
  TRY_MEMORY(search->entries = ARENA_ZEROED(request->arena, Entry, count));
  TRY_MEMORY(search->sides = ARENA_ARRAY(request->arena, SideCosts, count));
  TRY_MEMORY(search->logarithms = ARENA_ARRAY(request->arena, double, count));
  const Fidelity least = request->options.exhaustive ? FIDELITY_FINAL
                         : count <= FEW_SUBSETS      ? FIDELITY_SUMMARY
                                                     : FIDELITY_GUESS;
  TRY(least == FIDELITY_GUESS ? prepare_guesses(search) : RDFCARD_OK);
  for (size_t i = 0; i < count; i++) {
    const PatternSet set = search->lattice.subsets.items[i];
    const bool is_needed = set_is_single(set) || (i + 1 == count && request->options.cost);
    TRY(raise_fidelity(search, i, is_needed ? FIDELITY_FINAL : least));
    TRY(request_bindings(request, set, &search->entries[i].bindings));
  }
  return RDFCARD_OK;
}

static rdfcard_status run_rounds(Enumeration *search) {
  const size_t count = search->lattice.subsets.count;
  TRY(start_entries(search));
  for (; !search->is_settled; search->round++) {
    for (size_t subset = 0; subset < count; subset++) {
      plan_subset(search, subset);
    }
    if (!search->request->options.cost) {
      trace_plan(search, count - 1);
    }
    search->is_settled = true;
    const Split best = search->entries[count - 1].best;
    TRY(improve_plan(search, best, FIDELITY_GUESS));
    /* Sampling is dear, so it waits for a plan that the summary has borne out. */
    const bool is_late = search->round + 1 >= HOPEFUL_ROUNDS;
    TRY(search->is_settled || is_late ? improve_plan(search, best, FIDELITY_SUMMARY) : RDFCARD_OK);
    /* In the built-in models, every row costs at least 1. */
    search->bound =
        search->request->options.cost ? INFINITY : recost(search, (uint32_t)count - 1).cost;
  }
  add_steps(search, (uint32_t)count - 1);
  return RDFCARD_OK;
}

rdfcard_status search_dynamic(Request *request, PatternSet patterns, bool *too_large) {
  Enumeration search = {.request = request, .bound = INFINITY};
  rdfcard_status status =
      lattice_build(&search.lattice, request->planner, patterns, !request->options.left_deep);
  *too_large = search.lattice.is_too_large;
  if (status == RDFCARD_OK && !*too_large) {
    status = run_rounds(&search);
  }
  lattice_release(&search.lattice);
  return status;
}
