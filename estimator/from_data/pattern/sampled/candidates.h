/* The values that a node may take, or a sample of them if they are many. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_CANDIDATES_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_CANDIDATES_H

#include "estimator/from_data/pattern/sampled/variable_order.h"

typedef struct {
  Value value;
  float weight;    /* its expected completions, on the node's own scale */
  float expansion; /* the candidates that it stands for */
} Candidate;

typedef struct {
  Candidate *items; /* NULL if they were only counted */
  size_t count;
  double listed;    /* values, of which */
  double looked_at; /* so many were read */
  bool is_complete;
  ValueList *repeating; /* if not NULL, a value's expansion is shared among its triples */
} Candidates;

/* Looks at about `most` values. They lie in the search's arena. */
rdfcard_status candidates_find(const Search *search, const OrderNode *node, double most,
                               Random *random, Candidates *found);

typedef struct {
  size_t count;
  double threshold; /* the weight from which on a candidate is certain */
  double due;       /* the weight that earns a candidate one sample */
  bool is_complete;
} Choice;

/* Systematic sampling in proportion to weight. The chosen candidates are moved to the front. */
void candidates_choose(Candidates *candidates, double samples, Random *random, Choice *choice);

static inline double choice_chance(const Choice *choice, Candidate candidate) {
  const double weight = (double)candidate.weight * candidate.expansion;
  return weight < choice->threshold ? weight / choice->threshold : 1;
}

/* The samples that a chosen candidate hands on. */
static inline double choice_samples(const Choice *choice, Candidate candidate) {
  return MAX((double)candidate.weight * candidate.expansion / choice->due, 1);
}

#endif
