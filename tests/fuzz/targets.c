#include "tests/fuzz/targets.h"

#include "base/file/text_file.h"
#include "base/hash.h"
#include "evaluation/workloads/workload.h"
#include "explorer/search/index/search_index.h"
#include "rdf/graph_change.h"
#include "rdf/query.h"
#include "rdfcard-build.h"
#include "rdfcard-plan.h"
#include "summary/summary.h"

#include <math.h>
#include <stdio.h>

#define PROMISE(condition) ((condition) ? (void)0 : broken(#condition))

enum {
  WORK_LIMIT = 30000,
  STEP_LIMIT = 2000
};

static const char *const QUERY_TEXTS[] = {
    "?s ?p ?o . ?o ?q ?s",
    "?a :p0 ?b, ?c . ?b a :c0 ; :p1 ?c",
    "GRAPH ?g { ?a :p0 ?b ; ?p ?c } ?g ?q ?d",
    ":n1 :p1 ?x . ?x :p0 ?y . :n1 :p0 ?y",
    ("?a :p0+ ?b OPTIONAL { ?b :p2 ?v FILTER(?v > 2 || LANG(?v) = 'en') } "
     "{ SELECT DISTINCT ?a { ?a :p1 [] } }"),
    ("?a a :c0 ; :p0* :n1 ; ?p ?v ; :p1 :n2 . ?b ?p ?v "
     "FILTER(STRENDS(STR(?v), '1') && STR(?a) < STR(?b) && CONTAINS(STR(?p), 'p'))")};

static Query *queries[COUNT_OF(QUERY_TEXTS)];
static Graph *good_graph;
static Graph *changed_graph;
static Summary *good_summary;

static _Noreturn void broken(const char *promise) {
  (void)fprintf(stderr, "not true: %s\n", promise);
  abort();
}

/* With one triple less, and one of a new term more. */
static void change_graph(void) {
  GraphChange change = {.graph = good_graph};
  const uint32_t predicate = good_graph->predicates[0];
  const uint32_t subject = graph_members(good_graph, predicate, OUT).items[0];
  Triple triple = {
      {subject, predicate, graph_neighbours(good_graph, subject, predicate, OUT).items[0]}};
  PROMISE(!VECTOR_PUSH(change.removed, triple));
  PROMISE(!change_add_term(&change, TEXT("<x:new>"), &triple.at[SUBJECT]));
  PROMISE(!VECTOR_PUSH(change.added, triple));
  PROMISE(!change_apply(&change, 1, &changed_graph));
}

void fuzz_start(const char *data_path) {
  const rdfcard_build_options options = {.size = sizeof options, .edges = 30};
  PROMISE(!rdfcard_graph_load(&data_path, 1, NULL, &good_graph, NULL));
  PROMISE(!rdfcard_summary_build(good_graph, &options, &good_summary, NULL));
  change_graph();
  for (size_t i = 0; i < COUNT_OF(queries); i++) {
    char text[256];
    (void)snprintf(text, sizeof text, "PREFIX : <http://example.org/> SELECT * { %s }",
                   QUERY_TEXTS[i]);
    PROMISE(!rdfcard_query_parse(text, strlen(text), NULL, &queries[i], NULL));
  }
}

void fuzz_stop(void) {
  for (size_t i = 0; i < COUNT_OF(queries); i++) {
    rdfcard_query_free(queries[i]);
  }
  rdfcard_summary_close(good_summary);
  rdfcard_graph_close(good_graph);
  rdfcard_graph_close(changed_graph);
}

static double count_answers(const Graph *graph, const Query *query) {
  char *digits = NULL;
  const double count =
      rdfcard_graph_count(graph, query, STEP_LIMIT, &digits, NULL) ? -1 : strtod(digits, NULL);
  rdfcard_string_free(digits);
  return count;
}

static void reorder(rdfcard_estimator *estimator, const Query *query) {
  const rdfcard_estimate_options options = {
      .size = sizeof options, .mode = RDFCARD_MODE_REFINED, .work_limit = WORK_LIMIT};
  char *text = NULL;
  Query *again = NULL;
  if (query->patterns.count < 12 &&
      !rdfcard_query_reorder(estimator, query, &options, NULL, &text, NULL)) {
    PROMISE(!rdfcard_query_parse(text, strlen(text), NULL, &again, NULL));
    PROMISE(again->patterns.count == query->patterns.count);
  }
  rdfcard_query_free(again);
  rdfcard_string_free(text);
}

/* `count` is the true one, or negative. */
static void estimate(const Summary *summary, const rdfcard_source *source, const Query *query,
                     double count) {
  rdfcard_estimator *estimator = NULL;
  PROMISE(!rdfcard_estimator_new(summary, &estimator, NULL) &&
          !rdfcard_estimator_set_source(estimator, source, NULL));
  for (rdfcard_mode mode = RDFCARD_MODE_DEFAULT; mode <= RDFCARD_MODE_REFINED; mode++) {
    const rdfcard_estimate_options options = {
        .size = sizeof options, .mode = mode, .explain = true, .work_limit = WORK_LIMIT};
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    const rdfcard_status status = rdfcard_estimator_run(estimator, query, &options, &result, NULL);
    PROMISE(status == RDFCARD_OK || status == RDFCARD_ERR_UNSUPPORTED ||
            status == RDFCARD_ERR_CORRUPT);
    PROMISE(result.estimate >= 0 && isfinite(result.estimate));
    PROMISE(count <= 0 || !result.proved_empty);
  }
  reorder(estimator, query);
  rdfcard_estimator_free(estimator);
}

static void use_files(const Summary *summary, const Graph *graph, Query *const *list,
                      size_t count) {
  rdfcard_source *source = NULL;
  const rdfcard_status status = rdfcard_source_from_graph(summary, graph, &source, NULL);
  PROMISE(status == RDFCARD_OK || status == RDFCARD_ERR_CORRUPT);
  for (size_t i = 0; i < count; i++) {
    const double answers = summary == good_summary ? count_answers(graph, list[i]) : -1;
    estimate(summary, source, list[i], graph == good_graph ? answers : -1);
  }
  rdfcard_source_free(source);
}

static void run_query(Text input) {
  Query *query = NULL;
  rdfcard_error error;
  const rdfcard_parse_options options = {.size = sizeof options, .base_iri = "http://example.org/"};
  if (rdfcard_query_parse(input.bytes, input.length, &options, &query, &error) == RDFCARD_OK) {
    use_files(good_summary, good_graph, &query, 1);
  } else {
    PROMISE(error.line > 0 &&
            (error.status == RDFCARD_ERR_SYNTAX || error.status == RDFCARD_ERR_LIMIT));
  }
  rdfcard_query_free(query);
}

static void run_workload(Buffer *content) {
  Workload workload = {0};
  rdfcard_error error;
  if (text_file_decode("w", content, &error) ||
      workload_add_table(&workload, "w", buffer_text(content), &error)) {
    PROMISE(text_starts_with(text_of(error.message), TEXT("w:")));
  }
  for (size_t i = 0; i < workload.queries.count; i++) {
    const char *count = workload.queries.items[i].count;
    PROMISE(!count || strspn(count, "0123456789") == strlen(count));
  }
  workload_free(&workload);
}

void forge_checksums(Buffer *file) {
  uint64_t checksum = XXH3_64bits(file->bytes, 24);
  memcpy(file->bytes + 24, &checksum, 8);
  checksum = XXH3_64bits(file->bytes, file->length - 16);
  memcpy(file->bytes + file->length - 16, &checksum, 8);
  checksum = XXH3_64bits(&checksum, 8);
  memcpy(file->bytes + file->length - 8, &checksum, 8);
}

void search_every_way(const rdfcard_search_index *index, const rdfcard_graph *graph) {
  static const char *const keywords[] = {"n1", "c0", "n 5", "p1"};
  rdfcard_searcher *searcher = NULL;
  rdfcard_search_index *updated = NULL;
  if (rdfcard_searcher_new(index, graph, &searcher, NULL)) {
    return;
  }
  for (size_t i = 0; i < 2 * COUNT_OF(keywords); i++) {
    const rdfcard_search_options options = {
        sizeof options, 2, RDFCARD_SEARCH_BACKWARD + (i % 2 && index->partitions.alpha)};
    rdfcard_search_result result = RDFCARD_INIT(rdfcard_search_result);
    const rdfcard_status status =
        rdfcard_searcher_run(searcher, keywords, 1 + i / 2, &options, &result, NULL);
    PROMISE(status == RDFCARD_ERR_CORRUPT || (status == RDFCARD_OK && result.answer_count <= 2));
  }
  PROMISE(!rdfcard_search_index_update(index, graph, graph, &updated, NULL));
  rdfcard_search_index_close(updated);
  rdfcard_searcher_free(searcher);
}

/* One of the two may be forged. */
static void update(const Summary *summary, const Graph *before, const Graph *after) {
  const rdfcard_update_options options = {sizeof options, .threads = 1};
  Summary *updated = NULL;
  const rdfcard_status status =
      rdfcard_summary_update(summary, before, after, &options, &updated, NULL);
  PROMISE(status != RDFCARD_ERR_MEMORY && !status == !!updated);
  rdfcard_summary_close(updated);
}

/* The file's own bytes choose the method, so that each input stays quick. */
static void summarize_index(const Graph *graph) {
  static const char *const methods[] = {"split", "typed", "typed-strong-general", "bisimulation"};
  const uint64_t choice = XXH3_64bits(graph->file->bytes, graph->file->size) % 32;
  Summary *summary = NULL;
  if (choice < COUNT_OF(methods)) {
    const rdfcard_build_options options = {sizeof options, methods[choice],
                                           .edges = choice < 2 ? 20 : 0, .threads = 1};
    const rdfcard_status status = rdfcard_summary_build(graph, &options, &summary, NULL);
    /* A term that is there twice counts as a collision of fingerprints. */
    PROMISE(status == RDFCARD_OK || status == RDFCARD_ERR_CORRUPT || status == RDFCARD_ERR_LIMIT);
  } else if (choice < 2 * COUNT_OF(methods)) {
    update(good_summary, choice % 2 ? graph : good_graph, choice % 2 ? changed_graph : graph);
  }
  rdfcard_summary_close(summary);
}

static void run_file(Buffer *file, const char *target) {
  Summary *summary = NULL;
  Graph *graph = NULL;
  SearchIndex *index = NULL;
  Container *container = NULL;
  if (file->length >= CONTAINER_HEADER_SIZE + 16) {
    const uint64_t body_size = file->length - 16;
    memcpy(file->bytes + 16, &body_size, sizeof body_size);
    forge_checksums(file);
  }
  if (!strcmp(target, "summary")) {
    if (!rdfcard_summary_open_memory(file->bytes, file->length, &summary, NULL)) {
      use_files(summary, good_graph, queries, COUNT_OF(queries));
      update(summary, good_graph, changed_graph);
    }
  } else if (!strcmp(target, "index")) {
    if (!container_open_memory(&INDEX_FILE, "file", buffer_span(file), &container, NULL) &&
        !graph_from_container(container, &graph, NULL)) {
      use_files(good_summary, graph, queries, COUNT_OF(queries));
      PROMISE(!rdfcard_search_index_build(graph, NULL, &index, NULL));
      search_every_way(index, graph);
      summarize_index(graph);
    }
  } else {
    PROMISE(!strcmp(target, "search"));
    if (!container_open_memory(&SEARCH_FILE, "file", buffer_span(file), &container, NULL) &&
        !search_index_from_container(container, &index, NULL)) {
      search_every_way(index, good_graph);
    }
    container_close(container);
  }
  rdfcard_search_index_close(index);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

void fuzz_run(const char *target, Text input) {
  Buffer copy = {0};
  PROMISE(buffer_reserve(&copy, 0));
  buffer_append_text(&copy, input);
  if (!strcmp(target, "query")) {
    run_query(input);
  } else if (!strcmp(target, "workload")) {
    run_workload(&copy);
  } else {
    run_file(&copy, target);
  }
  buffer_free(&copy);
}
