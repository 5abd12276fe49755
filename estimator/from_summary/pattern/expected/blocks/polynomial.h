/* What a block of atoms contributes on one summary edge, as a polynomial with integer coefficients.
 *
 * Drawing w of s triples has the moments of independent draws at a random rate P, with mean
 * p = w/s. The polynomial is in p, the central moments of P, and the inverse sizes of the edge's
 * buckets. In these variables the large parts of a cumulant cancel on paper, not in doubles. See
 * docs/expected.md. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_POLYNOMIAL_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_POLYNOMIAL_H

#include "base/arena.h"
#include "base/map.h"
#include "rdf/graph.h"

/* The most atoms in a block. Up to here exponents fit four bits, and coefficients 64. */
enum {
  LARGEST_BLOCK = 12
};

/* Variable k - 1 is the central moment of order k, for k from 2. */
enum {
  VARIABLE_DENSITY = 0,
  VARIABLE_INVERSE_SIZE = LARGEST_BLOCK, /* and the next two, by position */
  VARIABLE_COUNT = LARGEST_BLOCK + POSITIONS,
};

/* Sixteen counters of four bits: the exponents of a monomial, or the numbers of a block's parts of
 * each size (counter k - 1 for size k). Adding words adds their counters. */
typedef uint64_t Nibbles;

static inline Nibbles nibble_unit(unsigned index) {
  return (Nibbles)1 << (4 * index);
}

static inline unsigned nibble_at(Nibbles nibbles, unsigned index) {
  return (unsigned)(nibbles >> (4 * index)) & 15;
}

typedef struct {
  int64_t coefficient;
  Nibbles exponents;
} Monomial;

typedef struct {
  const Monomial *terms;
  uint32_t count;
  uint32_t order; /* the atoms in the block */
} Polynomial;

/* Gathers like terms. All zeros is an empty sum. */
typedef struct {
  Map places;
  VECTOR(Monomial) terms;
} PolynomialSum;

/* Adds factor * polynomial. Gives RDFCARD_ERR_LIMIT on overflow. */
rdfcard_status polynomial_add(PolynomialSum *sum, Monomial factor, const Polynomial *polynomial);

/* Moves the sum into the arena and empties it. */
const Polynomial *polynomial_finish(PolynomialSum *sum, uint32_t order, Arena *arena);

void polynomial_sum_clear(PolynomialSum *sum);
void polynomial_sum_free(PolynomialSum *sum);

/* The cumulants computed so far; they depend on no query. All zeros is an empty table. */
typedef struct {
  Arena arena;
  Map places;
  VECTOR(const Polynomial *) known;
} Cumulants;

/* The coefficient c of a block whose atoms fall into parts of the given sizes, where the atoms of a
 * part are one triple. */
rdfcard_status cumulant_of_shape(Cumulants *cumulants, Nibbles shape, const Polynomial **cumulant);

void cumulants_free(Cumulants *cumulants);

#endif
