/* WanderJoin (Li, Wu, Yi and Zhao, SIGMOD 2016). Walks start at the pattern with the fewest
 * matches, check what they can as early as they can, and count a last step in place of taking it.
 */
#ifndef RDFCARD_EXPERIMENTS_BASELINES_WANDER_JOIN_H
#define RDFCARD_EXPERIMENTS_BASELINES_WANDER_JOIN_H

#include "experiments/baselines/plain_query.h"

/* Each predicate's triples in a row, so that one is drawn in a single step. */
typedef struct {
  const Graph *graph;
  uint64_t *starts; /* by rank */
  uint64_t *pairs;
} WanderIndex;

/* Free the index also after a failure. */
rdfcard_status wander_index_build(const Graph *graph, WanderIndex *index);
void wander_index_free(WanderIndex *index);

/* Takes that many walks, and then more until the clock has reached `until_micros`. */
double wander_join(const WanderIndex *index, const PlainQuery *query, uint64_t walks,
                   double until_micros);

#endif
