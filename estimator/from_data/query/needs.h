/* What must be evaluated to know the size of a query's result. A variable that is only projected
 * or sorted by has no bearing on it. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_NEEDS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_NEEDS_H

#include "rdf/query.h"

typedef struct {
  uint32_t *mentions;      /* by term: the places where its value matters */
  const char *unevaluable; /* the name of a construct that the graph alone cannot answer, or NULL */
} Needs;

rdfcard_status needs_find(const Query *query, bool knows_graphs, Arena *arena, Needs *needs);

/* Whether the result is one row, whatever the pattern has. */
static inline bool select_is_one_row(const Select *select) {
  return select->form != FORM_CONSTRUCT && select->aggregates.first && !select->keys.first &&
         !select_filters_groups(select);
}

#endif
