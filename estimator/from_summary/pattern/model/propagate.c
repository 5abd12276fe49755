#include "estimator/from_summary/pattern/model/propagate.h"
#include "estimator/from_summary/pattern/model/correlation.h"

enum {
  MOST_FREE_ARMS = 16, /* further ones are taken to meet the highest degree */
  STEPS_PER_ROW = 4,
  NARROW_SHARE = 3, /* a child is told its buckets if fewer than one row in so many is left */
};

static const double SMALLEST_COUNT = 1e-200;

static double power(double base, uint32_t exponent) {
  double result = 1;
  for (; exponent; exponent--) {
    result = saturate(result * base);
  }
  return result;
}

static double not_by_chance(double density, double boost, uint32_t folds) {
  return power(1 - MIN(density * boost, 1), folds);
}

double fold_discount(const Arm *arm, uint32_t row, uint32_t edge) {

  const uint32_t *folds = arm->link->folds;
  const double density = arm->matrix->densities[edge];
  double kept = not_by_chance(density, arm->matrix->degrees[row].boost, folds[arm->direction]);
  if (folds[reverse(arm->direction)]) {
    const EdgeMatrix *back = arm->twin->matrix;
    kept *= not_by_chance(density,
                          back->degrees[matrix_find_row(back, arm->matrix->columns[edge])].boost,
                          folds[reverse(arm->direction)]);
  }
  return kept;
}

/* The mean of degree^free over the ways to pick `distinct` triples of one member. */
static double free_moment(const RowDegrees *row, uint32_t distinct, uint32_t free) {
  if (row->is_regular || (float)distinct >= row->most) {
    return power(row->most, free);
  }
  const uint32_t counted = MIN(free, MOST_FREE_ARMS);
  double moments[MOST_FREE_ARMS + 1];
  double further[MOST_FREE_ARMS];
  moments[counted] = 1;
  for (uint32_t i = 0; i < counted; i++) {
    moments[i] = 1;
    further[i] = degrees_further(row, distinct + i);
  }
  /* One more triple is either one of those picked, or a further one. */
  for (uint32_t left = counted; left; left--) {
    for (uint32_t i = 0; i < left; i++) {
      moments[i] = (distinct + i) * moments[i] + further[i] * moments[i + 1];
    }
  }
  /* High moments are mostly the one member with the most triples. */
  const double of_top = row->top_share * power(row->most, counted);
  return saturate(MAX(moments[0], of_top) * power(row->most, free - counted));
}

/* Makes an arm's share, which assumes independent arms, conditional on the rest of its family. */
static Share condition_on_family(const Arm *arm, const RowDegrees *own, uint32_t bucket,
                                 Share share) {
  const EdgeMatrix *matrix = arm->base->matrix;
  const RowDegrees *base =
      matrix == arm->matrix ? own : &matrix->degrees[matrix_find_row(matrix, bucket)];
  const double per_triple = 1 / (double)base->mean;
  if (arm->rank != NONE) {
    const double factor = degrees_apart(base, arm->rank) * per_triple;
    const double chance = share.chance * factor;
    return (Share){share.count * factor, arm->role == ARM_GIVEN ? chance : MIN(chance, 1)};
  }
  const double factor =
      arm->free_count ? free_moment(base, arm->distinct_count, arm->free_count) : 1;
  const double chance = share.chance * per_triple * (1 + base->further[0]);
  return (Share){share.count * per_triple * factor,
                 arm->role == ARM_GIVEN ? chance : MIN(chance, 1)};
}

static Share sum_folded_row(const Model *model, const Arm *arm, uint32_t row, bool has_message) {
  const EdgeMatrix *matrix = arm->matrix;
  Share sum = {0, 0};
  for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
    const double size = model->summary->bucket_sizes[matrix->columns[edge]];
    const Share far = has_message ? model->dense[matrix->columns[edge]] : (Share){size, size};
    if (far.count > 0) {
      const double density = matrix->densities[edge] * fold_discount(arm, row, edge);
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

/* The true number of loops over what the densities make of it. */
static double loop_boost(const Model *model, const Arm *arm) {
  const Relation *relation = link_relation(model, arm->link);
  double expected = 0;
  for (uint32_t row = 0; row < arm->matrix->row_count && relation->loops; row++) {
    expected +=
        diagonal_density(arm->matrix, row) * model->summary->bucket_sizes[arm->matrix->rows[row]];
  }
  return expected > 0 ? (double)relation->loops / relation->pooled / expected : 0;
}

typedef enum {
  FROM_NOTHING,
  FROM_MEAN,
  FROM_MESSAGE,  /* `dense` holds the totals of the far end's buckets */
  FROM_CONSTANT, /* `dense` holds the shares themselves */
  FROM_DIAGONAL,
} Origin;

/* Inlined, so that each origin gets a loop of its own. */
__attribute__((always_inline)) static inline void multiply_by_arm(const Web *web, const Arm *arm,
                                                                  Origin origin, Message *message) {
  Model *model = web->model;
  const EdgeMatrix *matrix = arm->matrix;
  const bool is_folded = arm->link->folds[OUT] || arm->link->folds[IN];
  const double loops = origin == FROM_DIAGONAL ? loop_boost(model, arm) : 0;
  uint64_t edges = 0;
  bool has_zero = false;
  for (uint32_t i = 0; i < message->count; i++) {
    const uint32_t bucket = message->buckets[i];
    const uint32_t row = matrix_find_row(matrix, bucket);
    const RowDegrees *degrees = &matrix->degrees[row];
    Share share = {1, 1};
    if (origin == FROM_MESSAGE || (origin == FROM_MEAN && is_folded)) {
      share = is_folded ? sum_folded_row(model, arm, row, origin == FROM_MESSAGE)
                        : sum_row(model, matrix, row);
      edges += matrix->starts[row + 1] - matrix->starts[row];
    } else if (origin == FROM_MEAN) {
      share = (Share){degrees->mean, degrees->mean};
    } else if (origin == FROM_CONSTANT) {
      share = model->dense[bucket];
    } else if (origin == FROM_DIAGONAL) {
      share.count = share.chance = diagonal_density(matrix, row) * loops;
    }
    const bool is_possible = share.count > 0;
    share.count = saturate(share.count);
    if (web->only_support) {
      share.count = share.chance = is_possible;
    } else if (arm->rank) {
      share = condition_on_family(arm, degrees, bucket, share);
    } else if (origin != FROM_NOTHING) {
      share.chance = MIN(share.chance, degrees->support);
    }
    share.count = arm->is_hidden ? share.chance : share.count;
    Share product = {saturate(message->shares[i].count * saturate(share.count)),
                     message->shares[i].chance * share.chance};
    if (web->keeps_possible && is_possible) {
      product.count = MAX(product.count, SMALLEST_COUNT);
    }
    message->shares[i] = product;
    has_zero |= !(product.count > 0);
  }
  model->work += STEPS_PER_ROW * (uint64_t)message->count + edges * (is_folded ? 4 : 1);
  if (has_zero) {
    message_drop_zeros(message);
  }
}

/* The commonest arm leads to a variable that nothing else uses, and is alone in its family. */
static bool is_plain(const Web *web, const Arm *arm) {
  return !web->only_support && !web->keeps_possible && !arm->rank && !arm->is_hidden &&
         !arm->link->folds[OUT] && !arm->link->folds[IN];
}

/* As multiply_by_arm would. A row's mean is above 0, and not below its support. */
static void multiply_by_means(Model *model, const Arm *arm, Message *message) {
  const EdgeMatrix matrix = *arm->matrix;
  const uint32_t *buckets = message->buckets;
  Share *shares = message->shares;
  bool has_zero = false;
  for (size_t i = 0, count = message->count; i < count; i++) {
    const RowDegrees *degrees = &matrix.degrees[matrix_find_row(&matrix, buckets[i])];
    shares[i] =
        (Share){saturate(shares[i].count * degrees->mean), shares[i].chance * degrees->support};
    has_zero |= !(shares[i].count > 0);
  }
  model->work += STEPS_PER_ROW * (uint64_t)message->count;
  if (has_zero) {
    message_drop_zeros(message);
  }
}

static void clear_dense(Model *model, const uint32_t *buckets, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    model->dense[buckets[i]] = (Share){0, 0};
  }
}

static rdfcard_status multiply_by_constant(const Web *web, const Arm *arm, Message *message) {
  Model *model = web->model;
  const Neighbours *known = NULL;
  TRY(model_neighbours(model, arm->far, arm_label(arm->twin), &known));
  const uint32_t *folds = arm->link->folds;
  for (uint32_t i = 0; i < known->count; i++) {
    double chance = known->chances[i];
    if (folds[OUT] || folds[IN]) {
      const uint32_t row = matrix_find_row(arm->matrix, known->buckets[i]);
      chance *=
          not_by_chance(known->usual[i], arm->matrix->degrees[row].boost, folds[arm->direction]) *
          not_by_chance(chance, known->degrees.boost, folds[reverse(arm->direction)]);
    }
    model->dense[known->buckets[i]] = (Share){chance, chance};
  }
  multiply_by_arm(web, arm, FROM_CONSTANT, message);
  clear_dense(model, known->buckets, known->count);
  model->work += known->count;
  return RDFCARD_OK;
}

static rdfcard_status list_reachable(Model *model, const EdgeMatrix *matrix, const Message *from,
                                     TermList *reached) {
  uint32_t *buckets = ARENA_ARRAY(&model->arena, uint32_t, model->summary->bucket_count + 1);
  TRY_MEMORY(buckets);
  uint32_t count = 0;
  for (uint32_t i = 0; i < from->count; i++) {
    const uint32_t row = matrix_find_row(matrix, from->buckets[i]);
    for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
      buckets[count] = matrix->columns[edge];
      count += model->slots[matrix->columns[edge]] == NONE;
      model->slots[matrix->columns[edge]] = 0;
    }
    model->work += matrix->starts[row + 1] - matrix->starts[row];
  }
  for (uint32_t i = 0; i < count; i++) {
    model->slots[buckets[i]] = NONE;
  }
  *reached = (TermList){buckets, count};
  return RDFCARD_OK;
}

static rdfcard_status propagate_within(const Web *web, Junction *junction, TermList buckets);

rdfcard_status propagate_beyond(const Web *web, const Arm *arm) {
  const Message *message = &web->junctions[arm->twin->far].message;
  TermList reached = {NULL, SIZE_MAX};
  if ((uint64_t)message->count * NARROW_SHARE < arm->matrix->row_count) {
    TRY(list_reachable(web->model, arm->matrix, message, &reached));
  }
  return propagate_within(web, &web->junctions[arm->far], reached);
}

static rdfcard_status multiply_by_child(const Web *web, const Arm *arm, Message *message) {
  Model *model = web->model;
  const Junction *child = &web->junctions[arm->far];
  TRY(propagate_beyond(web, arm));
  for (uint32_t i = 0; i < child->message.count; i++) {
    const uint32_t bucket = child->message.buckets[i];
    const double size = model->summary->bucket_sizes[bucket];
    const Share share = child->message.shares[i];
    model->dense[bucket] = (Share){share.count * size, share.chance * size};
  }
  multiply_by_arm(web, arm, FROM_MESSAGE, message);
  clear_dense(model, child->message.buckets, child->message.count);
  return RDFCARD_OK;
}

static size_t keep_rows(const EdgeMatrix *shared, TermList buckets, uint32_t *restrict kept) {
  const EdgeMatrix matrix = *shared;
  size_t count = 0;
  for (size_t i = 0; i < buckets.count; i++) {
    kept[count] = buckets.items[i];
    count += matrix_find_row(&matrix, buckets.items[i]) != NONE;
  }
  return count;
}

/* Starts a message on the buckets that have a row for every arm. */
static rdfcard_status start_message(const Web *web, Junction *junction, TermList buckets) {
  Model *model = web->model;
  const Arm *end = junction->arms + junction->arm_count;
  buckets = buckets.items
                ? buckets
                : (TermList){junction->arms->matrix->rows, junction->arms->matrix->row_count};
  for (const Arm *arm = junction->arms; arm < end; arm++) {
    TermList own = {arm->matrix->rows, arm->matrix->row_count};
    if (arm->role == ARM_CONSTANT) {
      const Neighbours *known = NULL;
      TRY(model_neighbours(model, arm->far, arm_label(arm->twin), &known));
      own = (TermList){known->buckets, known->count};
    }
    buckets = own.count < buckets.count ? own : buckets;
  }
  Message *message = &junction->message;
  uint32_t *lists[] = {ARENA_ARRAY(&model->arena, uint32_t, buckets.count),
                       ARENA_ARRAY(&model->arena, uint32_t, buckets.count)};
  TRY_MEMORY(lists[0] && lists[1]);
  const uint32_t *const first = buckets.items;
  for (const Arm *arm = junction->arms; arm < end; arm++) {
    if (arm->matrix->rows != first) {
      SWAP(uint32_t *, lists[0], lists[1]);
      model->work += buckets.count;
      buckets = (TermList){lists[0], keep_rows(arm->matrix, buckets, lists[0])};
    }
  }
  *message = (Message){memmove(lists[0], buckets.items, buckets.count * sizeof(uint32_t)),
                       ARENA_ARRAY(&model->arena, Share, buckets.count), (uint32_t)buckets.count};
  TRY_MEMORY(message->shares);
  for (uint32_t i = 0; i < message->count; i++) {
    message->shares[i] = (Share){1, 1};
  }
  return RDFCARD_OK;
}

static rdfcard_status propagate_within(const Web *web, Junction *junction, TermList buckets) {
  Message *message = &junction->message;
  const Arm *end = junction->arms + junction->arm_count;
  TRY(guard_check(web->model->guard));
  junction_rank_arms(web, junction);
  TRY(start_message(web, junction, buckets));
  /* Constants first, as they leave the fewest buckets. */
  for (const Arm *arm = junction->arms; arm < end; arm++) {
    TRY(arm->role == ARM_CONSTANT ? multiply_by_constant(web, arm, message) : RDFCARD_OK);
  }
  correlate_arms(web, junction);
  for (const Arm *arm = junction->arms; arm < end && message->count; arm++) {
    if (arm->role == ARM_CHILD && !arm_is_bare(web, arm)) {
      TRY(multiply_by_child(web, arm, message));
    } else if ((arm->role == ARM_CHILD || arm->role == ARM_OPEN) && is_plain(web, arm)) {
      multiply_by_means(web->model, arm, message);
    } else if (arm->role == ARM_CHILD || arm->role == ARM_OPEN) {
      multiply_by_arm(web, arm, FROM_MEAN, message);
    } else if (arm->role == ARM_LOOP && arm->direction == OUT) {
      multiply_by_arm(web, arm, FROM_DIAGONAL, message);
    } else if (arm->role == ARM_GIVEN && arm->rank) {
      multiply_by_arm(web, arm, FROM_NOTHING, message);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status propagate(const Web *web, uint32_t variable) {
  return propagate_within(web, &web->junctions[variable], (TermList){NULL, SIZE_MAX});
}
