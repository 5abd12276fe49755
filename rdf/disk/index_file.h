/* An index that may not fit in memory, and is read a shard at a time. A shard is a Graph of the
 * nodes from `first_node` on, which it numbers from 0. Its groups name predicates and neighbours by
 * their numbers in the whole graph, and it has no lists of predicates or of their members. */
#ifndef RDFCARD_RDF_DISK_INDEX_FILE_H
#define RDFCARD_RDF_DISK_INDEX_FILE_H

#include "rdf/graph_file.h"

/* All zeros is closed. */
typedef struct {
  Container *file;
  Graph *header; /* has the counts, and the arrays that go by predicate */
  Range arrays[MOST_ARRAYS];
} IndexFile;

/* Does not verify the checksums of the arrays. Close the index also after a failure. */
rdfcard_status index_file_open(IndexFile *index, const char *path, rdfcard_error *error);

/* The bytes that the shard of the nodes before this one would have. */
rdfcard_status index_file_measure(const IndexFile *index, uint32_t node, uint64_t *bytes,
                                  rdfcard_error *error);

typedef enum {
  SHARD_OUT = 1 << OUT,
  SHARD_IN = 1 << IN,
  SHARD_SIDES = SHARD_OUT | SHARD_IN,
  SHARD_TEXT = 1 << DIRECTIONS,
  SHARD_ALL = SHARD_SIDES | SHARD_TEXT
} ShardParts;

/* Release the shard with rdfcard_graph_close, also after a failure. */
rdfcard_status index_file_load(const IndexFile *index, Range nodes, ShardParts parts, Graph **shard,
                               rdfcard_error *error);

void index_file_close(IndexFile *index);

#endif
