/* The reading of one RDF file into a draft. */
#ifndef RDFCARD_RDF_READ_READING_H
#define RDFCARD_RDF_READ_READING_H

#include "rdf/read/input.h"
#include "rdf/read/serd_sink.h"
#include "rdfcard-build.h"

typedef struct {
  const rdfcard_load_options *options;
  GraphDraft *draft;
  size_t file; /* counts from 1 */
  Input input;
  Buffer pending; /* read from the input and not yet parsed */
  uint64_t line;  /* that `pending` starts on */
  Buffer base;
  bool saw_graph_name;
  rdfcard_error *error;
} Reading;

static inline void reading_report_progress(const Reading *reading) {
  if (reading->options->progress) {
    reading->options->progress(reading->options->context, "reading", reading->draft->triples.count,
                               "triples");
  }
}

/* Reads N-Triples or N-Quads on several threads. Where the syntax is only a `guess` that proves
 * wrong, this stops without an error and leaves the rest pending. */
rdfcard_status read_lines(Reading *reading, SerdSyntax syntax, bool guess);

/* Reads Turtle or TriG. */
rdfcard_status read_turtle(Reading *reading, SerdSyntax syntax);

#endif
