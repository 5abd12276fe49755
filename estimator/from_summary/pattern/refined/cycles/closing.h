/* Corrects for cycles that close more often in the graph than in the model. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_CYCLES_CLOSING_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_CYCLES_CLOSING_H

#include "estimator/from_summary/pattern/model/query_graph.h"

typedef struct {
  double lift;      /* at least 1 */
  uint32_t cycles;  /* short, independent and of relations whose cycles were counted */
  uint32_t counted; /* those of them that the summary has a count of */
} Closing;

rdfcard_status closing_lift(Model *model, const QueryGraph *graph, Closing *closing);

#endif
