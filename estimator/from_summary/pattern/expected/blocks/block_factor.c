#include "estimator/from_summary/pattern/expected/blocks/block_factor.h"

#include "estimator/from_summary/pattern/expected/blocks/edge_values.h"
#include "estimator/from_summary/pattern/expected/sum_product/kernels.h"

enum {
  STEPS_PER_EDGE = 6,
  STEPS_PER_SORTED_EDGE = 30
};

typedef struct {
  Store *store;
  const BlockPattern *pattern;
  const Relation *relations;
  uint32_t relation_count;
  Direction direction;
  Edge *edges;
  size_t count;
} Selection;

static const Factor *borrow_matrix(Store *store, const Recipe *recipe, const Relation *relation,
                                   Direction direction) {
  const EdgeMatrix *matrix = &relation->sides[direction];
  const Factor factor = {.count = relation->edge_count,
                         .row_count = matrix->row_count,
                         .column_count = relation->sides[reverse(direction)].row_count,
                         .rows = matrix->rows,
                         .starts = matrix->starts,
                         .columns = matrix->columns,
                         .values = (const Number *)matrix->densities};
  return store_add(store, recipe, factor);
}

/* The rows that can match: all of them, or that of the fixed bucket. */
static void row_range(const Selection *selection, const EdgeMatrix *matrix, uint32_t *first,
                      uint32_t *end) {
  const uint32_t fixed = selection->pattern->buckets[start_position(selection->direction)];
  const uint32_t row = fixed == NONE ? NONE : matrix_find_row(matrix, fixed);
  *first = row == NONE ? 0 : row;
  *end = fixed == NONE ? matrix->row_count : *first + (row != NONE);
}

static bool is_wanted(const Selection *selection, const Edge *edge, double density) {
  const BlockPattern *pattern = selection->pattern;
  if ((pattern->buckets[OBJECT] != NONE && edge->at[OBJECT] != pattern->buckets[OBJECT]) ||
      (pattern->loop && edge->at[SUBJECT] != edge->at[OBJECT])) {
    return false;
  }
  /* A full edge is the same in every world, so its higher cumulants are 0. */
  const uint32_t *sizes = selection->store->summary->bucket_sizes;
  return pattern->polynomial->order == 1 || density < 1 ||
         edge->weight < (uint128)sizes[edge->at[SUBJECT]] * sizes[edge->at[PREDICATE]] *
                            sizes[edge->at[OBJECT]];
}

static void select_from(Selection *selection, const Relation *relation) {
  const EdgeMatrix *matrix = &relation->sides[selection->direction];
  uint32_t row = 0;
  uint32_t end = 0;
  for (row_range(selection, matrix, &row, &end); row < end; row++) {
    for (uint32_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++) {
      Edge *edge = &selection->edges[selection->count];
      edge->at[start_position(selection->direction)] = matrix->rows[row];
      edge->at[PREDICATE] = relation->predicate;
      edge->at[start_position(reverse(selection->direction))] = matrix->columns[i];
      edge->weight = matrix->weights[i];
      selection->count += is_wanted(selection, edge, matrix->densities[i]);
    }
  }
}

static bool select_edges(Selection *selection) {
  uint64_t most = 0;
  for (uint32_t i = 0; i < selection->relation_count; i++) {
    const EdgeMatrix *matrix = &selection->relations[i].sides[selection->direction];
    uint32_t first = 0;
    uint32_t end = 0;
    row_range(selection, matrix, &first, &end);
    most += matrix->starts[end] - matrix->starts[first];
  }
  if (!store_charge(selection->store,
                    STEPS_PER_EDGE * (most + 4 * (uint64_t)selection->relation_count))) {
    return false;
  }
  selection->edges = STORE_ARRAY(selection->store, Edge, most);
  for (uint32_t i = 0; selection->edges && i < selection->relation_count; i++) {
    select_from(selection, &selection->relations[i]);
  }
  return selection->edges;
}

/* Edges of several predicates may join the same two buckets, and come in no order. */
static const Factor *gather_matrix(const Selection *selection, const Recipe *recipe,
                                   const Number *values) {
  Store *store = selection->store;
  const bool mixed = selection->relation_count > 1;
  Keyed *order = STORE_ARRAY(store, Keyed, mixed ? selection->count : 0);
  if (!order || !store_charge(store, mixed ? STEPS_PER_SORTED_EDGE * selection->count : 0)) {
    return NULL;
  }
  for (size_t i = 0; mixed && i < selection->count; i++) {
    order[i] = (Keyed){selection->edges[i].at[SUBJECT], i};
  }
  sort_keyed(order, mixed ? selection->count : 0);
  const Number one = number_of(store->exact, 1);
  uint32_t subject = NONE;
  for (size_t i = 0; i < selection->count; i++) {
    const size_t index = mixed ? order[i].value : i;
    const Edge *edge = &selection->edges[index];
    if (edge->at[SUBJECT] != subject) {
      store_finish_row(store, subject);
      subject = edge->at[SUBJECT];
    }
    accumulate(store->exact, &store->sums, edge->at[OBJECT], values[index], one);
  }
  store_finish_row(store, subject);
  return store_finish_matrix(store, recipe);
}

static const Factor *gather_vector(const Selection *selection, const Recipe *recipe,
                                   const Number *values) {
  Store *store = selection->store;
  const uint32_t *fixed = selection->pattern->buckets;
  const int position = fixed[SUBJECT] == NONE ? SUBJECT : OBJECT;
  const Number one = number_of(store->exact, 1);
  for (size_t i = 0; i < selection->count; i++) {
    accumulate(store->exact, &store->sums, selection->edges[i].at[position], values[i], one);
  }
  return store_finish_vector(store, recipe);
}

const Factor *block_factor(Store *store, const BlockPattern *pattern) {
  const Summary *summary = store->summary;
  const uint32_t *fixed = pattern->buckets;
  const Recipe recipe = {
      {pattern->polynomial},
      {fixed[SUBJECT], fixed[PREDICATE], fixed[OBJECT], pattern->predicate_exponent, pattern->loop},
      MADE_FROM_EDGES};
  const Factor *known = store_find(store, &recipe);
  if (known) {
    return known;
  }
  Selection selection = {.store = store,
                         .pattern = pattern,
                         .relations = summary->relations,
                         .relation_count = summary->relation_count,
                         .direction = fixed[SUBJECT] == NONE && fixed[OBJECT] != NONE ? IN : OUT};
  if (fixed[PREDICATE] != NONE) {
    const uint32_t index = summary->relation_of[fixed[PREDICATE]];
    selection.relations += index == NONE ? 0 : index;
    selection.relation_count = index != NONE;
  }
  const bool is_matrix = fixed[SUBJECT] == NONE && fixed[OBJECT] == NONE && !pattern->loop;
  if (is_matrix && pattern->polynomial->order == 1 && fixed[PREDICATE] != NONE &&
      selection.relation_count && !store->exact) {
    const Factor *matrix = borrow_matrix(store, &recipe, selection.relations, OUT);
    matrix_pair_up(store, matrix, borrow_matrix(store, NULL, selection.relations, IN));
    return matrix;
  }
  Number *values = select_edges(&selection) ? STORE_ARRAY(store, Number, selection.count) : NULL;
  if (!values || !edge_values(store, pattern->polynomial, pattern->predicate_exponent,
                              selection.edges, selection.count, values)) {
    return NULL;
  }
  return is_matrix ? gather_matrix(&selection, &recipe, values)
                   : gather_vector(&selection, &recipe, values);
}
