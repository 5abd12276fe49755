#include "estimator/from_summary/pattern/refined/images/images.h"

#include "estimator/from_summary/pattern/model/propagate.h"
#include "estimator/from_summary/pattern/refined/images/growth.h"

enum {
  LEAST_IMAGES = 8,
  MOST_PLACEMENTS = 1 << 20, /* of all images of a beam */
  VARIABLES_IN_LIMIT = 1000, /* each gets that part of the work limit, at first */
  MOST_VARIABLES_PAID = 32,
  EFFORT_GROWTH = 3,
  LEAST_STEPS = 400, /* for placing one variable in one image */
};

/* Two beams whose logarithms differ by more than this are followed by wider ones. */
static const double LARGEST_GAP = 3;

/* What one beam found. Counts are logarithms, since a long product leaves the range of a double. */
typedef struct {
  double count;
  double bottleneck;
  uint32_t dead_end; /* the first variable that no image had a place for, or NONE */
  bool is_thinned;
} Outcome;

/* A beam that has missed the rare way past a variable goes on as if one image had found it. Its
 * count is then too low, but still shows what the variables after that one multiply it by. */
static rdfcard_status take_step(Growth *growth, const Placing *step, const Images *images,
                                uint32_t wanted, Images *grown, Outcome *outcome) {
  double factor = 0;
  TRY(images_grow(growth, step, images, wanted, grown, &factor, &outcome->is_thinned));
  if (!grown->count) {
    outcome->dead_end = outcome->dead_end == NONE ? step->variable : outcome->dead_end;
    growth->is_lenient = true;
    TRY(outcome->is_thinned
            ? images_grow(growth, step, images, wanted, grown, &factor, &outcome->is_thinned)
            : RDFCARD_OK);
    growth->is_lenient = false;
    factor = grown->count ? 1.0 / wanted : 0;
  }
  outcome->count += log(factor);
  outcome->bottleneck = MIN(outcome->bottleneck, outcome->count);
  return RDFCARD_OK;
}

static rdfcard_status run_beam(Growth *growth, const PlacingOrder *order, uint32_t wanted,
                               Outcome *outcome) {
  Arena *arena = &growth->model->arena;
  const ArenaMark mark = arena_mark(arena);
  Images images[2];
  for (int i = 0; i < 2; i++) {
    images[i] = (Images){ARENA_ARRAY(arena, Placement, ((size_t)wanted + 1) * growth->terms),
                         ARENA_ARRAY(arena, Weights, (size_t)wanted + 1), 1};
    TRY_MEMORY(images[i].places && images[i].weights);
  }
  double chance = 1;
  growth->imaging.links.count = 0;
  TRY(image_start(&growth->imaging, images[0].places, &chance));
  images[0].weights[0] = (Weights){1, 1, 1};
  *outcome = (Outcome){log(chance), chance < 1 ? log(chance) : INFINITY, NONE, false};
  for (uint32_t i = 0; i < order->count && isfinite(outcome->count); i++) {
    TRY(take_step(growth, &order->steps[i], &images[i % 2], wanted, &images[1 - i % 2], outcome));
  }
  arena_release(arena, mark);
  return RDFCARD_OK;
}

typedef struct {
  Model *model;
  const QueryGraph *graph;
  uint32_t first_variable; /* or NONE for the best */
  double effort;           /* for each variable */
  uint64_t seed;
  Outcome outcomes[2];
  uint32_t images;
} Attempt;

/* A narrow beam tells what an image costs. Then come two equal ones, unless one has all images. */
static rdfcard_status run_beams(Growth *growth, Attempt *attempt) {
  const uint64_t *work = &attempt->model->work;
  Outcome *outcomes = attempt->outcomes;
  Propagation propagation;
  PlacingOrder order;
  TRY(propagation_start(&propagation, attempt->model, attempt->graph));
  TRY(growth_start(growth, &propagation, attempt->seed));
  TRY(placing_order_plan(&growth->imaging, attempt->first_variable, &order));
  const uint64_t before = *work;
  attempt->images = LEAST_IMAGES;
  TRY(run_beam(growth, &order, LEAST_IMAGES, &outcomes[0]));
  const double affordable = attempt->effort * MIN(order.count, MOST_VARIABLES_PAID) / 2 /
                            (double)(*work - before + 1) * LEAST_IMAGES;
  if (outcomes[0].is_thinned && affordable > 1.5 * LEAST_IMAGES) {
    attempt->images = (uint32_t)MIN(affordable, MAX(MOST_PLACEMENTS / growth->terms, 1));
    TRY(run_beam(growth, &order, attempt->images, &outcomes[0]));
  }
  outcomes[1] = outcomes[0];
  return outcomes[0].is_thinned ? run_beam(growth, &order, attempt->images, &outcomes[1])
                                : RDFCARD_OK;
}

static rdfcard_status make_attempt(Attempt *attempt) {
  const ArenaMark mark = arena_mark(&attempt->model->arena);
  Growth growth = {0};
  const rdfcard_status status = run_beams(&growth, attempt);
  growth_free(&growth);
  arena_release(&attempt->model->arena, mark);
  return status;
}

static bool is_complete(const Outcome *outcome) {
  return outcome->dead_end == NONE && isfinite(outcome->count);
}

static void conclude(const Attempt *attempt, ImageCount *result) {
  const Outcome *a = attempt->outcomes;
  const Outcome *b = attempt->outcomes + 1;
  if (is_complete(a) == is_complete(b) ? a->count < b->count : is_complete(b)) {
    SWAP(const Outcome *, a, b);
  }
  *result = (ImageCount){.images = attempt->images, .is_lost = !is_complete(a), .gap = LARGEST_GAP};
  if (isfinite(a->count)) {
    const double other = is_complete(a) == is_complete(b) ? exp(b->count - a->count) : 0;
    const double count = a->count + log((1 + other) / 2);
    result->mean = saturate(exp(count));
    result->bottleneck = saturate(exp(a->bottleneck));
    result->given_one =
        saturate(exp(a->bottleneck < 0 || result->is_lost ? a->count - a->bottleneck : count));
    result->gap = MIN(-log(other), LARGEST_GAP);
  }
}

bool images_are_affordable(const Model *model, const QueryGraph *graph, uint64_t work_limit) {
  const uint64_t terms = model->query->term_count;
  uint64_t steps =
      terms * (model->summary->bucket_count + (LEAST_STEPS + 3 * terms) * 3 * LEAST_IMAGES);
  FOR_QUERY_EDGES (query_edge, graph) {
    steps += edge_relation(model, query_edge)->edge_count + 4 * (uint64_t)graph->edge_count;
  }
  return steps <= work_limit;
}

/* A further attempt has more work, and starts where the last one came to a dead end. */
rdfcard_status images_count(Model *model, const QueryGraph *graph, uint64_t work_limit,
                            ImageCount *result) {
  const uint64_t start = model->work;
  Attempt attempt = {model, graph, NONE, (double)work_limit / VARIABLES_IN_LIMIT, .seed = 0};
  for (;; attempt.seed++) {
    const uint64_t before = model->work;
    ImageCount found;
    TRY(make_attempt(&attempt));
    conclude(&attempt, &found);
    *result = attempt.seed && found.is_lost && !result->is_lost ? *result : found;
    if (!attempt.outcomes[0].is_thinned || (!result->is_lost && result->gap < LARGEST_GAP)) {
      return RDFCARD_OK;
    }
    if (model->work - start + EFFORT_GROWTH * (model->work - before + 1) >
        work_limit / (result->is_lost ? 2 : 4)) {
      result->is_cut = result->is_lost;
      return RDFCARD_OK;
    }
    attempt.effort *= EFFORT_GROWTH;
    attempt.first_variable = found.is_lost ? attempt.outcomes[0].dead_end : attempt.first_variable;
  }
}
