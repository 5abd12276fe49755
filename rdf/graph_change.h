/* A graph with some triples added and some removed, made by merging in place of sorting. */
#ifndef RDFCARD_RDF_GRAPH_CHANGE_H
#define RDFCARD_RDF_GRAPH_CHANGE_H

#include "rdf/dataset/dataset.h"

/* Triples are over the dataset's terms, and after those over `new_terms`. They may repeat. One that
 * is both removed and added stays. All zeros but for the graph is no change. */
typedef struct {
  const Graph *graph;
  Interner new_terms;
  TripleVector added;
  TripleVector removed;
  QuadVector added_quads;
  QuadVector removed_quads;
} GraphChange;

/* The number of a term in a change. */
rdfcard_status change_add_term(GraphChange *change, Text text, uint32_t *term);

Text change_term(const GraphChange *change, uint32_t term);

/* Terms that no triple has any more are dropped. It uses up the change, also on failure. */
rdfcard_status change_apply(GraphChange *change, unsigned threads, Graph **changed);

void change_free(GraphChange *change);

#endif
