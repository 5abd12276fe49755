/* The number of answers under the model, from a beam of images that grow one variable at a time. It
 * serves where the folds or the cycles are too many to sum over, and for inequalities. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_IMAGES_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_IMAGES_H

#include "estimator/from_summary/pattern/model/query_graph.h"

typedef struct {
  double mean;
  double given_one;  /* the answers, given that there is one */
  double bottleneck; /* the fewest partial answers after any step; below 1, the chance of one */
  double gap;        /* between the logarithms of two beams' counts */
  uint32_t images;   /* of each beam */
  bool is_lost;      /* no image could be completed, so the numbers are rough */
  bool is_cut;       /* and more work might complete one */
} ImageCount;

/* Whether the narrowest beams fit the limit. */
bool images_are_affordable(const Model *model, const QueryGraph *graph, uint64_t work_limit);

/* The same query always gets the same result. */
rdfcard_status images_count(Model *model, const QueryGraph *graph, uint64_t work_limit,
                            ImageCount *result);

#endif
