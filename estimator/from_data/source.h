/* The data that a sampler reads: an index of ours, or an engine's through its callbacks. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_SOURCE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_SOURCE_H

#include "base/guard.h"
#include "estimator/inequalities.h"
#include "rdf/dataset/dataset.h"
#include "summary/dataset.h"

/* A term of the source. In a graph it is the term's number and 1. */
typedef uint64_t Value;
enum {
  NO_VALUE = 0
};

struct rdfcard_source {
  const Summary *summary; /* NULL for a graph that is only counted in */
  const Graph *graph;     /* NULL for callbacks */
  rdfcard_source_callbacks callbacks;
  uint32_t term_count; /* about */
  uint32_t predicate_count;
  bool is_summarized; /* the summary is of exactly this data */

  /* For a graph. */
  uint32_t *bucket_of; /* by term; NONE if the summary lacks it */
  Grouping *holders;   /* by label: the terms in each row of its matrix; no items if pooled */
};

typedef rdfcard_source Source;

static inline bool source_knows_graphs(const Source *source) {
  return source->graph ? source->graph->dataset.kind != DEFAULT_MERGED
                       : source->callbacks.count_quads != NULL;
}

static inline DataKnowledge source_knowledge(const Source *source) {
  return (DataKnowledge){source->graph, source->is_summarized ? source->summary : NULL};
}

/* The named graphs whose merge stands in for the default graph, under FROM or inside GRAPH. */
typedef struct {
  bool is_set;
  bool varies; /* from row to row, so nothing that was read may be kept */
  const Value *graphs;
  size_t count;
} ActiveGraph;

/* One thread's access to a source. */
typedef struct {
  const Source *source;
  Guard *guard;
  ActiveGraph active;
  Map buckets; /* by value, for callbacks */
  uint64_t work;
  rdfcard_error *error;
} Reader;

/* The terms at one position of the triples that match a pattern. If the pattern has other open
 * positions, the list may hold more terms than those. */
typedef struct {
  uint64_t count;        /* UINT64_MAX if the source cannot list them */
  const uint32_t *terms; /* of a graph; NULL for all that it has */
  uint64_t passed;       /* the terms before the one last looked for */
  bool repeats;          /* a term is listed once for each of its triples */
  int position;
  bool is_quad; /* the pattern is of the named graphs, and has a fourth position */
  Value pattern[QUAD_POSITIONS];
  QuadRange quads; /* of a graph */
} ValueList;

/* Whether it is read from the triples of a graph, where each term is listed once. */
static inline bool list_is_of_graph(const Reader *reader, const ValueList *list) {
  return reader->source->graph && !list->is_quad && !reader->active.is_set;
}

/* Sets its pattern to an atom's. `values` is by term. */
static inline void list_set_pattern(ValueList *list, Quad atom, const Value *values) {
  list->is_quad = atom.at[GRAPH] != NONE;
  for (int position = 0; position < quad_width(atom); position++) {
    list->pattern[position] = values[atom.at[position]];
  }
}

/* Gives NO_VALUE if the source lacks the term. */
rdfcard_status reader_find(Reader *reader, Text term, Value *value);

/* The text lasts until the reader's next use. */
rdfcard_status reader_text(Reader *reader, Value value, Text *text);

rdfcard_status reader_look_up_bucket(Reader *reader, Value value, uint32_t *bucket);

static inline rdfcard_status reader_bucket(Reader *reader, Value value, uint32_t *bucket) {
  if (!reader->source->graph) {
    return reader_look_up_bucket(reader, value, bucket);
  }
  *bucket = reader->source->bucket_of[value - 1];
  return RDFCARD_OK;
}

/* Sampling waits for memory most of the time. These announce that a value will be looked up, in
 * three stages: each reads what the one before has fetched. */
PREFETCHER reader_expect(const Reader *reader, Value value) {
  const Graph *graph = reader->source->graph;
  for (Direction direction = OUT; graph && value <= graph->term_count && direction <= IN;
       direction++) {
    __builtin_prefetch(graph->sides[direction].first_group + value - 1);
  }
}

PREFETCHER reader_expect_soon(const Reader *reader, Value value) {
  const Graph *graph = reader->source->graph;
  for (Direction direction = OUT; graph && value <= graph->term_count && direction <= IN;
       direction++) {
    const Adjacency *side = &graph->sides[direction];
    __builtin_prefetch(side->predicates + side->first_group[value - 1]);
    __builtin_prefetch(side->first_neighbour + side->first_group[value - 1]);
  }
}

PREFETCHER reader_expect_next(const Reader *reader, Value value) {
  const Graph *graph = reader->source->graph;
  for (Direction direction = OUT; graph && value <= graph->term_count && direction <= IN;
       direction++) {
    const Adjacency *side = &graph->sides[direction];
    __builtin_prefetch(side->neighbours + side->first_neighbour[side->first_group[value - 1]]);
  }
}

/* The triples that match a list's pattern; in a merge, once for each graph. In a graph, a pattern
 * needs its predicate, unless it has no term at all. */
rdfcard_status reader_count(Reader *reader, const ValueList *list, uint64_t *count);

/* Fills in the list's count from its pattern and position. */
rdfcard_status reader_open(Reader *reader, ValueList *list);

/* Replaces ascending places in the list by the values there. */
rdfcard_status reader_fetch(Reader *reader, const ValueList *list, uint64_t *places, size_t count);

/* The triples that match the list's pattern with the value filled in. A list of a graph must have
 * no other open position. */
rdfcard_status reader_matches(Reader *reader, ValueList *list, Value value, uint64_t *count);

#endif
