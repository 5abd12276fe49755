/* Paths with *, + and ?, whose ends are a set: each is found once, however many ways lead there. */
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/operators/operators.h"
#include "estimator/from_data/query/operators/path_automaton.h"
#include "estimator/from_data/query/operators/terms.h"

enum {
  STEPS_PER_NODE = 30,
  LEAST_RENT = 20 * 1000
};

/* All zeros is empty. */
typedef struct {
  U64Vector values;
  Map seen;
  size_t expanded; /* the first so many values */
} ValueSet;

/* Working memory for the searches of one path. All zeros is empty. */
typedef struct {
  VECTOR(ValueSet) reached; /* by state */
  ValueSet ends;
  ValueSet predicates;
} PathSearch;

/* What a path keeps from row to row, and from run to run. */
struct PathMemory {
  Automaton *automata[DIRECTIONS];

  /* The search from its constant end, which goes on where a deadline has cut it. */
  PathSearch anchored;
  bool is_started;
  const ValueSet *closure; /* NULL until that is complete */
  uint64_t rent;           /* the work of searches that it would have spared */
};

static rdfcard_status set_add(ValueSet *set, Value value) {
  uint64_t *seen = map_insert(&set->seen, value - 1);
  TRY_MEMORY(seen);
  return (*seen)++ ? RDFCARD_OK : VECTOR_PUSH(set->values, value);
}

static void set_clear(ValueSet *set) {
  set->values.count = set->expanded = 0;
  map_clear(&set->seen);
}

static void set_free(ValueSet *set) {
  VECTOR_FREE(set->values);
  map_free(&set->seen);
}

static rdfcard_status add_listed(RowRun *run, ValueList list, ValueSet *to) {
  Reader *reader = &run->sampler->reader;
  TRY(reader_open(reader, &list));
  TRY(run_spend(run, STEPS_PER_NODE * list.count));
  for (uint64_t first = 0; first < list.count;) {
    uint64_t places[64];
    size_t count = 0;
    for (; count < COUNT_OF(places) && first < list.count; count++) {
      places[count] = first++;
    }
    TRY(reader_fetch(reader, &list, places, count));
    for (size_t i = 0; i < count; i++) {
      TRY(set_add(to, places[i]));
    }
  }
  return RDFCARD_OK;
}

static ValueList list_from(Value node, Value predicate, Direction direction, int position) {
  ValueList list = {.position = position, .pattern[PREDICATE] = predicate};
  list.pattern[start_position(direction)] = node;
  return list;
}

static rdfcard_status value_of_link(RowRun *run, const Node *link, Value *value) {
  uint32_t cell = NONE;
  TRY(run_cell_of_term(run, NULL, link->term, &cell));
  *value = run->cells.items[cell].value;
  return RDFCARD_OK;
}

static rdfcard_status follow_negated(RowRun *run, const Node *path, Direction direction, Value from,
                                     ValueSet *predicates, ValueSet *to) {
  set_clear(predicates);
  TRY(add_listed(run, list_from(from, NO_VALUE, direction, PREDICATE), predicates));
  for (size_t i = 0; i < predicates->values.count; i++) {
    Value predicate = predicates->values.items[i];
    FOR_CHILDREN (link, path) {
      Value barred = NO_VALUE;
      TRY(value_of_link(run, link, &barred));
      predicate = predicate == barred ? NO_VALUE : predicate;
    }
    TRY(predicate
            ? add_listed(run,
                         list_from(from, predicate, direction, start_position(reverse(direction))),
                         to)
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status make_move(RowRun *run, const Move *move, Value from, PathSearch *search) {
  ValueSet *to = &search->reached.items[move->target];
  Value predicate = NO_VALUE;
  TRY(run_spend(run, STEPS_PER_NODE));
  if (move->link->kind == NODE_NEGATED) {
    return follow_negated(run, move->link, move->direction, from, &search->predicates, to);
  }
  TRY(value_of_link(run, move->link, &predicate));
  return predicate ? add_listed(run,
                                list_from(from, predicate, move->direction,
                                          start_position(reverse(move->direction))),
                                to)
                   : RDFCARD_OK;
}

static rdfcard_status expand_all(RowRun *run, const Automaton *automaton, PathSearch *search) {
  for (uint32_t state = 0, idle = 0; idle < automaton->state_count;
       state = (state + 1) % automaton->state_count) {
    ValueSet *reached = &search->reached.items[state];
    const TermList moves = automaton->moves_from[state];
    TRY(run_spend(run, 1));
    for (idle++; moves.count && reached->expanded < reached->values.count; idle = 1) {
      const Value from = reached->values.items[reached->expanded];
      for (size_t i = 0; i < moves.count; i++) {
        TRY(make_move(run, &automaton->moves[moves.items[i]], from, search));
      }
      reached->expanded++;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status start_search(const Automaton *automaton, Value from, PathSearch *search) {
  for (uint32_t state = 0; state < automaton->state_count; state++) {
    TRY(state < search->reached.count ? RDFCARD_OK : VECTOR_PUSH(search->reached, (ValueSet){0}));
    set_clear(&search->reached.items[state]);
  }
  set_clear(&search->ends);
  return set_add(search->reached.items, from);
}

/* Finds the nodes that the path leads to. They last until the next search. */
static rdfcard_status finish_search(RowRun *run, const Automaton *automaton, PathSearch *search,
                                    const ValueSet **ends) {
  uint32_t accepting = 0;
  for (uint32_t state = 0; state < automaton->state_count; state++) {
    accepting += automaton->accepts[state];
  }
  TRY(expand_all(run, automaton, search));
  *ends = &search->ends;
  for (uint32_t state = 0; state < automaton->state_count; state++) {
    const ValueSet *reached = &search->reached.items[state];
    *ends = automaton->accepts[state] && accepting == 1 ? reached : *ends;
    for (size_t i = 0; automaton->accepts[state] && accepting > 1 && i < reached->values.count;
         i++) {
      TRY(set_add(&search->ends, reached->values.items[i]));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status find_automaton(RowRun *run, const Operator *path, Direction direction,
                                     const Automaton **automaton) {
  Automaton **own = &run->paths[path->number]->automata[direction];
  TRY(*own ? RDFCARD_OK
           : automaton_build(path->node, direction, run->sampler->reader.guard, run_arena(run),
                             own));
  *automaton = *own;
  return RDFCARD_OK;
}

/* Goes on with the search from the constant for so many steps, or to the deadline. */
static rdfcard_status follow_constant(RowRun *run, const Operator *path, Direction direction,
                                      Value from, uint64_t steps) {
  PathMemory *memory = run->paths[path->number];
  const Automaton *automaton = NULL;
  TRY(find_automaton(run, path, direction, &automaton));
  TRY(memory->is_started ? RDFCARD_OK : start_search(automaton, from, &memory->anchored));
  memory->is_started = true;
  const uint64_t deadline = run->deadline;
  const uint64_t before = run->sampler->reader.work;
  run->deadline = MIN(deadline, before + MIN(steps, UINT64_MAX / 2));
  const rdfcard_status status = finish_search(run, automaton, &memory->anchored, &memory->closure);
  run->deadline = deadline;
  run->lasting_work += run->sampler->reader.work - before;
  return status == RDFCARD_ERR_LIMIT && steps < UINT64_MAX ? run_spend(run, 0) : status;
}

/* A constant, or what stands in for one: a value from outside EXISTS, or from an earlier step. */
static bool is_given(const RowRun *run, uint32_t term, uint32_t cell) {
  const uint32_t column = run->column_of[term];
  return column == NONE || (run->pinned && run->pinned->cells[column] != NONE) ||
         (cell != NONE && query_term(run->query, term).bytes[0] == '_');
}

static rdfcard_status is_node(RowRun *run, Value value, bool *answer) {
  *answer = false;
  for (Direction direction = OUT; direction <= IN && value && !*answer; direction++) {
    ValueList predicates = list_from(value, NO_VALUE, direction, PREDICATE);
    TRY(reader_open(&run->sampler->reader, &predicates));
    *answer = predicates.count;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_ends(RowRun *run, uint32_t end, const Row *row, const U64Vector *reached,
                               double samples, Table *out) {
  Row *added = NULL;
  if (run->needs.mentions[end] == 1) {
    return reached->count ? table_add(out, row, row->weight * (double)reached->count, &added)
                          : RDFCARD_OK;
  }
  const size_t count = (double)reached->count <= samples ? reached->count : (size_t)samples;
  const double stride = count < reached->count ? (double)reached->count / (double)count : 1;
  const double first = count < reached->count ? random_unit(&run->random) : 0;
  run->is_exact &= count == reached->count;
  TRY(run_spend(run, (STEPS_PER_NODE + (uint64_t)run->width) * count));
  for (size_t i = 0; i < count; i++) {
    const size_t place = MIN((size_t)((first + (double)i) * stride), reached->count - 1);
    TRY(table_add(out, row, row->weight * stride, &added));
    TRY(run_cell_of_value(run, reached->items[place], &added->cells[run->column_of[end]]));
  }
  return RDFCARD_OK;
}

/* Sets what one end leads to, and the cell of the other. From a variable to a constant, as much
 * work goes into the constant's closure as into the rows' own searches, until that is complete. */
static rdfcard_status follow(RowRun *run, const Operator *path, const uint32_t cells[DIRECTIONS],
                             PathSearch *search, const ValueSet **reached, uint32_t *goal) {
  PathMemory *memory = run->paths[path->number];
  const Direction direction = cells[OUT] == NONE ? IN : OUT;
  const Direction anchor = run->column_of[path->triple.at[SUBJECT]] == NONE ? OUT : IN;
  const Value constant = run->column_of[path->triple.at[start_position(anchor)]] == NONE &&
                                 !run->sampler->reader.active.varies
                             ? run->cells.items[cells[anchor]].value
                             : NO_VALUE;
  if (constant && !memory->closure && (direction == anchor || memory->rent > LEAST_RENT)) {
    TRY(follow_constant(run, path, anchor, constant,
                        direction == anchor ? UINT64_MAX : memory->rent));
    memory->rent = 0;
  }
  *goal = cells[reverse(constant && memory->closure ? anchor : direction)];
  if (constant && memory->closure) {
    *reached = memory->closure;
    return RDFCARD_OK;
  }
  const uint64_t before = run->sampler->reader.work;
  const Automaton *automaton = NULL;
  TRY(find_automaton(run, path, direction, &automaton));
  TRY(start_search(automaton, run->cells.items[cells[direction]].value, search));
  TRY(finish_search(run, automaton, search, reached));
  memory->rent += run->sampler->reader.work - before;
  return RDFCARD_OK;
}

/* At least one end is bound. */
static rdfcard_status extend_row(RowRun *run, const Operator *path, const Row *row, double samples,
                                 PathSearch *search, Table *out) {
  uint32_t cells[DIRECTIONS];
  TRY(run_cell_of_term(run, row, path->triple.at[SUBJECT], &cells[OUT]));
  TRY(run_cell_of_term(run, row, path->triple.at[OBJECT], &cells[IN]));
  const Direction direction = cells[OUT] == NONE ? IN : OUT;
  const uint32_t end = path->triple.at[start_position(reverse(direction))];
  uint32_t goal = cells[reverse(direction)];
  const Cell start = run->cells.items[cells[direction]];
  const char *cause = start.cause || goal == NONE ? start.cause : run->cells.items[goal].cause;
  Row *added = NULL;
  if (cause) {
    guesses_add(run->guesses, cause);
    return table_add(out, row, row->weight, &added);
  }
  const Automaton *automaton = NULL;
  TRY(find_automaton(run, path, direction, &automaton));
  /* Between two variables, a path of no steps joins only the graph's nodes to themselves. */
  bool may_start = !automaton->accepts[0] || is_given(run, path->triple.at[SUBJECT], cells[OUT]) ||
                   is_given(run, path->triple.at[OBJECT], cells[IN]);
  TRY(may_start ? RDFCARD_OK : is_node(run, start.value, &may_start));
  if (!start.value || !may_start) {
    TRY(may_start && automaton->accepts[0] && (goal == NONE || goal == cells[direction])
            ? table_add(out, row, row->weight, &added)
            : RDFCARD_OK);
    if (added && goal == NONE) {
      added->cells[run->column_of[end]] = cells[direction];
    }
    return RDFCARD_OK;
  }
  const ValueSet *reached = NULL;
  TRY(follow(run, path, cells, search, &reached, &goal));
  if (goal == NONE) {
    return add_ends(run, end, row, &reached->values, samples, out);
  }
  const Value sought = run->cells.items[goal].value;
  TRY(run_spend(run, STEPS_PER_NODE));
  return sought && map_find(&reached->seen, sought - 1) ? table_add(out, row, row->weight, &added)
                                                        : RDFCARD_OK;
}

/* With neither end bound, a path starts at the subjects of its link, or else at any node. */
static rdfcard_status bind_starts(RowRun *run, const Operator *path, const Row *row, double samples,
                                  Table *starts) {
  const Node *step = path->node->first;
  Value predicate = NO_VALUE;
  if (path->node->kind == NODE_ONE_OR_MORE && step->kind == NODE_LINK) {
    TRY(value_of_link(run, step, &predicate));
    if (!predicate) {
      return RDFCARD_OK;
    }
  }
  const ValueList subjects = {.position = SUBJECT, .pattern[PREDICATE] = predicate};
  return run_bind_to_terms(run, row, path->triple.at[SUBJECT], predicate ? &subjects : NULL,
                           samples, starts);
}

static rdfcard_status extend_rows(RowRun *run, const Operator *path, const Table *table,
                                  Table *starts, PathSearch *search, Table *out) {
  const double total = table_weight(table);
  for (size_t i = 0; i < table->count; i++) {
    const Row *row = table_row(table, i);
    uint32_t cells[DIRECTIONS];
    TRY(run_cell_of_term(run, row, path->triple.at[SUBJECT], &cells[OUT]));
    TRY(run_cell_of_term(run, row, path->triple.at[OBJECT], &cells[IN]));
    starts->count = 0;
    TRY(cells[OUT] == NONE && cells[IN] == NONE
            ? bind_starts(run, path, row, run_row_samples(run, row, total), starts)
            : extend_row(run, path, row, run_row_samples(run, row, total), search, out));
    for (size_t j = 0; j < starts->count; j++) {
      TRY(extend_row(run, path, table_row(starts, j), isinf(run->samples) ? INFINITY : 4, search,
                     out));
    }
  }
  return RDFCARD_OK;
}

static void search_free(PathSearch *search) {
  for (size_t i = 0; i < search->reached.count; i++) {
    set_free(&search->reached.items[i]);
  }
  VECTOR_FREE(search->reached);
  set_free(&search->ends);
  set_free(&search->predicates);
}

void path_memory_free(PathMemory *memory) {
  if (memory) {
    search_free(&memory->anchored);
  }
}

rdfcard_status run_path(RowRun *run, const Operator *path, Table *table) {
  PathMemory **memory = &run->paths[path->number];
  TRY_MEMORY(*memory || (*memory = ARENA_ZEROED(run_arena(run), PathMemory, 1)));
  Table starts = run_table(run);
  Table out = run_table(run);
  PathSearch search = {0};
  const rdfcard_status status = extend_rows(run, path, table, &starts, &search, &out);
  table_take(table, &out);
  table_free(&starts);
  search_free(&search);
  return status;
}
