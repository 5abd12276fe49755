/* The basic graph patterns of a parsed query, each with what is bound when it runs. */
#ifndef RDFCARD_PLANNER_TEXT_BLOCKS_H
#define RDFCARD_PLANNER_TEXT_BLOCKS_H

#include "planner/planner.h"

/* Triples that follow each other in one join. */
typedef struct {
  const Operator **triples;
  uint32_t count;
  Query *query;    /* of them alone, with the constants that BIND and VALUES supply put in */
  uint64_t *bound; /* a set of that query's variables */
} Block;

/* All zeros is empty. */
typedef struct {
  VECTOR(Block) list; /* in the order of the text */
  Arena memory;
} Blocks;

/* `bound` is a set of the query's variables, or NULL. `stays` is NULL, or says by term which
 * predicates' triples are in no block. Free the blocks also after a failure. */
rdfcard_status blocks_find(const Query *query, const uint64_t *bound, const bool *stays,
                           Blocks *blocks, rdfcard_error *error);
void blocks_free(Blocks *blocks);

/* The plan lives in the planner, which is to be freed also after a failure. */
rdfcard_status block_plan(const Block *block, Estimator *estimator,
                          const rdfcard_estimate_options *estimating, rdfcard_plan_options planning,
                          Planner **planner, rdfcard_plan *plan, rdfcard_error *error);

#endif
