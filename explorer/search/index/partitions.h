/* The indexes of SUMM: docs/search.md. A partition has all links that leave some resources. Its
 * members fall into *cells*, and its *shape* tells which cells are linked and how far each is from
 * the root. A *portal* is a member of several partitions. */
#ifndef RDFCARD_EXPLORER_SEARCH_INDEX_PARTITIONS_H
#define RDFCARD_EXPLORER_SEARCH_INDEX_PARTITIONS_H

#include "explorer/search/index/lists.h"
#include "rdf/graph_difference.h"

enum {
  MOST_ALPHA = 16
};

typedef struct {
  uint32_t shape;
  uint32_t first_cell; /* cells are numbered through all partitions */
} Partition;

/* Free it also after a failure. */
typedef struct {
  uint32_t alpha;
  uint32_t term_count;
  Interner shapes; /* as u32: the number of cells, their depths, then starts and links */

  VECTOR(Partition) list; /* the partition index */
  U32Vector partition_of; /* by cell */
  uint32_t *owners;       /* by term: the partition with the links that leave it, or NONE */
  Grouping homes;         /* the summary index: by term, its cell in each partition */
  Grouping portals;       /* the portal index: by cell */
  bool *has_inner;        /* by cell: a member that is no portal */
  uint8_t *depths;        /* by cell */
} Partitions;

typedef struct {
  uint32_t cell_count;
  const uint32_t *depths;
  const uint32_t *starts; /* by cell, and one more */
  const uint32_t *links;  /* in both directions */
} Shape;

static inline Shape partitions_shape(const Partitions *partitions, uint32_t shape) {
  const uint32_t *at = (const void *)interner_text(&partitions->shapes, shape).bytes;
  return (Shape){*at, at + 1, at + 1 + *at, at + 2 + 2 * (size_t)*at};
}

static inline bool partitions_is_portal(const Partitions *partitions, uint32_t term) {
  return grouping_list(&partitions->homes, term).count > 1;
}

/* For the graph after the difference. Without earlier partitions, only that graph need be set. */
rdfcard_status partitions_make(Partitions *partitions, uint32_t alpha, const Partitions *earlier,
                               const Difference *difference);

/* Stores a shape, given its cells' depths and its links as ascending pairs. `depths` is used up. */
rdfcard_status partitions_add_shape(Partitions *partitions, U32Vector *depths,
                                    const U64Vector *links, uint32_t *shape);

/* Adds a partition and its cells. */
rdfcard_status partitions_add(Partitions *partitions, uint32_t shape);

/* Derives the portal index and what follows it. */
rdfcard_status partitions_index_cells(Partitions *partitions);

void partitions_put(const Partitions *partitions, Buffer *out);
rdfcard_status partitions_take(Partitions *partitions, uint32_t term_count, Decoder *in);

void partitions_free(Partitions *partitions);

#endif
