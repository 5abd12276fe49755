#include "summarizer/build.h"

#include "rdf/term.h"
#include "summarizer/dataset/dataset_summary.h"
#include "summarizer/statistics/analysis.h"

#include <stdarg.h>
#include <stdio.h>

enum {
  DEFAULT_PARTITIONS = 10
};

/* The first is the default. */
static const Method METHODS[] = {
    {"split", buckets_by_splitting, .default_edges = 50000},
    {"typed", buckets_by_type, .default_edges = 30000},
    {"weak", buckets_by_quotient, 0, {TYPES_LAST, SAME_WEAK}},
    {"strong", buckets_by_quotient, 0, {TYPES_LAST, SAME_STRONG}},
    {"typed-weak", buckets_by_quotient, 0, {TYPES_EXACT, SAME_WEAK}},
    {"typed-strong", buckets_by_quotient, 0, {TYPES_EXACT, SAME_STRONG}},
    {"typed-weak-general", buckets_by_quotient, 0, {TYPES_MOST_GENERAL, SAME_WEAK}},
    {"typed-strong-general", buckets_by_quotient, 0, {TYPES_MOST_GENERAL, SAME_STRONG}},
    {"type-hierarchy", buckets_by_quotient, 0, {TYPES_LOWEST_BRANCHING, SAME_WEAK}},
    {"types", buckets_by_quotient, 0, {TYPES_EXACT, SAME_ALWAYS}},
    {"1-forward", buckets_by_quotient, 0, {TYPES_LAST, SAME_OUTGOING}},
    {"1-backward", buckets_by_quotient, 0, {TYPES_LAST, SAME_INCOMING}},
    {"1-forward-backward", buckets_by_quotient, 0, {TYPES_LAST, SAME_PROPERTIES}},
    {"bisimulation", buckets_by_quotient, 0, {TYPES_LAST, SAME_BISIMILAR}},
};
static const Method USERS_MAP = {"buckets", .choose = buckets_from_map};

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

const Method *method_named(const char *name) {
  for (const Method *method = METHODS; method < METHODS + COUNT_OF(METHODS); method++) {
    if (!strcmp(name, method->name)) {
      return method;
    }
  }
  return NULL;
}

const Method *method_of_summary(const char *name) {
  return strcmp(name, USERS_MAP.name) ? method_named(name) : &USERS_MAP;
}

static rdfcard_status fail_method(const Build *build) {
  Buffer names = {0};
  for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
    buffer_printf(&names, "%s%s", i ? ", " : "", METHODS[i].name);
  }
  error_describe(build->error, RDFCARD_ERR_ARGUMENT, (Place){0},
                 "unknown method \"%s\"; the methods are: %s", build->options.method,
                 buffer_string(&names));
  buffer_free(&names);
  return RDFCARD_ERR_ARGUMENT;
}

rdfcard_status build_start(Build *build, const Graph *graph, const rdfcard_build_options *options,
                           rdfcard_error *error) {
  *build = (Build){.graph = graph,
                   .index_name = graph && graph->file ? graph->file->name : NULL,
                   .error = error};
  rdfcard_build_options *own = &build->options;
  TRY(sized_read(own, sizeof *own, options, error));
  if (own->bucket_map && (own->method || own->edges)) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT,
                "a bucket map fixes the summary, so it takes no method and no edge budget");
  }
  build->method = own->bucket_map ? &USERS_MAP : own->method ? method_named(own->method) : METHODS;
  if (!build->method) {
    return fail_method(build);
  }
  if (own->edges && !build->method->default_edges) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT,
                "the method %s fixes the summary, so it takes no edge budget", own->method);
  }
  own->edges = own->edges ? own->edges : build->method->default_edges;
  own->partitions = own->partitions ? own->partitions : DEFAULT_PARTITIONS;
  own->threads = parallel_threads(own->threads);
  return RDFCARD_OK;
}

rdfcard_status build_buckets(const Build *build, Buckets *buckets) {
  TRY_MEMORY(buckets->bucket_of = NEW_ZEROED(uint32_t, build->graph->term_count));
  TRY(build->method->choose(build, buckets));
  return buckets_compact(buckets, build->graph->term_count);
}

rdfcard_status build_fail_graph(const Build *build) {
  return FAIL_AT(build->error, RDFCARD_ERR_CORRUPT, (Place){.name = build->index_name},
                 "the index is corrupt: its arrays contradict each other");
}

rdfcard_status build_in_parallel(const Build *build, size_t count, Task task, void *context) {
  const rdfcard_status status = parallel_for(build->options.threads, count, task, context);
  return status == RDFCARD_ERR_CORRUPT ? build_fail_graph(build) : status;
}

rdfcard_status build_summary(const Build *build, Buckets buckets, Summary **summary) {
  Analysis analysis = {build, {build->graph, NULL}, .bucket_of = buckets.bucket_of};
  EdgeVector edges = {0};
  TRY(build_report(build, "counting edges of", buckets.count, "buckets"));
  rdfcard_status status = quotient_edges(build->graph, buckets, INT32_MAX, &edges);
  status = status != RDFCARD_OK ? status : analysis_start(&analysis, buckets, &edges);
  VECTOR_FREE(edges);
  status = status != RDFCARD_OK ? status : analyze_graph(&analysis, NULL, &(bool){false});
  status = status != RDFCARD_OK ? status : summarize_dataset(build, NULL, NULL, &analysis.parts);
  status = status != RDFCARD_OK ? status : analysis_finish(&analysis, summary);
  analysis_free(&analysis);
  return status;
}

rdfcard_status rdfcard_build_options_check(const rdfcard_build_options *options,
                                           rdfcard_error *error) {
  error_clear(error);
  return build_start(&(Build){0}, NULL, options, error);
}

rdfcard_status rdfcard_summary_build(const rdfcard_graph *graph,
                                     const rdfcard_build_options *options,
                                     rdfcard_summary **summary, rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(summary);
  if (!graph || !summary) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Build build;
  TRY(build_start(&build, graph, options, error));
  Buckets buckets = {0};
  rdfcard_status status = build_buckets(&build, &buckets);
  status = status != RDFCARD_OK ? status : build_summary(&build, buckets, summary);
  free(buckets.bucket_of);
  return error_finish(error, status);
}
