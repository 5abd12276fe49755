/* Classes of terms made equal, with undo. Constants have the lowest numbers and a class's root is
 * its lowest member, so a class that holds a constant has one as its root. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_UNIFIER_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_UNIFIER_H

#include "estimator/from_summary/pattern/expected/partitions/atom_set.h"

typedef struct {
  uint32_t *parents;
  uint32_t merged[MASK_BITS * POSITIONS]; /* the roots that stopped being roots, in order */
  uint32_t merge_count;
} Unifier;

static inline uint32_t unifier_root(const Unifier *unifier, uint32_t term) {
  while (unifier->parents[term] != term) {
    term = unifier->parents[term];
  }
  return term;
}

/* Gives the root that lost its place, or NONE if the terms were equal already. */
static inline uint32_t unifier_merge(Unifier *unifier, uint32_t a, uint32_t b) {
  a = unifier_root(unifier, a);
  b = unifier_root(unifier, b);
  if (a == b) {
    return NONE;
  }
  unifier->parents[MAX(a, b)] = MIN(a, b);
  return unifier->merged[unifier->merge_count++] = MAX(a, b);
}

static inline void unifier_merge_block(Unifier *unifier, const Triple *atoms, Mask block) {
  const Triple first = atoms[mask_first(block)];
  for (Mask rest = block & (block - 1); rest; rest &= rest - 1) {
    for (int position = 0; position < POSITIONS; position++) {
      unifier_merge(unifier, first.at[position], atoms[mask_first(rest)].at[position]);
    }
  }
}

static inline void unifier_undo(Unifier *unifier, uint32_t merge_count) {
  while (unifier->merge_count > merge_count) {
    const uint32_t root = unifier->merged[--unifier->merge_count];
    unifier->parents[root] = root;
  }
}

#endif
