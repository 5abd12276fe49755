/* One pass of the sampler: an unbiased estimate of the answers below a node, in which each sample
 * is divided by its chance (Horvitz and Thompson). */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_VISIT_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_VISIT_H

#include "estimator/from_data/pattern/beam/term_ids.h"
#include "estimator/from_data/pattern/sampled/candidates.h"

typedef struct {
  const Search *search;
  Random random;
  Map *counted;      /* exact counts, by node and context */
  uint64_t deadline; /* in the reader's steps */
  double usual_work; /* as in SampleRequest */
  TermIds *ids;
} Pass;

/* Follows about `samples` paths, or all for INFINITY. Gives RDFCARD_ERR_LIMIT at the deadline. */
rdfcard_status visit(Pass *pass, OrderNode *node, double samples, Sampled *result);

/* Finds enough candidates for that many samples, with the same error. */
rdfcard_status visit_candidates(Pass *pass, OrderNode *node, double samples,
                                Candidates *candidates);

#endif
