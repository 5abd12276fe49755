/* Triples as text, on their way from a parser to the draft of a graph. Parsers fill batches side by
 * side; one thread at a time adds them to the draft. */
#ifndef RDFCARD_RDF_READ_BATCH_H
#define RDFCARD_RDF_READ_BATCH_H

#include "rdf/graph.h"

enum {
  LONGEST_TERM = 1 << 26
};

typedef struct {
  uint64_t hash;
  size_t start;
  size_t length; /* 0 if the term is that of the triple before, in the same position */
} BatchTerm;

/* From this term on, the triples are in another graph. */
typedef struct {
  size_t first_term;
  size_t start;
  size_t length; /* 0 for no name */
} BatchGraph;

/* All zeros is an empty batch. */
typedef struct {
  Buffer text;
  size_t kept; /* the text of finished terms ends here */
  VECTOR(BatchTerm) terms;
  BatchTerm latest[POSITIONS];
  VECTOR(BatchGraph) graphs;
} Batch;

/* Takes what was appended to `text` since the last call as the next term. Errors: LIMIT. */
rdfcard_status batch_finish_term(Batch *batch);

/* The same for the name of the next triples' graph, which may be empty. */
rdfcard_status batch_finish_graph(Batch *batch);

/* The terms must be canonical. The graph's name may be empty. */
rdfcard_status batch_add_statement(Batch *batch, const Text terms[QUAD_POSITIONS]);

/* Gives the terms if the batch has just one statement. */
bool batch_only_statement(const Batch *batch, Text terms[QUAD_POSITIONS]);

const char *batch_describe_failure(rdfcard_status status);

/* Forgets what came after the batch was like `earlier`. */
void batch_go_back(Batch *batch, const Batch *earlier);

/* Empties the batch into the draft. */
rdfcard_status batch_flush(Batch *batch, GraphDraft *draft);

void batch_clear(Batch *batch);
void batch_free(Batch *batch);

#endif
