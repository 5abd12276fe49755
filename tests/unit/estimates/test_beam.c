/* Large patterns and inequalities, on an index and through callbacks. */
#include "tests/support/store.h"

typedef struct {
  Graph *graph;
  Summary *summary;
  TripleStore store;
  rdfcard_source *sources[2];
} Fixture;

static void set_up(Fixture *fixture, Graph *graph, uint64_t edges) {
  *fixture = (Fixture){graph, summarize(graph, (rdfcard_build_options){.edges = edges}),
                       triple_store_of(graph), .sources = {NULL}};
  assert_ok(rdfcard_source_from_graph(fixture->summary, graph, fixture->sources, &last_error));
  fixture->sources[1] = triple_store_lend(&fixture->store, fixture->summary, true);
}

static void tear_down(Fixture *fixture) {
  rdfcard_source_free(fixture->sources[0]);
  rdfcard_source_free(fixture->sources[1]);
  triple_store_free(&fixture->store);
  rdfcard_summary_close(fixture->summary);
  rdfcard_graph_close(fixture->graph);
}

static rdfcard_estimate sample(const Fixture *fixture, uint64_t seed, const char *patterns,
                               uint64_t work_limit) {
  return estimate_from(fixture->summary, fixture->sources[seed % 2], patterns,
                       (rdfcard_estimate_options){.seed = seed, .work_limit = work_limit});
}

/* A tree on the variables, more edges that close cycles, and at times a constant. */
static void add_pattern(Random *random, unsigned variables, unsigned closings, Buffer *text) {
  buffer_clear(text);
  for (unsigned i = 1; i < variables + closings; i++) {
    unsigned ends[] = {i < variables ? i : (unsigned)random_below(random, variables),
                       (unsigned)random_below(random, MIN(i, variables))};
    const uint64_t turn = random_below(random, 2);
    buffer_printf(text, "?v%u :p%u ?v%u . ", ends[turn], (unsigned)random_below(random, 2),
                  ends[!turn]);
  }
  if (random_below(random, 2)) {
    buffer_printf(text, "?v1 :p0 :n%u . ", (unsigned)random_below(random, 4));
  }
}

TEST(large_patterns_that_are_counted_are_counted_right) {
  Random random = random_seeded(1);
  Buffer text = {0};
  unsigned with_answers = 0;
  for (uint64_t trial = 0; trial < 10; trial++) {
    Fixture fixture;
    set_up(&fixture, random_graph(trial, 14, 2, 0, 40 + 5 * (unsigned)trial), 10);
    for (unsigned i = 0; i < 60; i++) {
      add_pattern(&random, 9 + i % 8, 3 + i % 4, &text);
      const double count = count_of(fixture.graph, buffer_string(&text));
      const rdfcard_estimate result = sample(&fixture, i, buffer_string(&text), 0);
      REQUIRE(result.counted ? result.estimate == count
                             : rdfcard_qerror(result.estimate, count) < 1.5,
              "%s: %g, not %g", buffer_string(&text), result.estimate, count);
      with_answers += result.counted && count > 0;
    }
    tear_down(&fixture);
  }
  assert_true(with_answers > 100);
  buffer_free(&text);
}

/* With `|| false`, the filter is evaluated on each row, and not within the pattern. */
TEST(inequalities_remove_what_a_filter_would) {
  Random random = random_seeded(2);
  Buffer texts[2] = {0};
  unsigned narrowed = 0;
  for (uint64_t trial = 0; trial < 10; trial++) {
    Fixture fixture;
    set_up(&fixture, random_graph(trial, 9, 2, 0, 40), 6 + 4 * trial);
    for (unsigned i = 0; i < 60; i++) {
      const unsigned variables = 2 + i % 5;
      add_pattern(&random, variables, i % 3 / 2, &texts[0]);
      if (i % 7 < 2) {
        buffer_printf(&texts[0], i % 7 ? "?v%u :p1 ?x . " : "?v0 ?v%u ?x . ", variables);
      }
      const double all = count_of(fixture.graph, buffer_string(&texts[0]));
      buffer_printf(&texts[0], "%s", i % 4 ? "" : "OPTIONAL { ?v0 :p1 ?y FILTER(?y != ?v0) } ");
      buffer_clear(&texts[1]);
      buffer_append_text(&texts[1], buffer_text(&texts[0]));
      for (unsigned pair = 0; pair < 1 + i % 9; pair++) {
        const unsigned a = (unsigned)random_below(&random, variables);
        const unsigned b = (a + 1 + (unsigned)random_below(&random, variables - (i % 7 > 1))) %
                           (variables + (i % 7 < 2));
        buffer_printf(&texts[0],
                      pair % 2 ? "FILTER(?v%u != ?v%u) " : "FILTER(!sameTerm(?v%u, ?v%u)) ", a, b);
        buffer_printf(&texts[1], "FILTER(?v%u != ?v%u || false) ", a, b);
      }
      const char *text = buffer_string(&texts[0]);
      const double count = count_of(fixture.graph, buffer_string(&texts[1]));
      const rdfcard_estimate result = sample(&fixture, i, text, 0);
      REQUIRE(count_of(fixture.graph, text) == count &&
                  (!result.counted || result.estimate == count),
              "%s: %g, not %g", text, result.estimate, count);
      REQUIRE(!count ||
                  estimate_with(fixture.summary, text, (rdfcard_estimate_options){0}).estimate > 0,
              "%s", text);
      narrowed += result.counted && count > 0 && count < all;
    }
    tear_down(&fixture);
  }
  assert_true(narrowed > 200);
  buffer_free(&texts[0]);
  buffer_free(&texts[1]);
}

TEST(literals_are_unequal_by_value) {
  Fixture fixture;
  set_up(&fixture, graph_of(":s :p 1, 1.0, 2 ; :q :a, :b, :c ."), 0);
  const struct {
    const char *patterns;
    double count;
  } cases[] = {{":s :p ?a, ?b FILTER(?a != ?b)", 4},
               {":s :p ?a, ?b FILTER(!sameTerm(?a, ?b))", 6},
               {":s :q ?a, ?b FILTER(?a != ?b)", 6},
               {":s ?p ?a, ?b FILTER(?a != ?b)", 10}};
  for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
    assert_close(count_of(fixture.graph, cases[i / 2].patterns), cases[i / 2].count, 0);
    assert_close(sample(&fixture, i, cases[i / 2].patterns, 0).estimate, cases[i / 2].count, 0);
  }
  tear_down(&fixture);
}

TEST(thinned_beams_centre_on_the_truth) {
  enum {
    SEEDS = 60
  };
  static const char text[] =
      "?a :p0 ?b, ?c . ?b :p1 ?c, ?d . ?c :p0 ?d, ?e . ?d :p1 ?e . ?e :p0 ?f "
      "FILTER(?a != ?d && ?b != ?c && ?a != ?f && ?b != ?e)";
  Fixture fixture;
  set_up(&fixture, random_graph(5, 300, 2, 0, 9000), 100);
  const double count = count_of(fixture.graph, text);
  double sum = 0;
  unsigned covered = 0;
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    const rdfcard_estimate result = sample(&fixture, seed, text, 0);
    assert_false(result.counted);
    sum += result.estimate;
    covered += result.low <= count && count <= result.high;
  }
  assert_close(sum / SEEDS, count, 0.04);
  assert_true(covered >= SEEDS * 8 / 10);
  tear_down(&fixture);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(large_patterns_that_are_counted_are_counted_right),
      cmocka_unit_test(inequalities_remove_what_a_filter_would),
      cmocka_unit_test(literals_are_unequal_by_value),
      cmocka_unit_test(thinned_beams_centre_on_the_truth),
  };
  return RUN_TESTS(tests);
}
