/* The part of graph_build that is about named graphs. */
#ifndef RDFCARD_RDF_DATASET_DATASET_BUILD_H
#define RDFCARD_RDF_DATASET_DATASET_BUILD_H

#include "rdf/dataset/dataset.h"

/* `order` has the draft's terms by their text. This moves those of the default graph to its front,
 * and next those that only named graphs have, and sets the graph's counts of both. */
rdfcard_status dataset_order_terms(const GraphDraft *draft, Keyed *order, Graph *graph);

/* Takes over the draft's quads, and leaves it the triples of the default graph. `numbers` is by
 * term of the draft. Errors: LIMIT. */
rdfcard_status dataset_build(GraphDraft *draft, const uint32_t *numbers, unsigned threads,
                             Graph *graph);

#endif
