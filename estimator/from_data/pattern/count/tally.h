/* Natural numbers in GMP limbs that we allocate, since GMP's own allocation aborts on failure.
 * Nearly all fit one limb, so that case is inline. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_COUNT_TALLY_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_COUNT_TALLY_H

#include "base/memory.h"

#include <gmp.h>

/* The top limb is not 0, unless it is the only one. The caller provides room for each result, and
 * for one limb more. */
typedef struct {
  mp_limb_t *limbs;
  size_t size;
} Tally;

static inline void tally_set(Tally *tally, uint64_t value) {
  tally->limbs[0] = value;
  tally->size = 1;
}

static inline bool tally_is_zero(Tally tally) {
  return tally.size == 1 && tally.limbs[0] == 0;
}

static inline void tally_add(Tally *sum, Tally term) {
  mp_limb_t small = 0;
  if (sum->size + term.size == 2 && !__builtin_add_overflow(sum->limbs[0], term.limbs[0], &small)) {
    sum->limbs[0] = small;
    return;
  }
  while (sum->size < term.size) {
    sum->limbs[sum->size++] = 0;
  }
  sum->limbs[sum->size] =
      mpn_add(sum->limbs, sum->limbs, (mp_size_t)sum->size, term.limbs, (mp_size_t)term.size);
  sum->size += sum->limbs[sum->size] != 0;
}

/* `spare` has as much room as `product`; the two may trade their limbs. */
static inline void tally_multiply(Tally *product, Tally factor, Tally *spare) {
  mp_limb_t small = 0;
  if (product->size + factor.size == 2 &&
      !__builtin_mul_overflow(product->limbs[0], factor.limbs[0], &small)) {
    product->limbs[0] = small;
    return;
  }
  memset(spare->limbs, 0, product->size * sizeof(mp_limb_t));
  for (size_t i = 0; i < factor.size; i++) {
    spare->limbs[product->size + i] =
        mpn_addmul_1(spare->limbs + i, product->limbs, (mp_size_t)product->size, factor.limbs[i]);
  }
  spare->size = product->size + factor.size;
  while (spare->size > 1 && !spare->limbs[spare->size - 1]) {
    spare->size--;
  }
  SWAP(Tally, *product, *spare);
}

/* The digits, which the caller frees; NULL when out of memory. Destroys the tally. */
static inline char *tally_to_decimal(Tally tally) {
  const size_t room = 20 * tally.size + 1;
  char *text = NEW_ZEROED(char, room);
  if (!text) {
    return NULL;
  }
  char *first = text + room - 1;
  do {
    *--first = (char)('0' + mpn_divrem_1(tally.limbs, 0, tally.limbs, (mp_size_t)tally.size, 10));
    tally.size -= tally.size > 1 && !tally.limbs[tally.size - 1];
  } while (!tally_is_zero(tally));
  return memmove(text, first, strlen(first) + 1);
}

#endif
