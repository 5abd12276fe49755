#include "base/union_find.h"
#include "summarizer/typed/types.h"

enum {
  SAMPLED_PAIRS = 500, /* for each merge, as in the paper */
  /* A larger pool tries fewer, or a million types would take minutes. */
  LARGEST_FULLY_SAMPLED = 10000,
  FEWEST_SAMPLED_PAIRS = 4,
  SHARE_TO_MERGE = 5 /* one in so many */
};

static const double LEAST_SIMILARITY = 0.5;

/* Averaging again and again leaves faint features, which would only slow the comparisons. */
static const float FAINTEST_VALUE = 1.0F / 32;

/* The types that may merge with each other. */
typedef struct {
  TypeSet *set;
  uint32_t *types;
  uint32_t count;
  bool across_pools;
} Pool;

typedef struct {
  uint32_t first; /* places in the pool */
  uint32_t second;
  double similarity;
} Pair;

/* Takes the feature with the lowest key off the two lists; a list that lacks it has the value 0. */
static uint32_t take_lowest(FeatureList *a, FeatureList *b, float *a_value, float *b_value) {
  const uint32_t a_key = a->count ? a->items->key : NONE;
  const uint32_t b_key = b->count ? b->items->key : NONE;
  const bool in_a = a->count && a_key <= b_key;
  const bool in_b = b->count && b_key <= a_key;
  *a_value = in_a ? a->items->value : 0;
  *b_value = in_b ? b->items->value : 0;
  *a = (FeatureList){a->items + in_a, a->count - in_a};
  *b = (FeatureList){b->items + in_b, b->count - in_b};
  return MIN(a_key, b_key);
}

double features_similarity(FeatureList a, FeatureList b) {
  double minima = 0;
  double maxima = 0;
  while (a.count || b.count) {
    float a_value = 0;
    float b_value = 0;
    take_lowest(&a, &b, &a_value, &b_value);
    minima += MIN(a_value, b_value);
    maxima += MAX(a_value, b_value);
  }
  return maxima > 0 ? minima / maxima : 1;
}

static rdfcard_status average(Arena *memory, FeatureList *target, FeatureList other) {
  FeatureList own = *target;
  Feature *items = ARENA_ARRAY(memory, Feature, (size_t)own.count + other.count);
  TRY_MEMORY(items);
  *target = (FeatureList){items, 0};
  while (own.count || other.count) {
    float own_value = 0;
    float other_value = 0;
    const uint32_t key = take_lowest(&own, &other, &own_value, &other_value);
    items[target->count] = (Feature){key, (own_value + other_value) / 2};
    target->count += items[target->count].value >= FAINTEST_VALUE;
  }
  return RDFCARD_OK;
}

static void consider(const Pool *pool, uint32_t first, uint32_t second, Pair *best) {
  const Type *a = &pool->set->types.items[pool->types[first]];
  const Type *b = &pool->set->types.items[pool->types[second]];
  const int kinds = pool->across_pools ? FEATURE_KINDS : DIRECTIONS;
  double total = 0;
  for (int kind = 0; kind < kinds; kind++) {
    total += features_similarity(a->features[kind], b->features[kind]);
    if (total + (kinds - 1 - kind) <= best->similarity * kinds) {
      return;
    }
  }
  *best = (Pair){first, second, total / kinds};
}

static Pair find_best_pair(const Pool *pool, Random *random) {
  Pair best = {.similarity = -1};
  if ((uint64_t)pool->count * (pool->count - 1) / 2 <= SAMPLED_PAIRS) {
    for (uint32_t second = 1; second < pool->count; second++) {
      for (uint32_t first = 0; first < second; first++) {
        consider(pool, first, second, &best);
      }
    }
    return best;
  }
  const uint32_t samples =
      SAMPLED_PAIRS * LARGEST_FULLY_SAMPLED / MAX(pool->count, LARGEST_FULLY_SAMPLED);
  for (uint32_t sample = 0; sample < MAX(samples, FEWEST_SAMPLED_PAIRS); sample++) {
    const uint32_t first = (uint32_t)random_below(random, pool->count);
    const uint32_t other = (uint32_t)random_below(random, pool->count - 1);
    consider(pool, first, other + (other >= first), &best);
  }
  return best;
}

static rdfcard_status shrink_pool(Pool *pool, Random *random, uint32_t *merges) {
  TypeSet *set = pool->set;
  const uint32_t goal = pool->count - (pool->count + SHARE_TO_MERGE - 1) / SHARE_TO_MERGE;
  while (pool->count > MAX(goal, 1)) {
    Pair pair = find_best_pair(pool, random);
    if (pair.similarity < LEAST_SIMILARITY && !pool->across_pools) {
      break;
    }
    if (pool->types[pair.first] > pool->types[pair.second]) {
      SWAP(uint32_t, pair.first, pair.second);
    }
    const uint32_t kept = pool->types[pair.first];
    const uint32_t gone = pool->types[pair.second];
    for (int kind = 0; kind < FEATURE_KINDS; kind++) {
      TRY(average(&set->memory, &set->types.items[kept].features[kind],
                  set->types.items[gone].features[kind]));
    }
    sets_join(set->parents, kept, gone);
    pool->types[pair.second] = pool->types[--pool->count];
    ++*merges;
  }
  return RDFCARD_OK;
}

rdfcard_status types_merge_similar(TypeSet *set, bool across_pools, Random *random,
                                   uint32_t *merges) {
  const uint32_t count = (uint32_t)set->types.count;
  uint32_t *pool_of = NEW_ARRAY(uint32_t, count);
  TRY_MEMORY(pool_of);
  for (uint32_t type = 0; type < count; type++) {
    pool_of[type] = across_pools ? 0 : set->types.items[type].pool;
    pool_of[type] = set->parents[type] == type ? pool_of[type] : NONE;
  }
  Grouping pools = {0};
  rdfcard_status status = grouping_build(&pools, pool_of, count, set->pool_count);
  *merges = 0;
  for (uint32_t i = 0; i < set->pool_count && status == RDFCARD_OK; i++) {
    Pool pool = {set, pools.items + pools.starts[i], pools.starts[i + 1] - pools.starts[i],
                 across_pools};
    status = shrink_pool(&pool, random, merges);
  }
  grouping_free(&pools);
  free(pool_of);
  return status;
}
