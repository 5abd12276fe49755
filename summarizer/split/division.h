/* Buckets that are being split, and what is known of each term and label. A label is a predicate's
 * bucket and a direction. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_DIVISION_H
#define RDFCARD_SUMMARIZER_SPLIT_DIVISION_H

#include "summarizer/build.h"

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

typedef struct {
  const Graph *graph;
  uint32_t *bucket_of;
  VECTOR(Cell) cells;
  uint32_t predicate_cells; /* these come first, and are never split */
  uint32_t *members;
  uint32_t type_label; /* of rdf:type, or NONE */
  double *label_weights;

  /* By term. */
  float *masses; /* the weights of its triples' labels */
  float *priorities;
  uint32_t *communities; /* numbered so that the top bit is the first bisection; or NONE */
  bool *moves;           /* its side in the best split of its bucket */
} Division;

static inline uint32_t division_label(const Division *division, uint32_t predicate,
                                      Direction direction) {
  return 2 * division->bucket_of[predicate] + direction;
}

/* Starts from few buckets, whose number of edges is within the budget. Free it in any case. */
rdfcard_status division_start(Division *division, const Build *build, uint32_t *bucket_of,
                              size_t *edge_count);

/* Moves the marked members to a new bucket, unless that would leave either one empty. */
rdfcard_status division_split(Division *division, uint32_t bucket, U32Vector *scratch, bool *done);

/* Undoes the latest splits, as few as it takes to have at most `budget` of these edges. */
rdfcard_status division_roll_back(Division *division, const EdgeVector *edges, size_t budget);

void division_free(Division *division);

#endif
