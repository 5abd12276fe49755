/* The classes under rdfs:subClassOf. Those on a cycle are equivalent, and one stands for them all.
 * The classes of everything are left out. */
#ifndef RDFCARD_SUMMARIZER_QUOTIENTS_HIERARCHY_H
#define RDFCARD_SUMMARIZER_QUOTIENTS_HIERARCHY_H

#include "rdf/vocabulary.h"

/* The arrays are by term. */
typedef struct {
  const Graph *graph;
  Vocabulary words;
  uint32_t *leaders;
  uint32_t *next_on_cycle; /* from the leader on; NONE at the end */
  uint32_t *roots;         /* of the trees of the cover; NONE until it is asked for */
  bool *is_marked;         /* all false between uses */
  U32Vector above;
  U32Vector parents;
} Hierarchy;

/* Free the hierarchy also after a failure. */
rdfcard_status hierarchy_build(const Graph *graph, Hierarchy *hierarchy);
void hierarchy_free(Hierarchy *hierarchy);

/* These replace a node's classes by an ascending list: of their most general superclasses, or of
 * the lowest roots of their trees in the smallest tree cover. */
rdfcard_status hierarchy_most_general(Hierarchy *hierarchy, U32Vector *classes);
rdfcard_status hierarchy_lowest_branching(Hierarchy *hierarchy, U32Vector *classes);

#endif
