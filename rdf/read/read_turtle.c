/* serd gets Turtle a byte at a time, so that we always know the place that it has reached. */
#include "rdf/read/reading.h"
#include "rdf/read/turtle_guard.h"

enum {
  READ_SIZE = 1 << 20
};

typedef struct {
  Reading *reading;
  SerdSinkState sink;
  TurtleGuard guard;
  size_t offset; /* in the pending bytes */
  bool inserted; /* the guard has seen the byte at `offset` and put another before it */
  char previous;
  Place place;
  rdfcard_status input_status;
} Feed;

static Text look_ahead(Feed *feed) {
  Reading *reading = feed->reading;
  Buffer *pending = &reading->pending;
  if (pending->length - feed->offset < GUARD_LOOKAHEAD && !reading->input.ended) {
    pending->length -= feed->offset;
    memmove(pending->bytes, pending->bytes + feed->offset, pending->length);
    feed->offset = 0;
    feed->input_status = input_read(&reading->input, READ_SIZE, pending, reading->error);
    reading_report_progress(reading);
  }
  return text_slice(buffer_text(pending), feed->offset, pending->length);
}

static void advance_place(Feed *feed, char c) {
  if (feed->previous == '\n' || (feed->previous == '\r' && c != '\n')) {
    feed->place.line++;
    feed->place.column = 0;
  }
  feed->place.column += (c & 0xC0) != 0x80;
  feed->previous = c;
}

static size_t read_byte(void *page, size_t size, size_t count, void *source) {
  Feed *feed = source;
  (void)size;
  (void)count;
  if (feed->sink.status != RDFCARD_OK || feed->input_status != RDFCARD_OK) {
    return 0;
  }
  const Text ahead = look_ahead(feed);
  if (!ahead.length || feed->input_status != RDFCARD_OK) {
    return 0;
  }
  if (!feed->inserted) {
    advance_place(feed, ahead.bytes[0]);
    *(char *)page = turtle_guard_step(&feed->guard, ahead);
    if (*(char *)page) {
      feed->inserted = true;
      return 1;
    }
  }
  if (feed->guard.depth > TURTLE_DEEPEST_NESTING) {
    serd_sink_fail(&feed->sink, RDFCARD_ERR_LIMIT, "[ ] and ( ) nest more than %d deep",
                   TURTLE_DEEPEST_NESTING);
    return 0;
  }
  *(char *)page = ahead.bytes[0];
  feed->inserted = false;
  feed->offset++;
  return 1;
}

static rdfcard_status run_feed(Feed *feed) {
  Reading *reading = feed->reading;
  TRY(iri_scope_set_base(&feed->sink.scope, buffer_text(&reading->base)));
  const rdfcard_status status = serd_sink_parse(&feed->sink, read_byte, feed, 1);
  TRY(feed->input_status);
  if (status != RDFCARD_OK) {
    return FAIL_AT(reading->error, status, feed->place, "%s", feed->sink.cause);
  }
  reading->saw_graph_name |= feed->sink.saw_graph_name;
  reading->pending.length = 0;
  return batch_flush(&feed->sink.batch, reading->draft);
}

rdfcard_status read_turtle(Reading *reading, SerdSyntax syntax) {
  Feed feed = {.reading = reading,
               .sink = {.syntax = syntax, .file = reading->file, .draft = reading->draft},
               .place = {reading->input.name, reading->line, 0}};
  const rdfcard_status status = run_feed(&feed);
  serd_sink_free(&feed.sink);
  return status;
}
