/* The promises of the public headers. This program is linked with --wrap for the allocators. */
#include "rdfcard-plan.h"
#include "rdfcard-search.h"
#include "tests/support/parts.h"
#include "tests/support/support.h"

#include <stdatomic.h>

/* The allocation that this counts down to fails; 0 lets all succeed. */
static atomic_long until_failure;

static bool fails_now(void) {
  return until_failure > 0 && atomic_fetch_sub(&until_failure, 1) == 1;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *memory, size_t size);

void *__wrap_malloc(size_t size) {
  return fails_now() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
  return fails_now() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size) {
  return fails_now() ? NULL : __real_realloc(memory, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static const char QUERY[] = "PREFIX : <http://example.org/> SELECT * "
                            "{ ?a :p0 ?b . ?b :p0 ?c . ?c :p1 ?a . :n1 ?p ?a }";

static const char COMPOUND[] =
    "PREFIX : <http://example.org/> SELECT DISTINCT ?a ?n { ?a ?p ?b . ?b :p0 :n0 . ?a :p1+ ?c "
    "OPTIONAL { ?c :p0 ?d FILTER REGEX(STR(?d), '[0-5]$') } { ?a :p0|^:p1 ?e } UNION { VALUES ?e { "
    "1 } } "
    "OPTIONAL { GRAPH ?g { ?x :p0 ?y ; :p1 <<( ?x ?q ?z )>> } } "
    "BIND(CONCAT(STR(?a), 'x') AS ?f) MINUS { ?a :p0 :n5 } FILTER(?f > 'a' && NOT EXISTS { ?a :p1 "
    "?a }) "
    "{ SELECT ?a (COUNT(DISTINCT ?z) AS ?n) { ?a ?y ?z } GROUP BY ?a ORDER BY ?a LIMIT 7 } }";

typedef struct {
  const char *method;
  Graph *graph;
  Graph *index;
  Summary *built;
  Summary *summary;
  Query *query;
  Query *compound;
  rdfcard_source *source;
  rdfcard_estimator *estimator;
  char *count;
  double checksum;
} Job;

static rdfcard_status order_parts(Job *job) {
  rdfcard_order order = RDFCARD_INIT(rdfcard_order);
  rdfcard_query_free(job->compound);
  job->compound = NULL;
  TRY(build_from_words(
      "(TRIPLE ?a :p0 ?b ) (OPAQUE=2 (ROW ?b ) (ROW ?c ) ) (VALUES (ROW ?a ) (ROW :n1 ) )",
      &job->compound, &last_error));
  return rdfcard_estimator_order(job->estimator, job->compound, NULL, NULL, &order, &last_error);
}

static rdfcard_status use_compound(Job *job) {
  TRY(order_parts(job));
  rdfcard_query_free(job->compound);
  job->checksum = 0;
  TRY(rdfcard_query_parse(COMPOUND, strlen(COMPOUND), NULL, &job->compound, &last_error));
  const rdfcard_estimate_options ways[] = {
      {.size = sizeof *ways, .work_limit = 150000},
      {.size = sizeof *ways, .mode = RDFCARD_MODE_REFINED, .work_limit = 150000, .explain = true}};
  for (size_t i = 0; i < COUNT_OF(ways); i++) {
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    char *text = NULL;
    TRY(rdfcard_estimator_run(job->estimator, job->compound, &ways[i], &result, &last_error));
    TRY(rdfcard_query_reorder(job->estimator, job->compound, &ways[i], NULL, &text, &last_error));
    job->checksum += result.estimate + (double)strlen(text);
    rdfcard_string_free(text);
  }
  char *count = NULL;
  TRY(rdfcard_graph_count(job->index, job->compound, 0, &count, &last_error));
  job->checksum += strtod(count, NULL);
  rdfcard_string_free(count);
  return RDFCARD_OK;
}

static rdfcard_status estimate_in_all_ways(Job *job) {
  const rdfcard_estimate_options ways[] = {
      {.size = sizeof *ways, .explain = true},
      {.size = sizeof *ways, .work_limit = 20000},
      {.size = sizeof *ways, .mode = RDFCARD_MODE_REFINED, .explain = true},
      {.size = sizeof *ways, .mode = RDFCARD_MODE_EXPECTED, .work_limit = 1},
      {.size = sizeof *ways,
       .mode = RDFCARD_MODE_EXPECTED,
       .variance = true,
       .variance_work_limit = 200000},
  };
  for (size_t i = 0; i < COUNT_OF(ways); i++) {
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    TRY(rdfcard_estimator_run(job->estimator, job->query, &ways[i], &result, &last_error));
    job->checksum += result.estimate + result.variance;
  }
  return RDFCARD_OK;
}

static rdfcard_status run_job(Job *job) {
  const char *const paths[] = {"graph.ttl", "more.nq"};
  const rdfcard_load_options loading = {.size = sizeof loading, .threads = 1};
  const rdfcard_build_options building = {
      .size = sizeof building, .method = job->method, .edges = 25, .threads = 1};
  TRY(rdfcard_graph_load(paths, 2, &loading, &job->graph, &last_error));
  TRY(rdfcard_graph_save(job->graph, "job.rci", &last_error));
  TRY(rdfcard_graph_open("job.rci", &job->index, &last_error));
  TRY(rdfcard_summary_build(job->index, &building, &job->built, &last_error));
  TRY(rdfcard_summary_save(job->built, "job.rcs", &last_error));
  TRY(rdfcard_summary_open("job.rcs", &job->summary, &last_error));
  TRY(rdfcard_query_parse(QUERY, strlen(QUERY), NULL, &job->query, &last_error));
  TRY(rdfcard_graph_count(job->index, job->query, 0, &job->count, &last_error));
  job->checksum = strtod(job->count, NULL);
  TRY(rdfcard_source_from_graph(job->summary, job->index, &job->source, &last_error));
  TRY(rdfcard_estimator_new(job->summary, &job->estimator, &last_error));
  TRY(rdfcard_estimator_set_source(job->estimator, job->source, &last_error));
  return estimate_in_all_ways(job);
}

static void end_job(Job *job) {
  rdfcard_string_free(job->count);
  rdfcard_estimator_free(job->estimator);
  rdfcard_source_free(job->source);
  rdfcard_query_free(job->query);
  rdfcard_query_free(job->compound);
  rdfcard_summary_close(job->summary);
  rdfcard_summary_close(job->built);
  rdfcard_graph_close(job->index);
  rdfcard_graph_close(job->graph);
}

static void fail_each_allocation(const char *method) {
  Job clean = {.method = method};
  assert_ok(run_job(&clean));
  end_job(&clean);
  long allocation = 1;
  for (bool reached = true; reached; allocation++) {
    Job job = {.method = method};
    until_failure = allocation;
    rdfcard_status status = run_job(&job);
    reached = until_failure == 0;
    until_failure = 0;
    if (status != RDFCARD_OK) {
      assert_int_equal(status, RDFCARD_ERR_MEMORY);
      assert_contains(last_error.message, "out of memory");
    }
    if (status != RDFCARD_OK && job.estimator) {
      job.checksum = strtod(job.count, NULL);
      status = estimate_in_all_ways(&job);
    }
    REQUIRE(status != RDFCARD_OK || job.checksum == clean.checksum,
            "failing allocation %ld changed the result", allocation);
    end_job(&job);
  }
  assert_true(allocation > 200);
}

TEST(any_allocation_may_fail) {
  rdfcard_graph_close(random_graph(1, 12, 2, 3, 70));
  write_file("more.nq", TEXT("_:a <http://example.org/p0> \"b\"@en <http://example.org/g> .\n"
                             "_:a <http://example.org/p1> <<( _:a <http://example.org/p0> _:b )>> "
                             "<http://example.org/g> .\n"));
  fail_each_allocation("split");
  fail_each_allocation("typed");
}

/* Running a query makes the same allocations for row after row, so later ones are passed over. */
TEST(allocations_may_fail_in_any_construct) {
  rdfcard_graph_close(random_graph(1, 12, 2, 3, 70));
  write_file("more.nq", TEXT(""));
  Job job = {0};
  assert_ok(run_job(&job));
  assert_ok(use_compound(&job));
  const double expected = job.checksum;
  long failures = 0;
  for (long allocation = 1, left = 0; !left; allocation += 1 + allocation / 150) {
    until_failure = allocation;
    const rdfcard_status status = use_compound(&job);
    left = until_failure;
    until_failure = 0;
    failures += status == RDFCARD_ERR_MEMORY;
    REQUIRE(status == RDFCARD_ERR_MEMORY || (status == RDFCARD_OK && job.checksum == expected),
            "failing allocation %ld changed the result", allocation);
  }
  assert_true(failures > 200);
  end_job(&job);
}

/* Makes later and later allocations fail, until `work` gets through. It writes the file "made". */
static void fail_allocations_of(rdfcard_status (*work)(const Job *job), const Job *job) {
  assert_ok(work(job));
  assert_int_equal(rename("made", "expected"), 0);
  long failures = 0;
  for (long allocation = 1, left = 0; !left; allocation += 1 + allocation / 100) {
    until_failure = allocation;
    const rdfcard_status status = work(job);
    left = atomic_exchange(&until_failure, 0);
    failures += status == RDFCARD_ERR_MEMORY;
    REQUIRE(status == RDFCARD_ERR_MEMORY || status == RDFCARD_OK, "failing allocation %ld: %s",
            allocation, last_error.message);
    if (status == RDFCARD_OK) {
      assert_same_files("made", "expected");
    }
  }
  assert_true(failures > 50);
}

static rdfcard_status update_summary(const Job *job) {
  const rdfcard_update_options options = {sizeof options, .threads = 1};
  Graph *after = NULL;
  Summary *updated = NULL;
  TRY(rdfcard_graph_change(job->index, job->graph, NULL, NULL, &after, &last_error));
  rdfcard_status status =
      rdfcard_summary_update(job->summary, job->index, after, &options, &updated, &last_error);
  status = status != RDFCARD_OK ? status : rdfcard_summary_save(updated, "made", &last_error);
  rdfcard_summary_close(updated);
  rdfcard_graph_close(after);
  return status;
}

static rdfcard_status summarize_on_disk(const Job *job) {
  const rdfcard_load_options loading = {.size = sizeof loading, .threads = 1};
  const rdfcard_build_options building = {sizeof building, job->method, .edges = 25, .threads = 1};
  return rdfcard_summary_build_file(&(const char *){"graph.ttl"}, 1, &loading, &building, NULL,
                                    "made", &last_error);
}

static rdfcard_status search_graph(const Job *job) {
  static const char *const keywords[] = {"n1", "c0", "n 7"};
  const rdfcard_search_options options = {sizeof options, .method = RDFCARD_SEARCH_SUMM};
  const rdfcard_search_index_options building = {sizeof building, .alpha = 3};
  rdfcard_search_index *indexes[3] = {NULL};
  rdfcard_searcher *searcher = NULL;
  rdfcard_search_result result = RDFCARD_INIT(rdfcard_search_result);
  const bool failed =
      rdfcard_search_index_build(job->graph, &building, &indexes[0], &last_error) ||
      rdfcard_search_index_save(indexes[0], "job.rck", &last_error) ||
      rdfcard_search_index_open("job.rck", &indexes[1], &last_error) ||
      rdfcard_search_index_update(indexes[1], job->graph, job->index, &indexes[2], &last_error) ||
      rdfcard_searcher_new(indexes[2], job->index, &searcher, &last_error) ||
      rdfcard_searcher_run(searcher, keywords, COUNT_OF(keywords), &options, &result, &last_error);
  if (!failed) {
    write_file("made", text_of(result.answers[result.answer_count - 1]->sparql));
  }
  rdfcard_searcher_free(searcher);
  for (size_t i = 0; i < COUNT_OF(indexes); i++) {
    rdfcard_search_index_close(indexes[i]);
  }
  return failed ? last_error.status : RDFCARD_OK;
}

TEST(allocations_may_fail_in_updates_searches_and_on_disk) {
  static const char *const methods[] = {"split", "strong"};
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    Job job = {.index = random_graph(1, 12, 2, 3, 70), .graph = random_graph(2, 20, 3, 0, 20)};
    job.summary = summarize(job.index, (rdfcard_build_options){.method = methods[i]});
    fail_allocations_of(update_summary, &job);
    fail_allocations_of(search_graph, &job);
    end_job(&job);
  }
  fail_allocations_of(summarize_on_disk, &(Job){0});
}

TEST(a_warm_estimator_allocates_nothing) {
  rdfcard_graph_close(random_graph(1, 300, 2, 3, 3000));
  write_file("more.nq", TEXT(""));
  Job job = {0};
  assert_ok(run_job(&job));
  for (rdfcard_mode mode = RDFCARD_MODE_REFINED; mode <= RDFCARD_MODE_SAMPLED; mode++) {
    const rdfcard_estimate_options options = {.size = sizeof options, .mode = mode};
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    assert_ok(rdfcard_estimator_run(job.estimator, job.query, &options, &result, &last_error));
    until_failure = 1;
    assert_ok(rdfcard_estimator_run(job.estimator, job.query, &options, &result, &last_error));
    assert_int_equal(atomic_exchange(&until_failure, 0), 1);
  }
  end_job(&job);
}

TEST(wrong_arguments_are_errors) {
  Summary *summary = (Summary *)&last_error;
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  assert_int_equal(rdfcard_summary_open(NULL, &summary, NULL), RDFCARD_ERR_ARGUMENT);
  assert_null(summary);
  assert_int_equal(rdfcard_summary_open("absent", &summary, &last_error), RDFCARD_ERR_IO);
  assert_contains(last_error.message, "absent: cannot open: No such file");
  assert_int_equal(rdfcard_estimator_run(NULL, NULL, NULL, &result, NULL), RDFCARD_ERR_ARGUMENT);
  assert_int_equal(rdfcard_graph_count(NULL, NULL, 0, NULL, NULL), RDFCARD_ERR_ARGUMENT);
  assert_int_equal(rdfcard_summary_build(NULL, NULL, &summary, NULL), RDFCARD_ERR_ARGUMENT);
  end_job(&(Job){0});
}

TEST(structs_of_older_and_newer_programs_work) {
  Graph *graph = graph_of(":s :p :o .");
  rdfcard_graph_info older = {.size = offsetof(rdfcard_graph_info, terms), .terms = 77};
  assert_ok(rdfcard_graph_get_info(graph, &older));
  assert_true(older.triples == 1 && older.terms == 77);
  assert_int_equal(rdfcard_graph_get_info(graph, &(rdfcard_graph_info){0}), RDFCARD_ERR_ARGUMENT);
  struct {
    rdfcard_build_options known;
    uint64_t unknown;
  } newer = {.known.size = sizeof newer};
  assert_ok(rdfcard_build_options_check(&newer.known, &last_error));
  newer.unknown = 1;
  assert_int_equal(rdfcard_build_options_check(&newer.known, NULL), RDFCARD_ERR_ARGUMENT);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_allocation_may_fail),
      cmocka_unit_test(allocations_may_fail_in_any_construct),
      cmocka_unit_test(allocations_may_fail_in_updates_searches_and_on_disk),
      cmocka_unit_test(a_warm_estimator_allocates_nothing),
      cmocka_unit_test(wrong_arguments_are_errors),
      cmocka_unit_test(structs_of_older_and_newer_programs_work),

  };
  return RUN_TESTS(tests);
}
