/* Named graphs through the C API: an engine's own quads, and queries built from terms. */
#include "rdfcard-plan.h"
#include "tests/support/store.h"

enum {
  PAPERS = 60,
  READINGS = 5
};

typedef struct {
  Graph *graph;
  Summary *summary;
  TripleStore store;
  rdfcard_source *source;
} Fixture;

/* Each paper is a graph, with a claim of its own and readings of one shared sensor. */
static void set_up(Fixture *fixture) {
  Buffer trig = {0};
  buffer_printf(&trig, "@prefix : <http://example.org/> .\n");
  for (int paper = 0; paper < PAPERS; paper++) {
    buffer_printf(&trig, ":g%d :by :u%d . :g%d { :c%d :about :t%d ; :score %d . :all a :Set .\n",
                  paper, paper % 4, paper, paper, paper % 3, paper);
    for (int i = 0; i < READINGS; i++) {
      buffer_printf(&trig, ":sensor :reads %d .\n", paper * READINGS + i);
    }
    buffer_printf(&trig, "}\n");
  }
  write_file("papers.trig", buffer_text(&trig));
  buffer_free(&trig);
  fixture->graph = load_file("papers.trig");
  fixture->summary = summarize(fixture->graph, (rdfcard_build_options){.edges = 40});
  fixture->store = triple_store_of(fixture->graph);
  fixture->source = triple_store_lend(&fixture->store, fixture->summary, true);
}

static void tear_down(Fixture *fixture) {
  rdfcard_source_free(fixture->source);
  triple_store_free(&fixture->store);
  rdfcard_summary_close(fixture->summary);
  rdfcard_graph_close(fixture->graph);
}

TEST(an_engine_lends_its_quads) {
  static const struct {
    const char *patterns;
    int answers;
  } CASES[] = {{"GRAPH ?g { ?s a :Set }", PAPERS},
               {"?s a :Set", 1},
               {"GRAPH :g7 { ?s ?p ?o }", 3 + READINGS},
               {"GRAPH ?g {}", PAPERS},
               {"GRAPH :u1 { ?s ?p ?o }", 0},
               {"?g :by :u1 GRAPH ?g { :sensor :reads ?v }", PAPERS / 4 * READINGS},
               {"GRAPH ?g { ?c :about :t1 OPTIONAL { ?c :score ?n } }", PAPERS / 3}};
  Fixture fixture;
  set_up(&fixture);
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    const rdfcard_estimate result = estimate_from(fixture.summary, fixture.source,
                                                  CASES[i].patterns, (rdfcard_estimate_options){0});
    REQUIRE(result.estimate == CASES[i].answers, "%s: %g", CASES[i].patterns, result.estimate);
  }
  tear_down(&fixture);
}

TEST(a_subject_in_every_graph_does_not_dilute_the_others) {
  Fixture fixture;
  set_up(&fixture);
  assert_close(estimate_with(fixture.summary, "GRAPH ?g { ?c ?p ?o ; :about ?t }",
                             (rdfcard_estimate_options){0})
                   .estimate,
               2 * PAPERS, 0.1);
  tear_down(&fixture);
}

static rdfcard_term term_of(const char *text) {
  const bool is_variable = text[0] == '?';
  return (rdfcard_term){is_variable ? RDFCARD_TERM_VARIABLE : RDFCARD_TERM_IRI, text + is_variable,
                        strlen(text) - is_variable, NULL, NULL};
}

/* The readings in the graphs of one author. */
static Query *build_readings(void) {
  const rdfcard_term graph = term_of("?g");
  const rdfcard_term by[] = {term_of("http://example.org/by"), term_of("http://example.org/u1")};
  const rdfcard_term reading[] = {term_of("?s"), term_of("http://example.org/reads"),
                                  term_of("?v")};
  Query *query = NULL;
  assert_ok(rdfcard_query_new(&query, &last_error));
  assert_ok(rdfcard_query_add_quad(query, reading, reading + 1, reading + 2, &graph, &last_error));
  assert_ok(rdfcard_query_add_quad(query, &graph, by, by + 1, NULL, &last_error));
  return query;
}

TEST(built_quads_are_counted_and_planned) {
  Fixture fixture;
  set_up(&fixture);
  Query *query = build_readings();
  const int answers = PAPERS / 4 * READINGS;
  assert_int_equal(rdfcard_query_variable_count(query), 3);
  char *digits = NULL;
  assert_ok(rdfcard_graph_count(fixture.graph, query, 0, &digits, &last_error));
  assert_close(strtod(digits, NULL), answers, 0);
  rdfcard_string_free(digits);
  rdfcard_estimator *estimator = NULL;
  assert_ok(rdfcard_estimator_new(fixture.summary, &estimator, &last_error));
  for (int sampled = 0; sampled < 2; sampled++) {
    assert_ok(
        rdfcard_estimator_set_source(estimator, sampled ? fixture.source : NULL, &last_error));
    rdfcard_planner *planner = NULL;
    assert_ok(rdfcard_planner_new(estimator, query, NULL, &planner, &last_error));
    const double rows[] = {PAPERS * READINGS, PAPERS / 4.0, answers};
    for (uint64_t set = 1; set < 4; set++) {
      rdfcard_cardinality result = {.size = sizeof result};
      assert_ok(rdfcard_planner_cardinality(planner, &set, NULL, &result, &last_error));
      assert_close(result.rows, rows[set - 1], 0.1);
    }
    const uint64_t first = 1;
    const uint64_t bound = (uint64_t)1 << rdfcard_query_find_variable(query, "g", 1);
    rdfcard_cardinality in_one = {.size = sizeof in_one};
    assert_ok(rdfcard_planner_cardinality(planner, &first, &bound, &in_one, &last_error));
    assert_close(in_one.rows, READINGS, 0.1);
    rdfcard_planner_free(planner);
  }
  rdfcard_estimate result = {.size = sizeof result};
  const rdfcard_estimate_options expected = {sizeof expected, .mode = RDFCARD_MODE_EXPECTED};
  assert_int_equal(rdfcard_estimator_run(estimator, query, &expected, &result, &last_error),
                   RDFCARD_ERR_UNSUPPORTED);
  rdfcard_estimator_free(estimator);
  rdfcard_query_free(query);
  tear_down(&fixture);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_engine_lends_its_quads),
      cmocka_unit_test(a_subject_in_every_graph_does_not_dilute_the_others),
      cmocka_unit_test(built_quads_are_counted_and_planned),
  };
  return RUN_TESTS(tests);
}
