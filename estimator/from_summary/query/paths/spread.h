/* Follows a property path through the buckets, from terms whose buckets are known. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_PATHS_SPREAD_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_PATHS_SPREAD_H

#include "estimator/from_summary/query/branch.h"

/* A set of terms, by the chance that each member of a bucket is in it. */
typedef struct {
  uint32_t count;
  uint32_t *buckets;
  double *chances;
  uint32_t constant; /* the set is this term of the query, whose profile tells more; or NONE */
} Spread;

/* It is empty if the graph lacks the term. */
rdfcard_status spread_of_constant(Estimation *work, uint32_t constant, Spread *spread);

/* What a path leads to, from its subject (OUT) or from its object (IN). */
rdfcard_status spread_follow(Estimation *work, const Node *path, Direction direction, Spread from,
                             Spread *reached);

/* What one or more further steps lead to, and is not in `first` yet. */
rdfcard_status spread_repeat(Estimation *work, const Node *step, Direction direction, Spread first,
                             Spread *beyond);

/* What two or more steps lead to from a constant, and the size of what one does. */
rdfcard_status spread_beyond_constant(Estimation *work, const Node *step, Direction direction,
                                      uint32_t constant, Spread *beyond, double *first);

double spread_size(const Estimation *work, Spread spread);

#endif
