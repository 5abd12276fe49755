/* A predicate that an engine may compute, such as geo:sfWithin, is an ordinary one in a graph that
 * has it. So the graph decides how such a query is read. */
#ifndef RDFCARD_ESTIMATOR_ENGINE_READING_H
#define RDFCARD_ESTIMATOR_ENGINE_READING_H

#include "rdf/query.h"
#include "summary/summary.h"

/* Replaces the query by an engine's reading of it if one of those predicates is missing: from the
 * summary, or without one from the graph. */
rdfcard_status choose_reading(const Summary *summary, const Graph *graph, const Query **query,
                              rdfcard_error *error);

/* Whether some triple may have the term as its predicate. */
rdfcard_status summary_has_predicate(const Summary *summary, Text term, bool *has,
                                     rdfcard_error *error);

#endif
