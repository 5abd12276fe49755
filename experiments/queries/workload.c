#include "experiments/queries/workload.h"

#include "base/file/text_file.h"
#include "base/unicode.h"
#include "rdf/iri.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>

enum {
  ID,
  SHAPE,
  COUNT,
  QUERY,
  COLUMN_COUNT
};
static const char *const COLUMN_NAMES[COLUMN_COUNT] = {"id", "shape", "count", "query"};

static const char *keep(Workload *workload, Text text) {
  return arena_string(&workload->strings, text.bytes, text.length);
}

rdfcard_status workload_add(Workload *workload, Text id, Text shape, Text count, Text text,
                            const rdfcard_parse_options *options, rdfcard_error *error) {
  WorkloadQuery added = {.id = keep(workload, id),
                         .shape = shape.length ? keep(workload, shape) : "-",
                         .count = count.length ? keep(workload, count) : NULL,
                         .text = keep(workload, text)};
  TRY_MEMORY(added.id && added.shape && added.text && (added.count || !count.length));
  TRY(VECTOR_RESERVE(workload->queries, workload->queries.count));
  TRY(rdfcard_query_parse(added.text, text.length, options, &added.query, error));
  workload->queries.items[workload->queries.count++] = added;
  return RDFCARD_OK;
}

rdfcard_status workload_add_file(Workload *workload, const char *path, rdfcard_error *error) {
  Buffer text = {0};
  Buffer base = {0};
  iri_append_file(&base, path);
  const char *slash = strrchr(path, '/');
  Text id = text_of(slash ? slash + 1 : path);
  id.length -= text_has_extension(id, ".rq") ? strlen(".rq") : 0;
  const rdfcard_parse_options options = {
      .size = sizeof options, .name = input_name(path), .base_iri = buffer_string(&base)};
  rdfcard_status status = base.failed ? RDFCARD_ERR_MEMORY : text_file_read(path, &text, error);
  if (status == RDFCARD_OK) {
    status = workload_add(workload, id, TEXT(""), TEXT(""), buffer_text(&text), &options, error);
  }
  buffer_free(&text);
  buffer_free(&base);
  return status;
}

static int is_query_file(const struct dirent *entry) {
  return entry->d_name[0] != '.' && text_has_extension(text_of(entry->d_name), ".rq");
}

static rdfcard_status read_folder(const char *path, Workload *workload, rdfcard_error *error) {
  struct dirent **entries = NULL;
  const int count = scandir(path, &entries, is_query_file, alphasort);
  if (count < 0) {
    return FAIL_ERRNO(error, path, "list");
  }
  Buffer file = {0};
  rdfcard_status status = RDFCARD_OK;
  for (int i = 0; i < count; i++) {
    buffer_clear(&file);
    buffer_printf(&file, "%s/%s", path, entries[i]->d_name);
    status = status != RDFCARD_OK ? status : buffer_status(&file);
    status =
        status != RDFCARD_OK ? status : workload_add_file(workload, buffer_string(&file), error);
    free(entries[i]);
  }
  free(entries);
  buffer_free(&file);
  return status;
}

static Text take_cell(Text *line) {
  const size_t tab = text_find(*line, '\t');
  const Text cell = text_slice(*line, 0, tab);
  *line = text_slice(*line, MIN(tab + 1, line->length), line->length);
  return text_trim(cell);
}

static rdfcard_status read_header(Text line, Place place, size_t places[COLUMN_COUNT],
                                  size_t *width, rdfcard_error *error) {
  memset(places, 0xFF, COLUMN_COUNT * sizeof *places);
  for (*width = 0; line.length; ++*width) {
    const Text name = take_cell(&line);
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
      places[column] =
          text_equal_ignoring_case(name, text_of(COLUMN_NAMES[column])) ? *width : places[column];
    }
  }
  if (places[QUERY] == SIZE_MAX) {
    return FAIL_AT(error, RDFCARD_ERR_SYNTAX, place,
                   "expected a header with the tab-separated columns id, shape, count and query");
  }
  return RDFCARD_OK;
}

static rdfcard_status read_row(Text line, Place place, const size_t places[COLUMN_COUNT],
                               size_t width, Workload *workload, rdfcard_error *error) {
  char line_number[32];
  (void)snprintf(line_number, sizeof line_number, "line%" PRIu64, place.line);
  Text cells[COLUMN_COUNT] = {text_of(line_number), TEXT(""), TEXT(""), TEXT("")};
  for (size_t i = 0; i < width; i++) {
    /* The last cell may be a query with tabs in it. */
    const Text cell = i + 1 == width ? text_trim(line) : take_cell(&line);
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
      cells[column] = places[column] == i && cell.length ? cell : cells[column];
    }
  }
  for (size_t i = 0; i < cells[COUNT].length; i++) {
    if (!is_digit((uint8_t)cells[COUNT].bytes[i])) {
      return FAIL_AT(error, RDFCARD_ERR_SYNTAX, place, "the count \"%.*s\" is not plain digits",
                     TEXT_EXCERPT(cells[COUNT]));
    }
  }
  if (!cells[QUERY].length) {
    return FAIL_AT(error, RDFCARD_ERR_SYNTAX, place, "the row has no query in column %zu",
                   places[QUERY] + 1);
  }
  const rdfcard_parse_options options = {
      .size = sizeof options, .name = place.name, .first_line = place.line};
  return workload_add(workload, cells[ID], cells[SHAPE], cells[COUNT], cells[QUERY], &options,
                      error);
}

static rdfcard_status read_table(const char *path, Buffer *content, Workload *workload,
                                 rdfcard_error *error) {
  TRY(text_file_read(path, content, error));
  size_t places[COLUMN_COUNT];
  size_t width = 0;
  Text rest = buffer_text(content);
  Place place = {input_name(path), 1, 0};
  for (Text line; text_next_line(&rest, &line); place.line++) {
    if (text_trim(line).length) {
      TRY(width ? read_row(line, place, places, width, workload, error)
                : read_header(line, place, places, &width, error));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status workload_read(const char *path, Workload *workload, rdfcard_error *error) {
  struct stat facts;
  if (!stat(path, &facts) && S_ISDIR(facts.st_mode)) {
    TRY(read_folder(path, workload, error));
  } else if (text_has_extension(text_of(path), ".rq")) {
    TRY(workload_add_file(workload, path, error));
  } else {
    Buffer content = {0};
    const rdfcard_status status = read_table(path, &content, workload, error);
    buffer_free(&content);
    TRY(status);
  }
  return workload->queries.count
             ? RDFCARD_OK
             : FAIL_AT(error, RDFCARD_ERR_SYNTAX, (Place){.name = input_name(path)},
                       "there are no queries");
}

void workload_free(Workload *workload) {
  for (size_t i = 0; i < workload->queries.count; i++) {
    rdfcard_query_free(workload->queries.items[i].query);
  }
  VECTOR_FREE(workload->queries);
  arena_free(&workload->strings);
}
