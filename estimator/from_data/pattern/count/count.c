/* Counts answers by a search that remembers the count of each subtree for the values it depends on.
 * That is variable elimination done lazily: it touches only what the constants can reach, and its
 * memory is bounded. */
#include "estimator/engine_reading.h"
#include "estimator/from_data/pattern/count/search_tree.h"
#include "estimator/from_data/pattern/count/tally.h"
#include "estimator/from_data/query/exact_count.h"

enum {
  FIRST_ROUND_STEPS = 1 << 22,
  MOST_VARIANTS = 6,
  MOST_REMEMBERED = 1 << 24, /* over all nodes */
  KEY_VARIABLES = 2,
};

/* A remembered count with this bit is the place of a size and limbs in `large`. */
#define LARGE_COUNT ((uint64_t)1 << 63)

typedef struct {
  Tally sum;
  Tally product;
  Tally spare;
  TermList *lists;
  uint32_t *checked; /* atoms that no list vouches for */
  Map known;
  U64Vector large;
  uint32_t *known_for; /* the values of the context variables that are not in the key */
} NodeState;

typedef struct {
  GroundQuery query;
  Arena arena;
  NodeState *states;
  uint64_t steps_left;
  size_t most_known; /* by one node */
} Counter;

typedef struct {
  TermList source; /* the shortest list */
  uint32_t list_count;
  uint32_t checked_count;
  bool source_is_exact;
} Offered;

static bool holds(const GroundQuery *query, Triple atom) {
  const uint32_t *values = query->values;
  const TermList objects =
      graph_neighbours(query->graph, values[atom.at[SUBJECT]], values[atom.at[PREDICATE]], OUT);
  return sorted_contains(objects.items, objects.count, values[atom.at[OBJECT]]);
}

/* Values that include all those that the atom allows for the variable; a count of SIZE_MAX
 * if it gives no list. They are `exact` if each of them completes the atom. */
static TermList list_values(const GroundQuery *query, Triple atom, uint32_t variable, bool *exact) {
  const Graph *graph = query->graph;
  const uint32_t subject = query->values[atom.at[SUBJECT]];
  const uint32_t predicate = query->values[atom.at[PREDICATE]];
  const uint32_t object = query->values[atom.at[OBJECT]];
  *exact = false;
  if (atom.at[PREDICATE] == variable) {
    if (subject == NONE && object == NONE) {
      return (TermList){graph->predicates, graph->predicate_count};
    }
    return graph_predicates_of(graph, MIN(subject, object), subject <= object ? OUT : IN);
  }
  if (predicate == NONE) {
    return (TermList){graph->predicates, SIZE_MAX};
  }
  const Direction inward = atom.at[SUBJECT] == variable ? IN : OUT;
  const uint32_t source = inward == IN ? object : subject;
  *exact = source != NONE;
  return *exact ? graph_neighbours(graph, source, predicate, inward)
                : graph_members(graph, predicate, reverse(inward));
}

static bool is_completed_by(const GroundQuery *query, Triple atom, uint32_t variable) {
  for (int position = 0; position < POSITIONS; position++) {
    if (atom.at[position] != variable && query->values[atom.at[position]] == NONE) {
      return false;
    }
  }
  return true;
}

static Offered find_candidates(const GroundQuery *query, const SearchNode *node, NodeState *state) {
  Offered found = {.source = {query->graph->predicates, SIZE_MAX}};
  for (uint32_t i = 0; i < node->atom_count; i++) {
    const Triple atom = query->atoms[node->atoms[i]];
    bool exact = false;
    TermList list = list_values(query, atom, node->variable, &exact);
    if (!exact && is_completed_by(query, atom, node->variable)) {
      state->checked[found.checked_count++] = node->atoms[i];
    }
    if (list.count < found.source.count) {
      SWAP(TermList, list, found.source);
      SWAP(bool, exact, found.source_is_exact);
    }
    if (exact) {
      state->lists[found.list_count++] = list;
    }
  }
  return found;
}

/* Drops the items below `value`, and says whether it comes next. */
static bool advance_to(TermList *list, uint32_t value) {
  size_t reach = 8;
  while (reach < list->count && list->items[reach - 1] < value) {
    reach *= 4;
  }
  const size_t skipped = lower_bound_u32(list->items, MIN(reach, list->count), value);
  *list = (TermList){list->items + skipped, list->count - skipped};
  return list->count && list->items[0] == value;
}

static bool is_allowed(const GroundQuery *query, NodeState *state, const Offered *candidates,
                       uint32_t value) {
  for (uint32_t i = 0; i < candidates->list_count; i++) {
    if (!advance_to(&state->lists[i], value)) {
      return false;
    }
  }
  for (uint32_t i = 0; i < candidates->checked_count; i++) {
    if (!holds(query, query->atoms[state->checked[i]])) {
      return false;
    }
  }
  return true;
}

static rdfcard_status count_subtree(Counter *counter, const SearchNode *node);

static rdfcard_status multiply_subtrees(Counter *counter, const SearchNode *first,
                                        NodeState *state) {
  tally_set(&state->product, 1);
  for (; first && !tally_is_zero(state->product); first = first->next_sibling) {
    TRY(count_subtree(counter, first));
    tally_multiply(&state->product, counter->states[first->number].sum, &state->spare);
  }
  return RDFCARD_OK;
}

static rdfcard_status search(Counter *counter, const SearchNode *node) {
  NodeState *state = &counter->states[node->number];
  const Offered candidates = find_candidates(&counter->query, node, state);
  const bool only_counted =
      !node->first_child && !candidates.list_count && !candidates.checked_count;
  tally_set(&state->sum, only_counted ? candidates.source.count : 0);
  if (only_counted) {
    return RDFCARD_OK;
  }
  TRY(guard_check(counter->query.guard));
  if (candidates.source.count > counter->steps_left) {
    return RDFCARD_ERR_LIMIT;
  }
  counter->steps_left -= candidates.source.count;
  rdfcard_status status = RDFCARD_OK;
  uint32_t *value = &counter->query.values[node->variable];
  for (size_t i = 0; i < candidates.source.count && status == RDFCARD_OK; i++) {
    *value = candidates.source.items[i];
    if (is_allowed(&counter->query, state, &candidates, *value)) {
      status = multiply_subtrees(counter, node->first_child, state);
      tally_add(&state->sum, state->product);
    }
  }
  *value = NONE;
  return status;
}

/* The key is the latest of the context. A change in the rest makes the node forget. */
static uint64_t memory_key(const Counter *counter, const SearchNode *node, NodeState *state) {
  const uint32_t in_key = MIN(node->context_count - node->steady, KEY_VARIABLES);
  bool stale = state->known.count + state->large.count > counter->most_known;
  uint64_t key = 0;
  for (uint32_t i = 0; i < node->context_count; i++) {
    const uint32_t value = counter->query.values[node->context[i]];
    if (i + in_key >= node->context_count) {
      key = key << 32 | value;
    } else {
      stale |= state->known_for[i] != value;
      state->known_for[i] = value;
    }
  }
  if (stale) {
    map_clear(&state->known);
    state->large.count = 0;
  }
  return key;
}

static rdfcard_status remember(NodeState *state, uint64_t key) {
  uint64_t *known = map_insert(&state->known, key);
  TRY_MEMORY(known);
  *known = state->sum.limbs[0];
  if (state->sum.size > 1 || *known >= LARGE_COUNT) {
    *known = LARGE_COUNT | state->large.count;
    TRY(VECTOR_PUSH(state->large, state->sum.size));
    for (size_t i = 0; i < state->sum.size; i++) {
      TRY(VECTOR_PUSH(state->large, state->sum.limbs[i]));
    }
  }
  return RDFCARD_OK;
}

static void recall(NodeState *state, uint64_t known) {
  tally_set(&state->sum, known);
  if (known >= LARGE_COUNT) {
    const uint64_t *stored = &state->large.items[known - LARGE_COUNT];
    state->sum.size = stored[0];
    memcpy(state->sum.limbs, stored + 1, stored[0] * sizeof(mp_limb_t));
  }
}

/* Leaves the count in the node's sum. */
static rdfcard_status count_subtree(Counter *counter, const SearchNode *node) {
  NodeState *state = &counter->states[node->number];
  if (!node->recurs || (!node->first_child && node->atom_count == 1)) {
    return search(counter, node);
  }
  const uint64_t key = memory_key(counter, node, state);
  const uint64_t *known = map_find(&state->known, key);
  if (known) {
    recall(state, *known);
    return RDFCARD_OK;
  }
  TRY(search(counter, node));
  return remember(state, key);
}

/* A variable has fewer than 2^32 values, so two of them need at most a limb. */
static rdfcard_status prepare_state(Arena *arena, const SearchNode *node, NodeState *state) {
  const size_t limbs = node->size / 2 + 4;
  TRY_MEMORY(state->sum.limbs = ARENA_ARRAY(arena, mp_limb_t, limbs));
  TRY_MEMORY(state->product.limbs = ARENA_ARRAY(arena, mp_limb_t, limbs));
  TRY_MEMORY(state->spare.limbs = ARENA_ARRAY(arena, mp_limb_t, limbs));
  TRY_MEMORY(state->lists = ARENA_ARRAY(arena, TermList, node->atom_count));
  TRY_MEMORY(state->checked = ARENA_ARRAY(arena, uint32_t, node->atom_count));
  TRY_MEMORY(state->known_for = ARENA_NONES(arena, node->context_count));
  return RDFCARD_OK;
}

static rdfcard_status prepare_states(Counter *counter, const SearchNode *node) {
  for (; node; node = node->next_sibling) {
    TRY(prepare_state(&counter->arena, node, &counter->states[node->number]));
    TRY(prepare_states(counter, node->first_child));
  }
  return RDFCARD_OK;
}

static rdfcard_status count_with_tree(Counter *counter, uint32_t variant, char **count) {
  SearchNode *roots = NULL;
  NodeState top = {0};
  TRY(search_tree_build(&counter->query, variant, &counter->arena, &roots));
  TRY(prepare_states(counter, roots));
  TRY(prepare_state(&counter->arena, &(SearchNode){.size = counter->query.term_count}, &top));
  TRY(multiply_subtrees(counter, roots, &top));
  TRY_MEMORY(*count = tally_to_decimal(top.product));
  return RDFCARD_OK;
}

/* Skew defeats any guess at the best order, and a bad one can cost a thousand times as much. So
 * several orders take turns, with a growing allowance. */
static rdfcard_status count_in_rounds(Counter *counter, uint32_t variables, uint64_t step_limit,
                                      char **count) {
  const uint32_t variants = MAX(MIN(variables, MOST_VARIANTS), 1);
  const ArenaMark mark = arena_mark(&counter->arena);
  counter->most_known = MOST_REMEMBERED / MAX(variables, 1);
  rdfcard_status status = RDFCARD_ERR_LIMIT;
  uint64_t allowance = FIRST_ROUND_STEPS;
  for (uint32_t turn = 0; status == RDFCARD_ERR_LIMIT && step_limit; turn++) {
    const uint32_t variant = turn % variants;
    /* The best guess gets as much as all the others. */
    counter->steps_left = MIN(variant ? allowance : allowance * variants, step_limit);
    step_limit -= counter->steps_left;
    status = count_with_tree(counter, variant, count);
    for (uint32_t i = 0; i < variables; i++) {
      map_free(&counter->states[i].known);
      VECTOR_FREE(counter->states[i].large);
    }
    arena_release(&counter->arena, mark);
    allowance *= variant + 1 == variants && allowance < UINT64_MAX / 64 ? 4 : 1;
  }
  return status;
}

/* A constant of ORDER BY or of an expression in SELECT need not be in the graph. */
static bool is_in_patterns(const Query *query, uint32_t term) {
  bool found = false;
  for (size_t i = 0; i < query->patterns.count * POSITIONS; i++) {
    found |= query->patterns.items[i / POSITIONS].at[i % POSITIONS] == term;
  }
  return found;
}

static rdfcard_status count_answers(Counter *counter, const Query *query, uint64_t step_limit,
                                    char **count) {
  GroundQuery *ground = &counter->query;
  Triple *atoms = ARENA_ARRAY(&counter->arena, Triple, query->patterns.count);
  ground->term_count = query_term_count(query);
  ground->values = ARENA_NONES(&counter->arena, ground->term_count);
  counter->states = ARENA_ZEROED(&counter->arena, NodeState, ground->term_count);
  TRY_MEMORY(atoms && ground->values && counter->states);
  ground->atoms = atoms;
  ground->atom_count = query_distinct_patterns(query, atoms);
  bool possible = true;
  uint32_t variables = 0;
  for (uint32_t term = 0; term < ground->term_count; term++) {
    if (query_is_variable(query, term)) {
      variables++;
    } else {
      ground->values[term] = graph_find_term(ground->graph, query_term(query, term));
      possible &= ground->values[term] != NONE || !is_in_patterns(query, term);
    }
  }
  for (uint32_t i = 0; i < ground->atom_count && possible; i++) {
    possible = !is_completed_by(ground, atoms[i], NONE) || holds(ground, atoms[i]);
  }
  if (!possible) {
    TRY_MEMORY(*count = memory_string("0"));
    return RDFCARD_OK;
  }
  return count_in_rounds(counter, variables, step_limit ? step_limit : UINT64_MAX, count);
}

static rdfcard_status count_query(const Graph *graph, const Query *query,
                                  const rdfcard_count_options *options, Guard *guard,
                                  rdfcard_count *count, rdfcard_error *error) {
  TRY(guard_check(guard));
  TRY(instant_check(options->now, error));
  TRY(choose_reading(NULL, graph, &query, error));
  if (query_complication(query) || query->graphs.count) {
    return count_rows(graph, query, options, guard, count, error);
  }
  Counter counter = {.query = {.graph = graph, .guard = guard}};
  const rdfcard_status status =
      count_answers(&counter, query, options->step_limit, &count->decimal);
  arena_free(&counter.arena);
  return status == RDFCARD_ERR_LIMIT
             ? FAIL(error, status, "the answers were not counted within the limit on steps")
             : status;
}

rdfcard_status rdfcard_graph_count_with(const rdfcard_graph *graph, const rdfcard_query *query,
                                        const rdfcard_count_options *options, rdfcard_count *count,
                                        rdfcard_error *error) {
  error_clear(error);
  if (!graph || !query || !count ||
      count->size < offsetof(rdfcard_count, choice) + sizeof count->choice) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_count ours = {0};
  rdfcard_count_options chosen;
  TRY(sized_write(count, &ours, sizeof ours, error));
  TRY(sized_read(&chosen, sizeof chosen, options, error));
  Guard guard = guard_start(chosen.cancellation, query_height(query));
  TRY(guard_finish(&guard, error, count_query(graph, query, &chosen, &guard, &ours, error)));
  return sized_write(count, &ours, sizeof ours, error);
}

rdfcard_status rdfcard_graph_count(const rdfcard_graph *graph, const rdfcard_query *query,
                                   uint64_t step_limit, char **count, rdfcard_error *error) {
  if (!count) {
    error_clear(error);
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  *count = NULL;
  const rdfcard_count_options options = {.size = sizeof options, .step_limit = step_limit};
  rdfcard_count result = RDFCARD_INIT(rdfcard_count);
  TRY(rdfcard_graph_count_with(graph, query, &options, &result, error));
  if (result.choice) {
    free(result.decimal);
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED, "cannot count exactly with %s", result.choice);
  }
  *count = result.decimal;
  return RDFCARD_OK;
}

void rdfcard_string_free(char *string) {
  free(string);
}
