/* Draws answers themselves, with weights, where the sampler otherwise only counts them. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_DRAW_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_DRAW_H

#include "estimator/from_data/pattern/sampled/visit.h"

typedef struct {
  Pass *pass;

  /* The search's values then hold the wanted variables, and stand for `weight` answers. */
  rdfcard_status (*emit)(void *context, double weight);
  void *context;
  bool is_exact; /* cleared once anything is sampled */
} Drawing;

/* Marks the nodes on the way to a wanted variable. The rest are only counted. */
bool nodes_want(OrderNode *first, const bool *wanted);

/* Draws about `samples` answers of a list of sibling nodes. Errors: those of visit. */
rdfcard_status draw(Drawing *drawing, OrderNode *first, double samples);

#endif
