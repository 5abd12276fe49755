/* The sum over a block's refinements, as one polynomial. Each pair of terms that a refinement makes
 * equal takes a factor of their bucket's size away, which the polynomial accounts for. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_FOLDING_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_BLOCKS_FOLDING_H

#include "estimator/from_summary/pattern/expected/partitions/refinement.h"

/* The caller sets the pointers; the rest starts as zeros. */
typedef struct {
  Store *store;
  Cumulants *cumulants;
  Arena *arena; /* holds the polynomials */
  Interner patterns;
  U32Vector polynomial_of; /* by pattern */
  Interner contents;       /* so that equal polynomials have one address, and share their factors */
  VECTOR(const Polynomial *) polynomials;
  PolynomialSum sum;
} Folder;

/* Terms that the unifier has made equal already count as one. Gives a place in `polynomials`. */
rdfcard_status fold_block(Folder *folder, const AtomSet *set, Unifier *unifier, Mask block,
                          uint32_t *polynomial);

void folder_clear(Folder *folder);
void folder_free(Folder *folder);

#endif
