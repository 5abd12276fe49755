/* Lookups among the quads of named graphs. They are sorted in six orders, so that the quads of any
 * pattern are a stretch of one of them. */
#ifndef RDFCARD_RDF_DATASET_DATASET_H
#define RDFCARD_RDF_DATASET_DATASET_H

#include "base/hash.h"
#include "rdf/graph.h"

enum {
  QUAD_ORDERS = 6,
  BY_GRAPH = 3 /* an order that starts with the graph */
};

#define MOST_QUADS (UINT32_MAX - 1)
#define TOO_MANY_QUADS "named graphs have at most 4,294,967,294 triples together"

/* Sorts like the quad. */
static inline Keyed quad_key(Quad quad) {
  return (Keyed){pack_pair(quad.at[0], quad.at[1]), pack_pair(quad.at[2], quad.at[3])};
}

static inline Quad quad_of_key(Keyed key) {
  return (Quad){{pair_high(key.key), pair_low(key.key), pair_high(key.value), pair_low(key.value)}};
}

/* The digest is a sum of these, and of the hashes of the dataset's own terms. */
static inline uint64_t quad_hash(Quad quad) {
  return hash_combine(hash_mix(quad_key(quad).key), quad_key(quad).value);
}

/* Sorts as the quad does in an order. Its number stands in for its last term, and ends the key. */
Keyed quad_order_key(int order, Quad quad, uint32_t number);

/* Also drops repeats. */
rdfcard_status quads_sort(QuadVector *quads);

/* Whether sorted quads have the triple, and the graph unless `any_graph`. */
bool quads_have(const Quad *quads, size_t count, Quad quad, bool any_graph);

static inline uint32_t dataset_term_count(const Graph *graph) {
  return graph->term_count + graph->dataset.term_count;
}

static inline Text dataset_term(const Graph *graph, uint32_t term) {
  if (term < graph->term_count) {
    return graph_term(graph, term);
  }
  const uint64_t *start = graph->dataset.text_starts + (term - graph->term_count);
  return (Text){graph->dataset.text + start[0], start[1] - start[0]};
}

/* The number of a term of any graph, or NONE. */
uint32_t dataset_find_term(const Graph *graph, Text text);

typedef struct {
  const uint32_t *numbers; /* of an order; NULL for that of the quads themselves */
  uint32_t first;
  uint32_t count;
} QuadRange;

/* NONE in the pattern matches any term. */
QuadRange dataset_match(const Dataset *dataset, Quad pattern);

static inline const Quad *quad_at(const Dataset *dataset, QuadRange range, uint64_t place) {
  return &dataset->quads[range.numbers ? range.numbers[range.first + place] : range.first + place];
}

/* Gives the statements that the graph was made from: with a name, and without. */
typedef rdfcard_status (*StatementVisitor)(void *context, Quad statement);
rdfcard_status dataset_visit(const Graph *graph, StatementVisitor visit, void *context);

static inline rdfcard_default_graph default_graph_published(DefaultGraph kind) {
  return kind == DEFAULT_UNION     ? RDFCARD_DEFAULT_GRAPH_UNION
         : kind == DEFAULT_UNNAMED ? RDFCARD_DEFAULT_GRAPH_UNNAMED
                                   : RDFCARD_DEFAULT_GRAPH_UNKNOWN;
}

void dataset_free(Dataset *dataset);

#endif
