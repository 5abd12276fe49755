/* The number of answers of one query graph under the model. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_EVALUATE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_EVALUATE_H

#include "estimator/from_summary/pattern/refined/skew.h"

typedef struct {
  uint64_t effort;         /* for each cyclic part */
  double negligible;       /* a count below this may be rough */
  uint64_t work_limit;     /* past it, cycles are cut open */
  const bool *is_kept;     /* by term, to count distinct values of those only; or NULL */
  bool leaves_cycles_open; /* for an upper bound */
  bool only_support;       /* a count of 0 is then a proof, unless `sampled` */

  Contribution contribution; /* its chance is above 1 by the number of ways in which there may be an
                                answer */
  Skew skew;
  uint32_t cycles; /* independent ones among the variables */
  bool is_cut;     /* a cycle was left open */
  bool sampled;    /* not all buckets were looked at */
} Evaluation;

rdfcard_status query_graph_evaluate(Model *model, const QueryGraph *graph, Evaluation *evaluation);

#endif
