/* Plans with an engine's own operators. A dearer way to get a set's rows is kept if it gives them
 * in another order, since that may save a later join from sorting (Selinger's interesting orders).
 */
#ifndef RDFCARD_PLANNER_SEARCH_METHODS_H
#define RDFCARD_PLANNER_SEARCH_METHODS_H

#include "planner/cost.h"

/* As search_dynamic. It estimates every connected subset. */
rdfcard_status search_methods(Request *request, PatternSet patterns, bool *too_large);

/* The cheapest method for operands in no order; `right` is NULL for a scan. */
double cost_by_methods(const Request *request, const Operand *left, const Operand *right,
                       double rows);

/* The best methods for the request's steps together. Both arrays are by step. */
rdfcard_status choose_methods(const Request *request, const double *rows, rdfcard_method *methods);

#endif
