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

/* Checks the options, and fills in their defaults. */
rdfcard_status load_options_read(rdfcard_load_options *ours, const rdfcard_load_options *options,
                                 rdfcard_error *error);

/* Adds some of the files to a draft that spills. Their places among all tell their blank nodes
 * apart. */
rdfcard_status read_files(const char *const *paths, Range files,
                          const rdfcard_load_options *options, GraphDraft *draft,
                          rdfcard_error *error);

void loading_note(const rdfcard_load_options *options, const char *format, ...) PRINTF_LIKE(2);

/* What to add to an error that a lenient reading would get past. */
#define TRY_LENIENT "; --lenient reads on past such errors"

/* Counts bad lines, the first of which is `line`. */
void reading_skip(Reading *reading, uint64_t count, uint64_t line, const char *cause);

/* Reads N-Triples or N-Quads on several threads. Where the syntax is only a `guess` that proves
 * wrong, this stops without an error and leaves the rest pending. */
rdfcard_status read_lines(Reading *reading, SerdSyntax syntax, bool guess);

/* Reads Turtle or TriG. */
rdfcard_status read_turtle(Reading *reading, SerdSyntax syntax);

rdfcard_status read_xml(Reading *reading);

#endif
