/* Ways to order a connected set of patterns. Each adds its plan to the request's steps. */
#ifndef RDFCARD_PLUGIN_PLANNER_SEARCH_H
#define RDFCARD_PLUGIN_PLANNER_SEARCH_H

#include "plugin/planner/cost.h"

/* Adds nothing, and sets `too_large`, if there are too many ways to join. */
rdfcard_status search_dynamic(Request *request, PatternSet patterns, bool *too_large);

rdfcard_status search_greedy(Request *request, PatternSet patterns);

/* A guess at the share of all pairs of rows that joining two disjoint sets keeps. It uses only
 * estimates of single patterns and of pairs, which it keeps in `shares`: room for the square of the
 * number of patterns, all zeros at first. */
rdfcard_status guess_selectivity(Planner *planner, PatternSet a, PatternSet b, double *shares,
                                 double *selectivity);

#endif
