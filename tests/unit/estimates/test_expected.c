#include "tests/support/support.h"

#define EXPECTED(...) ((rdfcard_estimate_options){.mode = RDFCARD_MODE_EXPECTED, __VA_ARGS__})

/* Figure 1 and Section 4.1 of the SumRDF paper, which misprints 17/6 as 3.33. */
TEST(the_papers_examples) {
  Graph *graph = graph_of(":e1 :manages :e2, :e3 . :e2 :manages :e4 ; :owns :c1 ."
                          ":e3 :owns :c3 . :e4 :owns :c2, :c4 .");
  Summary *summary = summarize_by_groups(graph, "e1 e2|c1 c2|e3 e4|c3 c4");
  static const char *const cases[][2] = {{":e1 :manages :e3 . :e3 :owns :c3", "1/4"},
                                         {"?x :manages ?y . ?y :owns ?z", "7/2"},
                                         {":e3 :owns ?x, ?y", "17/6"},
                                         {"?x :owns ?y . ?x :owns ?y", "4"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    assert_string_equal(
        estimate_with(summary, cases[i][0], EXPECTED(.exact = true)).exact_expectation,
        cases[i][1]);
  }
  const rdfcard_estimate unknown =
      estimate_with(summary, "?x :ownz ?y", EXPECTED(.exact = true, .variance = true));
  assert_true(unknown.proved_empty && unknown.estimate == 0);
  assert_string_equal(unknown.unknown_term, "<http://example.org/ownz>");
  assert_string_equal(unknown.exact_variance, "0");
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

static void write_clique(unsigned size, Buffer *patterns) {
  for (unsigned a = 0; a < size; a++) {
    for (unsigned b = 0; b < a; b++) {
      buffer_printf(patterns, "?v%u :p%u ?v%u . ", a, (a + b) % 2, b);
    }
  }
}

TEST(with_a_bucket_for_each_term_the_expectation_is_the_count) {
  Graph *graph = random_graph(1, 25, 2, 0, 400);
  Summary *summary = summarize_by_groups(graph, "");
  Random random = random_seeded(4);
  Buffer patterns = {0};
  for (unsigned trial = 0; trial < 200; trial++) {
    random_patterns(&random, 25, 2, 5, trial < 2 ? 0 : 1 + trial % 7, &patterns);
    write_clique(trial < 2 ? 4 + trial : 0, &patterns);
    const char *text = buffer_string(&patterns);
    const rdfcard_estimate result = estimate_with(summary, text, EXPECTED(.variance = true));
    assert_close(result.estimate, count_of(graph, text), 1e-12);
    assert_true(result.variance == 0 && !result.approximate && !result.variance_approximate);
  }
  buffer_free(&patterns);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

TEST(doubles_stay_accurate_in_large_buckets) {
  static const char *const queries[] = {"?x :p0 ?y . ?y :p1 ?z", "?x :p0 ?a, ?b, ?c",
                                        ":n1 :p0 ?y . ?z :p0 ?y", "?x :p0 ?y . ?y :p0 ?x"};
  Graph *graph = random_graph(2, 150000, 2, 0, 200000);
  Summary *summary = summarize(graph, (rdfcard_build_options){.method = "typed", .edges = 6});
  for (size_t i = 0; i < COUNT_OF(queries); i++) {
    const rdfcard_estimate real = estimate_with(summary, queries[i], EXPECTED(.variance = true));
    const rdfcard_estimate exact =
        estimate_with(summary, queries[i], EXPECTED(.variance = true, .exact = true));
    assert_true(exact.variance > 0);
    assert_close(real.estimate, exact.estimate, 1e-12);
    assert_close(real.variance, exact.variance, 1e-9);
  }
  assert_true(estimate_with(summary, "?s ?p ?o", EXPECTED(.variance = true)).variance == 0);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

TEST(a_star_of_twelve_like_arms_is_exact) {
  /* Two subjects share two triples over two objects: degrees are 1 and 1 in four worlds of six, and
   * 2 and 0 in the others. */
  Graph *graph = graph_of(":a :p :x . :b :p :y .");
  Summary *summary = summarize_by_groups(graph, "a b|x y");
  const char *star = "?s :p ?a, ?b, ?c, ?d, ?e, ?f, ?g, ?h, ?i, ?j, ?k, ?l";
  assert_string_equal(estimate_with(summary, star, EXPECTED(.exact = true)).exact_expectation,
                      "4100/3");
  assert_close(estimate_with(summary, star, EXPECTED()).estimate, 4100. / 3, 1e-9);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

TEST(a_work_limit_gives_a_flagged_approximation) {
  Graph *graph = random_graph(3, 300, 2, 0, 6000);
  Summary *summary = summarize(graph, (rdfcard_build_options){.method = "typed", .edges = 800});
  const char *cycle = "?a :p0 ?b . ?b :p0 ?c . ?c :p0 ?d . ?d :p1 ?a";
  const rdfcard_estimate full = estimate_with(summary, cycle, EXPECTED());
  assert_false(full.approximate);
  for (uint64_t limit = 1; limit < full.work / 2; limit *= 4) {
    const rdfcard_estimate_options options =
        EXPECTED(.work_limit = limit, .variance = true, .variance_work_limit = limit);
    const rdfcard_estimate cut = estimate_with(summary, cycle, options);
    assert_true(cut.approximate && cut.variance_approximate && cut.variance > 0);
    assert_true(rdfcard_qerror(cut.estimate, full.estimate) < 1.5);
    assert_true(estimate_with(summary, cycle, options).estimate == cut.estimate);
  }
  assert_null(
      estimate_with(summary, cycle, EXPECTED(.work_limit = 99, .exact = true)).exact_expectation);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

TEST(monstrous_queries_end_within_the_limit) {
  Graph *graph = random_graph(3, 300, 2, 0, 6000);
  Summary *summary = summarize(graph, (rdfcard_build_options){.method = "typed", .edges = 800});
  for (int kind = 0; kind < 4; kind++) {
    Buffer patterns = {0};
    write_clique(kind == 0 ? 30 : 0, &patterns);
    for (int i = 0; kind && i < 1000; i++) {
      buffer_printf(&patterns, kind == 3 ? "?v%d ?p ?v%d . " : "?v%d :p0 ?v%d . ",
                    kind == 1 ? 0 : i, i + 1);
    }
    const rdfcard_estimate result =
        estimate_with(summary, buffer_string(&patterns),
                      EXPECTED(.work_limit = 1e7, .variance = true, .variance_work_limit = 1e7));
    assert_true(result.approximate && result.estimate >= 0 && isfinite(result.estimate));
    assert_true(isfinite(result.variance));
    assert_in_range(result.work, 1, 50000000);
    buffer_free(&patterns);
  }
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

TEST(bounds_follow_theorem_3_5) {
  assert_close(rdfcard_bound_probability(100, 400, 2), 0.16, 1e-12);
  assert_close(rdfcard_bound_probability(4, 324, 10), 0.25, 1e-12);
  assert_close(rdfcard_bound_probability(0.5, 1, 10.5), 0.01, 1e-12);
  assert_close(rdfcard_bound_probability(100, 1e9, 2), 1, 0);
  assert_close(rdfcard_bound_qerror(100, 400, 0.84), 2, 1e-12);
  assert_close(rdfcard_bound_qerror(4, 324, 0.75), 10, 1e-12);
  assert_close(rdfcard_bound_qerror(0.5, 1, 0.99), 10.5, 1e-12);
  assert_close(rdfcard_bound_qerror(7, 0, 0.99), 1, 0);
  assert_true(isnan(rdfcard_bound_qerror(7, 1, 1)));
  assert_close(rdfcard_qerror(0.01, 5), 5, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_papers_examples),
      cmocka_unit_test(with_a_bucket_for_each_term_the_expectation_is_the_count),
      cmocka_unit_test(doubles_stay_accurate_in_large_buckets),
      cmocka_unit_test(a_star_of_twelve_like_arms_is_exact),
      cmocka_unit_test(a_work_limit_gives_a_flagged_approximation),
      cmocka_unit_test(monstrous_queries_end_within_the_limit),
      cmocka_unit_test(bounds_follow_theorem_3_5),
  };
  return RUN_TESTS(tests);
}
