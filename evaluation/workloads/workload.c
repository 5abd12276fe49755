#include "evaluation/workloads/workload.h"

#include "base/file/text_file.h"
#include "base/unicode.h"
#include "rdf/iri.h"
#include "rdf/read/input.h"

#include <dirent.h>
#include <sys/stat.h>

static const char *keep(Workload *workload, Text text) {
  return arena_string(&workload->strings, text.bytes, text.length);
}

rdfcard_status workload_skip(Workload *workload, Text id, rdfcard_status status,
                             rdfcard_error *error) {
  if (!workload->skips_bad_queries ||
      (status != RDFCARD_ERR_SYNTAX && status != RDFCARD_ERR_UNSUPPORTED &&
       status != RDFCARD_ERR_LIMIT)) {
    return status;
  }
  const char *cause =
      error && error->status == status ? error->message : rdfcard_status_describe(status);
  const SkippedQuery skipped = {keep(workload, id), keep(workload, text_of(cause))};
  error_clear(error);
  TRY_MEMORY(skipped.id && skipped.cause);
  return VECTOR_PUSH(workload->skipped, skipped);
}

rdfcard_status workload_add(Workload *workload, WrittenQuery written, rdfcard_error *error) {
  WorkloadQuery added = {.id = keep(workload, written.id),
                         .shape = written.shape.length ? keep(workload, written.shape) : "-",
                         .count = written.count.length ? keep(workload, written.count) : NULL,
                         .text = keep(workload, written.text)};
  TRY_MEMORY(added.id && added.shape && added.text && (added.count || !written.count.length));
  TRY(VECTOR_RESERVE(workload->queries, workload->queries.count));
  rdfcard_parse_options options = workload->parsing;
  options.size = sizeof options;
  options.name = written.place.name;
  options.first_line = written.place.line;
  options.base_iri = written.base_iri;
  const rdfcard_status status =
      rdfcard_query_parse(added.text, written.text.length, &options, &added.query, error);
  if (status == RDFCARD_OK) {
    workload->queries.items[workload->queries.count++] = added;
  }
  return workload_skip(workload, written.id, status, error);
}

rdfcard_status workload_add_file(Workload *workload, const char *path, rdfcard_error *error) {
  Buffer text = {0};
  Buffer base = {0};
  iri_append_file(&base, path);
  const char *slash = strrchr(path, '/');
  Text id = text_of(slash ? slash + 1 : path);
  id.length -= text_has_extension(id, ".rq") ? strlen(".rq") : 0;
  rdfcard_status status = base.failed ? RDFCARD_ERR_MEMORY : text_file_read(path, &text, error);
  const WrittenQuery written = {id, .text = buffer_text(&text), .place.name = input_name(path),
                                .base_iri = buffer_string(&base)};
  status = status == RDFCARD_OK ? workload_add(workload, written, error)
                                : workload_skip(workload, id, status, error);
  buffer_free(&text);
  buffer_free(&base);
  return status;
}

/* Logs often come compressed. */
static rdfcard_status read_whole(const char *path, Buffer *content, rdfcard_error *error) {
  Input input;
  rdfcard_status status = input_open(&input, path, error);
  while (status == RDFCARD_OK && !input.ended) {
    status = input_read(&input, 1 << 16, content, error);
  }
  input_close(&input);
  return status != RDFCARD_OK ? status : text_file_decode(input_name(path), content, error);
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

rdfcard_status workload_read(const char *path, Workload *workload, rdfcard_error *error) {
  struct stat facts;
  if (!stat(path, &facts) && S_ISDIR(facts.st_mode)) {
    TRY(read_folder(path, workload, error));
  } else if (text_has_extension(text_of(path), ".rq")) {
    TRY(workload_add_file(workload, path, error));
  } else {
    Buffer content = {0};
    rdfcard_status status = read_whole(path, &content, error);
    status = status != RDFCARD_OK
                 ? status
                 : workload_add_table(workload, input_name(path), buffer_text(&content), error);
    buffer_free(&content);
    TRY(status);
  }
  return workload->queries.count || workload->skipped.count
             ? RDFCARD_OK
             : FAIL_AT(error, RDFCARD_ERR_SYNTAX, (Place){.name = input_name(path)},
                       "there are no queries");
}

void workload_free(Workload *workload) {
  for (size_t i = 0; i < workload->queries.count; i++) {
    rdfcard_query_free(workload->queries.items[i].query);
  }
  VECTOR_FREE(workload->queries);
  VECTOR_FREE(workload->skipped);
  arena_free(&workload->strings);
}
