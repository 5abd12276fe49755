/* A triple store unlike our index, as an engine might have: three sorted copies of the triples,
 * over scattered 64-bit ids, and a plain list of quads. It shows what the callbacks of a source
 * have to do. */
#ifndef RDFCARD_TESTS_STORE_H
#define RDFCARD_TESTS_STORE_H

#include "tests/support/support.h"

typedef struct {
  uint64_t ids[POSITIONS];
} StoredTriple;

typedef struct {
  const Graph *dictionary;
  size_t count;
  StoredTriple *rotations[POSITIONS]; /* each starts at that position */
  long calls_left;                    /* before one fails; negative for never */
} TripleStore;

TripleStore triple_store_of(const Graph *graph);
rdfcard_source *triple_store_lend(TripleStore *store, const Summary *summary, bool summarized);
void triple_store_free(TripleStore *store);

#endif
