/* The reading of one RDF file into a draft. */
#ifndef RDFCARD_RDF_READ_READING_H
#define RDFCARD_RDF_READ_READING_H

#include "base/guard.h"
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
  uint64_t skipped; /* lines */
  uint64_t first_skipped;
  char first_cause[sizeof((SerdSinkState *)0)->cause];
  rdfcard_error *error;
} Reading;

/* Also heeds a cancellation. */
static inline rdfcard_status reading_report_progress(const Reading *reading) {
  if (reading->options->progress) {
    reading->options->progress(reading->options->context, "reading",
                               draft_triples_read(reading->draft), "triples");
  }
  return cancellation_check(reading->options->cancellation);
}

void loading_note(const rdfcard_load_options *options, const char *format, ...) PRINTF_LIKE(2);

/* What to add to an error that a lenient reading would get past. */
#define TRY_LENIENT "; --lenient reads on past such errors"

/* Counts bad lines, the first of which is `line`. */
void reading_skip(Reading *reading, uint64_t count, uint64_t line, const char *cause);

#endif
