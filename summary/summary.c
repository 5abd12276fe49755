#include "summary/summary.h"

#include "rdf/dataset/dataset.h"
#include "summary/dataset.h"
#include "summary/statistics/profile.h"

/* Past either of these, a rebuild gives clearly better or faster estimates: docs/updating.md. */
static const double MOST_DRIFT = 1;
static const double MOST_EDGE_GROWTH = 1.5;

static rdfcard_status open_either(const char *path, Span image, rdfcard_summary **summary,
                                  rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(summary);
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
  TRY(profiles_verify(summary, error));
  return summary->dataset.projection ? rdfcard_summary_verify(summary->dataset.projection, error)
                                     : RDFCARD_OK;
}

static rdfcard_status write_summary(const void *content, Output *output) {
  Container *file = ((const Summary *)content)->file;
  TRY(container_load_all(file, output->error));
  return output_append(output, (Span){file->bytes, file->size});
}

FileToSave summary_to_save(const Summary *summary, const char *path) {
  return (FileToSave){path, write_summary, summary};
}

rdfcard_status rdfcard_summary_save(const rdfcard_summary *summary, const char *path,
                                    rdfcard_error *error) {
  error_clear(error);
  if (!summary || !path) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  const FileToSave file = summary_to_save(summary, path);
  return error_finish(error, output_save(&file, 1, true, error));
}

rdfcard_status summary_list_edges(const Summary *summary, EdgeVector *edges) {
  for (uint32_t i = 0; i < summary->relation_count; i++) {
    const EdgeMatrix *matrix = &summary->relations[i].sides[OUT];
    for (uint32_t row = 0; row < matrix->row_count; row++) {
      for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
        TRY(VECTOR_PUSH(*edges, (Edge){{matrix->rows[row], summary->relations[i].predicate,
                                        matrix->columns[edge]},
                                       matrix->weights[edge]}));
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status rdfcard_summary_get_info(const rdfcard_summary *summary,
                                        rdfcard_summary_info *info) {
  if (!summary || !info) {
    return RDFCARD_ERR_ARGUMENT;
  }
  const Drift *drift = &summary->drift;
  const double changed = ((double)drift->added_triples + (double)drift->removed_triples) /
                         (double)MAX(drift->built_triples, 1);
  const bool is_overgrown =
      drift->updates && summary->edge_count > MOST_EDGE_GROWTH * (double)drift->built_edges;
  const rdfcard_summary_info ours = {.triples = summary->triple_count,
                                     .terms = summary->term_count,
                                     .predicates = summary->predicate_count,
                                     .classes = summary->class_count,
                                     .buckets = summary->bucket_count,
                                     .edges = summary->edge_count,
                                     .bytes = summary->file->size,
                                     .seed = summary->seed,
                                     .method = summary->method,
                                     .format_version = summary->file->version,
                                     .updates = drift->updates,
                                     .added_triples = drift->added_triples,
                                     .removed_triples = drift->removed_triples,
                                     .placed_terms = drift->placed_terms,
                                     .drift = changed,
                                     .rebuild_advised = changed >= MOST_DRIFT || is_overgrown,
                                     .named_graphs = summary->dataset.name_count,
                                     .has_text = summary->texts != NULL,
                                     .quads = summary->dataset.quad_count,
                                     .default_graph =
                                         default_graph_published(summary->dataset.kind)};
  return sized_write(info, &ours, sizeof ours, NULL);
}

bool rdfcard_summary_matches(const rdfcard_summary *summary, const rdfcard_graph *graph) {
  return summary && graph && summary->graph_digest == graph->digest &&
         summary->triple_count == graph->triple_count &&
         (!summary_knows_graphs(summary) || graph->dataset.kind == DEFAULT_MERGED ||
          summary->dataset.digest == graph->dataset.digest);
}

void rdfcard_summary_close(rdfcard_summary *summary) {
  if (summary) {
    rdfcard_summary_close(summary->dataset.projection);
    container_close(summary->file);
    arena_free(&summary->memory);
    free(summary);
  }
}
