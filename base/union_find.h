/* Disjoint sets over 0..count-1. The root of a set is its smallest member. */
#ifndef RDFCARD_BASE_UNION_FIND_H
#define RDFCARD_BASE_UNION_FIND_H

#include "base/memory.h"

static inline void sets_reset(uint32_t *parents, size_t count) {
  for (size_t i = 0; i < count; i++) {
    parents[i] = (uint32_t)i;
  }
}

static inline uint32_t sets_find(uint32_t *parents, uint32_t member) {
  while (parents[member] != member) {
    member = parents[member] = parents[parents[member]];
  }
  return member;
}

/* Whether the two were in different sets. */
static inline bool sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
  a = sets_find(parents, a);
  b = sets_find(parents, b);
  parents[MAX(a, b)] = MIN(a, b);
  return a != b;
}

#endif
