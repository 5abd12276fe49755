/* Numbers that are doubles or GMP rationals, so that one algorithm serves both. The branch between
 * them always goes the same way, and costs little. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_NUMBER_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_NUMBER_H

#include "base/memory.h"

#include <gmp.h>

typedef union {
  double real;
  mpq_ptr ratio;
} Number;

/* The rationals in use are the first `used` of the pool; lowering that releases the rest. */
typedef struct {
  VECTOR(mpq_ptr) pool;
  size_t used;
  mpq_t spare; /* given out when the pool cannot grow */
  mpq_t scratch;
  bool failed;
  uint64_t work; /* in about nanoseconds */
  uint64_t work_limit;
} Rationals;

Rationals *rationals_new(uint64_t work_limit);
mpq_ptr rationals_take(Rationals *rationals);
void rationals_free(Rationals *rationals);

/* From then on, arithmetic is left undone, and its results mean nothing. */
static inline bool rationals_are_spent(const Rationals *rationals) {
  return rationals->work > rationals->work_limit;
}

/* Accounts for an operation, whose greatest common divisors take quadratic time. */
static inline bool rationals_afford(Rationals *rationals, mpq_srcptr a, mpq_srcptr b) {
  const uint64_t first = mpz_size(mpq_numref(a)) + mpz_size(mpq_denref(a));
  const uint64_t second = mpz_size(mpq_numref(b)) + mpz_size(mpq_denref(b));
  rationals->work += 60 + 25 * (first + second) + 2 * first * second;
  return !rationals_are_spent(rationals);
}

/* Everywhere below, `exact` is NULL for doubles. */

static inline Number number_power(Rationals *exact, uint64_t base, uint32_t exponent) {
  if (exact) {
    mpq_ptr power = rationals_take(exact);
    mpq_set_ui(power, 1, 1);
    mpz_ui_pow_ui(mpq_numref(power), base, exponent);
    return (Number){.ratio = power};
  }
  double power = 1;
  while (exponent--) {
    power *= (double)base;
  }
  return (Number){.real = power};
}

static inline Number number_of(Rationals *exact, uint64_t value) {
  return number_power(exact, value, 1);
}

static inline Number number_multiply(Rationals *exact, Number a, Number b) {
  if (!exact) {
    return (Number){.real = a.real * b.real};
  }
  mpq_ptr product = rationals_take(exact);
  if (rationals_afford(exact, a.ratio, b.ratio)) {
    mpq_mul(product, a.ratio, b.ratio);
  }
  return (Number){.ratio = product};
}

/* Changes `sum` in place, so it must not be shared. */
static inline void number_add_product(Rationals *exact, Number *sum, Number a, Number b) {
  if (!exact) {
    sum->real += a.real * b.real;
  } else if (rationals_afford(exact, a.ratio, b.ratio) &&
             rationals_afford(exact, sum->ratio, exact->scratch)) {
    mpq_mul(exact->scratch, a.ratio, b.ratio);
    mpq_add(sum->ratio, sum->ratio, exact->scratch);
  }
}

static inline double number_to_double(const Rationals *exact, Number number) {
  return exact ? mpq_get_d(number.ratio) : number.real;
}

#endif
