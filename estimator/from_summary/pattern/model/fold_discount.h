/* A folded case counts the answers in which two edges take one triple. The case that keeps them
 * apart has some of those by chance, and the discount is the share that it does not have. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_FOLD_DISCOUNT_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_FOLD_DISCOUNT_H

#include "estimator/from_summary/pattern/model/half_edge.h"

/* For the edges of one row. */
typedef struct {
  double boost;
  uint32_t near_folds;
  uint32_t far_folds;
  const EdgeMatrix *back;
} FoldDiscount;

static inline bool half_is_folded(const HalfEdge *half) {
  return half->query_edge->folds[OUT] || half->query_edge->folds[IN];
}

static inline double not_by_chance(double density, double boost, uint32_t folds) {
  const double each = 1 - MIN(density * boost, 1);
  double all = folds ? each : 1;
  for (uint32_t i = 1; i < folds; i++) {
    all *= each;
  }
  return all;
}

static inline FoldDiscount fold_discount_of(const HalfEdge *half, uint32_t row) {
  const uint32_t *folds = half->query_edge->folds;
  return (FoldDiscount){half->matrix->degrees[row].boost, folds[half->direction],
                        folds[reverse(half->direction)], half->opposite->matrix};
}

static inline double discount_density(FoldDiscount discount, uint32_t column, double density) {
  double kept = not_by_chance(density, discount.boost, discount.near_folds);
  if (discount.far_folds) {
    const RowDegrees *far = &discount.back->degrees[matrix_find_row(discount.back, column)];
    kept *= not_by_chance(density, far->boost, discount.far_folds);
  }
  return density * kept;
}

#endif
