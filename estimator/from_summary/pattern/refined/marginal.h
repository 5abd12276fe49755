/* Where the values of one term lie, among the answers of a query graph. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_MARGINAL_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_MARGINAL_H

#include "estimator/from_summary/pattern/model/query_graph.h"

/* Shares of the answers, which add up to 1. It is empty if the model sees no answer. */
typedef struct {
  uint32_t count;
  uint32_t *items; /* buckets, or relations */
  double *shares;
} Marginal;

/* For a term that is a subject or an object. Cycles are left open. */
rdfcard_status marginal_of_node(Model *model, const QueryGraph *graph, uint32_t term, Arena *arena,
                                Marginal *marginal);

/* Keeps the items whose share is above 0, and makes the shares add up to 1. */
void marginal_normalize(Marginal *marginal);

/* Leaves about so many items, drawn by the roots of their shares so that small ones have a say.
 * Each takes on the share of those that it stands for. */
void marginal_thin(Marginal *marginal, uint32_t wanted);

#endif
