/* The weak or strong summary of a graph's saturation, without that saturation: the graph is
 * summarized, the summary saturated, and that summarized again (RDFQuotient, Theorems 3 and 4). */
#ifndef RDFCARD_SUMMARIZER_QUOTIENTS_SHORTCUT_H
#define RDFCARD_SUMMARIZER_QUOTIENTS_SHORTCUT_H

#include "summarizer/build.h"

/* False for other methods, and for a schema that gives a part to the vocabulary of RDFS itself, to
 * owl:sameAs or to a generic property, which the theorems do not cover. */
bool shortcut_holds(const Build *build);

/* Fills in the buckets, and lists all edges of the saturation with a weight of 0. If the graph
 * lacks rdf:type, edges have NONE for it. */
rdfcard_status shortcut_summarize(const Build *build, Buckets *buckets, EdgeVector *edges);

#endif
