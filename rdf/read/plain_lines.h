/* Most lines of a dump are canonical N-Triples already. Those need no parser, only a check. */
#ifndef RDFCARD_RDF_READ_PLAIN_LINES_H
#define RDFCARD_RDF_READ_PLAIN_LINES_H

#include "rdf/graph.h"

/* Whether the line is three canonical terms without escapes or blank nodes, and a dot, with single
 * spaces between them. If so, it sets the terms. */
bool split_plain_line(Text line, bool allows_graph, Text terms[QUAD_POSITIONS]);

#endif
