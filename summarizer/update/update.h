/* Brings a summary up to date with a graph that has changed: docs/updating.md. */
#ifndef RDFCARD_SUMMARIZER_UPDATE_UPDATE_H
#define RDFCARD_SUMMARIZER_UPDATE_UPDATE_H

#include "rdf/graph_difference.h"
#include "summarizer/build.h"
#include "summary/summary.h"

typedef struct {
  Build build; /* of the graph after */
  const Summary *earlier;
  Difference *difference;
  uint32_t *earlier_bucket; /* by term before */
  Buckets buckets;          /* of the terms after */
} Update;

/* rdfcard_summary_update, for a caller that has another use for the difference. */
rdfcard_status summary_update(const Summary *summary, Difference *difference,
                              const rdfcard_update_options *options, Summary **updated,
                              rdfcard_error *error);

/* Old terms keep their buckets, and new ones go where they fit. `moved` is set if an old term had
 * to leave its bucket all the same. */
rdfcard_status place_terms(Update *update, bool *moved);

/* The buckets of a clique-based quotient, from the earlier summary and the added triples. It leaves
 * `done` false if the change could have split a clique. */
rdfcard_status extend_cliques(Update *update, bool *done);

#endif
