/* A workload as a table, or as the lines of a log. */
#include "base/file/text_file.h"
#include "base/unicode.h"
#include "evaluation/workloads/query_log.h"
#include "evaluation/workloads/sheet.h"
#include "evaluation/workloads/workload.h"

#include <inttypes.h>
#include <stdio.h>

enum {
  ID,
  SHAPE,
  COUNT,
  QUERY,
  COLUMN_COUNT,
  MOST_TITLE_LINES = 10
};

static const struct {
  const char *name;
  size_t column;
} HEADINGS[] = {
    {"id", ID},       {"shape", SHAPE},  {"count", COUNT},          {"cardinality", COUNT},
    {"query", QUERY}, {"sparql", QUERY}, {"anonymizedQuery", QUERY}};

typedef struct {
  Workload *workload;
  rdfcard_error *error;
  Place place;
  char separator;
  size_t places[COLUMN_COUNT];
  size_t width;
  Sheet sheet;
  Buffer digits;
  Buffer decoded;
  char line_name[32];
} TableReader;

static rdfcard_status read_headings(TableReader *reader, const SheetRow *row) {
  memset(reader->places, 0xFF, sizeof reader->places);
  reader->width = row->count;
  for (size_t i = 0; i < row->count * COUNT_OF(HEADINGS); i++) {
    const size_t cell = i / COUNT_OF(HEADINGS);
    size_t *place = &reader->places[HEADINGS[i % COUNT_OF(HEADINGS)].column];
    if (text_equal_ignoring_case(row->cells[cell],
                                 text_of(HEADINGS[i % COUNT_OF(HEADINGS)].name))) {
      if (*place != SIZE_MAX) {
        return FAIL_AT(reader->error, RDFCARD_ERR_SYNTAX, reader->place,
                       "columns %zu and %zu have the same meaning", *place + 1, cell + 1);
      }
      *place = cell;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status try_header(TableReader *reader, Text line, bool *found) {
  for (const char *separator = "\t,;|"; *separator && !*found; separator++) {
    reader->separator = *separator;
    const rdfcard_status status = sheet_read(line, *separator, reader->place, &reader->sheet, NULL);
    TRY(status == RDFCARD_ERR_SYNTAX ? RDFCARD_OK : status);
    TRY(reader->sheet.rows.count ? read_headings(reader, reader->sheet.rows.items) : RDFCARD_OK);
    *found = reader->sheet.rows.count && reader->places[QUERY] != SIZE_MAX;
    sheet_free(&reader->sheet);
  }
  return RDFCARD_OK;
}

/* A title may stand above it, but no query. */
static rdfcard_status find_header(TableReader *reader, Text *rest, bool *found) {
  Text line = {0};
  for (; !*found && reader->place.line <= MOST_TITLE_LINES && text_find(line, '{') == line.length &&
         text_next_line(rest, &line);
       reader->place.line++) {
    TRY(try_header(reader, line, found));
  }
  return RDFCARD_OK;
}

/* Gives the id of a query that has none. */
static Text go_to_line(TableReader *reader, uint64_t line) {
  reader->place.line = line;
  (void)snprintf(reader->line_name, sizeof reader->line_name, "line%" PRIu64, line);
  return text_of(reader->line_name);
}

static rdfcard_status decode_query(TableReader *reader, Text *text, bool *was_encoded) {
  buffer_clear(&reader->decoded);
  *was_encoded = log_find_query(*text, &reader->decoded);
  *text = *was_encoded ? buffer_text(&reader->decoded) : *text;
  return buffer_status(&reader->decoded);
}

static rdfcard_status read_log(TableReader *reader, Text rest) {
  bool has_any = false;
  uint64_t number = 0;
  for (Text line; text_next_line(&rest, &line);) {
    const Text id = go_to_line(reader, ++number);
    bool has_query = false;
    TRY(decode_query(reader, &line, &has_query));
    TRY(has_query
            ? workload_add(reader->workload,
                           (WrittenQuery){id, .text = line, .place = reader->place}, reader->error)
            : RDFCARD_OK);
    reader->workload->other_requests += !has_query && text_trim(line).length;
    has_any |= has_query;
  }
  return has_any ? RDFCARD_OK
                 : FAIL_AT(reader->error, RDFCARD_ERR_SYNTAX, ((Place){reader->place.name, 1, 0}),
                           "expected a header with the columns id, shape, count and query, or a "
                           "log of URL-encoded queries");
}

/* A last column that is not quoted may have the separator in it. */
static rdfcard_status take_rest_of_row(const TableReader *reader, const SheetRow *row, Text *cell) {
  Text rest = row->source;
  for (size_t i = 0;
       i + 1 < reader->width && text_find(rest, '"') > text_find(rest, reader->separator); i++) {
    rest = text_slice(rest, text_find(rest, reader->separator) + 1, rest.length);
  }
  rest = text_trim(rest);
  if (reader->places[QUERY] + 1 != reader->width || !text_starts_with(rest, *cell)) {
    return FAIL_AT(reader->error, RDFCARD_ERR_SYNTAX, reader->place,
                   "the row has %zu cells and the header %zu; put the query in quotes", row->count,
                   reader->width);
  }
  *cell = rest;
  return RDFCARD_OK;
}

static rdfcard_status read_row(TableReader *reader, const SheetRow *row, Text cells[COLUMN_COUNT]) {
  for (size_t column = 0; column < COLUMN_COUNT; column++) {
    const size_t place = reader->places[column];
    cells[column] =
        place < row->count && row->cells[place].length ? row->cells[place] : cells[column];
  }
  TRY(row->count > reader->width ? take_rest_of_row(reader, row, &cells[QUERY]) : RDFCARD_OK);
  bool is_rounded = false;
  buffer_clear(&reader->digits);
  const bool is_count = !cells[COUNT].length || sheet_read_count(cells[COUNT], reader->separator,
                                                                 &reader->digits, &is_rounded);
  TRY(buffer_status(&reader->digits));
  if (!is_count) {
    return FAIL_AT(reader->error, RDFCARD_ERR_SYNTAX, reader->place,
                   "the count \"%.*s\" is not clearly a whole number; write plain digits",
                   TEXT_EXCERPT(cells[COUNT]));
  }
  if (!cells[QUERY].length) {
    return FAIL_AT(reader->error, RDFCARD_ERR_SYNTAX, reader->place,
                   "the row has no query in column %zu", reader->places[QUERY] + 1);
  }
  Text count = buffer_text(&reader->digits);
  while (count.length > 1 && count.bytes[0] == '0') {
    count = text_slice(count, 1, count.length);
  }
  reader->workload->rounded_counts += is_rounded;
  TRY(decode_query(reader, &cells[QUERY], &(bool){false}));
  const WrittenQuery written = {cells[ID], cells[SHAPE], count, cells[QUERY], reader->place, NULL};
  return workload_add(reader->workload, written, reader->error);
}

static rdfcard_status read_table(TableReader *reader, Text text) {
  Text rows = text;
  bool has_header = false;
  TRY(find_header(reader, &rows, &has_header));
  if (!has_header) {
    return read_log(reader, text);
  }
  TRY(sheet_read(rows, reader->separator, reader->place, &reader->sheet, reader->error));
  for (size_t i = 0; i < reader->sheet.rows.count; i++) {
    const SheetRow *row = &reader->sheet.rows.items[i];
    Text cells[COLUMN_COUNT] = {go_to_line(reader, row->line), TEXT(""), TEXT(""), TEXT("")};
    const rdfcard_status status = read_row(reader, row, cells);
    TRY(workload_skip(reader->workload, cells[ID], status, reader->error));
  }
  return RDFCARD_OK;
}

rdfcard_status workload_add_table(Workload *workload, const char *name, Text text,
                                  rdfcard_error *error) {
  TableReader reader = {.workload = workload, .error = error, .place = {name, 1, 0}};
  const rdfcard_status status = text_trim(text).length ? read_table(&reader, text) : RDFCARD_OK;
  sheet_free(&reader.sheet);
  buffer_free(&reader.digits);
  buffer_free(&reader.decoded);
  return status;
}
