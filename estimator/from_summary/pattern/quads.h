/* Turns quad patterns into triple patterns on the projection of summary/dataset.h. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_QUADS_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_QUADS_H

#include "estimator/conjunction.h"

/* `any_graph` is for a query whose default graph is not the summary's. The result's constants are
 * looked up in the projection, and its `numbers` are by term of `quads`. Its answers times `factor`
 * are theirs. */
rdfcard_status conjunction_project(const Summary *summary, const Conjunction *quads, bool any_graph,
                                   Arena *arena, Conjunction *projected, double *factor,
                                   rdfcard_error *error);

#endif
