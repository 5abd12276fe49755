/* What tells a later graph from an earlier one. */
#ifndef RDFCARD_RDF_GRAPH_DIFFERENCE_H
#define RDFCARD_RDF_GRAPH_DIFFERENCE_H

#include "rdf/graph.h"

/* It starts with the two graphs, and zeros. */
typedef struct {
  const Graph *before;
  const Graph *after;
  uint32_t *later_term;   /* by term before; NONE for one that has gone */
  uint32_t *earlier_term; /* by term after; NONE for a new one */
  TripleVector removed;   /* over the terms before */
  TripleVector added;     /* over the terms after */
} Difference;

/* Does nothing the second time. Free the difference also after a failure. */
rdfcard_status difference_compute(Difference *difference);
void difference_free(Difference *difference);

#endif
