/* Runs serd strictly and turns its statements into canonical terms. */
#ifndef RDFCARD_RDF_READ_SERD_SINK_H
#define RDFCARD_RDF_READ_SERD_SINK_H

#include "rdf/iri.h"
#include "rdf/read/batch.h"

#include <serd/serd.h>

/* In Turtle and TriG, the guard puts this before each blank node label of the file's own. */
#define NAMED_BLANK_MARK 'n'

typedef struct {
  SerdSyntax syntax;
  size_t file; /* counts from 1 */
  IriScope scope;
  Batch batch;
  GraphDraft *draft; /* if set, the batch is flushed into it as it fills */
  Buffer iri;
  bool saw_graph_name;
  uint64_t restarts; /* serd numbers the nodes without a name from 1 each time */

  /* The first failure. */
  rdfcard_status status;
  uint32_t column; /* or 0 */
  char cause[256];
} SerdSinkState;

/* Parses what `read` gives, `page_size` bytes at a time, and returns sink->status. serd takes
 * no bytes at all for an error. */
rdfcard_status serd_sink_parse(SerdSinkState *sink, SerdSource read, void *source,
                               size_t page_size);

/* Records a failure, unless one came before. */
void serd_sink_fail(SerdSinkState *sink, rdfcard_status status, const char *format, ...)
    PRINTF_LIKE(3);

void serd_sink_free(SerdSinkState *sink);

#endif
