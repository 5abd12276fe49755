/* Operations on factors. Each gives NULL when the store refuses it or when an operand is NULL, so
 * a chain of them needs one check. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_KERNELS_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_KERNELS_H

#include "estimator/from_summary/pattern/expected/sum_product/store.h"

typedef enum {
  ROWS,
  COLUMNS
} Axis;

static inline Axis other_axis(Axis axis) {
  return axis == ROWS ? COLUMNS : ROWS;
}

/* size(b)^exponent for every bucket b. */
const Factor *vector_of_sizes(Store *store, uint32_t exponent);

/* v(b) size(b)^exponent. */
const Factor *vector_weigh(Store *store, const Factor *vector, uint32_t exponent);

/* a(b) c(b). */
const Factor *vector_multiply(Store *store, const Factor *a, const Factor *c);

/* The scalar sum over b of v(b) size(b)^exponent. */
const Factor *vector_total(Store *store, const Factor *vector, uint32_t exponent);

/* The sum over one axis of the matrix times the weights: a vector over the other axis. */
const Factor *matrix_apply(Store *store, const Factor *matrix, Axis summed, const Factor *weights);

/* The sum over y of a(x, y) weights(y) b(y, z). */
const Factor *matrix_compose(Store *store, const Factor *a, const Factor *weights, const Factor *b);

/* a(x, y) b(x, y). */
const Factor *matrix_overlay(Store *store, const Factor *a, const Factor *b);

const Factor *matrix_transpose(Store *store, const Factor *matrix);

/* Records that two matrices are each other's transpose. */
void matrix_pair_up(Store *store, const Factor *matrix, const Factor *transposed);

/* The row of a bucket as a vector, which may be empty. */
const Factor *matrix_row(Store *store, const Factor *matrix, uint32_t bucket);

#endif
