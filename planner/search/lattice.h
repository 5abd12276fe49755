/* The connected subsets of a set of patterns, and the ways to split each into two. */
#ifndef RDFCARD_PLANNER_SEARCH_LATTICE_H
#define RDFCARD_PLANNER_SEARCH_LATTICE_H

#include "planner/planner.h"

typedef struct {
  uint32_t left; /* places among the subsets; never the smaller of the two */
  uint32_t right;
} Split;

/* All zeros is empty. */
typedef struct {
  VECTOR(PatternSet) subsets; /* by rising size, so the whole set is last */
  U32Vector split_ends;       /* by subset */
  VECTOR(Split) splits;
  U32Vector single_ends; /* by subset: its splits with one pattern on the right come first */
  uint32_t *table;       /* the place of every set, if the patterns are few */
  Map place_of;          /* otherwise */
  bool is_too_large;     /* it was given up */
} SubsetLattice;

/* Without `bushy`, only single patterns are split off. */
rdfcard_status lattice_build(SubsetLattice *lattice, const Planner *planner, PatternSet patterns,
                             bool bushy);

/* The place of a subset, or NONE. */
uint32_t lattice_find(const SubsetLattice *lattice, PatternSet set);

void lattice_release(SubsetLattice *lattice);

#endif
