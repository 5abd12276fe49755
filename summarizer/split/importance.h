/* How much each node matters to the splits. A query is taken to use a predicate or a class in
 * proportion to the square root of its size, so each of its triples or instances matters by the
 * inverse of that root. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_IMPORTANCE_H
#define RDFCARD_SUMMARIZER_SPLIT_IMPORTANCE_H

#include "summarizer/split/first_buckets.h"

#include <math.h>

static inline double triple_weight(double triples) {
  return 1 / sqrt(triples);
}

typedef struct {
  float importance; /* by its rarest class or predicate */
  float mass;       /* the weights of its triples, times that */
} NodeWeight;

typedef struct {
  const Graph *whole;
  uint32_t type;                /* rdf:type, or NONE */
  double *triple_weights;       /* by a predicate's rank */
  double most_predicate_weight; /* for importance: that of the last of the most used */
  Map class_sizes;              /* of the most used classes */
  uint64_t least_class_size;    /* the rarer ones count as that */
} NodeWeigher;

/* Free it also after a failure. */
rdfcard_status weigher_start(NodeWeigher *weigher, const GraphView *whole, rdfcard_error *error);
void weigher_free(NodeWeigher *weigher);

/* `nodes` is the whole graph or a shard. False if the node has a predicate that the whole lacks. */
bool weigh_node(const NodeWeigher *weigher, const Graph *nodes, uint32_t node, NodeWeight *weight);

#endif
