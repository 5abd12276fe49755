/* Characteristic sets (Neumann and Moerkotte, ICDE 2011), and the independence assumptions that
 * join what they leave. All sets are kept, for subjects and for objects, and a class counts as a
 * predicate of its own. */
#ifndef RDFCARD_EXPERIMENTS_BASELINES_CHARACTERISTIC_SETS_H
#define RDFCARD_EXPERIMENTS_BASELINES_CHARACTERISTIC_SETS_H

#include "experiments/baselines/plain_query.h"

/* All zeros is empty. */
typedef struct {
  Interner sets;     /* of ascending labels */
  U64Vector nodes;   /* by set */
  U64Vector triples; /* by label of a set, as they lie in `sets` */
  U64Vector holders; /* ascending: a label's number, and a set that has it */
  Interner labels;
  uint32_t type;
} CharacteristicSets;

rdfcard_status characteristic_sets_build(const Graph *graph, CharacteristicSets *sets);
void characteristic_sets_free(CharacteristicSets *sets);

/* With NULL for the sets, every pattern stands alone, as in System R. */
double estimate_by_independence(const Graph *graph, const CharacteristicSets *sets,
                                const PlainQuery *query);

#endif
