/* The estimate from a summary and its statistics: docs/refined.md. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_REFINED_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_REFINED_H

#include "estimator/from_summary/pattern/model/query_graph.h"

typedef struct {
  double estimate;   /* given that there is an answer; 0 is a proof that there is none */
  double mean;       /* without that assumption */
  double ways;       /* in which there may be an answer; below 1, the chance of one */
  double log_margin; /* log(high / estimate): 1.645 log standard deviations */
  bool approximate;
} Refined;

/* The model has been started on the query. `explanation` may be NULL. */
rdfcard_status refined_estimate(Model *model, const QueryGraph *graph, uint64_t work_limit,
                                Buffer *explanation, Refined *result);

void refined_interval(const Refined *refined, double *low, double *high);

#endif
