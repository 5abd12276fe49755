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

static inline size_t side_array(ArrayName name, Direction direction) {
  return name + (size_t)direction * ARRAYS_PER_SIDE;
}

typedef struct {
  const char *tag;
  void *pointer; /* the address of the graph's pointer to the array */
  uint64_t bytes;
} IndexArray;

void index_list_arrays(Graph *graph, uint64_t text_bytes, IndexArray arrays[ARRAY_COUNT]);

/* The counts are the first section. */
typedef struct {
  IndexCounts counts;
  Section sections[1 + ARRAY_COUNT];
} IndexLayout;

void index_lay_out(const Graph *graph, uint64_t text_bytes, IndexLayout *layout);

rdfcard_status index_take_counts(const Container *file, Span section, Graph *graph,
                                 uint64_t *text_bytes, rdfcard_error *error);

/* Whether `count` starts, and one more, rise from 0 to `total`. */
bool starts_are_valid(const uint64_t *starts, uint64_t count, uint64_t total, bool may_be_empty);

/* Whether each list is ascending and holds only terms. */
bool lists_are_valid(const uint64_t *starts, uint64_t count, const uint32_t *items,
                     uint32_t term_count);

#endif
