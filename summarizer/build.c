#include "summarizer/build.h"

#include "base/parallel.h"
#include "rdf/term.h"
#include "summarizer/statistics/survey.h"

#include <stdarg.h>
#include <stdio.h>

enum {

  DEFAULT_PARTITIONS = 10
};

typedef struct {
  const char *name;
  Method choose;
  uint32_t default_edges;
} NamedMethod;

/* The first is the default. */
static const NamedMethod METHODS[] = {{"split", buckets_by_splitting, 50000},
                                      {"typed", buckets_by_type, 30000}};
static const NamedMethod USERS_MAP = {"buckets", buckets_from_map, 0};

void build_note(const Build *build, const char *format, ...) {
  if (build->options.note) {
    char note[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    build->options.note(build->options.context, note);
  }
}

uint8_t *term_roles(const Graph *graph) {
  uint8_t *roles = NEW_ARRAY(uint8_t, graph->term_count);
  if (!roles) {
    return NULL;
  }
  for (uint32_t term = 0; term < graph->term_count; term++) {
    roles[term] = term_is_literal(graph_term(graph, term)) ? ROLE_LITERAL : ROLE_RESOURCE;
  }
  const TermList classes = graph_classes(graph);
  for (size_t i = 0; i < classes.count; i++) {
    roles[classes.items[i]] = ROLE_CLASS;
  }
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    roles[graph->predicates[rank]] = ROLE_PREDICATE;
  }
  return roles;
}

static rdfcard_status find_method(const Build *build, const NamedMethod **method) {
  const rdfcard_build_options *options = &build->options;
  if (options->bucket_map) {
    *method = &USERS_MAP;
    return options->method || options->edges
               ? FAIL(build->error, RDFCARD_ERR_ARGUMENT,
                      "a bucket map fixes the summary, so it takes no method and no edge budget")
               : RDFCARD_OK;
  }
  Buffer names = {0};
  for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
    if (!options->method || !strcmp(options->method, METHODS[i].name)) {
      *method = &METHODS[i];
      buffer_free(&names);
      return RDFCARD_OK;
    }
    buffer_printf(&names, "%s%s", i ? ", " : "", METHODS[i].name);
  }
  error_describe(build->error, RDFCARD_ERR_ARGUMENT, (Place){0},
                 "unknown method \"%s\"; the methods are: %s", options->method,
                 buffer_string(&names));
  buffer_free(&names);
  return RDFCARD_ERR_ARGUMENT;
}

static rdfcard_status summarize(Build *build, Buckets *buckets, Summary **summary) {
  rdfcard_build_options *options = &build->options;
  const NamedMethod *method = NULL;
  TRY(find_method(build, &method));
  options->edges = options->edges ? options->edges : method->default_edges;
  options->partitions = options->partitions ? options->partitions : DEFAULT_PARTITIONS;
  options->threads = parallel_threads(options->threads);
  TRY_MEMORY(buckets->bucket_of = NEW_ZEROED(uint32_t, build->graph->term_count));
  TRY(method->choose(build, buckets));
  TRY(buckets_compact(buckets, build->graph->term_count));
  build_report(build, "encoding", buckets->count, "buckets");
  const SummaryDraft draft = {
      .graph = build->graph, .buckets = *buckets, .method = method->name, .seed = options->seed};
  return survey_and_create(build, &draft, summary);
}

rdfcard_status rdfcard_build_options_check(const rdfcard_build_options *options,
                                           rdfcard_error *error) {
  error_clear(error);
  Build build = {.error = error};
  const NamedMethod *method = NULL;
  TRY(sized_read(&build.options, sizeof build.options, options, error));
  return find_method(&build, &method);
}

rdfcard_status rdfcard_summary_build(const rdfcard_graph *graph,
                                     const rdfcard_build_options *options,
                                     rdfcard_summary **summary, rdfcard_error *error) {
  error_clear(error);
  if (summary) {
    *summary = NULL;
  }
  if (!graph || !summary) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Build build = {.graph = graph, .error = error};
  TRY(sized_read(&build.options, sizeof build.options, options, error));
  Buckets buckets = {0};
  const rdfcard_status status = summarize(&build, &buckets, summary);
  free(buckets.bucket_of);
  return error_finish(error, status);
}
