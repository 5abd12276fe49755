/* A change that involves named graphs. Their quads are sorted again, which takes longer than
 * merging. */
#ifndef RDFCARD_RDF_DATASET_DATASET_CHANGE_H
#define RDFCARD_RDF_DATASET_DATASET_CHANGE_H

#include "rdf/graph_change.h"

/* Where the default graph is the union, a triple that is removed from it goes from all graphs. */
rdfcard_status dataset_change(GraphChange *change, unsigned threads, Graph **changed);

#endif
