#include "summarizer/dataset/cohesion.h"

#include "base/hash.h"
#include "summary/dataset.h"

enum {
  MOST_PREDICATES = 48, /* of one subject */
  MOST_PAIRS = 1 << 16,
  MOST_STORED = 1 << 12
};

static const double NEARLY_ALWAYS = 0.95;

rdfcard_status cohesion_add(Cohesion *cohesion, uint32_t predicate, TermList graphs) {
  if (cohesion->predicates.count == MOST_PREDICATES ||
      cohesion->graphs.count + graphs.count > UINT32_MAX) {
    return RDFCARD_OK;
  }
  for (size_t i = 0; i < graphs.count; i++) {
    TRY(VECTOR_PUSH(cohesion->graphs, graphs.items[i]));
  }
  TRY(VECTOR_PUSH(cohesion->predicates, predicate));
  return VECTOR_PUSH(cohesion->ends, (uint32_t)cohesion->graphs.count);
}

static TermList graphs_of(const Cohesion *cohesion, size_t place) {
  const uint32_t start = place ? cohesion->ends.items[place - 1] : 0;
  return (TermList){cohesion->graphs.items + start, cohesion->ends.items[place] - start};
}

static rdfcard_status tally_pair(Cohesion *cohesion, size_t first, size_t second) {
  const uint64_t predicates =
      pack_pair(cohesion->predicates.items[first], cohesion->predicates.items[second]);
  uint64_t *place = map_find(&cohesion->place_of, predicates);
  if (!place && cohesion->pairs.count == MOST_PAIRS) {
    return RDFCARD_OK;
  }
  if (!place) {
    TRY_MEMORY(place = map_insert(&cohesion->place_of, predicates));
    *place = cohesion->pairs.count;
    TRY(VECTOR_PUSH(cohesion->pairs, (PredicatePair){.predicates = predicates}));
  }
  PredicatePair *pair = &cohesion->pairs.items[*place];
  const TermList own = graphs_of(cohesion, first);
  const TermList others = graphs_of(cohesion, second);
  pair->graphs += (double)own.count;
  for (size_t i = 0; i < own.count; i++) {
    pair->shared += sorted_contains(others.items, others.count, own.items[i]);
  }
  return RDFCARD_OK;
}

rdfcard_status cohesion_finish_subject(Cohesion *cohesion) {
  const size_t count = cohesion->graphs.count ? cohesion->predicates.count : 0;
  for (size_t first = 0; first < count; first++) {
    for (size_t second = 0; second < count && graphs_of(cohesion, first).count; second++) {
      TRY(first == second ? RDFCARD_OK : tally_pair(cohesion, first, second));
    }
  }
  cohesion->predicates.count = cohesion->ends.count = cohesion->graphs.count = 0;
  return RDFCARD_OK;
}

static int by_weight(const void *first, const void *second) {
  const PredicatePair *a = first;
  const PredicatePair *b = second;
  return a->graphs != b->graphs ? (a->graphs < b->graphs ? 1 : -1)
                                : (a->predicates > b->predicates) - (a->predicates < b->predicates);
}

rdfcard_status cohesion_list(Cohesion *cohesion, const GraphView *view, KeyedVector *factors) {
  if (cohesion->pairs.count) {
    qsort(cohesion->pairs.items, cohesion->pairs.count, sizeof(PredicatePair), by_weight);
  }
  for (size_t i = 0, stored = 0; i < cohesion->pairs.count && stored < MOST_STORED; i++) {
    const PredicatePair *pair = &cohesion->pairs.items[i];
    if (pair->shared < NEARLY_ALWAYS * pair->graphs) {
      const uint64_t first = hash_text(view_term(view, pair_high(pair->predicates)), 0);
      const uint64_t key = cohesion_key(first, view_term(view, pair_low(pair->predicates)));
      /* A factor proves nothing, so it is never 0. */
      TRY(VECTOR_PUSH(*factors,
                      (Keyed){key, key_ascending(MAX(pair->shared, 0.01) / pair->graphs)}));
      stored++;
    }
  }
  return RDFCARD_OK;
}

void cohesion_free(Cohesion *cohesion) {
  VECTOR_FREE(cohesion->predicates);
  VECTOR_FREE(cohesion->ends);
  VECTOR_FREE(cohesion->graphs);
  map_free(&cohesion->place_of);
  VECTOR_FREE(cohesion->pairs);
}
