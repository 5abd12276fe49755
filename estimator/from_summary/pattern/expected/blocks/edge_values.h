/* The value of a block's polynomial on summary edges. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_EDGE_VALUES_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_EDGE_VALUES_H

#include "estimator/from_summary/pattern/expected/blocks/polynomial.h"
#include "estimator/from_summary/pattern/expected/sum_product/store.h"

/* Fills in a value for each edge, times size(predicate)^predicate_exponent. False if the store
 * refuses. */
bool edge_values(Store *store, const Polynomial *polynomial, uint32_t predicate_exponent,
                 const Edge *edges, size_t count, Number *values);

#endif
