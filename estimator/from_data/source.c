#include "estimator/from_data/source.h"

/* Orders a predicate's terms by bucket, so that a bucket can be sampled without a scan. */
static rdfcard_status list_holders(Source *source, uint32_t predicate, Direction direction,
                                   uint32_t *rows) {
  const Summary *summary = source->summary;
  const uint32_t relation = summary->relation_of[source->bucket_of[predicate]];
  if (relation == NONE || summary->relations[relation].pooled > 1) {
    return RDFCARD_OK;
  }
  const EdgeMatrix *matrix = &summary->relations[relation].sides[direction];
  const TermList terms = graph_members(source->graph, predicate, direction);
  for (size_t i = 0; i < terms.count; i++) {
    rows[i] = matrix_find_row(matrix, source->bucket_of[terms.items[i]]);
  }
  Grouping *holders = &source->holders[label_of(relation, direction)];
  grouping_free(holders);
  TRY(grouping_build(holders, rows, (uint32_t)terms.count, matrix->row_count));
  for (uint32_t i = 0; i < holders->starts[matrix->row_count]; i++) {
    holders->items[i] = terms.items[holders->items[i]];
  }
  return RDFCARD_OK;
}

static rdfcard_status attach_graph(Source *source, rdfcard_error *error) {
  const Graph *graph = source->graph;
  source->is_summarized = rdfcard_summary_matches(source->summary, graph);
  TRY_MEMORY(source->bucket_of = NEW_ARRAY(uint32_t, dataset_term_count(graph)));
  fill_none(source->bucket_of + graph->term_count, graph->dataset.term_count);
  for (uint32_t term = 0; term < graph->term_count; term++) {
    TermEntry entry;
    TRY(term_table_find(&source->summary->terms, graph_term(graph, term), &entry, error));
    source->bucket_of[term] = entry.bucket;
    source->is_summarized &= entry.bucket != NONE;
  }
  if (!source->is_summarized) {
    return RDFCARD_OK;
  }
  source->holders = NEW_ZEROED(Grouping, 2 * ((size_t)source->summary->relation_count + 1));
  uint32_t *rows = NEW_ARRAY(uint32_t, graph->term_count);
  rdfcard_status status = source->holders && rows ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
  for (uint32_t i = 0; i < 2 * graph->predicate_count && status == RDFCARD_OK; i++) {
    status = list_holders(source, graph->predicates[i / 2], i % 2, rows);
  }
  free(rows);
  return status;
}

static rdfcard_status attach_callbacks(Source *source, const rdfcard_source_callbacks *callbacks,
                                       rdfcard_error *error) {
  rdfcard_source_callbacks *own = &source->callbacks;
  TRY(sized_read(own, sizeof *own, callbacks, error));
  if (!own->find_term || !own->term_text || !own->count || !own->read) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "a source needs all four callbacks");
  }
  if (!own->count_quads != !own->read_quads) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT,
                "a source has both count_quads and read_quads, or neither");
  }
  source->is_summarized = own->summarized;
  return RDFCARD_OK;
}

static rdfcard_status make_source(const Summary *summary, const Graph *graph,
                                  const rdfcard_source_callbacks *callbacks, Source **source,
                                  rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(source);
  if (!summary || !source || (!graph && !callbacks)) {
    return RDFCARD_ERR_ARGUMENT;
  }
  Source *made = NEW_ZEROED(Source, 1);
  TRY_MEMORY(made);
  *made = (Source){.summary = summary,
                   .graph = graph,
                   .term_count = summary->term_count,
                   .predicate_count = summary->predicate_count};
  const rdfcard_status status =
      graph ? attach_graph(made, error) : attach_callbacks(made, callbacks, error);
  if (status != RDFCARD_OK) {
    rdfcard_source_free(made);
    return status;
  }
  *source = made;
  return RDFCARD_OK;
}

rdfcard_status rdfcard_source_from_graph(const rdfcard_summary *summary, const rdfcard_graph *graph,
                                         rdfcard_source **source, rdfcard_error *error) {
  return error_finish(error, make_source(summary, graph, NULL, source, error));
}

rdfcard_status rdfcard_source_from_callbacks(const rdfcard_summary *summary,
                                             const rdfcard_source_callbacks *callbacks,
                                             rdfcard_source **source, rdfcard_error *error) {
  return error_finish(error, make_source(summary, NULL, callbacks, source, error));
}

void rdfcard_source_free(rdfcard_source *source) {
  if (source) {
    for (size_t i = 0; source->holders && i < 2 * (size_t)source->summary->relation_count; i++) {
      grouping_free(&source->holders[i]);
    }
    free(source->holders);
    free(source->bucket_of);
    free(source);
  }
}
