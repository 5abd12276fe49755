#include "experiments/queries/workload.h"

#include "base/file/text_file.h"
#include "base/unicode.h"
#include "rdf/iri.h"

#include <dirent.h>
#include <sys/stat.h>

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

rdfcard_status workload_read(const char *path, Workload *workload, rdfcard_error *error) {
  struct stat facts;
  if (!stat(path, &facts) && S_ISDIR(facts.st_mode)) {
    TRY(read_folder(path, workload, error));
  } else if (text_has_extension(text_of(path), ".rq")) {
    TRY(workload_add_file(workload, path, error));
  } else {
    Buffer content = {0};
    rdfcard_status status = text_file_read(path, &content, error);
    status = status != RDFCARD_OK
                 ? status
                 : workload_add_table(workload, input_name(path), buffer_text(&content), error);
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
