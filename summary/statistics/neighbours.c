/* Where a term's triples lead: from its profile, or else as its bucket's do. */
#include "summary/statistics/profile.h"

static const ProfileRow *find_profile_row(const Profile *profile, uint32_t label) {
  for (uint32_t i = 0; i < profile->row_count; i++) {
    if (profile->rows[i].label == label) {
      return &profile->rows[i];
    }
  }
  return NULL;
}

static rdfcard_status list_targets(const Summary *summary, const ProfileRow *own, Arena *arena,
                                   Neighbours *found) {
  const EdgeMatrix *matrix = summary_matrix(summary, own->label);
  uint32_t *buckets = ARENA_ARRAY(arena, uint32_t, own->target_count);
  double *chances = ARENA_ARRAY(arena, double, own->target_count);
  double *usual = ARENA_ARRAY(arena, double, own->target_count);
  TRY_MEMORY(buckets && chances && usual);
  for (uint32_t i = 0; i < own->target_count; i++) {
    buckets[i] = matrix->columns[own->targets[i].edge];
    chances[i] = (double)own->targets[i].count / summary->bucket_sizes[buckets[i]];
    usual[i] = matrix->densities[own->targets[i].edge];
  }
  *found = (Neighbours){own->target_count, buckets, chances, usual, .detail = DETAIL_TARGETS};
  return RDFCARD_OK;
}

static rdfcard_status rescale(const ProfileRow *own, Arena *arena, Neighbours *found) {
  double *chances = ARENA_ARRAY(arena, double, found->count);
  TRY_MEMORY(found->chances = chances);
  for (uint32_t i = 0; i < found->count; i++) {
    chances[i] = found->usual[i] * own->degree / found->degrees.mean;
  }
  return RDFCARD_OK;
}

static void measure(const Summary *summary, Neighbours *found) {
  double squares = 0;
  for (uint32_t i = 0; i < found->count; i++) {
    const double triples = found->chances[i] * summary->bucket_sizes[found->buckets[i]];
    found->degree += triples;
    squares += triples * found->chances[i];
  }
  if (found->detail != DETAIL_NONE) {
    const float degree = (float)(found->degree = fmax(round(found->degree), 1));
    found->degrees = (RowDegrees){.mean = degree,
                                  .support = 1,
                                  .further = {degree - 1, fmaxf(degree - 2, 0)},
                                  .most = degree,
                                  .collision = (float)(squares / degree / degree)};
    found->degrees.boost = (float)(degrees_apart(&found->degrees, 1) / degree);
  }
}

/* A variable predicate: the sum over all labels in one direction. */
static rdfcard_status add_up_labels(const Summary *summary, const Profile *profile,
                                    Direction direction, Arena *arena, Neighbours *found) {
  double *chances = ARENA_ZEROED(arena, double, found->count);
  uint32_t *buckets = ARENA_ARRAY(arena, uint32_t, found->count);
  double *usual = ARENA_ARRAY(arena, double, found->count);
  TRY_MEMORY(chances && buckets && usual);
  found->detail = DETAIL_TARGETS;
  for (uint32_t i = summary->first_row[profile->bucket];
       i < summary->first_row[profile->bucket + 1]; i++) {
    const uint32_t label = summary->bucket_rows[i].label;
    Neighbours part = {.detail = DETAIL_TARGETS};
    TRY(label % 2 == direction && !summary_relation(summary, label)->is_hidden
            ? profile_neighbours(summary, profile, label, arena, &part)
            : RDFCARD_OK);
    found->detail = MIN(found->detail, part.detail);
    const uint32_t predicates = summary_relation(summary, label)->pooled;
    for (uint32_t j = 0; j < part.count; j++) {
      chances[lower_bound_u32(found->buckets, found->count, part.buckets[j])] +=
          part.chances[j] * predicates;
    }
  }
  uint32_t count = 0;
  for (uint32_t i = 0; i < found->count; i++) {
    buckets[count] = found->buckets[i];
    usual[count] = found->usual[i];
    chances[count] = chances[i];
    count += chances[i] > 0;
  }
  *found = (Neighbours){count, buckets, chances, usual, 0, found->detail, found->degrees};
  return RDFCARD_OK;
}

rdfcard_status profile_neighbours(const Summary *summary, const Profile *profile, uint32_t label,
                                  Arena *arena, Neighbours *neighbours) {
  const EdgeMatrix *matrix = summary_matrix(summary, label);
  const uint32_t row = matrix_find_row(matrix, profile->bucket);
  const ProfileRow *own = find_profile_row(profile, label);
  *neighbours = (Neighbours){.detail = DETAIL_TARGETS};
  if (row == NONE || (matrix->degrees[row].detail != DETAIL_NONE && !own)) {
    return RDFCARD_OK;
  }
  const uint32_t first = matrix->starts[row];
  const RowDegrees *degrees = &matrix->degrees[row];
  const bool is_pooled = summary_relation(summary, label)->pooled > 1;
  *neighbours =
      (Neighbours){matrix->starts[row + 1] - first, matrix->columns + first,
                   matrix->densities + first, matrix->densities + first, .degrees = *degrees};
  if (!is_pooled && (own || (degrees->is_regular && !degrees->is_optional))) {
    const bool is_plain = neighbours->count == 1 || summary->bucket_sizes[profile->bucket] == 1;
    neighbours->detail = is_plain ? DETAIL_TARGETS : DETAIL_DEGREE;
  }
  if (label / 2 == summary->relation_count) {
    TRY(add_up_labels(summary, profile, label % 2, arena, neighbours));
  } else if (own) {
    TRY(own->target_count ? list_targets(summary, own, arena, neighbours)
                          : rescale(own, arena, neighbours));
  }
  if (neighbours->count) {
    measure(summary, neighbours);
  }
  return RDFCARD_OK;
}
