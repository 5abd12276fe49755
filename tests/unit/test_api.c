/* The promises of the public headers. This program is linked with --wrap for the allocators. */
#include "base/parallel.h"
#include "tests/support/support.h"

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

typedef struct {
  const char *method;
  Graph *graph;
  Graph *index;
  Summary *built;
  Summary *summary;
  Query *query;
  rdfcard_source *source;
  rdfcard_estimator *estimator;
  char *count;
  double checksum;
} Job;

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
  const char *const paths[] = {"graph.ttl", "more.nt"};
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
  write_file("more.nt", TEXT("_:a <http://example.org/p0> \"b\"@en .\n"));
  fail_each_allocation("split");
  fail_each_allocation("typed");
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

typedef struct {
  const Summary *summary;
  const Query *query;
  double results[16];
} Shared;

static rdfcard_status estimate_on_thread(void *context, size_t index, unsigned worker) {
  Shared *shared = context;
  rdfcard_estimator *estimator = NULL;
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  (void)worker;
  rdfcard_status status = rdfcard_estimator_new(shared->summary, &estimator, NULL);
  for (int run = 0; run < 20 && status == RDFCARD_OK; run++) {
    status = rdfcard_estimator_run(estimator, shared->query, NULL, &result, NULL);
    shared->results[index] += result.estimate;
  }
  rdfcard_estimator_free(estimator);
  return status;
}

TEST(threads_share_a_summary_and_a_query) {
  Graph *graph = random_graph(2, 200, 2, 0, 2000);
  Summary *summary = summarize(graph, (rdfcard_build_options){.edges = 300});
  Query *query = query_of("?a :p0 ?b . ?b :p0 ?c . ?c :p1 ?a . :n1 ?p ?a");
  Shared shared = {.summary = summary, .query = query};
  assert_ok(parallel_for(4, COUNT_OF(shared.results), estimate_on_thread, &shared));
  for (size_t i = 0; i < COUNT_OF(shared.results); i++) {
    assert_true(shared.results[i] > 0 && shared.results[i] == shared.results[0]);
  }
  rdfcard_query_free(query);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_allocation_may_fail),
      cmocka_unit_test(wrong_arguments_are_errors),
      cmocka_unit_test(structs_of_older_and_newer_programs_work),
      cmocka_unit_test(threads_share_a_summary_and_a_query),
  };
  return RUN_TESTS(tests);
}
