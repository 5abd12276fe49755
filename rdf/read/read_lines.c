/* The input is cut into chunks of whole lines. In each round the threads parse a set of chunks,
 * while one of them adds the set of the round before to the draft. */
#include "base/file/text_file.h"
#include "base/parallel.h"
#include "base/unicode.h"
#include "rdf/read/plain_lines.h"
#include "rdf/read/readers.h"
#include "rdf/read/triple_terms.h"
#include "rdf/read/turtle_guard.h"

enum {
  CHUNK_SIZE = 1 << 18,
  CHUNKS_PER_THREAD = 8,
  LONGEST_LINE = 2 * LONGEST_TERM,
  PAGE_SIZE = 4096
};

typedef struct {
  Buffer text;
  SerdSinkState sink;
  uint64_t lines;
  uint64_t statements; /* lines that are more than space and a comment */
  Buffer for_serd;
  TripleTermReader triple_terms;
  bool has_bad_term;

  uint64_t bad_lines;
  uint64_t first_bad; /* from 0 */
  uint32_t column;
  rdfcard_status status;
  char cause[sizeof((SerdSinkState *)0)->cause];
} Chunk;

typedef struct {
  Chunk *chunks;
  size_t count;
} Round;

typedef struct {
  Reading *reading;
  size_t chunks_per_round;
  Round parsing;
  Round parsed;
} Pipeline;

static size_t read_from_text(void *page, size_t size, size_t count, void *source) {
  Text *rest = source;
  const size_t length = MIN(size * count, rest->length);
  memcpy(page, rest->bytes, length);
  *rest = text_slice(*rest, length, rest->length);
  return length;
}

static rdfcard_status parse_text(SerdSinkState *sink, Text text) {
  sink->status = RDFCARD_OK;
  return text.length ? serd_sink_parse(sink, read_from_text, &text, PAGE_SIZE) : RDFCARD_OK;
}

static bool is_statement(Text line) {
  line = text_trim(line);
  return line.length && line.bytes[0] != '#';
}

static rdfcard_status take_if_plain(SerdSinkState *sink, Text line, bool *is_plain) {
  Text terms[QUAD_POSITIONS];
  *is_plain =
      line.length <= LONGEST_TERM && split_plain_line(line, sink->syntax == SERD_NQUADS, terms);
  sink->saw_graph_name |= *is_plain && terms[GRAPH].length;
  return *is_plain ? batch_add_statement(&sink->batch, terms) : RDFCARD_OK;
}

static rdfcard_status parse_line(SerdSinkState *sink, Text line) {
  bool is_plain = false;
  sink->status = RDFCARD_OK;
  TRY(take_if_plain(sink, line, &is_plain));
  return is_plain ? RDFCARD_OK : parse_text(sink, line);
}

static rdfcard_status take_plain_lines(Chunk *chunk) {
  Text rest = buffer_text(&chunk->text);
  const bool has_returns = text_find(rest, '\r') < rest.length;
  buffer_clear(&chunk->for_serd);
  chunk->has_bad_term = false;
  for (chunk->lines = chunk->statements = 0; rest.length; chunk->lines++) {
    Text line = text_slice(rest, 0, has_returns ? 0 : text_find(rest, '\n'));
    if (has_returns) {
      text_next_line(&rest, &line);
    } else {
      rest = text_slice(rest, MIN(line.length + 1, rest.length), rest.length);
    }
    bool is_plain = false;
    TRY(take_if_plain(&chunk->sink, line, &is_plain));
    chunk->statements += is_plain || is_statement(line);
    if (!is_plain && line_is_beyond_serd(line)) {
      TRY(triple_terms_parse(&chunk->triple_terms, parse_line, &chunk->sink, line) ==
                  RDFCARD_ERR_MEMORY
              ? RDFCARD_ERR_MEMORY
              : RDFCARD_OK);
      chunk->has_bad_term |= chunk->sink.status != RDFCARD_OK;
    } else if (!is_plain) {
      buffer_append_text(&chunk->for_serd, line);
      buffer_append_char(&chunk->for_serd, '\n');
    }
  }
  return buffer_status(&chunk->for_serd);
}

static rdfcard_status mend_line(Text *line, Buffer *mended) {
  TurtleGuard guard = {0};
  buffer_clear(mended);
  for (size_t at = 0; at < line->length;) {
    const Mending mending = turtle_guard_mend(&guard, text_slice(*line, at, line->length));
    buffer_append_text(mended,
                       mending.replaced ? text_of(mending.text) : text_slice(*line, at, at + 1));
    for (const size_t end = at + MAX(mending.replaced, 1); at < end; at++) {
      (void)turtle_guard_step(&guard, text_slice(*line, at, line->length));
    }
  }
  *line = buffer_text(mended);
  return buffer_status(mended);
}

/* serd blames the line after a missing dot, lets a statement run on into the next line, and gives
 * no place for errors of ours. */
static rdfcard_status parse_line_by_line(Chunk *chunk, bool is_lenient) {
  Text rest = buffer_text(&chunk->text);
  SerdSinkState *sink = &chunk->sink;
  batch_clear(&sink->batch);
  sink->saw_graph_name = false;
  uint64_t number = 0;
  for (Text line; (is_lenient || !chunk->bad_lines) && text_next_line(&rest, &line); number++) {
    const Batch before = sink->batch;
    const bool saw_graph_name = sink->saw_graph_name;
    bool is_plain = false;
    TRY(take_if_plain(sink, line, &is_plain));
    if (is_plain) {
      continue;
    }
    TRY(is_lenient ? mend_line(&line, &chunk->for_serd) : RDFCARD_OK);
    const rdfcard_status status =
        line_is_beyond_serd(line) ? triple_terms_parse(&chunk->triple_terms, parse_line, sink, line)
                                  : parse_text(sink, line);
    TRY(status == RDFCARD_ERR_MEMORY ? status : RDFCARD_OK);
    if (status != RDFCARD_OK && !chunk->bad_lines++) {
      chunk->first_bad = number;
      chunk->column = sink->column;
      chunk->status = status;
      (void)snprintf(chunk->cause, sizeof chunk->cause, "%s",
                     strstr(sink->cause, "end of file") ? "the line ends inside a statement"
                     : strstr(sink->cause, "directives")
                         ? "N-Triples and N-Quads have no prefixes and no base"
                         : sink->cause);
    }
    if (status != RDFCARD_OK) {
      batch_go_back(&sink->batch, &before);
      sink->saw_graph_name = saw_graph_name;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status flush_round(Round *round, GraphDraft *draft) {
  for (size_t i = 0; i < round->count; i++) {
    TRY(batch_flush(&round->chunks[i].sink.batch, draft));
  }
  round->count = 0;
  return RDFCARD_OK;
}

static rdfcard_status run_task(void *context, size_t task, unsigned worker) {
  Pipeline *pipeline = context;
  (void)worker;
  if (task == 0) {
    return flush_round(&pipeline->parsed, pipeline->reading->draft);
  }
  Chunk *chunk = &pipeline->parsing.chunks[task - 1];
  TRY(take_plain_lines(chunk));
  chunk->bad_lines = 0;
  const rdfcard_status status = parse_text(&chunk->sink, buffer_text(&chunk->for_serd));
  if (status == RDFCARD_ERR_MEMORY ||
      (status == RDFCARD_OK && !chunk->has_bad_term &&
       chunk->sink.batch.terms.count == POSITIONS * chunk->statements)) {
    return status;
  }
  return parse_line_by_line(chunk, pipeline->reading->options->lenient);
}

/* Where the last whole line ends, if that is after `from`; else 0. A final CR may be half of a
 * CRLF, and does not count. */
static size_t last_line_end(Text text, size_t from) {
  for (size_t end = text.length; end > from; end--) {
    if (text.bytes[end - 1] == '\n' || (text.bytes[end - 1] == '\r' && end < text.length)) {
      return end;
    }
  }
  return 0;
}

static rdfcard_status take_chunk(Reading *reading, Buffer *text) {
  SWAP(Buffer, *text, reading->pending);
  buffer_clear(&reading->pending);
  size_t end = 0;
  while (!end && !reading->input.ended && text->length <= LONGEST_LINE) {
    const size_t searched = text->length;
    TRY(input_read(&reading->input, CHUNK_SIZE, text, reading->error));
    end = last_line_end(buffer_text(text), searched);
  }
  if (!reading->input.ended && end) {
    buffer_append(&reading->pending, text->bytes + end, text->length - end);
    text->length = end;
  }
  return buffer_status(&reading->pending);
}

/* Makes the chunks from `first` on pending again. */
static rdfcard_status give_back(Reading *reading, Round *round, size_t first) {
  Buffer *text = &round->chunks[first].text;
  for (size_t i = first + 1; i < round->count; i++) {
    buffer_append_text(text, buffer_text(&round->chunks[i].text));
  }
  buffer_append_text(text, buffer_text(&reading->pending));
  SWAP(Buffer, *text, reading->pending);
  round->count = first;
  return buffer_status(&reading->pending);
}

static rdfcard_status check_round(Reading *reading, Round *round, bool guess, bool *gave_up) {
  for (size_t i = 0; i < round->count; i++) {
    const Chunk *chunk = &round->chunks[i];
    reading->saw_graph_name |= chunk->sink.saw_graph_name;
    if ((chunk->bad_lines || chunk->text.length > LONGEST_LINE) && guess &&
        !reading->saw_graph_name) {
      *gave_up = true;
      return give_back(reading, round, i);
    }
    if (chunk->text.length > LONGEST_LINE) {
      return FAIL_AT(reading->error, RDFCARD_ERR_LIMIT,
                     ((Place){reading->input.name, reading->line, 0}), "a line has at most %d MiB",
                     LONGEST_LINE >> 20);
    }
    const Place place = {reading->input.name, reading->line + chunk->first_bad, chunk->column};
    if (chunk->bad_lines && !reading->options->lenient) {
      return FAIL_AT(reading->error, chunk->status, place, "%s" TRY_LENIENT, chunk->cause);
    }
    reading_skip(reading, chunk->bad_lines, place.line, chunk->cause);
    reading->line += chunk->lines;
  }
  return RDFCARD_OK;
}

static bool has_more(const Reading *reading) {
  return !reading->input.ended || reading->pending.length;
}

static rdfcard_status run_rounds(Pipeline *pipeline, bool guess) {
  Reading *reading = pipeline->reading;
  Round *round = &pipeline->parsing;
  for (bool gave_up = false; !gave_up && has_more(reading);) {
    while (round->count < pipeline->chunks_per_round && has_more(reading)) {
      Buffer *text = &round->chunks[round->count++].text;
      TRY(take_chunk(reading, text));
      if (text->length > LONGEST_LINE) {
        break;
      }
    }
    TRY(parallel_for(reading->options->threads, 1 + round->count, run_task, pipeline));
    TRY(check_round(reading, round, guess, &gave_up));
    SWAP(Round, pipeline->parsing, pipeline->parsed);
    TRY(reading_report_progress(reading));
  }
  return flush_round(&pipeline->parsed, reading->draft);
}

rdfcard_status read_lines(Reading *reading, SerdSyntax syntax, bool guess) {
  const size_t per_round = (size_t)reading->options->threads * CHUNKS_PER_THREAD;
  Chunk *chunks = NEW_ZEROED(Chunk, 2 * per_round);
  TRY_MEMORY(chunks);
  for (size_t i = 0; i < 2 * per_round; i++) {
    chunks[i].sink.syntax = syntax;
    chunks[i].sink.file = reading->file;
  }
  Pipeline pipeline = {reading, per_round, {chunks, 0}, {chunks + per_round, 0}};
  const rdfcard_status status = run_rounds(&pipeline, guess);
  for (size_t i = 0; i < 2 * per_round; i++) {
    buffer_free(&chunks[i].text);
    buffer_free(&chunks[i].for_serd);
    serd_sink_free(&chunks[i].sink);
    triple_terms_free(&chunks[i].triple_terms);
  }
  free(chunks);
  return status;
}
