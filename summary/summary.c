#include "summary/summary.h"

#include "base/file/output.h"
#include "summary/statistics/profile.h"

static rdfcard_status open_either(const char *path, Span image, rdfcard_summary **summary,
                                  rdfcard_error *error) {
  error_clear(error);
  if (summary) {
    *summary = NULL;
  }
  if (!summary || (!path && !image.bytes)) {
    return RDFCARD_ERR_ARGUMENT;
  }
  Summary *opened = NEW_ZEROED(Summary, 1);
  TRY_MEMORY(opened);
  rdfcard_status status =
      path ? container_open(&SUMMARY_FILE, path, &opened->file, error)
           : container_open_memory(&SUMMARY_FILE, "(memory)", image, &opened->file, error);
  status = status != RDFCARD_OK ? status : summary_decode(opened, error);
  if (status != RDFCARD_OK) {
    rdfcard_summary_close(opened);
    return status;
  }
  *summary = opened;
  return RDFCARD_OK;
}

rdfcard_status rdfcard_summary_open(const char *path, rdfcard_summary **summary,
                                    rdfcard_error *error) {
  return error_finish(error, open_either(path, (Span){0}, summary, error));
}

rdfcard_status rdfcard_summary_open_memory(const void *bytes, size_t length,
                                           rdfcard_summary **summary, rdfcard_error *error) {
  return error_finish(error, open_either(NULL, (Span){bytes, length}, summary, error));
}

rdfcard_status rdfcard_summary_verify(const rdfcard_summary *summary, rdfcard_error *error) {
  error_clear(error);
  if (!summary) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  TRY(container_load_all(summary->file, error));
  TRY(error_finish(error, term_table_verify(&summary->terms, summary->bucket_sizes, error)));
  return profiles_verify(summary, error);
}

rdfcard_status rdfcard_summary_save(const rdfcard_summary *summary, const char *path,
                                    rdfcard_error *error) {
  error_clear(error);
  if (!summary || !path) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  TRY(container_load_all(summary->file, error));
  const Span image = {summary->file->bytes, summary->file->size};
  return error_finish(error, output_write(path, &image, 1, error));
}

rdfcard_status rdfcard_summary_get_info(const rdfcard_summary *summary,
                                        rdfcard_summary_info *info) {
  if (!summary || !info) {
    return RDFCARD_ERR_ARGUMENT;
  }
  const rdfcard_summary_info ours = {.triples = summary->triple_count,
                                     .terms = summary->term_count,
                                     .predicates = summary->predicate_count,
                                     .classes = summary->class_count,
                                     .buckets = summary->bucket_count,
                                     .edges = summary->edge_count,
                                     .bytes = summary->file->size,
                                     .seed = summary->seed,
                                     .method = summary->method,
                                     .format_version = summary->file->version};
  return sized_write(info, &ours, sizeof ours, NULL);
}

bool rdfcard_summary_matches(const rdfcard_summary *summary, const rdfcard_graph *graph) {
  return summary && graph && summary->graph_digest == graph->digest &&
         summary->triple_count == graph->triple_count;
}

void rdfcard_summary_close(rdfcard_summary *summary) {
  if (summary) {
    container_close(summary->file);
    arena_free(&summary->memory);
    free(summary);
  }
}
