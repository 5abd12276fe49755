/* Two edges of one label at one term either match the same triple, which folds the query onto a
 * smaller one, or match different ones. Each case is a query graph of its own, and their counts
 * add.
 */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_FOLDS_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_FOLDS_H

#include "estimator/from_summary/pattern/model/query_graph.h"

typedef struct {
  QueryGraph graph;
  uint32_t parent;    /* the case that it was folded from */
  uint32_t joined[2]; /* the terms that became one */
} Case;

typedef struct {
  Case *items;
  uint32_t count;
  bool is_cut; /* some cases were not told apart */
} Cases;

/* Lists at most `most` cases, in the model's arena. The first has no fold. */
rdfcard_status folds_list(Model *model, const QueryGraph *graph, uint32_t most, Cases *cases);

#endif
