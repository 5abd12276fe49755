#include "estimator/from_summary/pattern/refined/images/growth.h"

#include "base/thinning.h"

enum {
  LARGEST_MET_BY_CHANCE = 16, /* in a larger bucket, a variable takes a node only by a fold */
  STEPS_PER_IMAGE = 60,
  STEPS_PER_BUCKET = 16,
};

/* Of a beam, what goes to all images alike. Fit it with `scripts/study --fit`. */
static const double EVEN_SHARE = 0.2;

/* What a node is to the variable at hand. */
typedef enum {
  NODE_UNRELATED,
  NODE_FOLDS, /* it has one of the variable's edges already */
  NODE_BARRED
} NodeRole;

rdfcard_status growth_start(Growth *growth, const Propagation *propagation, uint64_t seed) {
  Model *model = propagation->model;
  Arena *arena = &model->arena;
  const uint32_t buckets = model->summary->bucket_count;
  const uint32_t terms = model->query->term_count;
  *growth = (Growth){.model = model,
                     .terms = terms,
                     .random = random_seeded(seed),
                     .listed = ARENA_ARRAY(arena, uint32_t, (size_t)buckets + 1),
                     .chances = ARENA_ARRAY(arena, double, (size_t)buckets + 1),
                     .scattered = ARENA_ZEROED(arena, double, buckets),
                     .first_node = ARENA_NONES(arena, buckets),
                     .next_node = ARENA_ARRAY(arena, uint32_t, terms),
                     .roles = ARENA_ARRAY(arena, uint8_t, terms)};
  TRY_MEMORY(growth->listed && growth->chances && growth->scattered && growth->first_node &&
             growth->next_node && growth->roles);
  return imaging_start(&growth->imaging, propagation);
}

void growth_free(Growth *growth) {
  VECTOR_FREE(growth->imaging.links);
  VECTOR_FREE(growth->children);
  VECTOR_FREE(growth->rivals);
}

static Placement *image_at(const Growth *growth, const Images *images, uint32_t index) {
  return images->places + (size_t)index * growth->terms;
}

static void keep_shared(const Growth *growth, Outlook outlook, uint32_t *count) {
  for (uint32_t i = 0; i < outlook.count; i++) {
    growth->scattered[outlook.buckets[i]] = outlook.chances[i];
  }
  uint32_t kept = 0;
  for (uint32_t i = 0; i < *count; i++) {
    growth->listed[kept] = growth->listed[i];
    growth->chances[kept] = growth->chances[i] * growth->scattered[growth->listed[i]];
    kept += growth->chances[kept] > 0;
  }
  for (uint32_t i = 0; i < outlook.count; i++) {
    growth->scattered[outlook.buckets[i]] = 0;
  }
  growth->model->work += (uint64_t)outlook.count + *count;
  *count = kept;
}

/* Lists the buckets that the earlier neighbours all lead to, and takes their forecasts out of the
 * image's future. */
static rdfcard_status list_buckets(const Growth *growth, const Placing *step,
                                   const Placement *image, double *future, uint32_t *count) {
  const QueryVertex *vertex = &growth->imaging.propagation->vertices[step->variable];
  bool is_first = true;
  *count = 0;
  FOR_HALF_EDGES (half, vertex) {
    if (half->role != HALF_GIVEN) {
      continue;
    }
    const uint32_t node = image[half->far].node;
    Outlook outlook;
    TRY(image_outlook(&growth->imaging, image, node, half->opposite, &outlook));
    *future /= step->forecasts[half - vertex->halves]
                              [matrix_find_row(half->opposite->matrix, image[node].bucket)];
    for (uint32_t i = 0; is_first && i < outlook.count; i++) {
      growth->listed[*count] = outlook.buckets[i];
      growth->chances[*count] = outlook.chances[i];
      *count += step->promises[outlook.buckets[i]] > 0;
    }
    bool is_repeat = is_first || growth->is_lenient;
    for (const HalfEdge *other = vertex->halves; other < half; other++) {
      is_repeat |= other->role == HALF_GIVEN && image[other->far].node == node;
    }
    if (!is_repeat) {
      keep_shared(growth, outlook, count);
    }
    growth->model->work += is_first ? outlook.count : 0;
    is_first = false;
  }
  for (uint32_t i = 0; is_first && i < step->bucket_count; i++) {
    growth->listed[*count] = step->buckets[i];
    growth->chances[*count] = 1;
    *count += step->promises[step->buckets[i]] > 0;
  }
  return RDFCARD_OK;
}

static void mark_nodes(const Growth *growth, const Placing *step, const Placement *image) {
  const Imaging *imaging = &growth->imaging;
  const QueryVertex *vertices = imaging->propagation->vertices;
  for (uint32_t node = 0; node < growth->terms; node++) {
    growth->roles[node] = NODE_UNRELATED;
    if (image[node].node == node && vertices[node].degree) {
      growth->next_node[node] = growth->first_node[image[node].bucket];
      growth->first_node[image[node].bucket] = node;
    }
  }
  FOR_HALF_EDGES (half, &vertices[step->variable]) {
    /* All members of a class have its edge, so sharing that is no sign of a fold. */
    const bool counts =
        half->role == HALF_GIVEN || (half->role == HALF_CONSTANT && !step->parent_count);
    for (uint32_t at = counts ? image[image[half->far].node].first_link : NONE; at != NONE;
         at = imaging->links.items[at].next) {
      const Link *link = &imaging->links.items[at];
      growth->roles[link->far] |=
          kinds_share(imaging, half_kind(imaging, half->opposite), link->kind) > 0;
    }
  }
  FOR_HALF_EDGES (half, &vertices[step->variable]) {
    if (half->role == HALF_GIVEN && imaging->kinds[half_kind(imaging, half)].loop_boost == 0) {
      growth->roles[image[half->far].node] = NODE_BARRED;
    }
  }
  for (size_t i = 0; i < growth->rivals.count; i++) {
    growth->roles[image[growth->rivals.items[i]].node] = NODE_BARRED;
  }
}

static void unmark_nodes(const Growth *growth, const Placement *image) {
  for (uint32_t node = 0; node < growth->terms; node++) {
    if (image[node].node == node) {
      growth->first_node[image[node].bucket] = NONE;
    }
  }
}

/* Adds the children that take a node of the bucket, and gives the members that are left for a new
 * one.
 */
static rdfcard_status add_merges(Growth *growth, const Placing *step, Placement *image, Child child,
                                 double *members) {
  const uint32_t size = growth->model->summary->bucket_sizes[child.bucket];
  const double priority = child.priority * step->futures[child.bucket];
  *members = size;
  for (child.node = growth->first_node[child.bucket]; child.node != NONE;
       child.node = growth->next_node[child.node]) {
    const NodeRole role = growth->roles[child.node];
    const bool is_tried =
        role == NODE_FOLDS || (role == NODE_UNRELATED && size <= LARGEST_MET_BY_CHANCE);
    double chance = 0;
    TRY(is_tried
            ? image_try(&growth->imaging, image, step->variable, child.node, child.bucket, &chance)
            : RDFCARD_OK);
    child.priority = priority * chance;
    TRY(chance > 0 ? VECTOR_PUSH(growth->children, child) : RDFCARD_OK);
    *members -= is_tried || role == NODE_BARRED;
  }
  return RDFCARD_OK;
}

/* The densities rank the new nodes, and the true chance of the best one sets their scale. */
static rdfcard_status add_children(Growth *growth, const Placing *step, Placement *image,
                                   Child child, uint32_t count) {
  uint32_t best = NONE;
  for (uint32_t i = 0; i < count; i++) {
    double members = 1;
    child.bucket = growth->listed[i];
    TRY(growth->is_lenient ? RDFCARD_OK : add_merges(growth, step, image, child, &members));
    growth->scattered[child.bucket] = members;
    growth->chances[i] *= MAX(members, 0) * step->promises[child.bucket];
    best = growth->chances[i] > (best == NONE ? 0 : growth->chances[best]) ? i : best;
  }
  double scale = 0;
  if (best != NONE) {
    const uint32_t bucket = growth->listed[best];
    TRY(image_try(&growth->imaging, image, step->variable, step->variable, bucket, &scale));
    scale = child.priority * (growth->is_lenient ? 1 : scale) * growth->scattered[bucket] *
            step->futures[bucket] / growth->chances[best];
  }
  TRY(VECTOR_RESERVE(growth->children, growth->children.count + count));
  for (uint32_t i = 0; i < count; i++) {
    growth->children.items[growth->children.count] =
        (Child){child.image, step->variable, growth->listed[i],
                (float)growth->scattered[growth->listed[i]], scale * growth->chances[i]};
    growth->children.count += growth->chances[i] > 0;
    growth->scattered[growth->listed[i]] = 0;
  }
  growth->model->work +=
      STEPS_PER_IMAGE + 2 * (uint64_t)growth->terms + STEPS_PER_BUCKET * (uint64_t)count;
  return RDFCARD_OK;
}

static rdfcard_status list_children(Growth *growth, const Placing *step, const Images *images) {
  growth->children.count = growth->rivals.count = 0;
  FOR_INEQUALITIES (pair, growth->model->query) {
    const uint32_t other = pair_other(*pair, step->variable);
    TRY(other != NONE && images->places[other].node != NONE ? VECTOR_PUSH(growth->rivals, other)
                                                            : RDFCARD_OK);
  }
  for (uint32_t i = 0; i < images->count; i++) {
    Placement *image = image_at(growth, images, i);
    Weights *weights = &images->weights[i];
    uint32_t count = 0;
    weights->rest = weights->future;
    TRY(guard_check(growth->model->guard));
    TRY(list_buckets(growth, step, image, &weights->rest, &count));
    if (count) {
      mark_nodes(growth, step, image);
      TRY(add_children(growth, step, image,
                       (Child){i, NONE, NONE, 1, weights->weight * weights->rest}, count));
      unmark_nodes(growth, image);
    }
  }
  return RDFCARD_OK;
}

/* Scales the weights and the futures to add up to 1, and gives the weights' sum. */
static double normalize(const Images *images) {
  Weights sum = {0};
  for (const Weights *next = images->weights; next < images->weights + images->count; next++) {
    sum = (Weights){sum.weight + next->weight, sum.future + next->future, 0};
  }
  for (Weights *next = images->weights; next < images->weights + images->count; next++) {
    *next = (Weights){next->weight / sum.weight, MAX(next->future / sum.future, 1e-100), 0};
  }
  return sum.weight;
}

rdfcard_status images_grow(Growth *growth, const Placing *step, const Images *images,
                           uint32_t wanted, Images *grown, double *factor, bool *is_thinned) {
  TRY(list_children(growth, step, images));
  const Child *end = growth->children.items + growth->children.count;
  double total = 0;
  for (const Child *child = growth->children.items; child != end; child++) {
    total += child->priority;
  }
  Thinning thinning =
      thinning_start((double)growth->children.count, total > 0 && isfinite(total) ? total : 1,
                     wanted, EVEN_SHARE, &growth->random);
  *is_thinned |= thinning.threshold > 0;
  grown->count = 0;
  for (const Child *child = growth->children.items; child != end && grown->count <= wanted;
       child++) {
    const double stands_for =
        thinning.threshold > 0 ? thinning_take(&thinning, child->priority) : 1;
    if (stands_for > 0) {
      Placement *image =
          memcpy(image_at(growth, grown, grown->count), image_at(growth, images, child->image),
                 growth->terms * sizeof(Placement));
      const Weights *before = &images->weights[child->image];
      double chance = 0;
      TRY(image_place(&growth->imaging, image, step->variable, child->node, child->bucket,
                      &chance));
      chance = growth->is_lenient ? 1 : chance;
      grown->weights[grown->count] =
          (Weights){before->weight * stands_for * child->members * chance,
                    before->rest * step->futures[child->bucket], 0};
      grown->count += grown->weights[grown->count].weight > 0;
      growth->model->work += STEPS_PER_IMAGE + growth->terms / 2;
    }
  }
  *factor = normalize(grown);
  return RDFCARD_OK;
}
