/* Threads share a summary, a source and queries. CI also runs this under ThreadSanitizer. */
#include "base/parallel.h"
#include "rdfcard-plan.h"
#include "tests/support/support.h"

enum {
  THREADS = 4,
  TASKS = 12
};

typedef struct {
  const Summary *summary;
  const rdfcard_source *source;
  Query *queries[2];
  double results[TASKS];
} Shared;

static rdfcard_status use(const Shared *shared, rdfcard_estimator *estimator, rdfcard_mode mode,
                          double *sum) {
  const rdfcard_estimate_options options = {
      .size = sizeof options, .mode = mode, .work_limit = 100000};
  for (size_t i = 0; i < (mode == RDFCARD_MODE_EXPECTED ? 1 : COUNT_OF(shared->queries)); i++) {
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    TRY(rdfcard_estimator_run(estimator, shared->queries[i], &options, &result, NULL));
    *sum += result.estimate;
  }
  rdfcard_planner *planner = NULL;
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  TRY(rdfcard_planner_new(estimator, shared->queries[0], &options, &planner, NULL));
  const rdfcard_status status = rdfcard_planner_best(planner, NULL, &plan, NULL);
  *sum += plan.cost;
  rdfcard_planner_free(planner);
  return status;
}

static rdfcard_status run_task(void *context, size_t index, unsigned worker) {
  Shared *shared = context;
  rdfcard_estimator *estimator = NULL;
  (void)worker;
  TRY(rdfcard_estimator_new(shared->summary, &estimator, NULL));
  rdfcard_status status = rdfcard_estimator_set_source(estimator, shared->source, NULL);
  const rdfcard_mode last = shared->source ? RDFCARD_MODE_SAMPLED : RDFCARD_MODE_REFINED;
  for (rdfcard_mode mode = RDFCARD_MODE_EXPECTED; mode <= last && status == RDFCARD_OK; mode++) {
    status = use(shared, estimator, mode, &shared->results[index]);
  }
  rdfcard_estimator_free(estimator);
  return status;
}

static void expect_agreement(const Summary *summary, const rdfcard_source *source) {
  Shared shared = {
      summary, source,
      .queries = {query_of("?a :p0 ?b . ?b :p0 ?c . ?c :p1 ?a . :n1 ?p ?a"),
                  query_of("?a :p0+ :n2 OPTIONAL { ?a :p1 ?b } FILTER REGEX(STR(?a), '1')")}};
  assert_ok(parallel_for(THREADS, TASKS, run_task, &shared));
  for (size_t i = 0; i < TASKS; i++) {
    assert_true(shared.results[i] > 0 && shared.results[i] == shared.results[0]);
  }
  rdfcard_query_free(shared.queries[0]);
  rdfcard_query_free(shared.queries[1]);
}

TEST(threads_get_the_same_results) {
  Graph *graph = random_graph(2, 200, 2, 0, 2000);
  Summary *summary = summarize(graph, (rdfcard_build_options){.edges = 300, .threads = THREADS});
  rdfcard_source *source = NULL;
  expect_agreement(summary, NULL);
  assert_ok(rdfcard_source_from_graph(summary, graph, &source, &last_error));
  expect_agreement(summary, source);
  rdfcard_source_free(source);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(threads_get_the_same_results)};
  return RUN_TESTS(tests);
}
