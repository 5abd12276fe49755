#include "estimator/from_summary/pattern/expected/sum_product/kernels.h"

/* Notes the place of each bucket in a list, until forget_places. */
static const uint32_t *note_places(uint32_t *places, const uint32_t *buckets, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    places[buckets[i]] = i;
  }
  return places;
}

static void forget_places(uint32_t *places, const uint32_t *buckets, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    places[buckets[i]] = NONE;
  }
}

static uint32_t entries_to_note(const Factor *vector) {
  return vector->complete ? 0 : vector->count;
}

static const uint32_t *open_vector(Store *store, const Factor *vector) {
  return vector->complete ? store->identity
                          : note_places(store->places[0], vector->columns, vector->count);
}

static void close_vector(Store *store, const Factor *vector) {
  forget_places(store->places[0], vector->columns, entries_to_note(vector));
}

static uint32_t row_length(const Factor *matrix, uint32_t row) {
  return matrix->starts[row + 1] - matrix->starts[row];
}

static const Factor *weigh(Store *store, const Factor *vector, uint32_t exponent) {
  const Recipe recipe = {{vector}, {exponent}, MADE_BY_WEIGHING};
  const Factor *known = store_find(store, &recipe);
  Factor result = {
      .count = store->summary->bucket_count, .columns = store->identity, .complete = true};
  if (vector) {
    result = (Factor){.count = vector->count, .columns = vector->columns};
  }
  if (known || !store_charge(store, (uint64_t)result.count * (2 + exponent / 2))) {
    return known;
  }
  Number *values = STORE_ARRAY(store, Number, result.count);
  for (uint32_t i = 0; values && i < result.count; i++) {
    values[i] =
        number_power(store->exact, store->summary->bucket_sizes[result.columns[i]], exponent);
    if (vector) {
      values[i] = number_multiply(store->exact, values[i], vector->values[i]);
    }
  }
  result.values = values;
  return store_add(store, &recipe, result);
}

const Factor *vector_of_sizes(Store *store, uint32_t exponent) {
  return weigh(store, NULL, exponent);
}

const Factor *vector_weigh(Store *store, const Factor *vector, uint32_t exponent) {
  return vector && exponent ? weigh(store, vector, exponent) : vector;
}

const Factor *vector_multiply(Store *store, const Factor *a, const Factor *c) {
  if (!a || !c) {
    return NULL;
  }
  if (c->count > a->count) {
    SWAP(const Factor *, a, c);
  }
  const Recipe recipe = {{a, c}, {0}, MADE_BY_MULTIPLYING};
  const Factor *known = store_find(store, &recipe);
  if (known || !store_charge(store, 2 * ((uint64_t)a->count + c->count))) {
    return known;
  }
  const uint32_t *places = open_vector(store, c);
  for (uint32_t i = 0; i < a->count; i++) {
    const uint32_t place = places[a->columns[i]];
    if (place != NONE) {
      accumulate(store->exact, &store->sums, a->columns[i], a->values[i], c->values[place]);
    }
  }
  close_vector(store, c);
  return store_finish_vector(store, &recipe);
}

const Factor *vector_total(Store *store, const Factor *vector, uint32_t exponent) {
  const Recipe recipe = {{vector}, {exponent}, MADE_BY_TOTALLING};
  const Factor *known = store_find(store, &recipe);
  if (known || !vector || !store_charge(store, (uint64_t)vector->count * (3 + exponent / 2))) {
    return known;
  }
  for (uint32_t i = 0; i < vector->count; i++) {
    const uint32_t size = store->summary->bucket_sizes[vector->columns[i]];
    accumulate(store->exact, &store->sums, 0, vector->values[i],
               number_power(store->exact, size, exponent));
  }
  return store_finish_vector(store, &recipe);
}

static void add_scaled_row(Rationals *exact, Accumulator *sums, const Factor *matrix, uint32_t row,
                           Number scale) {
  Accumulator local = *sums;
  for (uint32_t i = matrix->starts[row], end = matrix->starts[row + 1]; i < end; i++) {
    accumulate(exact, &local, matrix->columns[i], scale, matrix->values[i]);
  }
  sums->count = local.count;
}

static void add_row_product(Store *store, const Factor *matrix, uint32_t row,
                            const uint32_t *places, const Number *weights) {
  Rationals *exact = store->exact;
  uint32_t i = matrix->starts[row];
  const uint32_t end = matrix->starts[row + 1];
  while (i < end && places[matrix->columns[i]] == NONE) {
    i++;
  }
  if (i == end) {
    return;
  }
  accumulate(exact, &store->sums, matrix->rows[row], matrix->values[i],
             weights[places[matrix->columns[i]]]);
  Number sum = store->sums.values[store->sums.count - 1];
  while (++i < end) {
    const uint32_t place = places[matrix->columns[i]];
    if (place != NONE) {
      number_add_product(exact, &sum, matrix->values[i], weights[place]);
    }
  }
  store->sums.values[store->sums.count - 1] = sum;
}

const Factor *matrix_apply(Store *store, const Factor *matrix, Axis summed, const Factor *weights) {
  const Recipe recipe = {{matrix, weights}, {summed}, MADE_BY_APPLYING};
  const Factor *known = store_find(store, &recipe);
  if (known || !matrix || !weights ||
      !store_charge(store, 3 * (uint64_t)matrix->count / 2 + 5 * (uint64_t)matrix->row_count +
                               entries_to_note(weights))) {
    return known;
  }
  const uint32_t *places = open_vector(store, weights);
  for (uint32_t row = 0; row < matrix->row_count; row++) {
    if (summed == COLUMNS) {
      add_row_product(store, matrix, row, places, weights->values);
    } else if (places[matrix->rows[row]] != NONE) {
      add_scaled_row(store->exact, &store->sums, matrix, row,
                     weights->values[places[matrix->rows[row]]]);
    }
  }
  close_vector(store, weights);
  return store_finish_vector(store, &recipe);
}

static uint64_t composition_steps(const Factor *a, const uint32_t *weight_places, const Factor *b,
                                  const uint32_t *row_places) {
  uint64_t steps = 0;
  for (uint32_t i = 0; i < a->count; i++) {
    const uint32_t row = row_places[a->columns[i]];
    if (row != NONE && weight_places[a->columns[i]] != NONE) {
      steps += 6 + row_length(b, row);
    }
  }
  return steps;
}

const Factor *matrix_compose(Store *store, const Factor *a, const Factor *weights,
                             const Factor *b) {
  const Recipe recipe = {{a, weights, b}, {0}, MADE_BY_COMPOSING};
  const Factor *known = store_find(store, &recipe);
  if (known || !a || !weights || !b ||
      !store_charge(store, 3 * (uint64_t)a->count + b->row_count + entries_to_note(weights))) {
    return known;
  }
  Rationals *exact = store->exact;
  const uint32_t *weight_places = open_vector(store, weights);
  const uint32_t *row_places = note_places(store->places[1], b->rows, b->row_count);
  store_charge(store, composition_steps(a, weight_places, b, row_places));
  for (uint32_t row = 0; row < a->row_count && store->status == RDFCARD_OK; row++) {
    for (uint32_t i = a->starts[row]; i < a->starts[row + 1]; i++) {
      const uint32_t middle = a->columns[i];
      if (row_places[middle] != NONE && weight_places[middle] != NONE) {
        add_scaled_row(
            exact, &store->sums, b, row_places[middle],
            number_multiply(exact, a->values[i], weights->values[weight_places[middle]]));
      }
    }
    store_finish_row(store, a->rows[row]);
  }
  forget_places(store->places[1], b->rows, b->row_count);
  close_vector(store, weights);
  return store_finish_matrix(store, &recipe);
}

static void overlay_rows(Store *store, const Factor *a, uint32_t a_row, const Factor *b,
                         uint32_t b_row) {
  const uint32_t *b_columns = b->columns + b->starts[b_row];
  const Number *b_values = b->values + b->starts[b_row];
  const uint32_t *places = note_places(store->places[0], b_columns, row_length(b, b_row));
  for (uint32_t i = a->starts[a_row]; i < a->starts[a_row + 1]; i++) {
    if (places[a->columns[i]] != NONE) {
      accumulate(store->exact, &store->sums, a->columns[i], a->values[i],
                 b_values[places[a->columns[i]]]);
    }
  }
  forget_places(store->places[0], b_columns, row_length(b, b_row));
  store_finish_row(store, a->rows[a_row]);
}

const Factor *matrix_overlay(Store *store, const Factor *a, const Factor *b) {
  if (!a || !b) {
    return NULL;
  }
  if (b->count > a->count) {
    SWAP(const Factor *, a, b);
  }
  const Recipe recipe = {{a, b}, {0}, MADE_BY_OVERLAYING};
  const Factor *known = store_find(store, &recipe);
  if (known ||
      !store_charge(store, a->count + 3 * (uint64_t)b->count + 10 * (uint64_t)b->row_count)) {
    return known;
  }
  const uint32_t *row_places = note_places(store->places[1], b->rows, b->row_count);
  for (uint32_t row = 0; row < a->row_count; row++) {
    if (row_places[a->rows[row]] != NONE) {
      overlay_rows(store, a, row, b, row_places[a->rows[row]]);
    }
  }
  forget_places(store->places[1], b->rows, b->row_count);
  return store_finish_matrix(store, &recipe);
}

/* The store maps a recipe to a factor of its own, so a known transpose is held by a stand-in that
 * points to it. */
void matrix_pair_up(Store *store, const Factor *matrix, const Factor *transposed) {
  for (int turn = 0; turn < 2 && matrix && transposed; turn++) {
    const Recipe recipe = {{matrix}, {0}, MADE_BY_TRANSPOSING};
    store_add(store, &recipe, (Factor){.stands_for = transposed});
    SWAP(const Factor *, matrix, transposed);
  }
}

static const Factor *transpose(Store *store, const Factor *matrix) {
  uint32_t *rows = STORE_ARRAY(store, uint32_t, matrix->column_count);
  uint32_t *starts = STORE_ARRAY(store, uint32_t, (size_t)matrix->column_count + 2);
  uint32_t *columns = STORE_ARRAY(store, uint32_t, matrix->count);
  Number *values = STORE_ARRAY(store, Number, matrix->count);
  if (!rows || !starts || !columns || !values) {
    return NULL;
  }
  memset(starts, 0, ((size_t)matrix->column_count + 2) * sizeof *starts);
  uint32_t *places = store->places[0];
  uint32_t row_count = 0;
  for (uint32_t i = 0; i < matrix->count; i++) {
    if (places[matrix->columns[i]] == NONE) {
      places[matrix->columns[i]] = row_count;
      rows[row_count++] = matrix->columns[i];
    }
    starts[places[matrix->columns[i]] + 2]++;
  }
  for (uint32_t row = 1; row <= row_count; row++) {
    starts[row + 1] += starts[row];
  }
  for (uint32_t row = 0; row < matrix->row_count; row++) {
    for (uint32_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++) {
      const uint32_t target = starts[places[matrix->columns[i]] + 1]++;
      columns[target] = matrix->rows[row];
      values[target] = matrix->values[i];
    }
  }
  forget_places(places, rows, row_count);
  const Factor result = {.count = matrix->count,
                         .row_count = row_count,
                         .column_count = matrix->row_count,
                         .rows = rows,
                         .starts = starts,
                         .columns = columns,
                         .values = values};
  return store_add(store, NULL, result);
}

const Factor *matrix_transpose(Store *store, const Factor *matrix) {
  const Recipe recipe = {{matrix}, {0}, MADE_BY_TRANSPOSING};
  const Factor *known = store_find(store, &recipe);
  if (known) {
    return known->stands_for;
  }
  if (!matrix || !store_charge(store, 6 * (uint64_t)matrix->count)) {
    return NULL;
  }
  const Factor *transposed = transpose(store, matrix);
  matrix_pair_up(store, matrix, transposed);
  return transposed;
}

const Factor *matrix_row(Store *store, const Factor *matrix, uint32_t bucket) {
  if (!matrix || !store_charge(store, matrix->row_count / 2)) {
    return NULL;
  }
  Factor vector = {0};
  for (uint32_t row = 0; row < matrix->row_count && !vector.count; row++) {
    if (matrix->rows[row] == bucket) {
      vector = (Factor){.count = row_length(matrix, row),
                        .columns = matrix->columns + matrix->starts[row],
                        .values = matrix->values + matrix->starts[row]};
    }
  }
  return store_add(store, NULL, vector);
}
