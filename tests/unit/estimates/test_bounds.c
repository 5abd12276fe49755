#include "tests/support/support.h"

#include "rdfcard-plan.h"

enum {
  NODES = 10,
  PREDICATES = 4
};

/* The smallest budgets pool predicates and classes. */
static Summary *some_summary(const Graph *graph, uint64_t trial) {
  static const char *const methods[] = {"split", "typed", "split", "weak", "typed-strong"};
  const uint64_t method = trial % COUNT_OF(methods);
  return summarize(graph,
                   (rdfcard_build_options){.method = methods[method],
                                           .edges = method < 3 ? 1 + trial * trial / 12 : 0});
}

TEST(no_pattern_has_more_answers_than_its_bound) {
  Random random = random_seeded(3);
  Buffer patterns = {0};
  unsigned met = 0;
  for (uint64_t trial = 0; trial < 30; trial++) {
    Graph *graph =
        random_graph(trial, NODES, PREDICATES, (unsigned)trial % 3, 10 + 5 * (unsigned)trial);
    Summary *summary = some_summary(graph, trial);
    for (unsigned i = 0; i < 200; i++) {
      random_patterns(&random, NODES, PREDICATES, 2 + i % 5, 1 + i % 6, &patterns);
      const char *text = buffer_string(&patterns);
      const double count = count_of(graph, text);
      const rdfcard_estimate result = estimate_with(summary, text, (rdfcard_estimate_options){0});
      REQUIRE(count <= result.at_most && result.high <= result.at_most &&
                  result.low <= result.estimate && result.estimate <= result.high &&
                  isfinite(result.at_most),
              "%s: %g answers, at most %g", text, count, result.at_most);
      met += count > 1 && count == result.at_most;
    }
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
  assert_true(met > 200);
  buffer_free(&patterns);
}

static double bound_for_a_value(const Summary *summary, const Query *query, double *planned) {
  rdfcard_estimator *estimator = NULL;
  rdfcard_planner *planner = NULL;
  rdfcard_cardinality rows = RDFCARD_INIT(rdfcard_cardinality);
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  const uint64_t all = ((uint64_t)1 << rdfcard_query_pattern_count(query)) - 1;
  const uint64_t bound = (uint64_t)1 << rdfcard_query_find_variable(query, "x", 1);
  const rdfcard_plan_options options = {
      .size = sizeof options, .quantile = 1, .bound_variables = &bound};
  assert_ok(rdfcard_estimator_new(summary, &estimator, &last_error));
  assert_ok(rdfcard_planner_new(estimator, query, NULL, &planner, &last_error));
  assert_ok(rdfcard_planner_cardinality(planner, &all, &bound, &rows, &last_error));
  assert_ok(rdfcard_planner_best(planner, &options, &plan, &last_error));
  assert_true(rows.rows <= rows.at_most && rows.high <= rows.at_most);
  *planned = plan.rows[plan.step_count - 1];
  rdfcard_planner_free(planner);
  rdfcard_estimator_free(estimator);
  return rows.at_most;
}

TEST(a_planners_bound_holds_for_every_value_of_a_bound_variable) {
  static const char *const shapes[] = {"%1$s :p0 ?a . ?a :p1 ?b",
                                       "?a :p0 %1$s . ?b :p1 %1$s . ?b ?p ?c",
                                       "%1$s :p0 ?a . ?a :p1 ?b . ?b :p2 %1$s", "%1$s ?p %1$s"};
  unsigned narrowed = 0;
  for (uint64_t trial = 0; trial < 40; trial++) {
    Graph *graph = random_graph(trial, NODES, PREDICATES, 0, 90);
    Summary *summary = some_summary(graph, trial / 2);
    const char *shape = shapes[trial % COUNT_OF(shapes)];
    char text[200];
    char name[16];
    double planned = 0;
    (void)snprintf(text, sizeof text, shape, "?x");
    Query *query = query_of(text);
    const double bound = bound_for_a_value(summary, query, &planned);
    assert_close(planned, bound, 1e-9);
    narrowed += bound < estimate_with(summary, text, (rdfcard_estimate_options){0}).at_most;
    for (unsigned node = 0; node < NODES; node++) {
      (void)snprintf(name, sizeof name, ":n%u", node);
      (void)snprintf(text, sizeof text, shape, name);
      REQUIRE(count_of(graph, text) <= bound, "%s: more than %g", text, bound);
    }
    rdfcard_query_free(query);
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
  assert_true(narrowed > 20);
}

TEST(a_count_beyond_a_double_is_bounded_from_above) {
  Buffer text = {0};
  for (unsigned i = 0; i < 999; i++) {
    buffer_printf(&text, ":hub :p :n%u . ", i);
  }
  Graph *graph = graph_of(buffer_string(&text));
  Summary *summary = summarize(graph, (rdfcard_build_options){0});
  buffer_clear(&text);
  for (unsigned i = 1; i <= 120; i++) {
    buffer_printf(&text, "?s :p ?o%u . ", i);
    const double bound =
        estimate_with(summary, buffer_string(&text), (rdfcard_estimate_options){0}).at_most;
    REQUIRE(bound >= powl(999, i) && (i > 102 || bound < 1.001L * powl(999, i)), "%u: %g", i,
            bound);
  }
  buffer_free(&text);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_pattern_has_more_answers_than_its_bound),
      cmocka_unit_test(a_planners_bound_holds_for_every_value_of_a_bound_variable),
      cmocka_unit_test(a_count_beyond_a_double_is_bounded_from_above),
  };
  return RUN_TESTS(tests);
}
