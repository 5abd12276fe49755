/* Guesses at the size of a join, from estimates of single patterns and of pairs alone. */
#ifndef RDFCARD_PLANNER_SEARCH_GUESS_H
#define RDFCARD_PLANNER_SEARCH_GUESS_H

#include "planner/cost.h"

typedef struct {
  Planner *planner;
  double *shares; /* by two patterns: the logarithm of their selectivity, or NAN */
} Guesser;

/* It lasts as long as the request. */
rdfcard_status guesser_start(Guesser *guesser, const Request *request);

/* The share of all pairs of rows that joining two disjoint sets keeps. */
rdfcard_status guess_selectivity(const Guesser *guesser, PatternSet a, PatternSet b,
                                 double *logarithm);

#endif
