/* Puts graphs together while their blank nodes stay apart. */
#ifndef RDFCARD_RDF_READ_COMBINE_H
#define RDFCARD_RDF_READ_COMBINE_H

#include "rdf/graph.h"

/* The graph's files are numbered from `file` on, which is set to the last number taken. */
rdfcard_status draft_add_graph(GraphDraft *draft, const Graph *graph, size_t *file);

#endif
