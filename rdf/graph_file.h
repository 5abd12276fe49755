/* The layout of a .rci file, for those that read or write it in parts: docs/formats.md. */
#ifndef RDFCARD_RDF_GRAPH_FILE_H
#define RDFCARD_RDF_GRAPH_FILE_H

#include "rdf/graph.h"

typedef struct {
  uint64_t triples;
  uint64_t digest;
  uint64_t terms;
  uint64_t predicates;
  uint64_t text_bytes;
  uint64_t out_groups;
  uint64_t in_groups;
} IndexCounts;

/* In the order of the file. The last six are there for each direction. */
typedef enum {
  ARRAY_TEXT_STARTS,
  ARRAY_TEXT,
  ARRAY_PREDICATES,
  ARRAY_PREDICATE_TRIPLES,
  ARRAY_FIRST_GROUP,
  ARRAY_GROUP_PREDICATES,
  ARRAY_FIRST_NEIGHBOUR,
  ARRAY_NEIGHBOURS,
  ARRAY_FIRST_MEMBER,
  ARRAY_MEMBERS
} ArrayName;

enum {
  ARRAYS_PER_SIDE = 6,
  ARRAY_COUNT = ARRAY_FIRST_GROUP + DIRECTIONS * ARRAYS_PER_SIDE
};

/* These follow, if there are named graphs. */
enum {
  ARRAY_DATASET_TEXT_STARTS = ARRAY_COUNT,
  ARRAY_DATASET_TEXT,
  ARRAY_QUADS,
  ARRAY_UNNAMED,
  ARRAY_ORDERS,
  ARRAY_GRAPH_NAMES,
  MOST_ARRAYS
};

typedef struct {
  uint64_t kind;
  uint64_t digest;
  uint64_t terms;
  uint64_t text_bytes;
  uint64_t quads;
  uint64_t unnamed;
  uint64_t names;
} DatasetCounts;

/* It has no arrays. */
static inline Dataset dataset_of_counts(const DatasetCounts *counts) {
  return (Dataset){(DefaultGraph)MIN(counts->kind, DEFAULT_MERGED),
                   (uint32_t)counts->terms,
                   (uint32_t)counts->names,
                   (uint32_t)counts->quads,
                   (uint32_t)counts->unnamed,
                   .digest = counts->digest};
}

typedef struct {
  uint64_t of_graph;
  uint64_t of_dataset;
} TextBytes;

static inline size_t side_array(ArrayName name, Direction direction) {
  return name + (size_t)direction * ARRAYS_PER_SIDE;
}

typedef struct {
  const char *tag;
  void *pointer; /* the address of the graph's pointer to the array */
  uint64_t bytes;
} IndexArray;

/* Gives their number. */
size_t index_list_arrays(Graph *graph, TextBytes text, IndexArray arrays[MOST_ARRAYS]);

/* The counts are the first section, and those of the dataset the last. */
typedef struct {
  IndexCounts counts;
  DatasetCounts dataset;
  Section sections[MOST_ARRAYS + 2];
  size_t count;
} IndexLayout;

void index_lay_out(const Graph *graph, TextBytes text, IndexLayout *layout);

/* `dataset` has no bytes if the file lacks that section. */
rdfcard_status index_take_counts(const Container *file, Span section, Span dataset, Graph *graph,
                                 TextBytes *text, rdfcard_error *error);

/* Whether `count` starts, and one more, rise from 0 to `total`. */
bool starts_are_valid(const uint64_t *starts, uint64_t count, uint64_t total, bool may_be_empty);

/* Whether each list is ascending and holds only terms. */
bool lists_are_valid(const uint64_t *starts, uint64_t count, const uint32_t *items,
                     uint32_t term_count);

#endif
