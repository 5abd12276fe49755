#include "estimator/from_summary/pattern/refined/images/image.h"

#include "estimator/from_summary/pattern/model/propagate.h"
#include "estimator/from_summary/pattern/refined/cycles/closing.h"
#include "summary/statistics/pairs.h"

enum {
  STEPS_PER_EDGE = 50,
  STEPS_PER_LINK = 3
};

/* A lift is a mean, and raises no chance above this. Fit it with `scripts/study --fit`. */
static const double MOST_LIFTED = 0.5;

#define FOR_LINKS(link, imaging, place)                                                            \
  for (const Link(*(link)) = link_at((imaging), (place).first_link); (link);                       \
       (link) = link_at((imaging), (link)->next))

static inline const Link *link_at(const Imaging *imaging, uint32_t index) {
  return index == NONE ? NULL : &imaging->links.items[index];
}

static bool is_same_predicate(const Model *model, const QueryEdge *a, const QueryEdge *b) {
  return a->relation == b->relation &&
         (a->predicate == b->predicate || a->relation == model->summary->relation_count);
}

static void add_kinds(Imaging *imaging, const HalfEdge *out) {
  const Model *model = imaging->model;
  uint32_t kind = 0;
  while (kind < imaging->kind_count &&
         !is_same_predicate(model, imaging->kinds[kind].half->query_edge, out->query_edge)) {
    kind += DIRECTIONS;
  }
  imaging->kind_of[out->query_edge - imaging->propagation->graph->edges] = kind;
  if (kind == imaging->kind_count) {
    const bool has_counts = model->summary->synonyms[half_label(out)] != NONE;
    const double loops = half_loop_boost(model, out);
    imaging->kinds[imaging->kind_count++] = (LinkKind){out, loops, has_counts};
    imaging->kinds[imaging->kind_count++] = (LinkKind){out->opposite, loops, has_counts};
  }
}

rdfcard_status imaging_start(Imaging *imaging, const Propagation *propagation) {
  Model *model = propagation->model;
  Arena *arena = &model->arena;
  const uint32_t terms = model->query->term_count;
  const size_t edges = propagation->graph->edge_count;
  *imaging = (Imaging){.model = model,
                       .propagation = propagation,
                       .kinds = ARENA_ARRAY(arena, LinkKind, DIRECTIONS * edges),
                       .kind_of = ARENA_ARRAY(arena, uint32_t, edges),
                       .queue = ARENA_ARRAY(arena, uint32_t, terms),
                       .depths = ARENA_NONES(arena, terms),
                       .reached_by = ARENA_ARRAY(arena, uint32_t, terms)};
  TRY_MEMORY(imaging->kinds && imaging->kind_of && imaging->queue && imaging->depths &&
             imaging->reached_by);
  for (uint32_t term = 0; term < terms; term++) {
    FOR_HALF_EDGES (half, &propagation->vertices[term]) {
      if (half->direction == OUT) {
        add_kinds(imaging, half);
      }
    }
  }
  const size_t count = imaging->kind_count;
  TRY_MEMORY(imaging->shares = ARENA_ARRAY(arena, float, count *count));
  for (size_t i = 0; i < count * count; i++) {
    const HalfEdge *a = imaging->kinds[i / count].half;
    const HalfEdge *b = imaging->kinds[i % count].half;
    imaging->shares[i] =
        (float)(edges_overlap(model, a->query_edge, a->direction, b->query_edge, b->direction) /
                edge_triples(model, b->query_edge));
  }
  return RDFCARD_OK;
}

static inline Outlook row_outlook(const EdgeMatrix *matrix, uint32_t row) {
  const uint32_t first = row == NONE ? 0 : matrix->starts[row];
  return (Outlook){row == NONE ? 0 : matrix->starts[row + 1] - first, matrix->columns + first,
                   matrix->densities + first};
}

rdfcard_status image_outlook(const Imaging *imaging, const Placement *image, uint32_t node,
                             const HalfEdge *half, Outlook *outlook) {
  if (!is_constant(imaging->model->query, node)) {
    *outlook = row_outlook(half->matrix, matrix_find_row(half->matrix, image[node].bucket));
    return RDFCARD_OK;
  }
  const Neighbours *known = NULL;
  TRY(model_neighbours(imaging->model, node, half_label(half), &known));
  *outlook = (Outlook){known->count, known->buckets, known->chances};
  return RDFCARD_OK;
}

/* From a constant's profile if either end is one. */
static rdfcard_status find_density(const Imaging *imaging, const Placement *image, uint32_t near,
                                   uint32_t far, const HalfEdge *half, double *density) {
  if (far < near) {
    SWAP(uint32_t, near, far);
    half = half->opposite;
  }
  Outlook outlook;
  TRY(image_outlook(imaging, image, near, half, &outlook));
  const uint32_t bucket = image[far].bucket;
  const size_t at = lower_bound_u32(outlook.buckets, outlook.count, bucket);
  *density = at < outlook.count && outlook.buckets[at] == bucket ? outlook.chances[at] : 0;
  if (image[near].bucket == bucket) {
    /* Without loops, the triples within a bucket lie among fewer pairs. */
    const double size = imaging->model->summary->bucket_sizes[bucket];
    const double loops = imaging->kinds[half_kind(imaging, half)].loop_boost;
    *density *= near == far ? loops : loops > 0 ? 1 : size / MAX(size - 1, 1);
  }
  return RDFCARD_OK;
}

static inline const RowDegrees *degrees_in(const HalfEdge *half, uint32_t bucket) {
  const uint32_t row = matrix_find_row(half->matrix, bucket);
  return row == NONE ? NULL : &half->matrix->degrees[row];
}

/* The strongest of the lifts between a new label and those that the node has. */
static double lift_of_label(const Imaging *imaging, Placement node, const RowDegrees *own) {
  const Summary *summary = imaging->model->summary;
  int strongest = PAIR_INDEPENDENT;
  if (!own->paired || !summary->pairs[node.bucket]) {
    return 1;
  }
  FOR_LINKS (link, imaging, node) {
    const RowDegrees *other = degrees_in(imaging->kinds[link->kind].half, node.bucket);
    const int code = other && other->paired && other != own
                         ? summary->pairs[node.bucket][pair_place(own->paired, other->paired)]
                         : PAIR_INDEPENDENT;
    strongest = abs(code - PAIR_INDEPENDENT) > abs(strongest - PAIR_INDEPENDENT) ? code : strongest;
  }
  return summary->pair_lifts[strongest];
}

/* How much likelier one more triple is at a node, given those that it has. */
static rdfcard_status weigh_end(const Imaging *imaging, const Placement *image, uint32_t node,
                                const HalfEdge *half, double *factor) {
  Model *model = imaging->model;
  const uint32_t kind = half_kind(imaging, half);
  const HalfEdge *base = half;
  uint32_t rank = 0;
  FOR_LINKS (link, imaging, image[node]) {
    if (kinds_share(imaging, kind, link->kind) > 0) {
      const HalfEdge *other = imaging->kinds[link->kind].half;
      base = edge_triples(model, other->query_edge) > edge_triples(model, base->query_edge) ? other
                                                                                            : base;
      rank++;
    }
    model->work += STEPS_PER_LINK;
  }
  const Neighbours *known = NULL;
  const bool is_named = is_constant(model->query, node);
  TRY(is_named && rank ? model_neighbours(model, node, half_label(base), &known) : RDFCARD_OK);
  const RowDegrees *degrees =
      known && known->count ? &known->degrees : degrees_in(base, image[node].bucket);
  if (degrees && rank) {
    *factor *= degrees_apart(degrees, rank) / degrees->mean;
  } else if (degrees && !is_named) {
    *factor *= lift_of_label(imaging, image[node], degrees);
  }
  return RDFCARD_OK;
}

/* Spells a shortest path. The word's length is 0 if none is short enough to have a count. */
static void find_path(const Imaging *imaging, const Placement *image, uint32_t from, uint32_t to,
                      CycleWord *word) {
  uint32_t *depths = imaging->depths;
  uint32_t count = 1;
  imaging->queue[0] = from;
  depths[from] = 0;
  for (uint32_t i = 0;
       i < count && depths[to] == NONE && depths[imaging->queue[i]] < LONGEST_CYCLE - 1; i++) {
    const uint32_t node = imaging->queue[i];
    FOR_LINKS (link, imaging, image[node]) {
      if (imaging->kinds[link->kind].has_cycle_counts && depths[link->far] == NONE) {
        depths[link->far] = depths[node] + 1;
        imaging->reached_by[link->far] = (uint32_t)(link - imaging->links.items);
        imaging->queue[count++] = link->far;
      }
      imaging->model->work += STEPS_PER_LINK;
    }
  }
  word->length = depths[to] == NONE ? 0 : depths[to];
  for (uint32_t place = word->length, node = to; place-- > 0;) {
    const Link *link = &imaging->links.items[imaging->reached_by[node]];
    word->labels[place] = cycle_label(imaging->model, imaging->kinds[link->kind].half);
    node = link->near;
  }
  for (uint32_t i = 0; i < count; i++) {
    depths[imaging->queue[i]] = NONE;
  }
}

static rdfcard_status find_lift(Imaging *imaging, const CycleWord *word, double *lift) {
  const uint64_t key = cycle_reading(word);
  const Keyed *known = imaging->lifts;
  while (known < imaging->lifts + imaging->lift_count && known->key != key) {
    known++;
  }
  *lift = known < imaging->lifts + imaging->lift_count ? key_value(known->value) : 0;
  if (known == imaging->lifts + imaging->lift_count && imaging->lift_count < MOST_WORDS &&
      imaging->worked_out < MOST_LIFTS) {
    TRY(closing_lift_of_word(imaging->model, word, lift));
    imaging->lifts[imaging->lift_count++] = (Keyed){key, key_ascending(*lift)};
    imaging->worked_out += *lift > 0;
  }
  return RDFCARD_OK;
}

/* The shortest cycle that the triple closes makes it as much likelier as the graph has such cycles.
 */
static rdfcard_status close_cycle(Imaging *imaging, const Placement *image, uint32_t near,
                                  uint32_t far, const HalfEdge *half, double *chance) {
  CycleWord word;
  double lift = 0;
  find_path(imaging, image, near, far, &word);
  if (word.length) {
    word.labels[word.length++] = cycle_label(imaging->model, half->opposite);
    TRY(find_lift(imaging, &word, &lift));
  }
  *chance = MAX(*chance, MIN(*chance * lift, MOST_LIFTED));
  return RDFCARD_OK;
}

/* The chance that the edge is one of the triples between two nodes. */
static float find_triple(const Imaging *imaging, const Placement *image, uint32_t near,
                         uint32_t far, uint32_t kind) {
  float share = 0;
  FOR_LINKS (link, imaging, image[near]) {
    share = link->far == far ? MAX(share, kinds_share(imaging, kind, link->kind)) : share;
  }
  return share;
}

static rdfcard_status add_link(Imaging *imaging, Placement *image, uint32_t near, uint32_t far,
                               uint32_t kind) {
  TRY(VECTOR_PUSH(imaging->links, (Link){near, far, kind, image[near].first_link}));
  image[near].first_link = (uint32_t)imaging->links.count - 1;
  return RDFCARD_OK;
}

/* `closes` is for an edge whose ends are both accounted for. */
static rdfcard_status draw_triple(Imaging *imaging, Placement *image, uint32_t near,
                                  const HalfEdge *half, bool closes, double *product) {
  const uint32_t far = image[half->far].node;
  const uint32_t kind = half_kind(imaging, half);
  double chance = find_triple(imaging, image, near, far, kind);
  imaging->model->work += STEPS_PER_EDGE;
  if (chance > 0) {
    *product *= chance;
    return RDFCARD_OK;
  }
  TRY(find_density(imaging, image, near, far, half, &chance));
  if (chance > 0) {
    TRY(weigh_end(imaging, image, near, half, &chance));
    TRY(weigh_end(imaging, image, far, half->opposite, &chance));
  }
  TRY(closes && near != far && chance > 0 && chance < MOST_LIFTED &&
              imaging->kinds[kind].has_cycle_counts
          ? close_cycle(imaging, image, near, far, half, &chance)
          : RDFCARD_OK);
  /* Two nodes can have several triples of a variable predicate. */
  *product *=
      edge_relation(imaging->model, half->query_edge)->predicate == NONE ? chance : MIN(chance, 1);
  TRY(add_link(imaging, image, near, far, kind));
  return near == far && kinds_share(imaging, kind, kind ^ 1) > 0
             ? RDFCARD_OK
             : add_link(imaging, image, far, near, kind ^ 1);
}

rdfcard_status image_start(Imaging *imaging, Placement *image, double *chance) {
  const Conjunction *query = imaging->model->query;
  for (uint32_t term = 0; term < query->term_count; term++) {
    image[term] = is_constant(query, term) ? (Placement){term, query->constants[term].bucket, NONE}
                                           : (Placement){NONE, NONE, NONE};
  }
  *chance = 1;
  for (uint32_t term = 0; term < query->constant_count; term++) {
    FOR_HALF_EDGES (half, &imaging->propagation->vertices[term]) {
      TRY(half->direction == OUT && is_constant(query, half->far)
              ? draw_triple(imaging, image, term, half, false, chance)
              : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status image_place(Imaging *imaging, Placement *image, uint32_t variable, uint32_t node,
                           uint32_t bucket, double *chance) {
  const QueryVertex *vertex = &imaging->propagation->vertices[variable];
  image[variable].node = node;
  image[node].bucket = bucket;
  /* The first edge of a variable is accounted for by the degree at its other end. */
  bool closes = false;
  for (const HalfEdge *half = vertex->halves;
       node != variable && half < vertex->halves + vertex->degree; half++) {
    closes |= half->role == HALF_GIVEN && find_triple(imaging, image, node, image[half->far].node,
                                                      half_kind(imaging, half)) > 0;
  }
  *chance = 1;
  FOR_HALF_EDGES (half, vertex) {
    if (*chance > 0 && image[half->far].node != NONE &&
        (half->role != HALF_LOOP || half->direction == OUT)) {
      TRY(draw_triple(imaging, image, node, half, closes, chance));
      closes |= imaging->kinds[half_kind(imaging, half)].has_cycle_counts;
    }
  }
  return RDFCARD_OK;
}

rdfcard_status image_try(Imaging *imaging, Placement *image, uint32_t variable, uint32_t node,
                         uint32_t bucket, double *chance) {
  const size_t before = imaging->links.count;
  TRY(image_place(imaging, image, variable, node, bucket, chance));
  while (imaging->links.count > before) {
    const Link *link = &imaging->links.items[--imaging->links.count];
    image[link->near].first_link = link->next;
  }
  image[variable] = (Placement){NONE, NONE, NONE};
  return RDFCARD_OK;
}
