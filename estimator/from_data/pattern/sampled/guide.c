/* Weighs the values of each stop by the model's messages along the itinerary. */
#include "estimator/from_data/pattern/sampled/variable_order.h"

enum {
  /* A constant's list is a better start than holders that outnumber it by more than this. */
  HOLDERS_PER_LISTED = 4
};

static const float LEAST_WEIGHT = 1e-30F;

/* Against the average: what every possible value gets on top, in case the model slights it. */
static const float DEFENSIVE_WEIGHT = 0.25F;

/* Against the average: what a value gets that a summary of other data would rule out. */
static const float STALE_WEIGHT = 0.02F;

typedef struct {
  const Journey *journey;
  Web web;
  uint32_t *depths; /* by variable; NONE until it is reached */
  bool *has_parent;
} Guide;

/* Hangs each variable on its latest neighbour, whose choice decides most about it. */
static void grow_tree(Guide *guide, const Stop *stop, uint32_t depth) {
  for (; stop; stop = stop->next_sibling) {
    const Junction *junction = &guide->web.junctions[stop->variable];
    Arm *up = NULL;
    FOR_ARMS (arm, junction) {
      if (arm->role == ARM_OPEN && guide->depths[arm->far] != NONE &&
          (!up || guide->depths[arm->far] > guide->depths[up->far])) {
        up = arm;
      }
    }
    if (up) {
      arm_adopt(up->twin);
    }
    guide->has_parent[stop->variable] = up != NULL;
    guide->depths[stop->variable] = depth;
    grow_tree(guide, stop->first_child, depth + 1);
  }
}

static rdfcard_status spread_weights(const Guide *guide, Stop *stop) {
  const Source *source = guide->journey->reader->source;
  const Message *message = &guide->web.junctions[stop->variable].message;
  const uint32_t buckets = source->summary->bucket_count;
  float *weights = ARENA_ZEROED(guide->journey->arena, float, (size_t)buckets + 1);
  TRY_MEMORY(stop->weights = weights);
  double most = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    most = MAX(most, message->shares[i].count);
  }
  double sum = 0;
  double members = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    const float weight = (float)(message->shares[i].count / most);
    weights[message->buckets[i]] = MAX(weight, LEAST_WEIGHT);
    sum +=
        (double)weights[message->buckets[i]] * source->summary->bucket_sizes[message->buckets[i]];
    members += source->summary->bucket_sizes[message->buckets[i]];
  }
  weights[buckets] = message->count ? (float)(sum / members) : 1;
  for (uint32_t i = 0; i < message->count; i++) {
    weights[message->buckets[i]] += DEFENSIVE_WEIGHT * weights[buckets];
  }
  for (uint32_t bucket = 0; !source->is_summarized && bucket < buckets; bucket++) {
    weights[bucket] = MAX(weights[bucket], STALE_WEIGHT * weights[buckets]);
  }
  guide->journey->reader->work += buckets / 8 + 4 * (uint64_t)message->count;
  return RDFCARD_OK;
}

static void choose_holders(const Guide *guide, Stop *stop) {
  const Source *source = guide->journey->reader->source;
  const Junction *junction = &guide->web.junctions[stop->variable];
  double fewest = INFINITY;
  for (const Probe *probe = stop->probes; probe < stop->probes + stop->probe_count; probe++) {
    if (!probe->is_fixed) {
      return;
    }
    fewest = probe->is_exact ? MIN(fewest, HOLDERS_PER_LISTED * (double)probe->list.count) : fewest;
  }
  FOR_ARMS (arm, junction) {
    const Grouping *holders = &source->holders[arm_label(arm)];
    double count = 0;
    for (uint32_t i = 0; holders->items && i < stop->bucket_count; i++) {
      const uint32_t row = matrix_find_row(arm->matrix, stop->buckets[i]);
      count += (double)grouping_list(holders, row).count;
    }
    if (holders->items && count < fewest) {
      fewest = count;
      stop->holders_label = arm_label(arm);
    }
  }
}

static rdfcard_status weigh_stops(const Guide *guide, Stop *stop) {
  for (; stop; stop = stop->next_sibling) {
    const Junction *junction = &guide->web.junctions[stop->variable];
    if (junction->arm_count && !guide->has_parent[stop->variable]) {
      TRY(propagate(&guide->web, stop->variable));
    }
    if (junction->message.buckets && stop->first_child) {
      /* The model's memory may serve another pattern before the stop is visited. */
      Arena *arena = guide->journey->arena;
      stop->bucket_count = junction->message.count;
      TRY_MEMORY(stop->buckets =
                     ARENA_COPY(arena, uint32_t, junction->message.buckets, stop->bucket_count));
      TRY(spread_weights(guide, stop));
    }
    TRY(weigh_stops(guide, stop->first_child));
  }
  return RDFCARD_OK;
}

rdfcard_status itinerary_guide(const Journey *journey, Stop *root) {
  if (!journey->skeleton) {
    return RDFCARD_OK;
  }
  const uint32_t terms = journey->query->term_count;
  const uint64_t before = journey->model->work;
  Guide guide = {.journey = journey,
                 .depths = ARENA_NONES(journey->arena, terms),
                 .has_parent = ARENA_ZEROED(journey->arena, bool, terms)};
  TRY_MEMORY(guide.depths && guide.has_parent);
  TRY(web_build(&guide.web, journey->model, journey->skeleton));
  guide.web.keeps_possible = true;
  grow_tree(&guide, root, 0);
  TRY(weigh_stops(&guide, root));
  if (root->weights && journey->reader->source->holders) {
    choose_holders(&guide, root);
  }
  journey->reader->work += 2 * (journey->model->work - before);
  return RDFCARD_OK;
}
