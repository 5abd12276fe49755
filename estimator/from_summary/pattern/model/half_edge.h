/* The edges of a query graph as each of its terms sees them. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_HALF_EDGE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_HALF_EDGE_H

#include "estimator/from_summary/pattern/model/query_graph.h"

typedef enum {
  HALF_OPEN,     /* whatever is at the far end is not looked at */
  HALF_CHILD,    /* the far end sends a message */
  HALF_GIVEN,    /* someone else accounts for the edge, as the parent does */
  HALF_CONSTANT, /* the far end is one */
  HALF_LOOP
} HalfEdgeRole;

typedef struct HalfEdge {
  const QueryEdge *query_edge;
  const EdgeMatrix *matrix;  /* its rows are buckets of the near end */
  struct HalfEdge *opposite; /* the same edge from the far end */
  Direction direction;
  uint32_t far;
  HalfEdgeRole role;
  bool is_hidden; /* all that matters beyond it is whether there is a match */

  /* Half-edges of one label, or of labels that overlap, are a label group: they draw on the same
   * triples. */
  const struct HalfEdge *base; /* its half-edge with the largest relation */
  uint32_t rank; /* among its half-edges that take distinct triples; NONE for a free one */
  uint32_t distinct_count;
  uint32_t free_count; /* both set on the label group's first free half-edge only */
} HalfEdge;

/* What each bucket's average member contributes as a variable's value. Others contribute none. */
typedef struct {
  uint32_t *buckets;
  Contribution *contributions;
  uint32_t count;
} Message;

/* Apart from the loops that compute contributions, so that their steps do not wait for each other.
 */
static inline void message_drop_zeros(Message *message) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    const Contribution contribution = message->contributions[i];
    message->buckets[kept] = message->buckets[i];
    message->contributions[kept] = contribution;
    kept += contribution.count > 0;
  }
  message->count = kept;
}

typedef struct {
  HalfEdge *halves;
  uint32_t degree;
  Message message;
} QueryVertex;

#define FOR_HALF_EDGES(half, vertex)                                                               \
  for (HalfEdge(*(half)) = (vertex)->halves; (half) < (vertex)->halves + (vertex)->degree; (half)++)

typedef struct {
  Model *model;
  const QueryGraph *graph;
  QueryVertex *vertices; /* by term */
  bool only_support;     /* ask only what is possible, so that 0 is a proof */
  bool keeps_possible;   /* give a count above 0 to all that is */
} Propagation;

/* Edges between variables start as HALF_OPEN. */
rdfcard_status propagation_start(Propagation *propagation, Model *model, const QueryGraph *graph);

static inline void half_adopt(HalfEdge *half) {
  half->role = HALF_CHILD;
  half->opposite->role = HALF_GIVEN;
}

/* Whether nothing depends on the value at the far end. */
static inline bool half_is_bare(const Propagation *propagation, const HalfEdge *half) {
  return !is_constant(propagation->model->query, half->far) &&
         propagation->vertices[half->far].degree == 1;
}

static inline uint32_t half_label(const HalfEdge *half) {
  return label_of(half->query_edge->relation, half->direction);
}

/* Sorts a vertex's half-edges into label groups, once their roles are final. */
void vertex_rank_halves(const Propagation *propagation, QueryVertex *vertex);

#endif
