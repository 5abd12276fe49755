/* The value of a block's polynomial on summary edges. */
#ifndef RDFCARD_ESTIMATOR_EXPECTED_EDGE_VALUES_H
#define RDFCARD_ESTIMATOR_EXPECTED_EDGE_VALUES_H

#include "estimator/algebra/store.h"
#include "estimator/expected/polynomial.h"

/* Fills in a value for each edge, times size(predicate)^predicate_exponent. False if the store
 * refuses. */
bool edge_values(Store *store, const Polynomial *polynomial, uint32_t predicate_exponent,
                 const Edge *edges, size_t count, Number *values);

#endif
