#include "estimator/from_summary/pattern/refined/skew.h"

enum {
  OCTAVES = 64
};

/* Outcomes that together are less likely than this are cut down. Fit it with `scripts/study --fit`.
 */
static const double UNLIKELY = 0.3;

typedef struct {
  const Propagation *propagation;
  Contribution total;
  Skew *skew;
} Descent;

/* `parts` has, for each bucket of a variable, the answers that it takes part in and the number of
 * its terms that do. */
static void trim(const Descent *descent, const Message *message, const Contribution *parts) {
  const uint32_t *sizes = descent->propagation->model->summary->bucket_sizes;
  double terms = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    terms += parts[i].chance;
  }
  /* Given an answer, there is at least one term. */
  const double possible = MIN(MIN(descent->total.chance, 1), terms);
  const double mean = descent->total.count / possible;
  Contribution octaves[OCTAVES] = {0}; /* by the answers per term, from far above the mean down */
  double variance = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    if (parts[i].count > 0 && parts[i].chance > 0) {
      const double each = parts[i].count / parts[i].chance / mean;
      const int64_t octave =
          OCTAVES / 2 + (int64_t)(key_ascending(1) >> 52) - (int64_t)(key_ascending(each) >> 52);
      Contribution *bin = &octaves[MIN(MAX(octave, 0), OCTAVES - 1)];
      bin->count += parts[i].count / descent->total.count;
      bin->chance += parts[i].chance / possible;
      const double taking_part = MIN(parts[i].chance / possible / sizes[message->buckets[i]], 1);
      variance += parts[i].count / descent->total.count * MIN(each, 1) * (1 - taking_part);
    }
  }
  Contribution above = {0, 0};
  for (const Contribution *bin = octaves; bin < octaves + OCTAVES; bin++) {
    if (above.chance + bin->chance >= UNLIKELY) {
      const double kept =
          MAX(1 - above.count, bin->count) + above.chance * bin->count / bin->chance;
      descent->skew->kept = MIN(descent->skew->kept, kept);
      break;
    }
    above.count += bin->count;
    above.chance += bin->chance;
  }
  descent->skew->spread = MAX(descent->skew->spread, variance);
}

/* Shares out the parts of a variable among the buckets of a child. */
static void pass_down(Model *model, const HalfEdge *half, const Message *above,
                      const Contribution *parts, const Message *below, Contribution *received) {
  const EdgeMatrix *matrix = half->matrix;
  const uint32_t *sizes = model->summary->bucket_sizes;
  for (uint32_t slot = 0; slot < below->count; slot++) {
    const uint32_t bucket = below->buckets[slot];
    model->slots[bucket] = slot;
    model->dense[bucket] = (Contribution){below->contributions[slot].count * sizes[bucket],
                                          below->contributions[slot].chance * sizes[bucket]};
  }
  for (uint32_t i = 0; i < above->count; i++) {
    const uint32_t row = matrix_find_row(matrix, above->buckets[i]);
    const Contribution sum = sum_row(model, matrix, row);
    if (sum.count <= 0 || sum.chance <= 0) {
      continue;
    }
    const Contribution each = {parts[i].count / sum.count,
                               parts[i].chance / MIN(sum.chance, matrix->degrees[row].support)};
    for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
      /* The slot past the end takes what leads nowhere. */
      Contribution *to = &received[MIN(model->slots[matrix->columns[edge]], below->count)];
      to->count += each.count * matrix->densities[edge];
      to->chance += each.chance * matrix->densities[edge];
    }
    model->work += 8 + 3 * (matrix->starts[row + 1] - matrix->starts[row]);
  }
  for (uint32_t slot = 0; slot < below->count; slot++) {
    Contribution *total = &model->dense[below->buckets[slot]];
    received[slot] = (Contribution){received[slot].count * total->count,
                                    MIN(received[slot].chance, 1) * total->chance};
    *total = (Contribution){0, 0};
    model->slots[below->buckets[slot]] = NONE;
  }
}

static rdfcard_status descend(const Descent *descent, const QueryVertex *vertex,
                              const Contribution *parts) {
  Model *model = descent->propagation->model;
  TRY(guard_check(model->guard));
  trim(descent, &vertex->message, parts);
  FOR_HALF_EDGES (half, vertex) {
    if (half->role == HALF_CHILD && !half_is_bare(descent->propagation, half)) {
      const QueryVertex *child = &descent->propagation->vertices[half->far];
      Contribution *received =
          ARENA_ZEROED(&model->arena, Contribution, (size_t)child->message.count + 1);
      TRY_MEMORY(received);
      pass_down(model, half, &vertex->message, parts, &child->message, received);
      TRY(descend(descent, child, received));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status skew_measure(const Propagation *propagation, uint32_t root, Contribution total,
                            Skew *skew) {
  const Message *message = &propagation->vertices[root].message;
  Contribution *parts = ARENA_ARRAY(&propagation->model->arena, Contribution, message->count);
  TRY_MEMORY(parts);
  for (uint32_t i = 0; i < message->count; i++) {
    const double size = propagation->model->summary->bucket_sizes[message->buckets[i]];
    parts[i] = (Contribution){message->contributions[i].count * size,
                              message->contributions[i].chance * size};
  }
  *skew = (Skew){.kept = 1};
  return descend(&(Descent){propagation, total, skew}, &propagation->vertices[root], parts);
}
