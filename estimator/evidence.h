/* What a run on the data has seen of each filter. */
#ifndef RDFCARD_ESTIMATOR_EVIDENCE_H
#define RDFCARD_ESTIMATOR_EVIDENCE_H

#include "base/map.h"
#include "rdf/algebra/expression.h"

typedef struct {
  double tested; /* rows */
  double passed;
} Evidence;

static inline Evidence evidence_of(const Map *all, const Node *filter) {
  const uint64_t *pair = all ? map_find(all, (uintptr_t)filter) : NULL;
  return pair ? (Evidence){pair_high(*pair), pair_low(*pair)} : (Evidence){0, 0};
}

static inline rdfcard_status evidence_add(Map *all, const Node *filter, size_t tested,
                                          size_t passed) {
  uint64_t *pair = map_insert(all, (uintptr_t)filter);
  TRY_MEMORY(pair);
  *pair += pair_high(*pair) + (uint64_t)tested < NONE
               ? pack_pair((uint32_t)tested, (uint32_t)passed)
               : 0;
  return RDFCARD_OK;
}

#endif
