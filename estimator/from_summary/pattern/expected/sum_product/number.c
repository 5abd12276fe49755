#include "estimator/from_summary/pattern/expected/sum_product/number.h"

Rationals *rationals_new(uint64_t work_limit) {
  Rationals *rationals = NEW_ZEROED(Rationals, 1);
  if (rationals) {
    rationals->work_limit = work_limit;
    mpq_inits(rationals->spare, rationals->scratch, NULL);
  }
  return rationals;
}

mpq_ptr rationals_take(Rationals *rationals) {
  if (rationals->used == rationals->pool.count) {
    mpq_ptr fresh = malloc(sizeof(mpq_t));
    if (!fresh || VECTOR_PUSH(rationals->pool, fresh) != RDFCARD_OK) {
      free(fresh);
      rationals->failed = true;
      return rationals->spare;
    }
    mpq_init(fresh);
  }
  return rationals->pool.items[rationals->used++];
}

void rationals_free(Rationals *rationals) {
  if (!rationals) {
    return;
  }
  for (size_t i = 0; i < rationals->pool.count; i++) {
    mpq_clear(rationals->pool.items[i]);
    free(rationals->pool.items[i]);
  }
  VECTOR_FREE(rationals->pool);
  mpq_clears(rationals->spare, rationals->scratch, NULL);
  free(rationals);
}
