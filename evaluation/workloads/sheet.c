#include "evaluation/workloads/sheet.h"

#include "base/file/text_file.h"
#include "rdf/xsd/lexical.h"

#include <csv.h>

enum {
  LARGEST_EXPONENT = 400
};

typedef struct {
  Sheet *sheet;
  VECTOR(Text) cells;
  SheetRow row;
  bool has_ended;
  rdfcard_status status;
} SheetReader;

static void on_cell(void *bytes, size_t length, void *context) {
  SheetReader *reader = context;
  const Text cell = text_trim((Text){length ? bytes : "", length});
  const Text kept = {arena_string(&reader->sheet->memory, cell.bytes, cell.length), cell.length};
  if (!kept.bytes || VECTOR_PUSH(reader->cells, kept) != RDFCARD_OK) {
    reader->status = RDFCARD_ERR_MEMORY;
  }
}

static void on_row(int ending, void *context) {
  SheetReader *reader = context;
  SheetRow *row = &reader->row;
  (void)ending;
  for (row->count = reader->cells.count;
       row->count && !reader->cells.items[row->count - 1].length;) {
    row->count--;
  }
  if (row->count &&
      (!(row->cells = ARENA_COPY(&reader->sheet->memory, Text, reader->cells.items, row->count)) ||
       VECTOR_PUSH(reader->sheet->rows, *row) != RDFCARD_OK)) {
    reader->status = RDFCARD_ERR_MEMORY;
  }
  reader->cells.count = 0;
  reader->has_ended = true;
}

static int is_blank(unsigned char c) {
  return c == ' ';
}

static rdfcard_status read_rows(SheetReader *reader, struct csv_parser *parser, Text text,
                                Place place, rdfcard_error *error) {
  for (Text line; text_next_line(&text, &line); place.line++) {
    if (reader->has_ended) {
      reader->row = (SheetRow){.line = place.line, .source = line};
    }
    reader->row.source.length = (size_t)(line.bytes + line.length - reader->row.source.bytes);
    reader->has_ended = false;
    TRY_MEMORY(csv_parse(parser, line.bytes, line.length, on_cell, on_row, reader) == line.length &&
               csv_parse(parser, "\n", 1, on_cell, on_row, reader) == 1);
    TRY(reader->status);
  }
  place.line = reader->row.line;
  return reader->has_ended
             ? RDFCARD_OK
             : FAIL_AT(error, RDFCARD_ERR_SYNTAX, place, "a quoted cell is not closed");
}

rdfcard_status sheet_read(Text text, char separator, Place start, Sheet *sheet,
                          rdfcard_error *error) {
  SheetReader reader = {.sheet = sheet, .has_ended = true};
  struct csv_parser parser;
  TRY_MEMORY(!csv_init(&parser, CSV_REPALL_NL));
  csv_set_delim(&parser, (unsigned char)separator);
  csv_set_space_func(&parser, is_blank);
  /* libcsv grows a cell by this much at a time. */
  csv_set_blk_size(&parser, text.length / 8 + 128);
  const rdfcard_status status = read_rows(&reader, &parser, text, start, error);
  csv_free(&parser);
  VECTOR_FREE(reader.cells);
  return status;
}

void sheet_free(Sheet *sheet) {
  VECTOR_FREE(sheet->rows);
  arena_free(&sheet->memory);
}

static bool is_zero(Text digits) {
  return !without_leading_zeros(digits).length;
}

/* A count has no fraction, so only a last ".000" (or, with semicolons, ",000") is in doubt. */
static bool take_groups(Text *rest, char separator, Buffer *digits) {
  const Text marks[] = {TEXT(","), TEXT("."),        TEXT(" "),
                        TEXT("'"), TEXT("\xC2\xA0"), TEXT("\xE2\x80\xAF")};
  for (size_t i = 0; i < COUNT_OF(marks) && digits->length <= 3; i++) {
    for (size_t groups = 0; text_starts_with(*rest, marks[i]); groups++) {
      Text after = text_slice(*rest, marks[i].length, rest->length);
      const Text group = take_digits(&after);
      if (group.length != 3 || (after.length && to_lower(after.bytes[0]) == 'e')) {
        break;
      }
      if (!groups && !after.length && is_zero(group) &&
          marks[i].bytes[0] == (separator == ';' ? ',' : '.')) {
        return false;
      }
      buffer_append_text(digits, group);
      *rest = after;
    }
  }
  return true;
}

bool sheet_read_count(Text cell, char separator, Buffer *digits, bool *is_rounded) {
  Text fraction = TEXT("");
  size_t exponent = 0;
  buffer_append_text(digits, take_digits(&cell));
  if (!digits->length ||
      (!is_zero(buffer_text(digits)) && !take_groups(&cell, separator, digits))) {
    return false;
  }
  if (cell.length && (cell.bytes[0] == '.' || cell.bytes[0] == ',')) {
    cell = text_slice(cell, 1, cell.length);
    fraction = take_digits(&cell);
  }
  *is_rounded = cell.length > 1 && to_lower(cell.bytes[0]) == 'e';
  if (*is_rounded) {
    cell = text_slice(cell, 1 + (cell.bytes[1] == '+'), cell.length);
    const Text power = take_digits(&cell);
    for (size_t i = 0; i < power.length && exponent <= LARGEST_EXPONENT; i++) {
      exponent = 10 * exponent + (size_t)(power.bytes[i] - '0');
    }
  }
  for (size_t i = 0; i < MIN(exponent, LARGEST_EXPONENT); i++) {
    buffer_append_char(digits, (char)(i < fraction.length ? fraction.bytes[i] : '0'));
  }
  return !cell.length && exponent <= LARGEST_EXPONENT &&
         is_zero(text_slice(fraction, MIN(exponent, fraction.length), fraction.length));
}
