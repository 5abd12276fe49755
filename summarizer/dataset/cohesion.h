/* Measures how often two predicates of one subject stand in the same graph: summary/dataset.h. */
#ifndef RDFCARD_SUMMARIZER_DATASET_COHESION_H
#define RDFCARD_SUMMARIZER_DATASET_COHESION_H

#include "base/map.h"
#include "rdf/disk/graph_view.h"

typedef struct {
  uint64_t predicates; /* a second of NONE is any, and is weighted by its triples */
  double graphs;       /* of the first, at subjects that have the second anywhere */
  double shared;
} PredicatePair;

typedef struct {
  uint32_t predicate;
  uint32_t end; /* of its graphs */
  double triples;
  double quads;
} PredicateUse;

/* All zeros is empty. */
typedef struct {
  VECTOR(PredicateUse) uses; /* of the current subject */
  U32Vector graphs;
  Map place_of;
  VECTOR(PredicatePair) pairs;
} Cohesion;

/* The graphs, ascending, in which the current subject has a predicate; there may be none. */
rdfcard_status cohesion_add(Cohesion *cohesion, PredicateUse use, TermList graphs);
rdfcard_status cohesion_finish_subject(Cohesion *cohesion);

/* Appends the factors of the commonest pairs that do not always go together. */
rdfcard_status cohesion_list(Cohesion *cohesion, const GraphView *view, KeyedVector *factors);

void cohesion_free(Cohesion *cohesion);

#endif
