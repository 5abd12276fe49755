/* Sparse vectors and matrices over buckets, each remembered by the recipe that made it. The many
 * sum-products of one query differ in few places, so most of their steps are found here. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_STORE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_STORE_H

#include "base/guard.h"
#include "estimator/from_summary/pattern/expected/sum_product/number.h"
#include "summary/summary.h"

typedef enum {
  MADE_FROM_EDGES,
  MADE_BY_WEIGHING,
  MADE_BY_MULTIPLYING,
  MADE_BY_TOTALLING,
  MADE_BY_APPLYING,
  MADE_BY_COMPOSING,
  MADE_BY_OVERLAYING,
  MADE_BY_TRANSPOSING,
} Operation;

typedef struct {
  const void *operands[3];
  uint32_t parameters[5];
  Operation operation;
} Recipe;

/* A vector has no rows. A scalar is a vector of one entry, or of none. An entry is present when
 * some assignment of buckets supports it, even if its value is 0. Nothing is sorted. */
typedef struct Factor {
  uint32_t count;
  uint32_t row_count;
  uint32_t column_count; /* distinct columns of a matrix */
  bool complete;         /* a vector whose entry i is bucket i, for every bucket */
  const uint32_t *rows;
  const uint32_t *starts;
  const uint32_t *columns;
  const Number *values;
  const struct Factor *stands_for; /* set only in a stand-in for a known transpose */

  Recipe recipe;
  struct Factor *next_in_slot;
  struct Factor *older;
} Factor;

/* Sums by bucket, in order of first appearance. */
typedef struct {
  uint32_t *places; /* by bucket; NONE if absent */
  uint32_t *buckets;
  Number *values;
  uint32_t count;
} Accumulator;

typedef struct {
  const Summary *summary;
  Guard *guard;
  Rationals *exact; /* NULL for doubles */
  uint64_t work;
  uint64_t work_limit;
  rdfcard_status status; /* why an operation gave NULL: LIMIT, MEMORY or CANCELLED */

  Arena arena;
  Factor **slots;
  Factor *newest;

  /* Scratch space, which every operation leaves as it found it. */
  uint32_t *identity; /* identity[bucket] == bucket */
  uint32_t *places[2];
  Accumulator sums;
  U32Vector draft_rows;
  U32Vector draft_starts;
  U32Vector draft_columns;
  VECTOR(Number) draft_values;
} Store;

typedef struct {
  ArenaMark arena;
  Factor *newest;
  size_t rationals;
} StoreMark;

/* Free the store also after a failure. */
rdfcard_status store_init(Store *store, const Summary *summary);
void store_free(Store *store);

/* Forgets everything, and starts to count work anew. */
void store_restart(Store *store, Rationals *exact, uint64_t work_limit);

/* Forgets everything if the store is large. No factor or number may be in use. */
void store_trim(Store *store);

StoreMark store_mark(const Store *store);
void store_release(Store *store, StoreMark mark);

/* Accounts for work that is about to be done. False, with the status set, if it may not be. */
bool store_charge(Store *store, uint64_t steps);

/* NULL, with the status set, if there is no room. */
void *store_array(Store *store, size_t count, size_t item_size);
#define STORE_ARRAY(store, type, count) ((type *)store_array((store), (count), sizeof(type)))

const Factor *store_find(Store *store, const Recipe *recipe);

/* Remembers a factor whose arrays live as long as the store's. Without a recipe it is only kept. */
const Factor *store_add(Store *store, const Recipe *recipe, Factor factor);

/* Building a vector: accumulate, then finish. */

static inline void accumulate(Rationals *exact, Accumulator *sums, uint32_t bucket, Number a,
                              Number b) {
  const uint32_t place = sums->places[bucket];
  if (place != NONE) {
    number_add_product(exact, &sums->values[place], a, b);
  } else {
    sums->places[bucket] = sums->count;
    sums->buckets[sums->count] = bucket;
    sums->values[sums->count++] = number_multiply(exact, a, b);
  }
}

const Factor *store_finish_vector(Store *store, const Recipe *recipe);

/* Building a matrix: accumulate and finish each row, then finish the matrix. */
void store_finish_row(Store *store, uint32_t bucket);
const Factor *store_finish_matrix(Store *store, const Recipe *recipe);

#endif
