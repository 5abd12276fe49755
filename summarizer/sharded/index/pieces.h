/* The files between RDF and the index. A *piece* is as much of the input as can be sorted in
 * memory. An *arc* is a triple as one side of the graph has it. The nodes are cut into *segments*,
 * whose arcs are merged apart.
 *
 *   terms    of a piece, in order: a TermHead and the text
 *   piece    a hash of each term; then its arcs out and in, over its own numbers
 *   stated   of a piece with named graphs, all its statements as quads over its own numbers
 *   numbers  of all pieces' terms in the whole graph
 *   arcs     of a piece and direction, over those numbers, and for OUT each with its share of the
 *            digest; then where each segment's arcs start, and one more
 *   array    a segment's part of one of the index's arrays, counted from that segment's start
 *   side     of a segment and direction: a SideCounts, and a PredicateCounts for each predicate */
#ifndef RDFCARD_SUMMARIZER_SHARDED_INDEX_PIECES_H
#define RDFCARD_SUMMARIZER_SHARDED_INDEX_PIECES_H

#include "summarizer/sharded/passes.h"

typedef struct {
  uint32_t task; /* that read it */
  uint32_t part;
  uint64_t terms;
  uint64_t triples;
  uint64_t first_number;
  uint64_t quads;
  uint64_t is_appendix; /* it has the terms of the piece before that only its named graphs have */
} Piece;

/* In `numbers`, it marks one that counts from the end of the default graph's terms. */
#define DATASET_TERM ((uint32_t)1 << 31)

typedef struct {
  uint32_t length;
  uint32_t groups; /* of the direction that has more */
} TermHead;

typedef struct {
  uint32_t node;
  uint32_t predicate;
  uint32_t neighbour;
} Arc;

static inline size_t arc_size(Direction direction) {
  return sizeof(Arc) + (direction == OUT ? sizeof(uint64_t) : 0);
}

typedef struct {
  uint64_t groups;
  uint64_t triples;
  uint64_t digest;
} SideCounts;

typedef struct {
  uint64_t predicate;
  uint64_t members;
  uint64_t triples;
} PredicateCounts;

#endif
