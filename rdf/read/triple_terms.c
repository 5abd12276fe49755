#include "rdf/read/triple_terms.h"

#include "base/hash.h"
#include "base/unicode.h"
#include "rdf/term.h"

#include <inttypes.h>
#include <stdio.h>

enum {
  DEEPEST_NESTING = 100
};

typedef struct {
  TripleTermReader *reader;
  LineParser parse;
  SerdSinkState *sink;
  char stand_in[32]; /* the start of those IRIs: the line's hash, which no line can have in it */
} Line;

/* Past the IRI, literal, comment or other byte that starts here. */
static size_t skip_token(Text line, size_t at) {
  const char first = line.bytes[at++];
  if (first == '<' || first == '"') {
    for (; at < line.length && line.bytes[at] != (first == '<' ? '>' : '"'); at++) {
      at += line.bytes[at] == '\\';
    }
    return MIN(at + 1, line.length);
  }
  return first == '#' ? line.length : at;
}

/* Whether a token is a space around the @ or ^^ of a literal, which the grammar allows and serd
 * does not. */
static bool is_space_in_literal(Text line, size_t at, char before) {
  size_t next = at;
  while ((before == '"' || before == '^') && next < line.length &&
         is_space((uint8_t)line.bytes[next])) {
    next++;
  }
  return next > at && next < line.length &&
         (before == '^' || line.bytes[next] == '@' || line.bytes[next] == '^');
}

bool line_is_beyond_serd(Text line) {
  for (size_t at = 0; at < line.length; at = skip_token(line, at)) {
    if (term_is_triple(text_slice(line, at, line.length)) ||
        (at && is_space_in_literal(line, at, line.bytes[at - 1]))) {
      return true;
    }
  }
  return false;
}

static rdfcard_status fail(const Line *work, rdfcard_status status, const char *cause) {
  serd_sink_fail(work->sink, status, "%s", cause);
  return status;
}

/* The stand-in of a term in RDF 1.2's spelling ends with a bracket, as it may only be an object. */
static rdfcard_status put_back(const Line *work, int position, Text *term) {
  const TripleTermReader *reader = work->reader;
  const Text start = text_of(work->stand_in);
  const Text iri = term_is_literal(*term) ? term_literal_suffix(*term) : *term;
  const size_t at = text_find(iri, '<');
  if (!text_starts_with(text_slice(iri, at, iri.length), start)) {
    return RDFCARD_OK;
  }
  char *end = NULL;
  const size_t number = strtoul(iri.bytes + at + start.length, &end, 10);
  if (at || number >= reader->term_ends.count || position == PREDICATE || position == GRAPH ||
      (position == SUBJECT && *end == ')')) {
    return fail(work, RDFCARD_ERR_SYNTAX, "a triple term cannot stand here");
  }
  *term = text_slice(buffer_text(&reader->terms), number ? reader->term_ends.items[number - 1] : 0,
                     reader->term_ends.items[number]);
  return RDFCARD_OK;
}

/* The terms last until the next statement. */
static rdfcard_status parse_statement(const Line *work, Text text, SerdSyntax syntax,
                                      Text terms[QUAD_POSITIONS]) {
  SerdSinkState *own = &work->reader->sink;
  own->syntax = syntax;
  own->file = work->sink->file;
  batch_clear(&own->batch);
  const rdfcard_status status = work->parse(own, text);
  TRY(status == RDFCARD_OK ? status : fail(work, status, own->cause));
  TRY(batch_only_statement(&own->batch, terms)
          ? RDFCARD_OK
          : fail(work, RDFCARD_ERR_SYNTAX, "expected one triple"));
  for (int position = 0; position < QUAD_POSITIONS; position++) {
    TRY(put_back(work, position, &terms[position]));
  }
  return RDFCARD_OK;
}

static rdfcard_status close_term(const Line *work, bool is_current) {
  TripleTermReader *reader = work->reader;
  Buffer *line = &reader->line;
  const uint64_t opening = reader->openings.items[--reader->openings.count];
  Text terms[QUAD_POSITIONS];
  while (line->length > opening / 2 && is_space((uint8_t)line->bytes[line->length - 1])) {
    line->length--;
  }
  buffer_append_text(line, TEXT(" ."));
  TRY(buffer_status(line));
  TRY(opening % 2 == is_current
          ? RDFCARD_OK
          : fail(work, RDFCARD_ERR_SYNTAX, "<<( ends with )>>, and << with >>"));
  TRY(parse_statement(work, text_trim(text_slice(buffer_text(line), opening / 2, line->length)),
                      SERD_NTRIPLES, terms));
  buffer_clear(&reader->part);
  term_append_triple(&reader->part, terms);
  buffer_append_text(&reader->terms, buffer_text(&reader->part));
  TRY(buffer_status(&reader->part));
  TRY(buffer_status(&reader->terms));
  line->length = opening / 2;
  buffer_printf(line, "%s%zu%s>", work->stand_in, reader->term_ends.count, is_current ? ")" : "");
  return VECTOR_PUSH(reader->term_ends, reader->terms.length);
}

rdfcard_status triple_terms_parse(TripleTermReader *reader, LineParser parse, SerdSinkState *sink,
                                  Text line) {
  Line work = {reader, parse, sink, ""};
  Text terms[QUAD_POSITIONS];
  (void)snprintf(work.stand_in, sizeof work.stand_in, "<t:%" PRIx64 "/", hash_text(line, 0));
  sink->status = RDFCARD_OK;
  sink->column = 0;
  reader->openings.count = reader->term_ends.count = 0;
  buffer_clear(&reader->line);
  buffer_clear(&reader->terms);
  for (size_t at = 0; at < line.length;) {
    const Text rest = text_slice(line, at, line.length);
    const bool is_current =
        text_starts_with(rest, TEXT("<<(")) || text_starts_with(rest, TEXT(")>>"));
    const bool closes = reader->openings.count &&
                        text_starts_with(text_slice(rest, is_current, rest.length), TEXT(">>"));
    if (term_is_triple(rest)) {
      TRY(reader->openings.count < DEEPEST_NESTING
              ? RDFCARD_OK
              : fail(&work, RDFCARD_ERR_LIMIT, "triple terms nest more than 100 deep"));
      TRY(VECTOR_PUSH(reader->openings, 2 * reader->line.length + is_current));
    } else if (closes) {
      TRY(close_term(&work, is_current));
    } else if (reader->line.length &&
               is_space_in_literal(line, at, reader->line.bytes[reader->line.length - 1])) {
      at = (size_t)(text_trim(rest).bytes - line.bytes);
      continue;
    } else {
      buffer_append_text(&reader->line, text_slice(line, at, skip_token(line, at)));
    }
    at = term_is_triple(rest) || closes ? at + 2 + is_current : skip_token(line, at);
  }
  TRY(buffer_status(&reader->line));
  TRY(reader->openings.count ? fail(&work, RDFCARD_ERR_SYNTAX, "a triple term is not closed")
                             : RDFCARD_OK);
  TRY(parse_statement(&work, buffer_text(&reader->line), sink->syntax, terms));
  sink->saw_graph_name |= terms[GRAPH].length > 0;
  const rdfcard_status status = batch_add_statement(&sink->batch, terms);
  return status == RDFCARD_OK ? status : fail(&work, status, batch_describe_failure(status));
}

void triple_terms_free(TripleTermReader *reader) {
  serd_sink_free(&reader->sink);
  buffer_free(&reader->line);
  buffer_free(&reader->terms);
  buffer_free(&reader->part);
  VECTOR_FREE(reader->term_ends);
  VECTOR_FREE(reader->openings);
}
