/* The input is cut into chunks of whole lines. In each round the threads parse a set of chunks,
 * while one of them adds the set of the round before to the draft. */
#include "base/file/text_file.h"
#include "base/parallel.h"
#include "rdf/read/reading.h"

enum {
  CHUNK_SIZE = 1 << 18,
  CHUNKS_PER_THREAD = 8,
  PAGE_SIZE = 4096
};

typedef struct {
  Buffer text;
  SerdSinkState sink;
  uint64_t lines; /* all of them, or those before the bad one */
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

static uint64_t count_lines(Text text) {
  uint64_t lines = 0;
  if (text_find(text, '\r') < text.length) {
    for (Text line; text_next_line(&text, &line);) {
      lines++;
    }
  }
  for (size_t end; (end = text_find(text, '\n')) < text.length; lines++) {
    text = text_slice(text, end + 1, text.length);
  }
  return lines;
}

/* serd blames the line after a missing dot, and gives no place for errors of ours. */
static rdfcard_status parse_line_by_line(Chunk *chunk) {
  Text rest = buffer_text(&chunk->text);
  batch_clear(&chunk->sink.batch);
  chunk->lines = 0;
  for (Text line; text_next_line(&rest, &line); chunk->lines++) {
    TRY(parse_text(&chunk->sink, line));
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
  chunk->lines = count_lines(buffer_text(&chunk->text));
  rdfcard_status status = parse_text(&chunk->sink, buffer_text(&chunk->text));
  if (status == RDFCARD_ERR_SYNTAX) {
    status = parse_line_by_line(chunk);
  }
  return status == RDFCARD_ERR_SYNTAX ? RDFCARD_OK : status;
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
  while (!end && !reading->input.ended) {
    const size_t searched = text->length;
    TRY(input_read(&reading->input, CHUNK_SIZE, text, reading->error));
    end = last_line_end(buffer_text(text), searched);
  }
  if (!reading->input.ended) {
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
    if (chunk->sink.status != RDFCARD_OK && guess && !reading->saw_graph_name) {
      *gave_up = true;
      return give_back(reading, round, i);
    }
    reading->line += chunk->lines;
    if (chunk->sink.status != RDFCARD_OK) {
      const Place place = {reading->input.name, reading->line, chunk->sink.column};
      const char *cause = chunk->sink.cause;
      return FAIL_AT(reading->error, RDFCARD_ERR_SYNTAX, place, "%s",
                     strstr(cause, "end of file") ? "the line ends inside a statement" : cause);
    }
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
      TRY(take_chunk(reading, &round->chunks[round->count++].text));
    }
    TRY(parallel_for(reading->options->threads, 1 + round->count, run_task, pipeline));
    TRY(check_round(reading, round, guess, &gave_up));
    SWAP(Round, pipeline->parsing, pipeline->parsed);
    reading_report_progress(reading);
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
    serd_sink_free(&chunks[i].sink);
  }
  free(chunks);
  return status;
}
