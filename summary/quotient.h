/* A grouping of a graph's terms into buckets, and the weighted graph between the buckets. */
#ifndef RDFCARD_SUMMARY_QUOTIENT_H
#define RDFCARD_SUMMARY_QUOTIENT_H

#include "base/map.h"
#include "rdf/graph.h"

typedef struct {
  uint32_t *bucket_of; /* by term */
  uint32_t count;      /* every bucket is below this */
} Buckets;

/* A triple of buckets, and the number of the graph's triples that it stands for. */
typedef struct {
  uint32_t at[POSITIONS];
  uint64_t weight;
} Edge;

typedef VECTOR(Edge) EdgeVector;

/* Items listed by the group that they are in. */
typedef struct {
  uint32_t *starts; /* by group, and one more */
  uint32_t *items;
} Grouping;

/* Items in group NONE are left out. Free the grouping also after a failure. */
rdfcard_status grouping_build(Grouping *grouping, const uint32_t *group_of, uint32_t item_count,
                              uint32_t group_count);
void grouping_free(Grouping *grouping);

static inline TermList grouping_list(const Grouping *grouping, uint32_t group) {
  return (TermList){grouping->items + grouping->starts[group],
                    grouping->starts[group + 1] - grouping->starts[group]};
}

/* Puts a term in the bucket of its key, which is a new one the first time. `by_key` starts empty.
 */
rdfcard_status buckets_put_by_key(Buckets *buckets, Map *by_key, uint64_t key, uint32_t term);

/* Renumbers the buckets in the order of their first terms, which drops the empty ones. */
rdfcard_status buckets_compact(Buckets *buckets, uint32_t term_count);

/* The edges between the buckets, ordered by subject, predicate and object. Stops soon after there
 * are more than `most`. The graph may be a shard. */
rdfcard_status quotient_edges(const Graph *graph, Buckets buckets, size_t most, EdgeVector *edges);

/* Puts edges in that order and adds up equal ones. Weights wrap round, so that one can be taken off
 * another, and an edge that comes to 0 goes. */
rdfcard_status edges_combine(EdgeVector *edges);

/* The same, after giving each bucket a new number. */
rdfcard_status edges_rename(EdgeVector *edges, const uint32_t *new_bucket);

#endif
