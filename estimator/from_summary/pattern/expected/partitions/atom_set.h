/* The atoms of a conjunction, arranged for walking through their partitions. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_ATOM_SET_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_ATOM_SET_H

#include "estimator/conjunction.h"

/* A set of the atoms that can share a block. */
typedef uint64_t Mask;
enum {
  MASK_BITS = 64
};

static inline Mask mask_of(uint32_t atom) {
  return (Mask)1 << atom;
}

static inline uint32_t mask_first(Mask mask) {
  return (uint32_t)__builtin_ctzll(mask);
}

static inline uint32_t mask_size(Mask mask) {
  return (uint32_t)__builtin_popcountll(mask);
}

/* Twins are atoms that differ only in variables that occur nowhere else, like the arms of a star.
 * Swapping twins changes no sum, so partitions that differ only in that way are visited once. */
typedef struct {
  Conjunction conjunction; /* mergeable atoms first, twins side by side */
  uint32_t mergeable;
  bool overflowed;          /* more atoms could merge than a mask holds */
  Mask partners[MASK_BITS]; /* the atoms that can map to the same summary edge */
  Mask twins[MASK_BITS];    /* of each atom, itself included */
  Mask with_twins;
  Mask second_copy;
  uint8_t counterparts[MASK_BITS]; /* in the other copy, unless the mask overflowed */
} AtomSet;

/* The atoms from `second_copy_start` on are the copy of a doubled conjunction. */
rdfcard_status atom_set_build(const Conjunction *conjunction, uint32_t second_copy_start,
                              Arena *arena, AtomSet *set);

/* The same set up to twins: from each orbit of twins, its first members. */
static inline Mask atom_set_normalize(const AtomSet *set, Mask mask) {
  for (Mask rest = mask & set->with_twins; rest;) {
    const Mask orbit = set->twins[mask_first(rest)];
    const uint32_t spare = mask_size(orbit) - mask_size(mask & orbit);
    mask = (mask & ~orbit) | (orbit & orbit >> spare);
    rest &= ~orbit;
  }
  return mask;
}

/* The same atoms of the other copy. */
static inline Mask atom_set_mirror(const AtomSet *set, Mask mask) {
  Mask mirrored = 0;
  for (; mask; mask &= mask - 1) {
    mirrored |= mask_of(set->counterparts[mask_first(mask)]);
  }
  return mirrored;
}

/* In how many ways disjoint blocks like these can be chosen from `whole` by swapping twins; 0 if
 * that overflows. Blocks that are alike must be next to each other. */
uint64_t atom_set_multiplicity(const AtomSet *set, Mask whole, const Mask *blocks, uint32_t count);

#endif
