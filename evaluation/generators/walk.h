/* Random walks that find a small subgraph of a given shape. */
#ifndef RDFCARD_EVALUATION_GENERATORS_WALK_H
#define RDFCARD_EVALUATION_GENERATORS_WALK_H

#include "base/hash.h"
#include "rdf/graph.h"

typedef enum {
  SHAPE_CHAIN,
  SHAPE_STAR,
  SHAPE_SNOWFLAKE,
  SHAPE_CYCLE,
  SHAPE_COUNT
} Shape;

enum {
  WALK_MOST_NODES = 64,
  WALK_MOST_LINKS = 192
};

/* The subject and the object of a link are places in `nodes`; its predicate is a term. */
typedef struct {
  uint32_t nodes[WALK_MOST_NODES];
  bool is_constant[WALK_MOST_NODES];
  uint32_t node_count;
  uint32_t cycle_length; /* the cycle is on the first nodes */
  Triple links[WALK_MOST_LINKS];
  uint32_t link_count;
} Subgraph;

typedef struct {
  const Graph *graph;
  const uint8_t *roles;
  const uint32_t *uses; /* by the rank of a predicate: walks favour those used little */
  uint32_t type;        /* rdf:type, or NONE */
  Random random;
} Walker;

/* Says whether this try succeeded. Nodes are distinct, and only classes are constants. */
bool walk_shape(Walker *walker, Shape shape, Subgraph *found);

/* As the subgraph benchmarks draw them: Sun and Luo, SIGMOD 2020. */
typedef enum {
  DENSITY_TREE,   /* of which only some vertices have their class */
  DENSITY_SPARSE, /* with a mean degree below 3 */
  DENSITY_DENSE,  /* with all links among the vertices, and about that degree or more */
  DENSITY_COUNT
} Density;

/* The same for the first `vertices` nodes that a random walk meets, at most 32. */
bool walk_subgraph(Walker *walker, uint32_t vertices, Density density, Subgraph *found);

static inline uint32_t walker_between(Walker *walker, uint32_t least, uint32_t most) {
  return least + (uint32_t)random_below(&walker->random, most - least + 1);
}

static inline uint32_t walker_pick(Walker *walker, TermList list) {
  return list.items[random_below(&walker->random, list.count)];
}

#endif
