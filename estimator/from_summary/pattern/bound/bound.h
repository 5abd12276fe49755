/* A number that the answers of a basic graph pattern cannot pass: docs/bounds.md. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_BOUND_BOUND_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_BOUND_BOUND_H

#include "estimator/from_summary/pattern/model/query_graph.h"

/* More than rounding to a float can take from a number. */
#define FLOAT_SLACK (1 + 2e-7)

/* Bounds are whole numbers, or infinite. Those that a double cannot hold are rounded upwards. */
static inline double bound_rounded(double bound) {
  return bound < 0x1p53 ? bound : nextafter(bound, INFINITY);
}

static inline double bound_product(double a, double b) {
  return a == 0 || b == 0 ? 0 : bound_rounded(a * b);
}

static inline double bound_sum(double a, double b) {
  return bound_rounded(a + b);
}

/* The model has been started on the query. `is_given` is by term, or NULL: the bound is then of the
 * answers that agree with any one choice of values for those variables. */
rdfcard_status query_graph_bound(Model *model, const QueryGraph *graph, const bool *is_given,
                                 double *bound);

typedef struct {
  const Summary *summary;
  const Conjunction *conjunction;
  const bool *is_given;
  bool any_graph; /* its triples outside GRAPH may be of any graph, as under FROM */
} PatternToBound;

/* The same with a model of the summary or its projection, which it starts. */
rdfcard_status conjunction_bound(Model *model, PatternToBound pattern, Arena *arena, double *bound,
                                 rdfcard_error *error);

#endif
