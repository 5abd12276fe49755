/* The factor of a block of atoms: its polynomial on the summary edges that the block can map to. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_BLOCK_FACTOR_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_BLOCK_FACTOR_H

#include "estimator/from_summary/pattern/expected/blocks/polynomial.h"
#include "estimator/from_summary/pattern/expected/sum_product/store.h"

typedef struct {
  const Polynomial *polynomial;
  uint32_t buckets[POSITIONS]; /* NONE where the position is free */
  uint32_t predicate_exponent; /* a free predicate is summed out with this power of its size */
  bool loop;                   /* a free subject and a free object share their bucket */
} BlockPattern;

/* A matrix from subject to object if both are free and no loop, a scalar if both are fixed, and
 * otherwise a vector. NULL if the store refuses. */
const Factor *block_factor(Store *store, const BlockPattern *pattern);

#endif
