#include "estimator/from_summary/pattern/model/propagate.h"
#include "estimator/from_summary/pattern/model/correlation.h"
#include "estimator/from_summary/pattern/model/fold_discount.h"

enum {
  MOST_FREE_HALVES = 16, /* further ones are taken to meet the highest degree */
  STEPS_PER_ROW = 4,
};

static const double SMALLEST_COUNT = 1e-200;

static double power(double base, uint32_t exponent) {
  double result = 1;
  for (; exponent; exponent--) {
    result = saturate(result * base);
  }
  return result;
}

/* The mean of degree^free over the ways to pick `distinct` triples of one member. */
static double free_moment(const RowDegrees *row, uint32_t distinct, uint32_t free) {
  if (row->is_regular || (float)distinct >= row->most) {
    return power(row->most, free);
  }
  const uint32_t counted = MIN(free, MOST_FREE_HALVES);
  double moments[MOST_FREE_HALVES + 1];
  double further[MOST_FREE_HALVES];
  moments[counted] = 1;
  for (uint32_t i = 0; i < counted; i++) {
    moments[i] = 1;
    further[i] = degrees_further(row, distinct + i);
  }
  /* One more triple is one of those picked, or a further one: Stirling numbers' recurrence. */
  for (uint32_t left = counted; left; left--) {
    for (uint32_t i = 0; i < left; i++) {
      moments[i] = (distinct + i) * moments[i] + further[i] * moments[i + 1];
    }
  }
  /* High moments are mostly the one member with the most triples. */
  const double of_top = row->top_share * power(row->most, counted);
  return saturate(MAX(moments[0], of_top) * power(row->most, free - counted));
}

/* Makes a half-edge's contribution, which assumes independent half-edges, conditional on the rest
 * of its label group. */
static Contribution condition_on_group(const HalfEdge *half, const RowDegrees *own, uint32_t bucket,
                                       Contribution contribution) {
  const EdgeMatrix *matrix = half->base->matrix;
  const RowDegrees *base =
      matrix == half->matrix ? own : &matrix->degrees[matrix_find_row(matrix, bucket)];
  const double per_triple = 1 / (double)base->mean;
  if (half->rank != NONE) {
    const double factor = degrees_apart(base, half->rank) * per_triple;
    const double chance = contribution.chance * factor;
    return (Contribution){contribution.count * factor,
                          half->role == HALF_GIVEN ? chance : MIN(chance, 1)};
  }
  const double factor =
      half->free_count ? free_moment(base, half->distinct_count, half->free_count) : 1;
  const double chance = contribution.chance * per_triple * (1 + base->further[0]);
  return (Contribution){contribution.count * per_triple * factor,
                        half->role == HALF_GIVEN ? chance : MIN(chance, 1)};
}

static Contribution sum_folded_row(const Model *model, const HalfEdge *half, uint32_t row,
                                   bool has_message) {
  const EdgeMatrix *matrix = half->matrix;
  const FoldDiscount discount = fold_discount_of(half, row);
  Contribution sum = {0, 0};
  for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
    const uint32_t column = matrix->columns[edge];
    const double size = has_message ? 0 : model->summary->bucket_sizes[column];
    const Contribution far = has_message ? model->dense[column] : (Contribution){size, size};
    if (far.count > 0) {
      const double density = discount_density(discount, column, matrix->densities[edge]);
      sum.count += density * far.count;
      sum.chance += density * far.chance;
    }
  }
  return sum;
}

static double diagonal_density(const EdgeMatrix *matrix, uint32_t row) {
  const uint32_t first = matrix->starts[row];
  const size_t count = matrix->starts[row + 1] - first;
  const size_t at = lower_bound_u32(matrix->columns + first, count, matrix->rows[row]);
  return at < count && matrix->columns[first + at] == matrix->rows[row]
             ? matrix->densities[first + at]
             : 0;
}

double half_loop_boost(const Model *model, const HalfEdge *half) {
  const Relation *relation = edge_relation(model, half->query_edge);
  double expected = 0;
  for (uint32_t row = 0; row < half->matrix->row_count && relation->loops; row++) {
    expected +=
        diagonal_density(half->matrix, row) * model->summary->bucket_sizes[half->matrix->rows[row]];
  }
  return expected > 0 ? (double)relation->loops / relation->pooled / expected : 0;
}

typedef enum {
  FROM_NOTHING,
  FROM_MEAN,
  FROM_MESSAGE,  /* `dense` holds the totals of the far end's buckets */
  FROM_CONSTANT, /* `dense` holds the contributions themselves */
  FROM_DIAGONAL,
} Origin;

/* Inlined, so that each origin gets a loop of its own. */
__attribute__((always_inline)) static inline void multiply_by_half(const Propagation *propagation,
                                                                   const HalfEdge *half,
                                                                   Origin origin,
                                                                   Message *message) {
  Model *model = propagation->model;
  const EdgeMatrix *matrix = half->matrix;
  const bool is_folded = half_is_folded(half);
  const double loops = origin == FROM_DIAGONAL ? half_loop_boost(model, half) : 0;
  uint64_t edges = 0;
  bool has_zero = false;
  for (uint32_t i = 0; i < message->count; i++) {
    const uint32_t bucket = message->buckets[i];
    const uint32_t row = matrix_find_row(matrix, bucket);
    const RowDegrees *degrees = &matrix->degrees[row];
    Contribution contribution = {1, 1};
    if (origin == FROM_MESSAGE || (origin == FROM_MEAN && is_folded)) {
      contribution = is_folded ? sum_folded_row(model, half, row, origin == FROM_MESSAGE)
                               : sum_row(model, matrix, row);
      edges += matrix->starts[row + 1] - matrix->starts[row];
    } else if (origin == FROM_MEAN) {
      contribution = (Contribution){degrees->mean, degrees->mean};
    } else if (origin == FROM_CONSTANT) {
      contribution = model->dense[bucket];
    } else if (origin == FROM_DIAGONAL) {
      contribution.count = contribution.chance = diagonal_density(matrix, row) * loops;
    }
    const bool is_possible = contribution.count > 0;
    contribution.count = saturate(contribution.count);
    if (propagation->only_support) {
      contribution.count = contribution.chance = is_possible;
    } else if (half->rank) {
      contribution = condition_on_group(half, degrees, bucket, contribution);
    } else if (origin != FROM_NOTHING) {
      contribution.chance = MIN(contribution.chance, degrees->support);
    }
    contribution.count = half->is_hidden ? contribution.chance : contribution.count;
    Contribution product = {
        saturate(message->contributions[i].count * saturate(contribution.count)),
        message->contributions[i].chance * contribution.chance};
    if (propagation->keeps_possible && is_possible) {
      product.count = MAX(product.count, SMALLEST_COUNT);
    }
    message->contributions[i] = product;
    has_zero |= !(product.count > 0);
  }
  model->work += STEPS_PER_ROW * (uint64_t)message->count + edges * (is_folded ? 4 : 1);
  if (has_zero) {
    message_drop_zeros(message);
  }
}

/* The commonest half-edge leads to a variable that nothing else uses, and is alone in its label
 * group. */
static bool is_plain(const Propagation *propagation, const HalfEdge *half) {
  return !propagation->only_support && !propagation->keeps_possible && !half->rank &&
         !half->is_hidden && !half_is_folded(half);
}

/* As multiply_by_half would. A row's mean is above 0, and not below its support. */
static void multiply_by_means(Model *model, const HalfEdge *half, Message *message) {
  const EdgeMatrix matrix = *half->matrix;
  const uint32_t *buckets = message->buckets;
  Contribution *contributions = message->contributions;
  bool has_zero = false;
  for (size_t i = 0, count = message->count; i < count; i++) {
    const RowDegrees *degrees = &matrix.degrees[matrix_find_row(&matrix, buckets[i])];
    contributions[i] = (Contribution){saturate(contributions[i].count * degrees->mean),
                                      contributions[i].chance * degrees->support};
    has_zero |= !(contributions[i].count > 0);
  }
  model->work += STEPS_PER_ROW * (uint64_t)message->count;
  if (has_zero) {
    message_drop_zeros(message);
  }
}

static void clear_dense(Model *model, const uint32_t *buckets, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    model->dense[buckets[i]] = (Contribution){0, 0};
  }
}

static rdfcard_status multiply_by_constant(const Propagation *propagation, const HalfEdge *half,
                                           Message *message) {
  Model *model = propagation->model;
  const Neighbours *known = NULL;
  TRY(model_neighbours(model, half->far, half_label(half->opposite), &known));
  const uint32_t *folds = half->query_edge->folds;
  for (uint32_t i = 0; i < known->count; i++) {
    double chance = known->chances[i];
    if (half_is_folded(half)) {
      const uint32_t row = matrix_find_row(half->matrix, known->buckets[i]);
      chance *=
          not_by_chance(known->usual[i], half->matrix->degrees[row].boost, folds[half->direction]) *
          not_by_chance(chance, known->degrees.boost, folds[reverse(half->direction)]);
    }
    model->dense[known->buckets[i]] = (Contribution){chance, chance};
  }
  multiply_by_half(propagation, half, FROM_CONSTANT, message);
  clear_dense(model, known->buckets, known->count);
  model->work += known->count;
  return RDFCARD_OK;
}

static rdfcard_status propagate_within(const Propagation *propagation, QueryVertex *vertex,
                                       TermList buckets);

rdfcard_status propagate_beyond(const Propagation *propagation, const HalfEdge *half) {
  const Message *message = &propagation->vertices[half->opposite->far].message;
  TermList reached;
  TRY(half_reach(propagation->model, half, (TermList){message->buckets, message->count}, &reached));
  return propagate_within(propagation, &propagation->vertices[half->far], reached);
}

static rdfcard_status multiply_by_child(const Propagation *propagation, const HalfEdge *half,
                                        Message *message) {
  Model *model = propagation->model;
  const QueryVertex *child = &propagation->vertices[half->far];
  TRY(propagate_beyond(propagation, half));
  for (uint32_t i = 0; i < child->message.count; i++) {
    const uint32_t bucket = child->message.buckets[i];
    const double size = model->summary->bucket_sizes[bucket];
    const Contribution contribution = child->message.contributions[i];
    model->dense[bucket] = (Contribution){contribution.count * size, contribution.chance * size};
  }
  multiply_by_half(propagation, half, FROM_MESSAGE, message);
  clear_dense(model, child->message.buckets, child->message.count);
  return RDFCARD_OK;
}

static rdfcard_status start_message(Model *model, QueryVertex *vertex, TermList buckets) {
  Message *message = &vertex->message;
  TRY(vertex_list_buckets(model, vertex, buckets, &message->buckets, &message->count));
  message->contributions = ARENA_ARRAY(&model->arena, Contribution, message->count);
  TRY_MEMORY(message->contributions);
  for (uint32_t i = 0; i < message->count; i++) {
    message->contributions[i] = (Contribution){1, 1};
  }
  return RDFCARD_OK;
}

static rdfcard_status propagate_within(const Propagation *propagation, QueryVertex *vertex,
                                       TermList buckets) {
  Message *message = &vertex->message;
  const HalfEdge *end = vertex->halves + vertex->degree;
  TRY(guard_check(propagation->model->guard));
  vertex_rank_halves(propagation, vertex);
  TRY(start_message(propagation->model, vertex, buckets));
  /* Constants first, as they leave the fewest buckets. */
  for (const HalfEdge *half = vertex->halves; half < end; half++) {
    TRY(half->role == HALF_CONSTANT ? multiply_by_constant(propagation, half, message)
                                    : RDFCARD_OK);
  }
  correlate_halves(propagation, vertex);
  for (const HalfEdge *half = vertex->halves; half < end && message->count; half++) {
    if (half->role == HALF_CHILD && !half_is_bare(propagation, half)) {
      TRY(multiply_by_child(propagation, half, message));
    } else if ((half->role == HALF_CHILD || half->role == HALF_OPEN) &&
               is_plain(propagation, half)) {
      multiply_by_means(propagation->model, half, message);
    } else if (half->role == HALF_CHILD || half->role == HALF_OPEN) {
      multiply_by_half(propagation, half, FROM_MEAN, message);
    } else if (half->role == HALF_LOOP && half->direction == OUT) {
      multiply_by_half(propagation, half, FROM_DIAGONAL, message);
    } else if (half->role == HALF_GIVEN && half->rank) {
      multiply_by_half(propagation, half, FROM_NOTHING, message);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status propagate(const Propagation *propagation, uint32_t variable) {
  return propagate_within(propagation, &propagation->vertices[variable], ALL_BUCKETS);
}
