/* Makes up a graph like those of the subgraph benchmarks, in constant memory. Each vertex has one
 * class, edges go both ways, and clusters differ in size and density. */
#ifndef RDFCARD_EVALUATION_GENERATORS_LABELLED_GRAPH_H
#define RDFCARD_EVALUATION_GENERATORS_LABELLED_GRAPH_H

#include "evaluation/generators/graph_generator.h"

/* As graph_generate. */
rdfcard_status labelled_graph_generate(GraphShape shape, FILE *out, const char *name,
                                       rdfcard_error *error);

#endif
