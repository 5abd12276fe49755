/* Makes the projection of a dataset, which summary/dataset.h describes. */
#ifndef RDFCARD_SUMMARIZER_DATASET_PROJECTION_H
#define RDFCARD_SUMMARIZER_DATASET_PROJECTION_H

#include "rdf/disk/graph_view.h"

/* The draft may spill. The factors are those that put_dataset takes. Check the view's status
 * afterwards. */
rdfcard_status dataset_project(const GraphView *view, GraphDraft *draft, KeyedVector *factors);

#endif
