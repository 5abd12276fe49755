/* An order in which to bind a query's variables. Binding one may split the rest into parts that no
 * longer share an unbound variable; each part is a subtree, and their counts multiply. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_COUNT_SEARCH_TREE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_COUNT_SEARCH_TREE_H

#include "base/guard.h"
#include "rdf/query.h"

/* A query over a graph's terms. */
typedef struct {
  const Graph *graph;
  Guard *guard;
  const Triple *atoms;
  uint32_t atom_count;
  uint32_t term_count;
  uint32_t *values; /* by query term; NONE for a variable that is not bound */
} GroundQuery;

typedef struct SearchNode {
  uint32_t variable;
  uint32_t number;       /* below the query's term count */
  uint32_t size;         /* the nodes of the subtree */
  const uint32_t *atoms; /* that hold the variable */
  uint32_t atom_count;

  /* The variables above that the subtree's count depends on, from the top down. The first `steady`
   * of them are the top of the tree, so their values never come back once they change. */
  const uint32_t *context;
  uint32_t context_count;
  uint32_t steady;
  bool recurs; /* the same values of the context can be reached in several ways */

  struct SearchNode
      *first_child; /* the smallest first, as it may show cheaply that there is none */
  struct SearchNode *next_sibling;
} SearchNode;

/* The first of the roots, or NULL without variables. Variant 0 is the best guess at a cheap order;
 * the others start from other variables. */
rdfcard_status search_tree_build(const GroundQuery *query, uint32_t variant, Arena *arena,
                                 SearchNode **roots);

#endif
