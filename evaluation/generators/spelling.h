/* Writes a subgraph as SPARQL. Node n is the variable ?vn, unless it is a constant. */
#ifndef RDFCARD_EVALUATION_GENERATORS_SPELLING_H
#define RDFCARD_EVALUATION_GENERATORS_SPELLING_H

#include "evaluation/generators/walk.h"
#include "rdf/dataset/dataset.h"
#include "rdf/term.h"

/* A query cannot name a blank node, and not every engine a triple term. */
static inline bool can_be_named(const Graph *graph, uint32_t node) {
  return !term_is_triple(dataset_term(graph, node)) && dataset_term(graph, node).bytes[0] != '_';
}

/* Each starts with a space. */
void spell_term(const Graph *graph, uint32_t term, Buffer *text);
void spell_node(const Graph *graph, const Subgraph *found, uint32_t place, Buffer *text);
void spell_links(const Graph *graph, const Subgraph *found, uint32_t first, uint32_t end,
                 Buffer *text);

enum {
  PLAIN_CONSTRUCTS = 22, /* the others need named graphs */
  CONSTRUCT_COUNT = 26
};

const char *construct_name(uint32_t construct);

/* Writes a query with the construct around a tree of two links or more, if that suits it. */
bool spell_construct(Walker *walker, const Subgraph *found, uint32_t construct, Buffer *text);

#endif
