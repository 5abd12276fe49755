#include "summarizer/dataset/dataset_summary.h"

#include "summarizer/dataset/projection.h"
#include "summary/dataset.h"

typedef struct {
  Graph *before;
  Graph *after;
  KeyedVector factors;
  Summary *summary;
} Projections;

static rdfcard_status project(const Build *build, const Graph *graph, KeyedVector *factors,
                              Graph **projection) {
  GraphDraft draft = {0};
  factors->count = 0;
  TRY(build_report(build, "projecting", graph->dataset.quad_count, "quads"));
  rdfcard_status status = dataset_project(&(GraphView){graph, NULL}, &draft, factors);
  status = status != RDFCARD_OK ? status : graph_build(&draft, build->options.threads, projection);
  graph_draft_free(&draft);
  return status;
}

static rdfcard_status summarize_projection(const Build *build, const Summary *earlier,
                                           const Graph *before, Projections *made) {
  const rdfcard_build_options *own = &build->options;
  const Summary *old = earlier && before->dataset.quad_count ? earlier->dataset.projection : NULL;
  TRY(old ? project(build, before, &made->factors, &made->before) : RDFCARD_OK);
  TRY(project(build, build->graph, &made->factors, &made->after));
  if (old && rdfcard_summary_matches(old, made->before)) {
    const rdfcard_update_options options = {sizeof options, own->threads, own->progress,
                                            .context = own->context,
                                            .cancellation = own->cancellation};
    return rdfcard_summary_update(old, made->before, made->after, &options, &made->summary,
                                  build->error);
  }
  const rdfcard_build_options options = {sizeof options,
                                         .edges = own->edges,
                                         .seed = own->seed,
                                         .threads = own->threads,
                                         .progress = own->progress,
                                         .context = own->context,
                                         .cancellation = own->cancellation,
                                         .no_text = own->no_text};
  return rdfcard_summary_build(made->after, &options, &made->summary, build->error);
}

rdfcard_status summarize_dataset(const Build *build, const Summary *earlier, const Graph *before,
                                 SummaryParts *parts) {
  const Dataset *dataset = &build->graph->dataset;
  /* A quotient is for looking at, and is defined by the default graph alone. */
  if (dataset->quad_count && build->method->choose == buckets_by_quotient) {
    return RDFCARD_OK;
  }
  Projections made = {0};
  const rdfcard_status status =
      dataset->quad_count ? summarize_projection(build, earlier, before, &made) : RDFCARD_OK;
  put_dataset(dataset, &made.factors, &parts->sections[SECTION_DATASET]);
  if (made.summary) {
    buffer_append(&parts->sections[SECTION_PROJECTION], made.summary->file->bytes,
                  made.summary->file->size);
  }
  rdfcard_graph_close(made.before);
  rdfcard_graph_close(made.after);
  VECTOR_FREE(made.factors);
  rdfcard_summary_close(made.summary);
  return status;
}
