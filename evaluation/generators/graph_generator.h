/* Makes up a graph of any size in constant memory: classes of unequal size, communities, skewed
 * degrees, an inverse predicate, a hierarchy, and literals with languages, numbers and dates. */
#ifndef RDFCARD_EVALUATION_GENERATORS_GRAPH_GENERATOR_H
#define RDFCARD_EVALUATION_GENERATORS_GRAPH_GENERATOR_H

#include "base/status.h"

#include <stdio.h>

typedef struct {
  uint64_t triples;
  uint64_t seed;
  double skew;     /* from 0, for targets that are all alike */
  double locality; /* the share of links that stay in their community, on average */
  uint64_t graphs; /* about how many named ones; at most one for each entity */
  uint64_t labels; /* the classes of a labelled graph: labelled_graph.h */
} GraphShape;

#define DEFAULT_GRAPH_SHAPE ((GraphShape){.triples = 1000000, .skew = 1, .locality = 0.6})

/* Writes exactly that many distinct triples, as N-Triples or N-Quads. `name` is for errors. */
rdfcard_status graph_generate(GraphShape shape, FILE *out, const char *name, rdfcard_error *error);

#endif
