/* Buckets from the user's file of lines "term, tab, bucket name". */
#include "base/file/text_file.h"
#include "base/unicode.h"
#include "rdf/sparql/constant.h"
#include "summarizer/build.h"

#include <inttypes.h>

typedef struct {
  const Build *build;
  Buckets *buckets;
  Buffer content;
  Buffer term;
  Buffer unquoted;
  Interner names;
  uint64_t strangers; /* lines whose term the graph lacks */
  uint64_t first_stranger;
} MapReader;

static rdfcard_status look_up(MapReader *reader, Text text, Place place, uint32_t *term,
                              rdfcard_error *error) {
  buffer_clear(&reader->term);
  TRY(term_parse(text, place, &reader->term, error));
  *term = graph_find_term(reader->build->graph, buffer_text(&reader->term));
  return RDFCARD_OK;
}

/* Quotes may be a spreadsheet's or a literal's, and the graph tells which. */
static rdfcard_status find_term(MapReader *reader, Text cell, Place place, uint32_t *term) {
  const rdfcard_status status = look_up(reader, cell, place, term, reader->build->error);
  if (*term != NONE || status == RDFCARD_ERR_MEMORY || cell.length < 2 || cell.bytes[0] != '"' ||
      cell.bytes[cell.length - 1] != '"') {
    return status;
  }
  buffer_clear(&reader->unquoted);
  for (size_t i = 1; i + 1 < cell.length; i += cell.bytes[i] == '"' ? 2 : 1) {
    buffer_append_char(&reader->unquoted, cell.bytes[i]);
  }
  TRY(buffer_status(&reader->unquoted));
  const rdfcard_status second = look_up(reader, buffer_text(&reader->unquoted), place, term, NULL);
  if (second == RDFCARD_OK) {
    error_clear(reader->build->error);
  }
  return second == RDFCARD_ERR_SYNTAX ? status : second;
}

static rdfcard_status read_line(MapReader *reader, Text line, Place place) {
  rdfcard_error *error = reader->build->error;
  /* A literal may hold a separator, and a name may not. */
  const bool has_tab = text_find(line, '\t') < line.length;
  size_t tab = line.length;
  while (tab && !(has_tab ? line.bytes[tab - 1] == '\t'
                          : line.bytes[tab - 1] == ',' || line.bytes[tab - 1] == ';')) {
    tab--;
  }
  if (!tab) {
    return FAIL_AT(error, RDFCARD_ERR_SYNTAX, place, "expected a term, a tab and a bucket name");
  }
  const Text cell = text_trim(text_slice(line, 0, tab - 1));
  uint32_t term = NONE;
  if (text_equal_ignoring_case(cell, TEXT("term"))) {
    return RDFCARD_OK;
  }
  TRY(find_term(reader, cell, place, &term));
  if (term == NONE) {
    reader->first_stranger = reader->strangers++ ? reader->first_stranger : place.line;
    return RDFCARD_OK;
  }
  uint32_t bucket = 0;
  TRY(interner_add(&reader->names, text_trim(text_slice(line, tab, line.length)), &bucket));
  uint32_t *assigned = &reader->buckets->bucket_of[term];
  if (*assigned != NONE && *assigned != bucket) {
    return FAIL_AT(error, RDFCARD_ERR_SYNTAX, place, "%.*s is already in bucket \"%.*s\"",
                   TEXT_EXCERPT(buffer_text(&reader->term)),
                   TEXT_EXCERPT(interner_text(&reader->names, *assigned)));
  }
  *assigned = bucket;
  return RDFCARD_OK;
}

static rdfcard_status read_map(MapReader *reader) {
  const Build *build = reader->build;
  Buckets *buckets = reader->buckets;
  Place place = {input_name(build->options.bucket_map), 1, 0};
  TRY(text_file_read(build->options.bucket_map, &reader->content, build->error));
  fill_none(buckets->bucket_of, build->graph->term_count);
  Text rest = buffer_text(&reader->content);
  for (Text line; text_next_line(&rest, &line); place.line++) {
    line = text_trim(line);
    TRY(line.length && line.bytes[0] != '#' ? read_line(reader, line, place) : RDFCARD_OK);
  }
  buckets->count = interner_count(&reader->names);
  for (uint32_t term = 0; term < build->graph->term_count; term++) {
    if (buckets->bucket_of[term] == NONE) {
      buckets->bucket_of[term] = buckets->count++;
    }
  }
  if (reader->strangers) {
    build_note(build,
               "%s: terms that the graph lacks are ignored: %" PRIu64 ", first on line %" PRIu64,
               place.name, reader->strangers, reader->first_stranger);
  }
  if (buckets->count > interner_count(&reader->names)) {
    build_note(build, "%s: terms that are not listed get a bucket each: %" PRIu32, place.name,
               buckets->count - interner_count(&reader->names));
  }
  return RDFCARD_OK;
}

rdfcard_status buckets_from_map(const Build *build, Buckets *buckets) {
  MapReader reader = {.build = build, .buckets = buckets};
  const rdfcard_status status = read_map(&reader);
  buffer_free(&reader.content);
  buffer_free(&reader.term);
  buffer_free(&reader.unquoted);
  interner_free(&reader.names);
  return status;
}
