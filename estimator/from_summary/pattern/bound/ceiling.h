/* Upper bounds on norms of the numbers of answers that a variable's values lead to, for each
 * bucket. Hölder's inequality multiplies them. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_BOUND_CEILING_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_BOUND_CEILING_H

#include "estimator/from_summary/pattern/bound/bound.h"
#include "estimator/from_summary/pattern/model/half_edge.h"

/* Of a whole number for each member of a bucket. All are by place in the list of buckets. */
typedef struct {
  double *restrict holders; /* members for which it is not 0 */
  double *restrict sum;
  double *restrict squares;
  double *restrict most;
} Norms;

typedef struct {
  uint32_t *buckets;
  uint32_t count;
  Norms norms;
  Norms factor;   /* the next one */
  double holders; /* in all buckets together */
} Ceiling;

/* An edge whose far end has one value. */
typedef struct {
  const Neighbours *known; /* if that is a constant; else NULL */
  double parallel;         /* the most triples that one member can have with it */
  double triples;          /* the most that all can have */
} SingleEnd;

static inline double exact_or_above(float count) {
  return count < 0x1p24 ? count : count * FLOAT_SLACK;
}

/* The triples that two terms can have between them. */
static inline double parallel_triples(const Model *model, const QueryEdge *query_edge) {
  return edge_relation(model, query_edge)->predicate == NONE ? model->summary->predicate_count : 1;
}

/* Gives 1 to each member of those buckets that have all of the vertex's labels. */
rdfcard_status ceiling_start(Model *model, const QueryVertex *vertex, TermList buckets,
                             Ceiling *ceiling);

void ceiling_multiply_by_degrees(const Model *model, const HalfEdge *half, const Ceiling *ceiling);
void ceiling_multiply_by_end(Model *model, const HalfEdge *half, SingleEnd end, Ceiling *ceiling);

/* `loss` is what the edge passes on, over what it would if the child's numbers were spread evenly.
 */
rdfcard_status ceiling_multiply_by_child(Model *model, const HalfEdge *half, const Ceiling *child,
                                         Ceiling *ceiling, double *loss);

rdfcard_status ceiling_add_up(Arena *arena, const Ceiling *ceiling, double *total);

#endif
