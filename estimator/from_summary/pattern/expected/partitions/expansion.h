/* The expectation as a sum over partitions Q of the atoms into blocks that map to one summary edge
 * each: docs/expected.md. This header is shared by the parts of that computation. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_EXPANSION_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_PARTITIONS_EXPANSION_H

#include "base/heap.h"
#include "estimator/from_summary/pattern/expected/blocks/folding.h"
#include "estimator/from_summary/pattern/expected/sum_product/network.h"

/* A running sum, in doubles and, when the store is exact, in `ratio` too. */
typedef struct {
  long double real;
  double magnitude; /* of all that was added, by which to judge rounding */
  mpq_ptr ratio;
} Sum;

/* Terms that a partition forces into one bucket. */
typedef struct {
  uint32_t bucket;    /* NONE if it is free */
  uint32_t exponent;  /* of the bucket's size: the variables that are still distinct */
  uint32_t uses;      /* positions of the merged atoms */
  uint32_t place;     /* among the classes that refinements change */
  bool is_predicate;  /* in one of those */
  bool has_constants; /* more than one */
} TermClass;

/* A block, or an atom alone. */
typedef struct {
  uint32_t classes[POSITIONS];
  const Polynomial *polynomial;
} MergedAtom;

/* The conjunction under one partition. */
typedef struct {
  uint32_t *class_of; /* by term */
  TermClass *classes;
  uint32_t class_count;
  MergedAtom *atoms; /* the blocks first */
  uint32_t atom_count;
  Vertex *vertices;
  NetworkLink *links;
} MergedQuery;

/* Working memory that outlives a query. */
typedef struct {
  Store store;
  Cumulants cumulants;
  Arena arena; /* of one sum */

  AtomSet set;
  Unifier unifier;
  MergedQuery merged;

  Folder folder;
  Interner variants; /* refinements of one partition that give the same sum-product */
  U64Vector variant_counts;

  Interner partitions; /* that the walk has met */
  VECTOR(bool) partition_is_empty;
  Heap frontier;
} Expansion;

/* Adds `multiplicity` times the sum-product of the merged query. Clears `empty` if it has support.
 */
rdfcard_status merged_query_add(Store *store, MergedQuery *merged, uint64_t multiplicity, Sum *sum,
                                bool *empty);

/* Makes room for the partitions of expansion->set. */
rdfcard_status partition_prepare(Expansion *expansion);

/* Adds the terms T(Q, R) of all refinements R of a partition Q, given by its blocks of two atoms or
 * more. If Q is `empty`, so is every coarser partition. */
rdfcard_status partition_add(Expansion *expansion, const Mask *blocks, uint32_t block_count,
                             uint64_t multiplicity, Sum *sum, bool *empty);

/* Adds the partitions that have a block, or only those with a block that spans both copies.
 * Clears `complete` if a limit leaves some out. */
rdfcard_status lattice_add(Expansion *expansion, bool spanning_only, Sum *sum, bool *complete);

#endif
