/* A property path as an automaton without empty moves (Glushkov's). A search then meets each node
 * once for each state, however the repetitions nest. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_PATH_AUTOMATON_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_PATH_AUTOMATON_H

#include "base/guard.h"
#include "rdf/query.h"

typedef struct {
  const Node *link; /* or a negated set of them */
  Direction direction;
  uint32_t target; /* the state that it leads to */
} Move;

/* The start is state 0. */
typedef struct Automaton {
  Move *moves;
  uint32_t move_count;
  uint32_t state_count;
  TermList *moves_from; /* by state */
  bool *accepts;        /* by state */
} Automaton;

/* For walking the path from its subject (OUT) or from its object (IN). */
rdfcard_status automaton_build(const Node *path, Direction direction, Guard *guard, Arena *arena,
                               Automaton **automaton);

#endif
