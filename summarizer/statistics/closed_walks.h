/* Finds the closed walks through one triple, by walking from both its ends until the walks meet. */
#ifndef RDFCARD_SUMMARIZER_STATISTICS_CLOSED_WALKS_H
#define RDFCARD_SUMMARIZER_STATISTICS_CLOSED_WALKS_H

#include "summarizer/statistics/analysis.h"

/* A step is a label, numbered from 2 by the rising size of its relation; the lowest bit is the
 * direction. A word holds the steps of a walk, the last in the lowest bits. */
enum {
  STEP_BITS = 10,
  STEP_LIMIT = 1 << STEP_BITS
};

typedef struct {
  const Analysis *analysis;
  uint32_t labels[STEP_LIMIT]; /* by step */
  bool is_taken[STEP_LIMIT];   /* false for the synonym of another */
  uint32_t step_count;
  uint16_t *steps; /* by bucket: the step along its predicate, or 0 if its cycles are not counted */
  uint32_t literal_count;
  bool *turns_back; /* by two steps: the second may return along the triple of the first */
} Alphabet;

typedef struct {
  uint32_t node;
  uint32_t previous;
  uint32_t word;
  float weight; /* the walks that it stands for */
} Walk;

typedef VECTOR(Walk) WalkVector;

typedef struct {
  uint32_t word;
  uint32_t next; /* at the same node */
  float weight;
  float hits;
} Arrival;

typedef struct {
  uint64_t word; /* starts with the triple, from its subject */
  double weight;
  double hits;
} Closing;

/* All zeros but for the first four members is a new one. */
typedef struct {
  const Alphabet *alphabet;
  const GraphView *view;
  Random random;
  bool wants_long; /* cycles of 5 and 6 steps, rather than the shorter ones */
  uint64_t work;
  VECTOR(Closing) closings; /* the result */

  WalkVector near;
  WalkVector far;
  VECTOR(Arrival) arrivals;
  Map first_arrival; /* by node and length; and by those and the previous node */
  Map closing_of;
} WalkFinder;

/* Uses only steps from `step` on, so that a cycle is found from its smallest relation. */
rdfcard_status find_closed_walks(WalkFinder *finder, uint32_t subject, uint32_t step,
                                 uint32_t object);

void walk_finder_free(WalkFinder *finder);

#endif
