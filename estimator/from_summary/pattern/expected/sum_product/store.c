#include "estimator/from_summary/pattern/expected/sum_product/store.h"

enum {
  SLOT_BITS = 16,
  TRIMMED_ABOVE = 48 << 20,
  MOST_BYTES = 192 << 20,
  KEPT_BETWEEN_QUERIES = 16 << 20,
  BYTES_PER_RATIONAL = 64,
  STEPS_PER_LOOKUP = 20,
  STEPS_PER_FACTOR = 60,
};

rdfcard_status store_init(Store *store, const Summary *summary) {
  const uint32_t buckets = summary->bucket_count;
  *store = (Store){.summary = summary,
                   .slots = NEW_ZEROED(Factor *, (size_t)1 << SLOT_BITS),
                   .identity = NEW_ARRAY(uint32_t, buckets),
                   .places = {NEW_ARRAY(uint32_t, buckets), NEW_ARRAY(uint32_t, buckets)},
                   .sums = {NEW_ARRAY(uint32_t, buckets), NEW_ARRAY(uint32_t, buckets),
                            NEW_ARRAY(Number, buckets), 0}};
  TRY_MEMORY(store->slots && store->identity && store->places[0] && store->places[1] &&
             store->sums.places && store->sums.buckets && store->sums.values);
  for (uint32_t bucket = 0; bucket < buckets; bucket++) {
    store->identity[bucket] = bucket;
    store->places[0][bucket] = store->places[1][bucket] = store->sums.places[bucket] = NONE;
  }
  return RDFCARD_OK;
}

static void free_drafts(Store *store) {
  VECTOR_FREE(store->draft_rows);
  VECTOR_FREE(store->draft_starts);
  VECTOR_FREE(store->draft_columns);
  VECTOR_FREE(store->draft_values);
}

void store_free(Store *store) {
  arena_free(&store->arena);
  free(store->slots);
  free(store->identity);
  free(store->places[0]);
  free(store->places[1]);
  free(store->sums.places);
  free(store->sums.buckets);
  free(store->sums.values);
  free_drafts(store);
}

static Factor **slot_of(const Store *store, const Recipe *recipe) {
  uint64_t words[sizeof *recipe / sizeof(uint64_t)];
  memcpy(words, recipe, sizeof words);
  uint64_t hash = 0;
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    hash = (hash << 23 | hash >> 41) + words[i] * GOLDEN_RATIO_64;
  }
  return &store->slots[hash_mix(hash) >> (64 - SLOT_BITS)];
}

StoreMark store_mark(const Store *store) {
  return (StoreMark){arena_mark(&store->arena), store->newest,
                     store->exact ? store->exact->used : 0};
}

void store_release(Store *store, StoreMark mark) {
  for (; store->newest != mark.newest; store->newest = store->newest->older) {
    *slot_of(store, &store->newest->recipe) = store->newest->next_in_slot;
  }
  arena_release(&store->arena, mark.arena);
  if (store->exact) {
    store->exact->used = mark.rationals;
  }
}

void store_restart(Store *store, Rationals *exact, uint64_t work_limit) {
  store->exact = exact;
  store_release(store, (StoreMark){0});
  arena_reset(&store->arena, KEPT_BETWEEN_QUERIES);
  if (store->draft_values.capacity > KEPT_BETWEEN_QUERIES / sizeof(Number)) {
    free_drafts(store);
  }
  store->work = 0;
  store->work_limit = work_limit;
  store->status = RDFCARD_OK;
}

static size_t bytes_in_use(const Store *store) {
  return store->arena.top.used + store->draft_values.count * 12 +
         (store->exact ? store->exact->used * BYTES_PER_RATIONAL : 0);
}

/* Rationals are a tool for study rather than for servers, and get more room. */
static size_t allowance(const Store *store, size_t bytes) {
  return store->exact ? 8 * bytes : bytes;
}

void store_trim(Store *store) {
  if (bytes_in_use(store) > allowance(store, TRIMMED_ABOVE)) {
    store_release(store, (StoreMark){0});
  }
}

static bool refuse(Store *store, rdfcard_status status) {
  if (store->status == RDFCARD_OK || store->status == RDFCARD_ERR_LIMIT) {
    store->status = status;
  }
  return false;
}

bool store_charge(Store *store, uint64_t steps) {
  if (store->exact && store->exact->failed) {
    return refuse(store, RDFCARD_ERR_MEMORY);
  }
  if (guard_check(store->guard) != RDFCARD_OK) {
    return refuse(store, RDFCARD_ERR_CANCELLED);
  }
  if (store->status != RDFCARD_OK || (store->exact && rationals_are_spent(store->exact)) ||
      store->work > store->work_limit || steps > store->work_limit - store->work ||
      bytes_in_use(store) > allowance(store, MOST_BYTES)) {
    return refuse(store, RDFCARD_ERR_LIMIT);
  }
  store->work += steps;
  return true;
}

void *store_array(Store *store, size_t count, size_t item_size) {
  void *array = arena_array(&store->arena, count, item_size);
  if (!array) {
    refuse(store, RDFCARD_ERR_MEMORY);
  }
  return array;
}

const Factor *store_find(Store *store, const Recipe *recipe) {
  store->work += STEPS_PER_LOOKUP;
  const Factor *factor = *slot_of(store, recipe);
  while (factor && memcmp(&factor->recipe, recipe, sizeof *recipe) != 0) {
    factor = factor->next_in_slot;
  }
  return factor;
}

const Factor *store_add(Store *store, const Recipe *recipe, Factor factor) {
  Factor *kept = store->status == RDFCARD_OK ? STORE_ARRAY(store, Factor, 1) : NULL;
  if (!kept) {
    return NULL;
  }
  store->work += STEPS_PER_FACTOR;
  *kept = factor;
  if (recipe) {
    Factor **slot = slot_of(store, recipe);
    kept->recipe = *recipe;
    kept->next_in_slot = *slot;
    kept->older = store->newest;
    *slot = store->newest = kept;
  }
  return kept;
}

static const void *keep(Store *store, const void *items, size_t count, size_t item_size) {
  void *copy = store->status == RDFCARD_OK ? store_array(store, count, item_size) : NULL;
  return copy && count ? memcpy(copy, items, count * item_size) : copy;
}

static void clear_sums(Accumulator *sums) {
  for (uint32_t i = 0; i < sums->count; i++) {
    sums->places[sums->buckets[i]] = NONE;
  }
  sums->count = 0;
}

const Factor *store_finish_vector(Store *store, const Recipe *recipe) {
  Accumulator *sums = &store->sums;
  const Factor vector = {.count = sums->count,
                         .columns = keep(store, sums->buckets, sums->count, sizeof(uint32_t)),
                         .values = keep(store, sums->values, sums->count, sizeof(Number))};
  store->work += 2 * (uint64_t)sums->count;
  clear_sums(sums);
  return store_add(store, recipe, vector);
}

static rdfcard_status append_row(Store *store, uint32_t bucket) {
  const Accumulator *sums = &store->sums;
  const size_t start = store->draft_values.count;
  TRY(VECTOR_PUSH(store->draft_rows, bucket));
  TRY(VECTOR_PUSH(store->draft_starts, (uint32_t)start));
  TRY(VECTOR_RESERVE(store->draft_columns, start + sums->count));
  TRY(VECTOR_RESERVE(store->draft_values, start + sums->count));
  memcpy(store->draft_columns.items + start, sums->buckets, sums->count * sizeof(uint32_t));
  memcpy(store->draft_values.items + start, sums->values, sums->count * sizeof(Number));
  store->draft_values.count += sums->count;
  return RDFCARD_OK;
}

void store_finish_row(Store *store, uint32_t bucket) {
  if (store->sums.count && store_charge(store, 10 + 5 * (uint64_t)store->sums.count) &&
      append_row(store, bucket) != RDFCARD_OK) {
    refuse(store, RDFCARD_ERR_MEMORY);
  }
  clear_sums(&store->sums);
}

static uint32_t count_columns(Accumulator *seen, const uint32_t *columns, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (seen->places[columns[i]] == NONE) {
      seen->places[columns[i]] = 0;
      seen->buckets[seen->count++] = columns[i];
    }
  }
  const uint32_t distinct = seen->count;
  clear_sums(seen);
  return distinct;
}

const Factor *store_finish_matrix(Store *store, const Recipe *recipe) {
  const size_t count = store->draft_values.count;
  const size_t rows = store->draft_rows.count;
  if (VECTOR_PUSH(store->draft_starts, (uint32_t)count) != RDFCARD_OK) {
    refuse(store, RDFCARD_ERR_MEMORY);
  }
  const Factor matrix = {
      .count = (uint32_t)count,
      .row_count = (uint32_t)rows,
      .column_count = count_columns(&store->sums, store->draft_columns.items, count),
      .rows = keep(store, store->draft_rows.items, rows, sizeof(uint32_t)),
      .starts = keep(store, store->draft_starts.items, rows + 1, sizeof(uint32_t)),
      .columns = keep(store, store->draft_columns.items, count, sizeof(uint32_t)),
      .values = keep(store, store->draft_values.items, count, sizeof(Number))};
  store->draft_rows.count = store->draft_starts.count = store->draft_values.count = 0;
  return store_add(store, recipe, matrix);
}
