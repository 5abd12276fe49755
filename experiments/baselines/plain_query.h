/* What the baselines estimate: a basic graph pattern with constant predicates, over a graph's
 * terms. */
#ifndef RDFCARD_EXPERIMENTS_BASELINES_PLAIN_QUERY_H
#define RDFCARD_EXPERIMENTS_BASELINES_PLAIN_QUERY_H

#include "rdf/query.h"

enum {
  PLAIN_MOST_PATTERNS = 64,
  PLAIN_MOST_TERMS = POSITIONS * PLAIN_MOST_PATTERNS
};

typedef struct {
  uint32_t ends[DIRECTIONS]; /* terms of the query; `ends[OUT]` is the subject */
  uint32_t predicate;        /* of the graph */
  double matches;            /* exactly, for the pattern alone */
  double values[DIRECTIONS]; /* distinct, at each end */
} PlainPattern;

typedef struct {
  PlainPattern patterns[PLAIN_MOST_PATTERNS];
  uint32_t count;
  uint32_t term_count;
  uint32_t constants[PLAIN_MOST_TERMS]; /* by term: the graph's, or NONE for a variable */
  bool is_empty;                        /* a pattern has no match */
} PlainQuery;

/* False if the query is not of that kind. */
bool plain_query_bind(const Graph *graph, const Query *query, PlainQuery *plain);

#endif
