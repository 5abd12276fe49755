/* serd gets Turtle a byte at a time, so that we always know the place that it has reached. A
 * lenient reading remembers the last line that started with a statement, and goes back there after
 * a repair. */
#include "base/unicode.h"
#include "rdf/read/readers.h"
#include "rdf/read/turtle_guard.h"
#include "rdf/read/turtle_repair.h"

enum {
  READ_SIZE = 1 << 20
};

typedef struct {
  TurtleGuard guard;
  size_t offset; /* in the pending bytes */
  char previous;
  Place place;
} Cursor;

typedef struct {
  Reading *reading;
  SerdSinkState sink;
  Cursor at;
  Cursor statement;
  bool starts_line;

  char insertion;  /* the guard has seen the byte at the offset and put this before it */
  Mending mending; /* what is left to give of it starts at `mended` */
  size_t mended;
  bool owes_brace; /* to a reader that starts inside a graph */
  rdfcard_status input_status;
} Feed;

static void read_more(Feed *feed) {
  Reading *reading = feed->reading;
  const size_t done = reading->options->lenient ? feed->statement.offset : feed->at.offset;
  buffer_drop(&reading->pending, done);
  feed->at.offset -= done;
  feed->statement.offset = 0;
  feed->input_status = input_read(&reading->input, READ_SIZE, &reading->pending, reading->error);
  feed->input_status =
      feed->input_status != RDFCARD_OK ? feed->input_status : reading_report_progress(reading);
}

static Text pending_from(const Feed *feed, size_t offset) {
  return text_slice(buffer_text(&feed->reading->pending), offset, feed->reading->pending.length);
}

static void advance_place(Cursor *cursor, char c) {
  if (cursor->previous == '\n' || (cursor->previous == '\r' && c != '\n')) {
    cursor->place.line++;
    cursor->place.column = 0;
  }
  cursor->place.column += (c & 0xC0) != 0x80;
  cursor->previous = c;
}

/* By now serd has handed over all triples of the statements before. */
static void watch_for_statement(Feed *feed, char c) {
  const bool is_token = !is_space((uint8_t)c) && c != '#' && feed->at.guard.state == BETWEEN_TOKENS;
  if (is_token && feed->starts_line && !feed->at.guard.in_statement) {
    feed->statement = feed->at;
    feed->input_status = batch_flush(&feed->sink.batch, feed->reading->draft);
  }
  feed->starts_line = c == '\n' || c == '\r' || (feed->starts_line && is_space((uint8_t)c));
}

static bool start_mending(Feed *feed, Text ahead) {
  feed->mending = turtle_guard_mend(&feed->at.guard, ahead);
  feed->mended = 0;
  for (size_t i = 0; i < feed->mending.replaced; i++, feed->at.offset++) {
    advance_place(&feed->at, ahead.bytes[i]);
    (void)turtle_guard_step(&feed->at.guard, text_slice(ahead, i, ahead.length));
  }
  return feed->mending.replaced;
}

static size_t read_byte(void *page, size_t size, size_t count, void *source) {
  Feed *feed = source;
  (void)size;
  (void)count;
  if (pending_from(feed, feed->at.offset).length < GUARD_LOOKAHEAD && !feed->reading->input.ended &&
      feed->input_status == RDFCARD_OK) {
    read_more(feed);
  }
  const Text ahead = pending_from(feed, feed->at.offset);
  if (feed->mending.text[feed->mended] ||
      (feed->reading->options->lenient && !feed->insertion && start_mending(feed, ahead))) {
    *(char *)page = feed->mending.text[feed->mended++];
    return 1;
  }
  if (!ahead.length || feed->sink.status != RDFCARD_OK || feed->input_status != RDFCARD_OK) {
    return 0;
  }
  if (feed->owes_brace) {
    *(char *)page = '{';
    feed->owes_brace = false;
    return 1;
  }
  if (!feed->insertion) {
    if (feed->reading->options->lenient) {
      watch_for_statement(feed, ahead.bytes[0]);
    }
    advance_place(&feed->at, ahead.bytes[0]);
    *(char *)page = feed->insertion = turtle_guard_step(&feed->at.guard, ahead);
    if (feed->insertion) {
      return 1;
    }
  }
  if (feed->at.guard.saw_new_syntax) {
    serd_sink_fail(&feed->sink, RDFCARD_ERR_UNSUPPORTED,
                   "this is the syntax of RDF 1.2 or RDF-star, which is read only in N-Triples and "
                   "N-Quads; convert the file, as with Jena's riot --output=nquads");
  } else if (feed->at.guard.depth > TURTLE_DEEPEST_NESTING) {
    serd_sink_fail(&feed->sink, RDFCARD_ERR_LIMIT, "[ ] and ( ) nest more than %d deep",
                   TURTLE_DEEPEST_NESTING);
  } else if (feed->at.guard.token_length > LONGEST_TERM) {
    serd_sink_fail(&feed->sink, RDFCARD_ERR_LIMIT, "%s", batch_describe_failure(RDFCARD_ERR_LIMIT));
  }
  *(char *)page = ahead.bytes[0];
  feed->insertion = 0;
  feed->at.offset++;
  return feed->sink.status == RDFCARD_OK;
}

static bool has_rest_of_line(const Feed *feed) {
  const Text rest = pending_from(feed, feed->at.offset);
  return feed->reading->input.ended || rest.length > LONGEST_TERM ||
         text_find(rest, '\n') < rest.length;
}

/* Takes out the line, or failing that its whole statement, and gives how many lines that was. */
static rdfcard_status drop_lines(Feed *feed, size_t *first, uint64_t *count) {
  Reading *reading = feed->reading;
  for (*count = 0; !*count;) {
    const size_t start = feed->statement.offset;
    const size_t length = reading->pending.length - start;
    const size_t offset = MAX(feed->at.offset - start, 1) - 1;
    const bool has_all = reading->input.ended || length > LONGEST_TERM;
    if (has_rest_of_line(feed)) {
      *first = turtle_drop_line(reading->pending.bytes + start, length, offset);
      *count = *first != SIZE_MAX
                   ? 1
                   : turtle_drop_statement(reading->pending.bytes + start, length, offset, has_all);
      *first = *first == SIZE_MAX ? 0 : *first;
    }
    if (!*count && has_all) {
      return FAIL_AT(reading->error, RDFCARD_ERR_SYNTAX, feed->at.place,
                     "%s; the statement cannot be skipped, as others depend on it",
                     feed->sink.cause);
    }
    if (!*count) {
      read_more(feed);
      TRY(feed->input_status);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status skip_bad_lines(Feed *feed) {
  Reading *reading = feed->reading;
  size_t dropped = 0;
  uint64_t count = 0;
  TRY(drop_lines(feed, &dropped, &count));
  const char *text = reading->pending.bytes + feed->statement.offset;
  Cursor line = feed->statement;
  for (size_t i = 0; i <= dropped; i++) {
    advance_place(&line, text[i]);
  }
  reading_skip(reading, count, line.place.line, feed->sink.cause);
  batch_clear(&feed->sink.batch);
  feed->at = feed->statement;
  feed->starts_line = true;
  feed->insertion = 0;
  feed->mending = (Mending){0};
  feed->owes_brace = feed->at.guard.in_graph;
  feed->sink.restarts++;
  return RDFCARD_OK;
}

static rdfcard_status run_feed(Feed *feed) {
  Reading *reading = feed->reading;
  TRY(iri_scope_set_base(&feed->sink.scope, buffer_text(&reading->base)));
  for (rdfcard_status status;
       (status = serd_sink_parse(&feed->sink, read_byte, feed, 1)) != RDFCARD_OK;) {
    TRY(feed->input_status);
    TRY(status == RDFCARD_ERR_SYNTAX && reading->options->lenient
            ? skip_bad_lines(feed)
            : FAIL_AT(reading->error, status, feed->at.place, "%s%s", feed->sink.cause,
                      status == RDFCARD_ERR_SYNTAX ? TRY_LENIENT : ""));
  }
  TRY(feed->input_status);
  reading->saw_graph_name |= feed->sink.saw_graph_name;
  reading->pending.length = 0;
  return batch_flush(&feed->sink.batch, reading->draft);
}

rdfcard_status read_turtle(Reading *reading, SerdSyntax syntax) {
  const Cursor start = {.place = {reading->input.name, reading->line, 0}};
  Feed feed = {.reading = reading,
               .sink = {.syntax = syntax,
                        .file = reading->file,
                        .draft = reading->options->lenient ? NULL : reading->draft},
               .at = start,
               .statement = start,
               .starts_line = true};
  const rdfcard_status status = run_feed(&feed);
  serd_sink_free(&feed.sink);
  return status;
}
