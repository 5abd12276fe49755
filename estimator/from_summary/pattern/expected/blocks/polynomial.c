#include "estimator/from_summary/pattern/expected/blocks/polynomial.h"

/* Marks the key of a joint moment; a cumulant's key is its shape. */
#define MOMENT_KEY nibble_unit(15)

/* A polynomial in the rate P alone. */
typedef struct {
  int64_t of_power[LARGEST_BLOCK + 2];
} RatePolynomial;

rdfcard_status polynomial_add(PolynomialSum *sum, Monomial factor, const Polynomial *polynomial) {
  for (const Monomial *term = polynomial->terms; term < polynomial->terms + polynomial->count;
       term++) {
    const Nibbles exponents = factor.exponents + term->exponents;
    uint64_t *place = map_insert(&sum->places, exponents);
    TRY_MEMORY(place);
    if (!*place) {
      TRY(VECTOR_PUSH(sum->terms, (Monomial){0, exponents}));
      *place = sum->terms.count;
    }
    int64_t *total = &sum->terms.items[*place - 1].coefficient;
    int64_t product = 0;
    if (__builtin_mul_overflow(factor.coefficient, term->coefficient, &product) ||
        __builtin_add_overflow(*total, product, total)) {
      return RDFCARD_ERR_LIMIT;
    }
  }
  return RDFCARD_OK;
}

const Polynomial *polynomial_finish(PolynomialSum *sum, uint32_t order, Arena *arena) {
  Polynomial *polynomial = ARENA_ARRAY(arena, Polynomial, 1);
  Monomial *terms = ARENA_ARRAY(arena, Monomial, sum->terms.count);
  if (!polynomial || !terms) {
    return NULL;
  }
  *polynomial = (Polynomial){.terms = terms, .order = order};
  for (size_t i = 0; i < sum->terms.count; i++) {
    if (sum->terms.items[i].coefficient) {
      terms[polynomial->count++] = sum->terms.items[i];
    }
  }
  polynomial_sum_clear(sum);
  return polynomial;
}

void polynomial_sum_clear(PolynomialSum *sum) {
  map_clear(&sum->places);
  sum->terms.count = 0;
}

void polynomial_sum_free(PolynomialSum *sum) {
  map_free(&sum->places);
  VECTOR_FREE(sum->terms);
}

static int64_t binomial(unsigned n, unsigned k) {
  int64_t value = 1;
  for (unsigned i = 0; i < k; i++) {
    value = value * (n - i) / (i + 1);
  }
  return value;
}

/* The cumulant of one draw at rate P: the first is P, and the next is P (1 - P) times the
 * derivative of the last. */
static RatePolynomial bernoulli_cumulant(unsigned order) {
  RatePolynomial cumulant = {{0, 1}};
  for (unsigned reached = 1; reached < order; reached++) {
    for (unsigned power = reached + 1; power > 0; power--) {
      cumulant.of_power[power] =
          power * cumulant.of_power[power] - (power - 1) * cumulant.of_power[power - 1];
    }
  }
  return cumulant;
}

static RatePolynomial multiply(RatePolynomial a, RatePolynomial b) {
  RatePolynomial product = {0};
  for (unsigned i = 0; i <= LARGEST_BLOCK; i++) {
    for (unsigned j = 0; i + j <= LARGEST_BLOCK; j++) {
      product.of_power[i + j] += a.of_power[i] * b.of_power[j];
    }
  }
  return product;
}

static uint32_t shape_order(Nibbles shape) {
  uint32_t order = 0;
  for (unsigned size = 1; size <= LARGEST_BLOCK; size++) {
    order += size * nibble_at(shape, size - 1);
  }
  return order;
}

/* The mean of the product of the parts' Bernoulli cumulants, with P expanded around p. */
static rdfcard_status add_moment(PolynomialSum *sum, Nibbles shape) {
  RatePolynomial product = {{1}};
  for (unsigned size = 1; size <= LARGEST_BLOCK; size++) {
    for (unsigned part = 0; part < nibble_at(shape, size - 1); part++) {
      product = multiply(product, bernoulli_cumulant(size));
    }
  }
  for (unsigned power = 0; power <= LARGEST_BLOCK; power++) {
    for (unsigned order = 0; order <= power && product.of_power[power]; order += order ? 1 : 2) {
      const Monomial term = {binomial(power, order),
                             (power - order) + (order ? nibble_unit(order - 1) : 0)};
      TRY(polynomial_add(sum, (Monomial){product.of_power[power], 0}, &(Polynomial){&term, 1, 0}));
    }
  }
  return RDFCARD_OK;
}

/* Steps through the sub-multisets of `whole`; false after the last. */
static bool next_submultiset(Nibbles *subset, Nibbles whole) {
  for (unsigned index = 0; index < LARGEST_BLOCK; index++) {
    if (nibble_at(*subset, index) < nibble_at(whole, index)) {
      *subset += nibble_unit(index);
      return true;
    }
    *subset -= nibble_at(*subset, index) * nibble_unit(index);
  }
  return false;
}

/* A joint moment is the sum, over the sets that hold the first part, of the set's cumulant times
 * the moment of the rest. This subtracts all of those but the whole. */
static rdfcard_status subtract_lower_cumulants(Cumulants *cumulants, PolynomialSum *sum,
                                               Nibbles shape) {
  const Nibbles first = nibble_unit((unsigned)__builtin_ctzll(shape) / 4);
  const Nibbles others = shape - first;
  for (Nibbles chosen = 0; chosen != others; next_submultiset(&chosen, others)) {
    int64_t ways = 1;
    for (unsigned index = 0; index < LARGEST_BLOCK; index++) {
      ways *= binomial(nibble_at(others, index), nibble_at(chosen, index));
    }
    const Polynomial *lower = NULL;
    const Polynomial *rest = NULL;
    TRY(cumulant_of_shape(cumulants, first + chosen, &lower));
    TRY(cumulant_of_shape(cumulants, MOMENT_KEY | (others - chosen), &rest));
    for (uint32_t i = 0; i < lower->count; i++) {
      const Monomial factor = {-ways * lower->terms[i].coefficient, lower->terms[i].exponents};
      TRY(polynomial_add(sum, factor, rest));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status derive(Cumulants *cumulants, PolynomialSum *sum, Nibbles key) {
  TRY(add_moment(sum, key & ~MOMENT_KEY));
  TRY(key & MOMENT_KEY ? RDFCARD_OK : subtract_lower_cumulants(cumulants, sum, key));
  const Polynomial *polynomial = polynomial_finish(sum, shape_order(key), &cumulants->arena);
  TRY_MEMORY(polynomial);
  TRY(VECTOR_PUSH(cumulants->known, polynomial));
  uint64_t *place = map_insert(&cumulants->places, key);
  TRY_MEMORY(place);
  *place = cumulants->known.count - 1;
  return RDFCARD_OK;
}

rdfcard_status cumulant_of_shape(Cumulants *cumulants, Nibbles shape, const Polynomial **cumulant) {
  if (!map_find(&cumulants->places, shape)) {
    PolynomialSum sum = {0};
    const rdfcard_status status = derive(cumulants, &sum, shape);
    polynomial_sum_free(&sum);
    TRY(status);
  }
  *cumulant = cumulants->known.items[map_probe(&cumulants->places, shape)->value];
  return RDFCARD_OK;
}

void cumulants_free(Cumulants *cumulants) {
  arena_free(&cumulants->arena);
  map_free(&cumulants->places);
  VECTOR_FREE(cumulants->known);
}
