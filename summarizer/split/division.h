/* Buckets that are being split, and what is known of each term and label. A label is a predicate's
 * bucket and a direction. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_DIVISION_H
#define RDFCARD_SUMMARIZER_SPLIT_DIVISION_H

#include "rdf/disk/graph_view.h"
#include "summarizer/build.h"
#include "summarizer/split/importance.h"

enum {
  COMMUNITY_BITS = 8,
  COMMUNITY_COUNT = 1 << COMMUNITY_BITS
};

/* A bucket. Its members are in the order of falling priority, so a sample of them is a prefix. */
typedef struct {
  uint32_t start; /* in `members` */
  uint32_t size;
  uint32_t parent;   /* the bucket that it was split from, or NONE */
  uint32_t examined; /* the number of buckets at the time of `score`, or 0 */
  bool is_marked;    /* `moves` has its members' sides */
  double score;      /* of its best split: the gain per edge added */
  double added_edges;
} Cell;

/* The graph is whole, or a sample of its nodes. A sample's groups name predicates and neighbours by
 * their numbers in the whole, and list only some of the neighbours. */
typedef struct {
  const Graph *graph;
  uint32_t *bucket_of;
  const uint32_t *target_of;     /* the buckets of predicates and neighbours */
  uint32_t *degrees[DIRECTIONS]; /* by group of a sample; else NULL */
  double least_priority;         /* of a sample; else 0 */
  VECTOR(Cell) cells;
  uint32_t predicate_cells; /* these come first, and are never split */
  uint32_t *members;
  uint32_t type_label; /* of rdf:type, or NONE */
  double *label_weights;

  /* By term. */
  NodeWeight *weights;
  float *priorities;
  uint32_t *communities; /* numbered so that the top bit is the first bisection; or NONE */
  bool *moves;           /* its side in the best split of its bucket */
} Division;

static inline uint32_t division_label(const Division *division, uint32_t predicate,
                                      Direction direction) {
  return 2 * division->target_of[predicate] + direction;
}

/* Starts from few buckets, whose number of edges is within the budget. Free it in any case. */
rdfcard_status division_start(Division *division, const Build *build, uint32_t *bucket_of,
                              size_t *edge_count);

/* For a sample: the arrays by term. Once the caller has set the buckets, the cells' parents, the
 * weights and the priorities, resuming sets the rest. */
rdfcard_status division_allocate(Division *division, uint32_t terms);
rdfcard_status division_resume(Division *division, const GraphView *whole);

/* Moves the marked members to a new bucket, unless that would leave either one empty. */
rdfcard_status division_split(Division *division, uint32_t bucket, U32Vector *scratch, bool *done);

/* Sets what each bucket was part of before the latest splits: as few as must be undone to have at
 * most `budget` of these edges. */
rdfcard_status division_fit_budget(const Division *division, const EdgeVector *edges, size_t budget,
                                   uint32_t *ancestors);

void division_free(Division *division);

#endif
