#include "summarizer/dataset/cohesion.h"

#include "base/hash.h"
#include "summary/dataset.h"

enum {
  MOST_PREDICATES = 48, /* of one subject */
  MOST_PAIRS = 1 << 16,
  MOST_STORED = 1 << 12
};

static const double NEARLY_ALWAYS = 0.95;

rdfcard_status cohesion_add(Cohesion *cohesion, PredicateUse use, TermList graphs) {
  if (cohesion->uses.count == MOST_PREDICATES ||
      cohesion->graphs.count + graphs.count > UINT32_MAX) {
    return RDFCARD_OK;
  }
  for (size_t i = 0; i < graphs.count; i++) {
    TRY(VECTOR_PUSH(cohesion->graphs, graphs.items[i]));
  }
  use.end = (uint32_t)cohesion->graphs.count;
  return VECTOR_PUSH(cohesion->uses, use);
}

static TermList graphs_of(const Cohesion *cohesion, size_t place) {
  const uint32_t start = place ? cohesion->uses.items[place - 1].end : 0;
  return (TermList){cohesion->graphs.items + start, cohesion->uses.items[place].end - start};
}

static rdfcard_status tally_pair(Cohesion *cohesion, PredicatePair more) {
  uint64_t *place = map_find(&cohesion->place_of, more.predicates);
  if (!place && cohesion->pairs.count == MOST_PAIRS) {
    return RDFCARD_OK;
  }
  if (!place) {
    TRY_MEMORY(place = map_insert(&cohesion->place_of, more.predicates));
    *place = cohesion->pairs.count;
    return VECTOR_PUSH(cohesion->pairs, more);
  }
  cohesion->pairs.items[*place].graphs += more.graphs;
  cohesion->pairs.items[*place].shared += more.shared;
  return RDFCARD_OK;
}

static rdfcard_status tally_leader(Cohesion *cohesion, size_t leader) {
  const uint32_t predicate = cohesion->uses.items[leader].predicate;
  const TermList own = graphs_of(cohesion, leader);
  PredicatePair with_any = {.predicates = pack_pair(predicate, NONE)};
  for (size_t follower = 0; follower < cohesion->uses.count; follower++) {
    const PredicateUse *use = &cohesion->uses.items[follower];
    const TermList others = graphs_of(cohesion, follower);
    PredicatePair pair = {pack_pair(predicate, use->predicate), (double)own.count, 0};
    for (size_t i = 0; i < own.count; i++) {
      pair.shared += sorted_contains(others.items, others.count, own.items[i]);
    }
    with_any.graphs += pair.graphs * use->triples;
    with_any.shared += others.count ? pair.shared * use->quads / (double)others.count : 0;
    TRY(follower == leader ? RDFCARD_OK : tally_pair(cohesion, pair));
  }
  return tally_pair(cohesion, with_any);
}

rdfcard_status cohesion_finish_subject(Cohesion *cohesion) {
  for (size_t i = 0; cohesion->graphs.count && i < cohesion->uses.count; i++) {
    TRY(graphs_of(cohesion, i).count ? tally_leader(cohesion, i) : RDFCARD_OK);
  }
  cohesion->uses.count = cohesion->graphs.count = 0;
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
      const uint32_t second = pair_low(pair->predicates);
      const uint64_t key = cohesion_key(first, second == NONE ? TEXT("") : view_term(view, second));
      /* A factor proves nothing, so it is never 0. */
      TRY(VECTOR_PUSH(*factors,
                      (Keyed){key, key_ascending(MAX(pair->shared, 0.01) / pair->graphs)}));
      stored++;
    }
  }
  return RDFCARD_OK;
}

void cohesion_free(Cohesion *cohesion) {
  VECTOR_FREE(cohesion->uses);
  VECTOR_FREE(cohesion->graphs);
  map_free(&cohesion->place_of);
  VECTOR_FREE(cohesion->pairs);
}
