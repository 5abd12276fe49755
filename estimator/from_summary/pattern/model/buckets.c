#include "estimator/from_summary/pattern/model/buckets.h"

enum {
  NARROW_SHARE = 3 /* the far buckets are listed if fewer than one row in so many is left */
};

rdfcard_status half_reach(Model *model, const HalfEdge *half, TermList from, TermList *reached) {
  const EdgeMatrix *matrix = half->matrix;
  *reached = ALL_BUCKETS;
  if (from.count * NARROW_SHARE >= matrix->row_count) {
    return RDFCARD_OK;
  }
  uint32_t *buckets = ARENA_ARRAY(&model->arena, uint32_t, half->opposite->matrix->row_count + 1);
  TRY_MEMORY(buckets);
  uint32_t count = 0;
  for (size_t i = 0; i < from.count; i++) {
    const uint32_t row = matrix_find_row(matrix, from.items[i]);
    for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
      buckets[count] = matrix->columns[edge];
      count += model->slots[matrix->columns[edge]] == NONE;
      model->slots[matrix->columns[edge]] = 0;
    }
    model->work += matrix->starts[row + 1] - matrix->starts[row];
  }
  for (uint32_t i = 0; i < count; i++) {
    model->slots[buckets[i]] = NONE;
  }
  *reached = (TermList){buckets, count};
  return RDFCARD_OK;
}

static size_t keep_rows(const EdgeMatrix *shared, TermList buckets, uint32_t *restrict kept) {
  const EdgeMatrix matrix = *shared;
  size_t count = 0;
  for (size_t i = 0; i < buckets.count; i++) {
    kept[count] = buckets.items[i];
    count += matrix_find_row(&matrix, buckets.items[i]) != NONE;
  }
  return count;
}

rdfcard_status vertex_list_buckets(Model *model, const QueryVertex *vertex, TermList buckets,
                                   uint32_t **listed, uint32_t *count) {
  buckets = buckets.items
                ? buckets
                : (TermList){vertex->halves->matrix->rows, vertex->halves->matrix->row_count};
  FOR_HALF_EDGES (half, vertex) {
    TermList own = {half->matrix->rows, half->matrix->row_count};
    if (half->role == HALF_CONSTANT) {
      const Neighbours *known = NULL;
      TRY(model_neighbours(model, half->far, half_label(half->opposite), &known));
      own = (TermList){known->buckets, known->count};
    }
    buckets = own.count < buckets.count ? own : buckets;
  }
  uint32_t *lists[] = {ARENA_ARRAY(&model->arena, uint32_t, buckets.count),
                       ARENA_ARRAY(&model->arena, uint32_t, buckets.count)};
  TRY_MEMORY(lists[0] && lists[1]);
  const uint32_t *const first = buckets.items;
  FOR_HALF_EDGES (half, vertex) {
    if (half->matrix->rows != first) {
      SWAP(uint32_t *, lists[0], lists[1]);
      model->work += buckets.count;
      buckets = (TermList){lists[0], keep_rows(half->matrix, buckets, lists[0])};
    }
  }
  *listed =
      buckets.count ? memmove(lists[0], buckets.items, buckets.count * sizeof(uint32_t)) : lists[0];
  *count = (uint32_t)buckets.count;
  return RDFCARD_OK;
}
