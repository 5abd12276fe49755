#include "estimator/from_data/pattern/sampled/variable_order.h"

#include "base/union_find.h"

enum {
  MOST_STARTS_TRIED = 10,
  MOST_ATOMS_FOR_CHOICE = 64,
};

/* What is assumed of a predicate that the summary says nothing about. */
static const double UNKNOWN_FAN_OUT = 3;

typedef struct {
  const Journey *journey;
  ValueList *fixed; /* by atom and position: the lists that only constants narrow */
  bool *bound;
  uint32_t *parents;
  double *sizes;     /* by term: the fewest values that an atom offers */
  double *passes;    /* by term: the values that are expected to satisfy all its atoms */
  bool *is_adjacent; /* by term: to a bound variable */
} Planner;

uint32_t atoms_sort_into_parts(const Conjunction *query, const bool *bound, const uint32_t *atoms,
                               uint32_t count, uint32_t *parents, uint64_t *keyed) {
  sets_reset(parents, query->term_count);
  uint32_t open = 0;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t unbound = NONE;
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = query->atoms[atoms[i]].at[position];
      if (!bound[term]) {
        unbound = unbound == NONE ? term : unbound;
        sets_join(parents, unbound, term);
      }
    }
    keyed[open] = pack_pair(unbound, atoms[i]);
    open += unbound != NONE;
  }
  for (uint32_t i = 0; i < open; i++) {
    keyed[i] = pack_pair(sets_find(parents, pair_high(keyed[i])), pair_low(keyed[i]));
  }
  sort_u64(keyed, open);
  return open;
}

rdfcard_status journey_check_ground(const Journey *journey, bool *holds) {
  const Conjunction *query = journey->query;
  uint64_t matches = 1;
  for (const Triple *atom = query->atoms; atom < query->atoms + query->atom_count && matches;
       atom++) {
    const Value triple[POSITIONS] = {journey->values[atom->at[SUBJECT]],
                                     journey->values[atom->at[PREDICATE]],
                                     journey->values[atom->at[OBJECT]]};
    TRY(triple[SUBJECT] && triple[PREDICATE] && triple[OBJECT]
            ? reader_count(journey->reader, triple, &matches)
            : RDFCARD_OK);
  }
  *holds = matches != 0;
  return RDFCARD_OK;
}

static bool is_bound_variable(const Planner *planner, uint32_t term) {
  return planner->bound[term] && !is_constant(planner->journey->query, term);
}

static bool is_fixed(const Planner *planner, Triple atom) {
  return !is_bound_variable(planner, atom.at[SUBJECT]) &&
         !is_bound_variable(planner, atom.at[PREDICATE]) &&
         !is_bound_variable(planner, atom.at[OBJECT]);
}

/* About how many values an atom offers for a position. A node waits for its predicate. */
static double guess_list(const Planner *planner, uint32_t index, int position) {
  const Journey *journey = planner->journey;
  const Triple atom = journey->query->atoms[index];
  if (position != PREDICATE && !planner->bound[atom.at[PREDICATE]]) {
    return INFINITY;
  }
  if (position == PREDICATE) {
    return planner->bound[atom.at[SUBJECT]] || planner->bound[atom.at[OBJECT]]
               ? UNKNOWN_FAN_OUT
               : journey->reader->source->predicate_count + 1;
  }
  if (is_fixed(planner, atom)) {
    return (double)planner->fixed[POSITIONS * index + (uint32_t)position].count;
  }
  const Direction inward = position == SUBJECT ? IN : OUT;
  if (!planner->bound[atom.at[start_position(inward)]]) {
    return journey->reader->source->term_count / UNKNOWN_FAN_OUT;
  }
  if (!journey->skeleton || !is_constant(journey->query, atom.at[PREDICATE])) {
    return UNKNOWN_FAN_OUT;
  }
  const Link *link = &journey->skeleton->links[index];
  const EdgeMatrix *matrix = &link_relation(journey->model, link)->sides[inward];
  return sqrt(matrix->fan_out * link_triples(journey->model, link) / matrix->holders);
}

static void survey_variables(Planner *planner, const uint32_t *atoms, uint32_t count) {
  const Conjunction *query = planner->journey->query;
  for (uint32_t term = 0; term < query->term_count; term++) {
    planner->sizes[term] = INFINITY;
    planner->passes[term] = 1;
    planner->is_adjacent[term] = false;
  }
  for (uint32_t i = 0; i < count; i++) {
    const Triple atom = query->atoms[atoms[i]];
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = atom.at[position];
      if (!planner->bound[term]) {
        const double size = guess_list(planner, atoms[i], position);
        planner->sizes[term] = MIN(planner->sizes[term], size);
        planner->is_adjacent[term] |= !is_fixed(planner, atom);
        planner->passes[term] *=
            position != PREDICATE && planner->bound[atom.at[SUBJECT + OBJECT - position]] ? 0.25
                                                                                          : 1;
      }
    }
  }
}

/* The one with the fewest values, of those next to a bound variable if there are any. */
static uint32_t choose_variable(const Planner *planner) {
  uint32_t best = NONE;
  for (uint32_t term = 0; term < planner->journey->query->term_count; term++) {
    if (isfinite(planner->sizes[term]) &&
        (best == NONE || planner->is_adjacent[term] > planner->is_adjacent[best] ||
         (planner->is_adjacent[term] == planner->is_adjacent[best] &&
          planner->sizes[term] * planner->passes[term] <
              planner->sizes[best] * planner->passes[best]))) {
      best = term;
    }
  }
  return best;
}

static void add_probe(const Planner *planner, uint32_t index, Stop *stop) {
  const Triple atom = planner->journey->query->atoms[index];
  Probe probe = {.atom = atom, .completes = true, .is_fixed = is_fixed(planner, atom)};
  int uses = 0;
  for (int position = 0; position < POSITIONS; position++) {
    if (atom.at[position] != stop->variable) {
      probe.completes &= planner->bound[atom.at[position]];
    } else if (!uses++ || position == PREDICATE) {
      probe.list = planner->fixed[POSITIONS * index + (uint32_t)position];
    }
  }
  probe.is_exact = probe.completes && uses == 1 && probe.list.position != PREDICATE;
  if (uses) {
    stop->probes[stop->probe_count++] = probe;
  }
}

static uint32_t find_context(const Planner *planner, const uint32_t *atoms, uint32_t count) {
  uint32_t context = NONE;
  for (uint32_t i = 0; i < count; i++) {
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = planner->journey->query->atoms[atoms[i]].at[position];
      if (is_bound_variable(planner, term)) {
        if (context != NONE && context != term) {
          return NONE;
        }
        context = term;
      }
    }
  }
  return context;
}

static void adopt(Stop *parent, Stop *child) {
  Stop **link = &parent->first_child;
  while (*link && (*link)->cost <= child->cost) {
    link = &(*link)->next_sibling;
  }
  child->next_sibling = *link;
  *link = child;
}

/* `variable` is NONE for the best one. */
static rdfcard_status plan_part(Planner *planner, const uint32_t *atoms, uint32_t count,
                                uint32_t variable, Stop **planned) {
  Arena *arena = planner->journey->arena;
  TRY(guard_check(planner->journey->reader->guard));
  survey_variables(planner, atoms, count);
  variable = variable == NONE ? choose_variable(planner) : variable;
  const double size = planner->sizes[variable];
  const double passing = size * MIN(4 * planner->passes[variable], 1);
  Stop *stop = *planned = ARENA_ARRAY(arena, Stop, 1);
  uint64_t *keyed = ARENA_ARRAY(arena, uint64_t, count);
  uint32_t *sorted = ARENA_ARRAY(arena, uint32_t, count);
  TRY_MEMORY(stop && keyed && sorted);
  *stop = (Stop){variable, (*planner->journey->stop_count)++, find_context(planner, atoms, count),
                 .holders_label = NONE};
  uint32_t own = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t *at = planner->journey->query->atoms[atoms[i]].at;
    own += at[SUBJECT] == variable || at[PREDICATE] == variable || at[OBJECT] == variable;
  }
  TRY_MEMORY(stop->probes = ARENA_ARRAY(arena, Probe, own));
  for (uint32_t i = 0; i < count; i++) {
    add_probe(planner, atoms[i], stop);
  }
  planner->bound[variable] = true;
  const uint32_t open = atoms_sort_into_parts(planner->journey->query, planner->bound, atoms, count,
                                              planner->parents, keyed);
  stop->cost = 1 + (open || own > 1 ? size / 4 : 0);
  for (uint32_t start = 0, end = 0; start < open; start = end) {
    for (; end < open && pair_high(keyed[end]) == pair_high(keyed[start]); end++) {
      sorted[end] = pair_low(keyed[end]);
    }
    Stop *child = NULL;
    TRY(plan_part(planner, sorted + start, end - start, NONE, &child));
    adopt(stop, child);
    stop->cost = saturate(stop->cost + passing * child->cost);
  }
  planner->bound[variable] = false;
  return RDFCARD_OK;
}

static rdfcard_status open_fixed_lists(Planner *planner, const uint32_t *atoms, uint32_t count) {
  const Journey *journey = planner->journey;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t *at = journey->query->atoms[atoms[i]].at;
    for (int position = 0; position < POSITIONS; position++) {
      ValueList *list = &planner->fixed[POSITIONS * atoms[i] + (uint32_t)position];
      *list = (ValueList){.position = position,
                          .pattern = {journey->values[at[SUBJECT]], journey->values[at[PREDICATE]],
                                      journey->values[at[OBJECT]]}};
      TRY(planner->bound[at[position]] ? RDFCARD_OK : reader_open(journey->reader, list));
    }
  }
  return RDFCARD_OK;
}

static void offer(Itineraries *found, Stop *root) {
  for (uint32_t place = 0; place < found->count; place++) {
    if (root->cost < found->roots[place]->cost) {
      SWAP(Stop *, root, found->roots[place]);
    }
  }
  if (found->count < MOST_ITINERARIES) {
    found->roots[found->count++] = root;
  }
}

rdfcard_status itineraries_plan(const Journey *journey, const uint32_t *atoms, uint32_t count,
                                Itineraries *found) {
  Arena *arena = journey->arena;
  const uint32_t terms = journey->query->term_count;
  Planner planner = {journey,
                     ARENA_ARRAY(arena, ValueList, (size_t)POSITIONS * journey->query->atom_count),
                     ARENA_ZEROED(arena, bool, terms),
                     ARENA_ARRAY(arena, uint32_t, terms),
                     ARENA_ARRAY(arena, double, terms),
                     ARENA_ARRAY(arena, double, terms),
                     ARENA_ARRAY(arena, bool, terms)};
  Keyed *starts = ARENA_ARRAY(arena, Keyed, terms);
  TRY_MEMORY(planner.fixed && planner.bound && planner.parents && planner.sizes && planner.passes &&
             planner.is_adjacent && starts);
  for (uint32_t term = 0; term < terms; term++) {
    planner.bound[term] = journey->values[term] != NO_VALUE;
  }
  TRY(open_fixed_lists(&planner, atoms, count));
  survey_variables(&planner, atoms, count);
  size_t start_count = 0;
  for (uint32_t term = 0; term < terms; term++) {
    starts[start_count] = (Keyed){key_ascending(planner.sizes[term]), term};
    start_count += isfinite(planner.sizes[term]) != 0;
  }
  sort_keyed(starts, start_count);
  *found = (Itineraries){0};
  for (size_t i = 0; i < MIN(start_count, count > MOST_ATOMS_FOR_CHOICE ? 1 : MOST_STARTS_TRIED);
       i++) {
    Stop *root = NULL;
    TRY(plan_part(&planner, atoms, count, (uint32_t)starts[i].value, &root));
    offer(found, root);
  }
  return RDFCARD_OK;
}
