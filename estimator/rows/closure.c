/* Paths with *, + and ?, whose ends are a set: each is found once, however many ways lead there. */
#include "estimator/rows/run.h"

enum {
  STEPS_PER_NODE = 30
};

/* All zeros is empty. */
typedef struct {
  U64Vector values;
  Map seen;
} ValueSet;

static rdfcard_status set_add(ValueSet *set, Value value) {
  uint64_t *seen = map_insert(&set->seen, value - 1);
  TRY_MEMORY(seen);
  return (*seen)++ ? RDFCARD_OK : VECTOR_PUSH(set->values, value);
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

static rdfcard_status follow(RowRun *run, const Node *path, Direction direction, Value from,
                             ValueSet *to);

static rdfcard_status follow_sequence(RowRun *run, const Node *path, Direction direction,
                                      Value from, ValueSet sets[2]) {
  TRY(set_add(&sets[0], from));
  for (const Node *done = NULL; done != (direction == OUT ? path->last : path->first);) {
    const Node *step = direction == OUT && done ? done->next : path->first;
    while (direction == IN && step->next != done) {
      step = step->next;
    }
    set_free(&sets[1]);
    for (size_t i = 0; i < sets[0].values.count; i++) {
      TRY(follow(run, step, direction, sets[0].values.items[i], &sets[1]));
    }
    SWAP(ValueSet, sets[0], sets[1]);
    done = step;
  }
  return RDFCARD_OK;
}

static rdfcard_status follow_repeatedly(RowRun *run, const Node *path, Direction direction,
                                        Value from, ValueSet *reached) {
  TRY(path->kind == NODE_ONE_OR_MORE ? RDFCARD_OK : set_add(reached, from));
  TRY(follow(run, path->first, direction, from, reached));
  for (size_t i = 0; path->kind != NODE_AT_MOST_ONE && i < reached->values.count; i++) {
    const Value next = reached->values.items[i];
    TRY(next == from ? RDFCARD_OK : follow(run, path->first, direction, next, reached));
  }
  return RDFCARD_OK;
}

/* Adds the nodes that the path leads to. */
static rdfcard_status follow(RowRun *run, const Node *path, Direction direction, Value from,
                             ValueSet *to) {
  Value predicate = NO_VALUE;
  TRY(run_spend(run, STEPS_PER_NODE));
  if (path->kind == NODE_LINK) {
    TRY(value_of_link(run, path, &predicate));
    return predicate
               ? add_listed(
                     run, list_from(from, predicate, direction, start_position(reverse(direction))),
                     to)
               : RDFCARD_OK;
  }
  if (path->kind == NODE_INVERSE || path->kind == NODE_ALTERNATIVE) {
    FOR_CHILDREN (way, path) {
      TRY(follow(run, way, path->kind == NODE_INVERSE ? reverse(direction) : direction, from, to));
    }
    return RDFCARD_OK;
  }
  ValueSet sets[2] = {0};
  rdfcard_status status =
      path->kind == NODE_NEGATED    ? follow_negated(run, path, direction, from, &sets[1], to)
      : path->kind == NODE_SEQUENCE ? follow_sequence(run, path, direction, from, sets)
                                    : follow_repeatedly(run, path, direction, from, sets);
  for (size_t i = 0; i < sets[0].values.count && status == RDFCARD_OK; i++) {
    status = set_add(to, sets[0].values.items[i]);
  }
  set_free(&sets[0]);
  set_free(&sets[1]);
  return status;
}

static bool may_be_empty(const Node *path) {
  bool all = true;
  bool any = false;
  FOR_CHILDREN (part, path) {
    const bool empty = may_be_empty(part);
    all &= empty;
    any |= empty;
  }
  return path->kind == NODE_ANY_NUMBER || path->kind == NODE_AT_MOST_ONE ||
         (path->kind == NODE_SEQUENCE ? all : any);
}

static rdfcard_status add_ends(RowRun *run, uint32_t end, const Row *row, const U64Vector *reached,
                               double samples, Table *out) {
  Row *added = NULL;
  if (run->mentions[end] == 1) {
    return reached->count ? table_add(out, row, row->weight * (double)reached->count, &added)
                          : RDFCARD_OK;
  }
  const size_t count = (double)reached->count <= samples ? reached->count : (size_t)samples;
  const double stride = count < reached->count ? (double)reached->count / (double)count : 1;
  const double first = count < reached->count ? random_unit(&run->random) : 0;
  run->is_exact &= count == reached->count;
  for (size_t i = 0; i < count; i++) {
    const size_t place = MIN((size_t)((first + (double)i) * stride), reached->count - 1);
    TRY(table_add(out, row, row->weight * stride, &added));
    TRY(run_cell_of_value(run, reached->items[place], &added->cells[run->column_of[end]]));
  }
  return RDFCARD_OK;
}

/* At least one end is bound. */
static rdfcard_status extend_row(RowRun *run, const Node *closure, const Row *row, double samples,
                                 ValueSet *reached, Table *out) {
  uint32_t cells[DIRECTIONS];
  TRY(run_cell_of_term(run, row, closure->triple.at[SUBJECT], &cells[OUT]));
  TRY(run_cell_of_term(run, row, closure->triple.at[OBJECT], &cells[IN]));
  const Direction direction = cells[OUT] == NONE ? IN : OUT;
  const uint32_t end = closure->triple.at[start_position(reverse(direction))];
  const uint32_t goal = cells[reverse(direction)];
  const Cell start = run->cells.items[cells[direction]];
  const char *cause = start.cause || goal == NONE ? start.cause : run->cells.items[goal].cause;
  Row *added = NULL;
  if (cause) {
    guesses_add(run->guesses, cause);
    return table_add(out, row, row->weight, &added);
  }
  if (!start.value) {
    TRY(may_be_empty(closure->first) && (goal == NONE || goal == cells[direction])
            ? table_add(out, row, row->weight, &added)
            : RDFCARD_OK);
    if (added && goal == NONE) {
      added->cells[run->column_of[end]] = cells[direction];
    }
    return RDFCARD_OK;
  }
  reached->values.count = 0;
  map_clear(&reached->seen);
  TRY(follow_repeatedly(run, closure->first, direction, start.value, reached));
  if (goal == NONE) {
    return add_ends(run, end, row, &reached->values, samples, out);
  }
  const Value sought = run->cells.items[goal].value;
  return sought && map_find(&reached->seen, sought - 1) ? table_add(out, row, row->weight, &added)
                                                        : RDFCARD_OK;
}

/* With neither end bound, a path starts at the subjects of its link, or else at any node. */
static rdfcard_status bind_starts(RowRun *run, const Node *closure, const Row *row, double samples,
                                  Table *starts) {
  const Node *step = closure->first->first;
  Value predicate = NO_VALUE;
  if (closure->first->kind == NODE_ONE_OR_MORE && step->kind == NODE_LINK) {
    TRY(value_of_link(run, step, &predicate));
    if (!predicate) {
      return RDFCARD_OK;
    }
  }
  const ValueList subjects = {.position = SUBJECT, .pattern[PREDICATE] = predicate};
  return run_bind_to_terms(run, row, closure->triple.at[SUBJECT], predicate ? &subjects : NULL,
                           samples, starts);
}

static rdfcard_status extend_rows(RowRun *run, const Node *closure, const Table *table,
                                  Table *starts, ValueSet *reached, Table *out) {
  const double total = table_weight(table);
  for (size_t i = 0; i < table->count; i++) {
    const Row *row = table_row(table, i);
    uint32_t cells[DIRECTIONS];
    TRY(run_cell_of_term(run, row, closure->triple.at[SUBJECT], &cells[OUT]));
    TRY(run_cell_of_term(run, row, closure->triple.at[OBJECT], &cells[IN]));
    starts->count = 0;
    TRY(cells[OUT] == NONE && cells[IN] == NONE
            ? bind_starts(run, closure, row, run_share(run, row, total), starts)
            : extend_row(run, closure, row, run_share(run, row, total), reached, out));
    for (size_t j = 0; j < starts->count; j++) {
      TRY(extend_row(run, closure, table_row(starts, j), isinf(run->samples) ? INFINITY : 4,
                     reached, out));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status run_closure(RowRun *run, const Node *closure, Table *table) {
  Table starts = run_table(run);
  Table out = run_table(run);
  ValueSet reached = {0};
  const rdfcard_status status = extend_rows(run, closure, table, &starts, &reached, &out);
  table_take(table, &out);
  table_free(&starts);
  set_free(&reached);
  return status;
}
