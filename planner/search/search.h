/* Ways to order a connected set of patterns. Each adds its plan to the request's steps. */
#ifndef RDFCARD_PLANNER_SEARCH_SEARCH_H
#define RDFCARD_PLANNER_SEARCH_SEARCH_H

#include "planner/cost.h"

/* Adds nothing, and sets `too_large`, if there are too many ways to join. */
rdfcard_status search_dynamic(Request *request, PatternSet patterns, bool *too_large);

rdfcard_status search_greedy(Request *request, PatternSet patterns);

#endif
