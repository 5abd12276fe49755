/* Passes messages up a tree of vertices: the sum-product algorithm, over buckets. A term's triples
 * lead to buckets independently, and their number follows the degree statistics of its bucket. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_PROPAGATE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_PROPAGATE_H

#include "estimator/from_summary/pattern/model/buckets.h"

/* Counts saturate here, so that a product is never infinity times 0. */
#define LARGEST_COUNT 1e290

static inline double saturate(double count) {
  return count < LARGEST_COUNT ? count : LARGEST_COUNT;
}

/* A row of densities times the totals that the model holds for the far buckets. */
static inline Contribution sum_row(const Model *model, const EdgeMatrix *matrix, uint32_t row) {
  Contribution sum = {0, 0};
  for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
    const Contribution far = model->dense[matrix->columns[edge]];
    sum.count += matrix->densities[edge] * far.count;
    sum.chance += matrix->densities[edge] * far.chance;
  }
  return sum;
}

/* Sets the messages of a variable and of those below it. Theirs cover the buckets that can be
 * reached from above; a bare end has none. */
rdfcard_status propagate(const Propagation *propagation, uint32_t variable);

/* The same for the far end of a half-edge whose near end has its message. */
rdfcard_status propagate_beyond(const Propagation *propagation, const HalfEdge *half);

/* The true number of loops over what the densities make of it. */
double half_loop_boost(const Model *model, const HalfEdge *half);

#endif
