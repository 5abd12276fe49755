#include "tests/support/support.h"

static rdfcard_estimate refine(const Summary *summary, const char *patterns) {
  return estimate_with(summary, patterns, (rdfcard_estimate_options){.explain = true});
}

static double expect(const Summary *summary, const char *patterns) {
  return estimate_with(summary, patterns, (rdfcard_estimate_options){.mode = RDFCARD_MODE_EXPECTED})
      .estimate;
}

/* The statistics must be what makes it right, so all resources share one bucket. */
static void check_corrected(Buffer *turtle, const char *patterns, double tolerance) {
  Graph *graph = graph_of(buffer_string(turtle));
  Buffer map = {0};
  for (uint32_t term = 0; term < graph->term_count; term++) {
    if (graph_predicate_rank(graph, term) == NONE) {
      buffer_printf(&map, "%.*s\tall\n", TEXT_EXCERPT(graph_term(graph, term)));
    }
  }
  write_file("map.tsv", buffer_text(&map));
  Summary *summary = summarize(graph, (rdfcard_build_options){.bucket_map = "map.tsv"});
  const double count = count_of(graph, patterns);
  const rdfcard_estimate result = refine(summary, patterns);
  REQUIRE(rdfcard_qerror(result.estimate, count) <= 1 + tolerance, "%g, not %g\n%s",
          result.estimate, count, result.explanation);
  assert_true(result.low <= count && count <= result.high);
  REQUIRE(rdfcard_qerror(expect(summary, patterns), count) > 1.5, "%s needs no correction",
          patterns);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  buffer_free(&map);
}

TEST(self_joins_follow_the_degrees) {
  Buffer text = {0};
  for (int i = 0; i < 500; i++) {
    buffer_printf(&text, ":n%d :one :n%d ; :skewed :n%d .\n", i, (i * 7 + 1) % 500,
                  i % 5 ? 0 : i + 1);
  }
  check_corrected(&text, "?x :one ?a, ?b", 1e-6);
  check_corrected(&text, "?x :one ?a . ?y :one ?a . ?y :one ?b . ?x :one ?c", 0.01);
  check_corrected(&text, "?a :skewed ?x . ?b :skewed ?x", 0.01);
  check_corrected(&text, "?a :skewed ?x . ?b :skewed ?x . ?c :skewed ?x . ?d :skewed ?x", 0.05);
  check_corrected(&text, "?a :skewed :n0", 1e-6);
  check_corrected(&text, "?a ?p :n0", 1e-6);
  buffer_free(&text);
}

TEST(labels_that_go_together_or_never_meet) {
  Buffer text = {0};
  for (int i = 0; i < 600; i++) {
    buffer_printf(&text, i % 6 ? ":n%d :common :m%d .\n" : ":n%d :rare :m%d ; :also :k .\n", i, i);
  }
  check_corrected(&text, "?x :rare ?a ; :also ?b", 0.05);
  check_corrected(&text, "?x :rare ?a ; :common ?b", 0);
  buffer_free(&text);
}

TEST(inverse_and_symmetric_predicates_fold) {
  Buffer text = {0};
  for (int i = 0; i < 400; i++) {
    const int other = (i * 13 + 5) % 400;
    buffer_printf(&text, ":n%d :child :n%d . :n%d :parent :n%d .\n", i, other, other, i);
    buffer_printf(&text, ":n%d :spouse :n%d .\n", i, i ^ 1);
  }
  check_corrected(&text, "?a :child ?b . ?b :parent ?a", 0.01);
  check_corrected(&text, "?a :spouse ?b . ?b :spouse ?c . ?c :spouse ?d . ?d :spouse ?a", 0.02);
  buffer_free(&text);
}

TEST(cycles_close_as_often_as_in_the_graph) {
  Random random = random_seeded(1);
  Buffer text = {0};
  for (unsigned i = 0; i < 9000; i++) {
    const unsigned node = (unsigned)random_below(&random, 2000);
    const unsigned other = node / 10 * 10 + (node + 1 + (unsigned)random_below(&random, 9)) % 10;
    buffer_printf(&text, ":n%u :p%u :n%u .\n", node, i % 3, other);
  }
  check_corrected(&text, "?a :p0 ?b . ?b :p1 ?c . ?a :p2 ?c", 0.15);
  check_corrected(&text, "?a :p0 ?b . ?b :p0 ?c . ?c :p0 ?a", 0.15);
  check_corrected(&text, "?a :p0 ?b . ?c :p0 ?b . ?c :p1 ?d . ?d :p2 ?e . ?e :p1 ?a . ?a :p2 ?t",
                  0.3);
  buffer_free(&text);
}

TEST(only_empty_queries_get_zero_and_a_bucket_for_each_term_is_exact) {
  Random random = random_seeded(2);
  Buffer patterns = {0};
  unsigned proofs = 0;
  for (uint64_t trial = 0; trial < 30; trial++) {
    Graph *graph = random_graph(trial, 12, 3, 0, 45);
    const bool is_identity = trial % 3 == 0;
    Summary *summary = is_identity ? summarize_by_groups(graph, "")
                                   : summarize(graph, (rdfcard_build_options){.edges = trial});
    for (unsigned i = 0; i < 200; i++) {
      random_patterns(&random, 12, 3, 4, 1 + i % 5, &patterns);
      const char *text = buffer_string(&patterns);
      const double count = count_of(graph, text);
      const rdfcard_estimate result = refine(summary, text);
      REQUIRE(result.proved_empty ? count == 0 && result.estimate == 0 : result.estimate >= 1, "%s",
              text);
      REQUIRE(result.low <= result.estimate && result.estimate <= result.high, "%s", text);
      REQUIRE(!is_identity || strstr(text, "?r") || fabs(result.estimate - count) <= 0.02 * count,
              "%s: %g, not %g", text, result.estimate, count);
      proofs += result.proved_empty;
    }
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
  assert_true(proofs > 1000);
  buffer_free(&patterns);
}

TEST(the_explanation_names_patterns_and_cases) {
  Graph *graph = graph_of(":a :p :x, :y ; :q :z . :b :p :x ; :q :w . :c :p :y .");
  Summary *summary = summarize_by_groups(graph, "a b c|x y|z w");
  const rdfcard_estimate result = refine(summary, ":a :p ?o . ?other :p ?o ; :q ?v");
  assert_contains(result.explanation, "2  <http://example.org/a> <http://example.org/p> ?o  (the");
  assert_contains(result.explanation, "where ?other = <http://example.org/a>");
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

TEST(huge_queries_end_within_the_limit) {
  Graph *graph = random_graph(4, 300, 2, 0, 9000);
  Summary *summary = summarize(graph, (rdfcard_build_options){.edges = 5000});
  Buffer text = {0};
  for (int shape = 0; shape < 3; shape++) {
    buffer_clear(&text);
    for (int i = 1; i <= QUERY_MOST_PATTERNS; i++) {
      const int pairs[][2] = {{0, i}, {i - 1, i % 1000}, {i % 37, i % 41}};
      buffer_printf(&text, "?v%d :p%d ?v%d . ", pairs[shape][0], i % 2, pairs[shape][1]);
    }
    const rdfcard_estimate result =
        estimate_with(summary, buffer_string(&text), (rdfcard_estimate_options){0});
    assert_true(isfinite(result.high) && result.estimate >= (shape < 2 ? 1e100 : 0));
    assert_in_range(result.work, 1, 200 * 1000 * 1000);
  }
  buffer_free(&text);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(self_joins_follow_the_degrees),
      cmocka_unit_test(labels_that_go_together_or_never_meet),
      cmocka_unit_test(inverse_and_symmetric_predicates_fold),
      cmocka_unit_test(cycles_close_as_often_as_in_the_graph),
      cmocka_unit_test(only_empty_queries_get_zero_and_a_bucket_for_each_term_is_exact),
      cmocka_unit_test(the_explanation_names_patterns_and_cases),
      cmocka_unit_test(huge_queries_end_within_the_limit),
  };
  return RUN_TESTS(tests);
}
