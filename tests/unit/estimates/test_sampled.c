#include "tests/support/store.h"

enum {
  SOURCE_KINDS = 2
};

typedef struct {
  Graph *graph;
  Summary *summary;
  TripleStore store;
  rdfcard_source *sources[SOURCE_KINDS];
} Fixture;

static void set_up(Fixture *fixture, Graph *graph, const Graph *summarized, uint64_t edges) {
  *fixture = (Fixture){graph, summarize(summarized, (rdfcard_build_options){.edges = edges}),
                       triple_store_of(graph), .sources = {NULL}};
  assert_ok(rdfcard_source_from_graph(fixture->summary, graph, fixture->sources, &last_error));
  fixture->sources[1] = triple_store_lend(&fixture->store, fixture->summary, graph == summarized);
}

static void tear_down(Fixture *fixture) {
  rdfcard_source_free(fixture->sources[0]);
  rdfcard_source_free(fixture->sources[1]);
  triple_store_free(&fixture->store);
  rdfcard_summary_close(fixture->summary);
  rdfcard_graph_close(fixture->graph);
}

static rdfcard_estimate sample(const Fixture *fixture, size_t kind, const char *patterns,
                               uint64_t seed, uint64_t work_limit) {
  return estimate_from(fixture->summary, fixture->sources[kind], patterns,
                       (rdfcard_estimate_options){.seed = seed, .work_limit = work_limit});
}

TEST(small_searches_are_counted_even_with_a_summary_of_other_data) {
  Random random = random_seeded(1);
  Buffer patterns = {0};
  unsigned counted = 0;
  for (uint64_t trial = 0; trial < 24; trial++) {
    Graph *other = random_graph(trial + 100, 9, 2, 0, 15);
    Graph *graph = random_graph(trial, 12, 3, 0, 50);
    Fixture fixture;
    set_up(&fixture, graph, trial % 2 ? other : graph, 4 + trial);
    for (unsigned i = 0; i < 200; i++) {
      random_patterns(&random, 12, 3, 4, 1 + i % 5, &patterns);
      const char *text = buffer_string(&patterns);
      const double count = count_of(graph, text);
      const rdfcard_estimate result = sample(&fixture, i % SOURCE_KINDS, text, i, 0);
      REQUIRE(!result.counted || result.estimate == count, "%s: %g, not %g", text, result.estimate,
              count);
      REQUIRE((result.estimate == 0) == result.proved_empty && result.low <= result.estimate &&
                  result.estimate <= result.high && result.mode == RDFCARD_MODE_SAMPLED,
              "%s", text);
      counted += result.counted;
    }
    tear_down(&fixture);
    rdfcard_graph_close(other);
  }
  assert_in_range(counted, 24 * 180, 24 * 200);
  buffer_free(&patterns);
}

TEST(samples_centre_on_the_truth_and_intervals_hold_it) {
  static const char *const queries[] = {
      "?a :p0 ?b . ?c :p1 ?b . ?c :p2 ?d . ?d :p0 ?e", "?a :p0 ?b . ?b :p1 ?c . ?a :p2 ?c",
      "?a ?p ?b . ?b ?p ?c . ?c a :c0", "?a :p0 ?b . ?b :p1 ?c . ?d :p2 ?e . ?e :p2 ?f"};
  enum {
    SEEDS = 100
  };
  Graph *graph = random_graph(2, 3000, 3, 4, 120000);
  Fixture fixture;
  set_up(&fixture, graph, graph, 300);
  for (size_t i = 0; i < COUNT_OF(queries) * SOURCE_KINDS; i++) {
    const char *text = queries[i / SOURCE_KINDS];
    const double count = count_of(graph, text);
    double sum = 0;
    unsigned covered = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
      const rdfcard_estimate result = sample(&fixture, i % SOURCE_KINDS, text, seed, 0);
      assert_false(result.counted);
      sum += result.estimate;
      covered += result.low <= count && count <= result.high;
    }
    assert_close(sum / SEEDS, count, 0.06);
    REQUIRE(covered >= 80, "%s: %u intervals held", text, covered);
    const double first = sample(&fixture, i % SOURCE_KINDS, text, 1, 0).estimate;
    assert_true(first == sample(&fixture, i % SOURCE_KINDS, text, 1, 0).estimate);
    assert_true(first != sample(&fixture, i % SOURCE_KINDS, text, 2, 0).estimate);
  }
  tear_down(&fixture);
}

static Graph *long_ring_with(const char *extra) {
  Buffer text = {0};
  for (int i = 0; i < 30000; i++) {
    buffer_printf(&text, ":n%d :p :n%d .\n", i, (i + 1) % 30000);
  }
  buffer_printf(&text, "%s", extra);
  Graph *graph = graph_of(buffer_string(&text));
  buffer_free(&text);
  return graph;
}

TEST(no_hit_is_not_a_proof) {
  const char *triangle = "?a :p ?b . ?b :p ?c . ?c :p ?a";
  for (int has_one = 0; has_one < 2; has_one++) {
    Graph *graph = long_ring_with(has_one ? ":x :p :y . :y :p :z . :z :p :x ." : "");
    Fixture fixture;
    set_up(&fixture, graph, graph, 1);
    for (size_t kind = 0; kind < SOURCE_KINDS; kind++) {
      const rdfcard_estimate hurried = sample(&fixture, kind, triangle, 0, 100000);
      assert_true(hurried.estimate >= 1 && hurried.low == 0 && hurried.high >= 3);
      assert_true(hurried.approximate && !hurried.proved_empty && !hurried.counted);
      assert_in_range(hurried.work, 1, 200000);
      const rdfcard_estimate thorough = sample(&fixture, kind, triangle, 0, 1000000000);
      assert_true(thorough.counted && thorough.estimate == 3 * has_one);
    }
    tear_down(&fixture);
  }
}

TEST(the_summary_leads_samples_to_the_rare_answers) {
  Buffer text = {0};
  for (int i = 0; i < 40000; i++) {
    buffer_printf(&text, ":a%d :p :b%d . :c%d :q :d%d . :b%d :r :c%d .\n", i, i, i, i, i,
                  i % 400 ? i + 40000 : i);
  }
  Graph *graph = graph_of(buffer_string(&text));
  Fixture fixture;
  set_up(&fixture, graph, graph, 100);
  const rdfcard_estimate result = sample(&fixture, 0, "?a :p ?b . ?b :r ?c . ?c :q ?d", 0, 100000);
  assert_close(result.estimate, 100, 0.01);
  tear_down(&fixture);
  buffer_free(&text);
}

TEST(a_failing_callback_ends_the_estimate_and_no_more) {
  Graph *graph = random_graph(3, 12, 2, 0, 40);
  Fixture fixture;
  set_up(&fixture, graph, graph, 10);
  const char *text = "?a :p0 ?b . ?b :p1 ?c . ?c ?p ?d . ?d :p0 ?a";
  Query *query = query_of(text);
  rdfcard_estimator *estimator = NULL;
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  assert_ok(rdfcard_estimator_new(fixture.summary, &estimator, &last_error));
  const rdfcard_estimate_options sampled = {.size = sizeof sampled, .mode = RDFCARD_MODE_SAMPLED};
  assert_int_equal(rdfcard_estimator_run(estimator, query, &sampled, &result, NULL),
                   RDFCARD_ERR_ARGUMENT);
  assert_ok(rdfcard_estimator_set_source(estimator, fixture.sources[1], &last_error));
  long calls = 0;
  for (;; calls++) {
    fixture.store.calls_left = calls;
    const rdfcard_status status =
        rdfcard_estimator_run(estimator, query, NULL, &result, &last_error);
    if (status == RDFCARD_OK) {
      break;
    }
    assert_int_equal(status, RDFCARD_ERR_IO);
    assert_contains(last_error.message, "the source's ");
  }
  assert_true(calls > 20 && result.estimate == count_of(graph, text));
  rdfcard_estimator_free(estimator);
  rdfcard_query_free(query);
  tear_down(&fixture);
}

TEST(huge_queries_end_within_the_limit) {
  Graph *graph = random_graph(4, 300, 2, 0, 9000);
  Fixture fixture;
  set_up(&fixture, graph, graph, 500);
  Buffer text = {0};
  for (int shape = 0; shape < 3; shape++) {
    buffer_clear(&text);
    for (int i = 1; i <= QUERY_MOST_PATTERNS; i++) {
      buffer_printf(&text, "?v%d :p%d ?v%d . ", shape ? i - 1 : 0, i % 2,
                    shape == 2 ? i % 1000 : i);
    }
    const rdfcard_estimate result = sample(&fixture, 0, buffer_string(&text), 0, 0);
    REQUIRE(isfinite(result.high) && result.estimate > 1e100 && !result.counted, "shape %d: %g",
            shape, result.estimate);
    assert_in_range(result.work, 1, 100 * 1000 * 1000);
  }
  buffer_free(&text);
  tear_down(&fixture);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(small_searches_are_counted_even_with_a_summary_of_other_data),
      cmocka_unit_test(samples_centre_on_the_truth_and_intervals_hold_it),
      cmocka_unit_test(no_hit_is_not_a_proof),
      cmocka_unit_test(the_summary_leads_samples_to_the_rare_answers),
      cmocka_unit_test(a_failing_callback_ends_the_estimate_and_no_more),
      cmocka_unit_test(huge_queries_end_within_the_limit),
  };
  return RUN_TESTS(tests);
}
