/* The types of Section 5.1 of the SumRDF paper, and their merging (Section 5.2). */
#ifndef RDFCARD_SUMMARIZER_TYPED_TYPES_H
#define RDFCARD_SUMMARIZER_TYPED_TYPES_H

#include "base/arena.h"
#include "summarizer/build.h"

/* A predicate with its histogram bin, or a class or a datatype with 1. Merging averages values. */
typedef struct {
  uint32_t key;
  float value;
} Feature;

typedef struct {
  const Feature *items; /* by ascending key */
  uint32_t count;
} FeatureList;

/* The first two are the directions. */
enum {
  CLASS_FEATURES = DIRECTIONS,
  FEATURE_KINDS
};

typedef struct {
  FeatureList features[FEATURE_KINDS];
  uint32_t pool; /* types of one pool have the same classes and partition */
} Type;

typedef struct {
  Arena memory;
  VECTOR(Type) types;
  uint32_t *parents; /* disjoint sets of merged types; a root's Type describes its set */
  uint32_t pool_count;
} TypeSet;

/* Fills in the type of each term, NONE for classes and predicates. Free the set in any case. */
rdfcard_status types_assign(const Build *build, const uint8_t *roles, TypeSet *set,
                            uint32_t *type_of);

/* The generalized Jaccard index: the sum of the minima over that of the maxima. */
double features_similarity(FeatureList a, FeatureList b);

/* Merges up to a fifth of the types, and counts the merges. By the paper's rule both types are of
 * one pool and at least half alike; `across_pools` lifts both conditions. */
rdfcard_status types_merge_similar(TypeSet *set, bool across_pools, Random *random,
                                   uint32_t *merges);

void types_free(TypeSet *set);

#endif
