/* Walks through the ways R to split blocks into parts, where the atoms of a part are one triple. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_REFINEMENT_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_REFINEMENT_H

#include "estimator/from_summary/pattern/expected/blocks/polynomial.h"
#include "estimator/from_summary/pattern/expected/partitions/unifier.h"
#include "estimator/from_summary/pattern/expected/sum_product/store.h"

typedef struct Refinement Refinement;

struct Refinement {
  /* Set by the caller. The unifier is left as it was. */
  Store *store;
  const AtomSet *set;
  Unifier *unifier;
  const Mask *blocks;
  uint32_t block_count;
  rdfcard_status (*visit)(const Refinement *refinement, void *context);
  void *context;

  /* The refinement being visited; the unifier holds its merges. */
  Nibbles shapes[MASK_BITS / 2];
  Nibbles merges;        /* the number that it adds, by position */
  uint64_t multiplicity; /* of refinements that differ from it only by twins */
  Mask parts[MASK_BITS];
};

/* Leaves out those that would make two constants equal. */
rdfcard_status refinement_walk(Refinement *refinement);

#endif
