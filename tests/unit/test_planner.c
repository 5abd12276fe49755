/* The planning API. */
#include "planner/search/lattice.h"
#include "rdfcard-plan.h"
#include "tests/support/support.h"

#define JOIN RDFCARD_JOIN

typedef struct {
  Graph *graph;
  Summary *summary;
  rdfcard_estimator *estimator;
  Query *query;
  rdfcard_planner *planner;
} Fixture;

static Fixture open_fixture(Graph *graph, uint64_t edges) {
  Fixture made = {.graph = graph,
                  .summary = summarize(graph, (rdfcard_build_options){.edges = edges})};
  assert_ok(rdfcard_estimator_new(made.summary, &made.estimator, &last_error));
  return made;
}

static void prepare(Fixture *fixture, Query *query) {
  rdfcard_planner_free(fixture->planner);
  rdfcard_query_free(fixture->query);
  fixture->query = query;
  assert_ok(rdfcard_planner_new(fixture->estimator, query, NULL, &fixture->planner, &last_error));
}

static void close_fixture(Fixture *fixture) {
  rdfcard_planner_free(fixture->planner);
  rdfcard_query_free(fixture->query);
  rdfcard_estimator_free(fixture->estimator);
  rdfcard_summary_close(fixture->summary);
  rdfcard_graph_close(fixture->graph);
}

static rdfcard_plan best(const Fixture *fixture, rdfcard_plan_options options) {
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  options.size = sizeof options;
  assert_ok(rdfcard_planner_best(fixture->planner, &options, &plan, &last_error));
  return plan;
}

static rdfcard_cardinality cardinality(const Fixture *fixture, uint64_t patterns, uint64_t bound) {
  rdfcard_cardinality result = RDFCARD_INIT(rdfcard_cardinality);
  assert_ok(rdfcard_planner_cardinality(fixture->planner, &patterns, &bound, &result, &last_error));
  return result;
}

static rdfcard_term term_of(rdfcard_term_kind kind, const char *text) {
  return (rdfcard_term){.kind = kind, .text = text, .length = strlen(text)};
}

/* :p has 4 triples and :q 3; they join in 5 rows, and with :r in 2. */
static const char SMALL[] =
    ":a :p :x, :y . :b :p :x . :c :p :z . :x :q 1, 2 . :y :q 3 . :b :r 'A\"b'@en .";
static const char CHAIN[] = "?s :p ?m . ?m :q ?o . ?s :r ?t";

TEST(terms_are_those_of_the_data) {
  Fixture fixture = open_fixture(graph_of(":s :p 'A\"b'@en, 'c', 7 ."), 0);
  const rdfcard_term subject = term_of(RDFCARD_TERM_VARIABLE, "s");
  const rdfcard_term predicate = term_of(RDFCARD_TERM_IRI, "http://example.org/p");
  const rdfcard_term objects[] = {
      {RDFCARD_TERM_LITERAL, "A\"b", 3, "EN", NULL},
      {RDFCARD_TERM_LITERAL, "c", 1, NULL, "http://www.w3.org/2001/XMLSchema#string"},
      {RDFCARD_TERM_LITERAL, "7", 1, NULL, "http://www.w3.org/2001/XMLSchema#integer"},
      {RDFCARD_TERM_LITERAL, "7", 1, NULL, NULL}};
  Query *query = NULL;
  assert_ok(rdfcard_query_new(&query, &last_error));
  for (size_t i = 0; i < COUNT_OF(objects); i++) {
    assert_ok(rdfcard_query_add_pattern(query, &subject, &predicate, &objects[i], &last_error));
  }
  assert_int_equal(rdfcard_query_pattern_count(query), 4);
  assert_int_equal(rdfcard_query_find_variable(query, "s", 1), 0);
  prepare(&fixture, query);
  assert_close(cardinality(&fixture, 07, 0).rows, 1, 1e-6);
  assert_true(cardinality(&fixture, 010, 0).proved_empty);
  const rdfcard_plan plan =
      best(&fixture, (rdfcard_plan_options){.cost_model = RDFCARD_COST_NESTED_LOOP});
  assert_true(plan.proved_empty && plan.order[0] == 3);
  close_fixture(&fixture);
}

TEST(subsets_are_estimated_once_and_per_bound_value) {
  Fixture fixture = open_fixture(graph_of(SMALL), 0);
  prepare(&fixture, query_of(CHAIN));
  const double expected[] = {1, 4, 3, 5, 1, 1, 3, 2};
  for (uint64_t set = 0; set < COUNT_OF(expected); set++) {
    assert_close(cardinality(&fixture, set, 0).rows, expected[set], 0.02);
  }
  assert_close(cardinality(&fixture, 02, 02).rows, 1.5, 0.02);
  assert_close(cardinality(&fixture, 02, 01).rows, 3, 0.02);
  assert_int_equal(best(&fixture, (rdfcard_plan_options){0}).estimates, 6);
  close_fixture(&fixture);
}

TEST(sets_of_one_shape_share_their_estimate) {
  Fixture fixture = open_fixture(graph_of(":a :p :b, :c . :b :p :c . :c :p :c, :d ."), 0);
  prepare(&fixture, query_of("?w :p ?x . ?x :p ?y . ?y :p ?z . ?z :p ?z . ?z :p :c . ?z :p :d"));
  const double singles[] = {5, 5, 5, 1, 3, 1};
  for (size_t i = 0; i < COUNT_OF(singles); i++) {
    assert_close(cardinality(&fixture, 1U << i, 0).rows, singles[i], 0.02);
  }
  assert_close(cardinality(&fixture, 03, 0).rows, 7, 0.02);
  assert_close(cardinality(&fixture, 06, 0).rows, 7, 0.02);
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  assert_ok(rdfcard_planner_cost(fixture.planner, NULL, 0, NULL, &plan, &last_error));
  assert_int_equal(plan.estimates, 5);
  close_fixture(&fixture);
}

static double count_joins(void *context, const rdfcard_operand *left, const rdfcard_operand *right,
                          double rows) {
  (void)rows;
  const bool is_forbidden = right && right->patterns[0] == *(uint64_t *)context;
  return is_forbidden ? INFINITY : right ? left->cost + right->cost + 1 : 0;
}

TEST(plans_cost_what_the_models_say) {
  Fixture fixture = open_fixture(graph_of(SMALL), 0);
  prepare(&fixture, query_of(CHAIN));
  const uint32_t steps[] = {0, 1, JOIN, 2, JOIN};
  const double costs[] = {5 + 2, (4 + 4) + (4 * 4 + 5) + (4 * 5 + 2),
                          8 + (4 + 2 * 3 + 5) + (5 + 2 * 1 + 2), 2};
  uint64_t never_right = 0;
  for (rdfcard_cost_model model = RDFCARD_COST_COUT; model <= RDFCARD_COST_CALLBACK; model++) {
    const rdfcard_plan_options options = {.size = sizeof options,
                                          .cost_model = model,
                                          .cost =
                                              model == RDFCARD_COST_CALLBACK ? count_joins : NULL,
                                          .context = &never_right};
    rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
    assert_ok(rdfcard_planner_cost(fixture.planner, steps, COUNT_OF(steps), &options, &plan,
                                   &last_error));
    assert_close(plan.cost, costs[model], 0.02);
    assert_close(plan.rows[2], 5, 0.02);
  }
  for (never_right = 1; never_right <= 4; never_right *= 2) {
    const rdfcard_plan plan =
        best(&fixture, (rdfcard_plan_options){.cost_model = RDFCARD_COST_CALLBACK,
                                              .left_deep = true,
                                              .cost = count_joins,
                                              .context = &never_right});
    assert_int_equal(1U << plan.order[0], never_right);
  }
  close_fixture(&fixture);
}

TEST(what_is_no_plan_is_refused) {
  Fixture fixture = open_fixture(graph_of(SMALL), 0);
  prepare(&fixture, query_of(CHAIN));
  const uint32_t wrong[][3] = {{0, JOIN, 1}, {0, 0, JOIN}, {0, 3, JOIN}, {0, 1, 2}};
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  for (size_t i = 0; i < COUNT_OF(wrong); i++) {
    assert_int_equal(rdfcard_planner_cost(fixture.planner, wrong[i], 3, NULL, &plan, NULL),
                     RDFCARD_ERR_ARGUMENT);
  }
  const rdfcard_plan_options options[] = {
      {.size = sizeof *options, .quantile = 1.01},
      {.size = sizeof *options, .cost_model = RDFCARD_COST_CALLBACK}};
  for (size_t i = 0; i < COUNT_OF(options); i++) {
    assert_int_equal(rdfcard_planner_best(fixture.planner, &options[i], &plan, NULL),
                     RDFCARD_ERR_ARGUMENT);
  }
  Query *filtered = query_of("?s ?p ?o FILTER(?o)");
  rdfcard_planner *planner = NULL;
  assert_int_equal(rdfcard_planner_new(fixture.estimator, filtered, NULL, &planner, &last_error),
                   RDFCARD_ERR_UNSUPPORTED);
  assert_contains(last_error.message, "FILTER");
  rdfcard_query_free(filtered);
  close_fixture(&fixture);
}

static Query *random_tree(Random *random, unsigned patterns) {
  Buffer text = {0};
  for (unsigned i = 1; i <= patterns; i++) {
    const unsigned ends[] = {i, (unsigned)random_below(random, i)};
    const unsigned turned = (unsigned)random_below(random, 2);
    buffer_printf(&text, "?v%u :p%u ?v%u . ", ends[turned], (unsigned)random_below(random, 6),
                  ends[!turned]);
  }
  Query *query = query_of(buffer_string(&text));
  buffer_free(&text);
  return query;
}

static bool are_linked(const Query *query, uint64_t a, uint64_t b) {
  uint64_t terms[2] = {0};
  for (size_t i = 0; i < query->patterns.count; i++) {
    const Triple pattern = query->patterns.items[i];
    const uint64_t own = 1ULL << pattern.at[SUBJECT] | 1ULL << pattern.at[OBJECT];
    terms[0] |= a >> i & 1 ? own : 0;
    terms[1] |= b >> i & 1 ? own : 0;
  }
  return terms[0] & terms[1];
}

/* Tries every way to split a set, with the costs of rdfcard-plan.h. */
static double least_cost(const Fixture *fixture, rdfcard_cost_model model, uint64_t set) {
  const double rows = cardinality(fixture, set, 0).rows;
  const double scans[] = {-rows, 4, 0};
  double least = set & (set - 1) ? INFINITY : scans[model];
  for (uint64_t left = (set - 1) & set; left; left = (left - 1) & set) {
    const uint64_t right = set & ~left;
    if (!are_linked(fixture->query, left, right) ||
        (model == RDFCARD_COST_NESTED_LOOP && right & (right - 1))) {
      continue;
    }
    const double sizes[] = {cardinality(fixture, left, 0).rows,
                            cardinality(fixture, right, 0).rows};
    const double added[] = {0, 4 * sizes[0], sizes[0] + 2 * sizes[1]};
    least = fmin(least,
                 added[model] + least_cost(fixture, model, left) +
                     (model == RDFCARD_COST_NESTED_LOOP ? 0 : least_cost(fixture, model, right)));
  }
  return least + rows;
}

TEST(the_best_plan_is_the_cheapest) {
  Fixture fixture = open_fixture(random_graph(3, 300, 6, 0, 1200), 200);
  Random random = random_seeded(1);
  for (unsigned round = 0; round < 36; round++) {
    const unsigned patterns = 3 + round % 4;
    const rdfcard_cost_model model = round % 3;
    prepare(&fixture, random_tree(&random, patterns));
    const double quick = best(&fixture, (rdfcard_plan_options){.cost_model = model}).cost;
    const double least = least_cost(&fixture, model, (1U << patterns) - 1);
    assert_close(
        best(&fixture, (rdfcard_plan_options){.cost_model = model, .exhaustive = true}).cost, least,
        1e-9);
    assert_close(quick, least, 0.2);
  }
  close_fixture(&fixture);
}

/* A stretch of a chain splits at each of its joints, and a part of a star in every way. */
TEST(every_split_is_listed_once) {
  Fixture fixture = open_fixture(graph_of(SMALL), 0);
  for (unsigned n = 2; n <= 16; n++) {
    for (unsigned is_star = 0; is_star <= (n <= 12); is_star++) {
      Buffer patterns = {0};
      for (unsigned i = 0; i < n; i++) {
        buffer_printf(&patterns, "?v%u :p ?v%u . ", is_star ? 0 : i, i + 1);
      }
      prepare(&fixture, query_of(buffer_string(&patterns)));
      SubsetLattice lattice = {0};
      assert_ok(lattice_build(&lattice, fixture.planner, fixture.planner->all, true));
      assert_close(lattice.splits.count,
                   is_star ? (pow(3, n) + 1) / 2 - pow(2, n) : (pow(n, 3) - n) / 6, 0);
      lattice_release(&lattice);
      buffer_free(&patterns);
    }
  }
  close_fixture(&fixture);
}

TEST(a_hundred_patterns_need_no_cross_product) {
  Fixture fixture = open_fixture(random_graph(3, 300, 6, 0, 1200), 200);
  Random random = random_seeded(2);
  prepare(&fixture, random_tree(&random, 100));
  for (rdfcard_cost_model model = RDFCARD_COST_COUT; model <= RDFCARD_COST_HASH; model++) {
    const rdfcard_plan plan = best(&fixture, (rdfcard_plan_options){.cost_model = model});
    uint128 stack[100] = {0};
    size_t depth = 0;
    assert_true(plan.greedy && plan.step_count == 199 && plan.pattern_count == 100);
    for (size_t i = 0; i < plan.step_count; i++) {
      if (plan.steps[i] == JOIN) {
        REQUIRE(depth >= 2 && stack[depth - 1] & stack[depth - 2], "step %zu is a cross product",
                i);
        stack[depth - 2] |= stack[depth - 1];
        depth--;
      } else {
        const Triple pattern = fixture.query->patterns.items[plan.steps[i]];
        stack[depth++] = (uint128)1 << pattern.at[SUBJECT] | (uint128)1 << pattern.at[OBJECT];
      }
    }
    assert_int_equal(__builtin_popcountll((uint64_t)stack[0]) +
                         __builtin_popcountll((uint64_t)(stack[0] >> 64)),
                     101);
  }
  close_fixture(&fixture);
}

TEST(a_quantile_takes_rows_from_the_interval) {
  Fixture fixture = open_fixture(random_graph(3, 300, 6, 0, 1200), 20);
  prepare(&fixture, query_of("?a :p0 ?b . ?b :p1 ?c"));
  const rdfcard_cardinality rows = cardinality(&fixture, 03, 0);
  assert_true(rows.high > 1.01 * rows.rows);
  assert_close(best(&fixture, (rdfcard_plan_options){.quantile = 0.95}).cost, rows.high, 1e-3);
  assert_close(best(&fixture, (rdfcard_plan_options){.quantile = 0.5}).cost, rows.rows, 1e-3);
  assert_close(best(&fixture, (rdfcard_plan_options){.quantile = 0.05}).cost, rows.low, 1e-3);
  close_fixture(&fixture);
}

TEST(distinct_values_are_those_of_the_set) {
  Fixture fixture = open_fixture(graph_of(SMALL), 0);
  prepare(&fixture, query_of(CHAIN));
  const struct {
    uint64_t patterns;
    const char *variable;
    double values;
  } cases[] = {{01, "s", 3}, {01, "m", 3}, {03, "s", 2}, {03, "m", 2}, {07, "s", 1}, {07, "o", 2}};
  double values = 0;
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    assert_ok(rdfcard_planner_distinct(
        fixture.planner, &cases[i].patterns,
        rdfcard_query_find_variable(fixture.query, cases[i].variable, 1), &values, &last_error));
    assert_close(values, cases[i].values, 0.2);
  }
  assert_int_equal(rdfcard_planner_distinct(fixture.planner, &(uint64_t){04}, 1, &values, NULL),
                   RDFCARD_ERR_ARGUMENT);
  close_fixture(&fixture);
}

enum {
  SCAN,
  SORTED_SCAN,
  HASH_JOIN,
  MERGE_JOIN
};

/* A sorted scan is dearer than a plain one, and pays only through a merge join. */
static size_t offer_methods(void *context, const rdfcard_input *left, const rdfcard_input *right,
                            double rows, rdfcard_method *methods) {
  if (!right) {
    methods[0] = (rdfcard_method){SCAN, 0, rows};
    methods[1] = (rdfcard_method){SORTED_SCAN, 1, rows * *(const double *)context};
    return 2;
  }
  const double below = left->method.cost + right->method.cost;
  methods[0] = (rdfcard_method){HASH_JOIN, 0, below + 3 * (left->rows + right->rows)};
  methods[1] = (rdfcard_method){MERGE_JOIN, 1, below + left->rows + right->rows};
  return left->method.sort_order && right->method.sort_order ? 2 : 1;
}

TEST(a_sort_order_is_carried_to_a_merge_join) {
  Fixture fixture = open_fixture(random_graph(3, 300, 6, 0, 1200), 20);
  prepare(&fixture, query_of("?s :p0 ?a . ?s :p1 ?b . ?s :p2 ?c"));
  for (int is_dear = 0; is_dear < 2; is_dear++) {
    double sorting = is_dear ? 100 : 1.5;
    const rdfcard_plan_options options = {sizeof options, RDFCARD_COST_METHODS, .context = &sorting,
                                          .methods = offer_methods};
    rdfcard_plan plan = best(&fixture, options);
    const double cost = plan.cost;
    assert_int_equal(plan.step_count, 5);
    for (size_t i = 0; i < plan.step_count; i++) {
      assert_int_equal(plan.methods[i].operation,
                       (plan.steps[i] == JOIN ? HASH_JOIN : SCAN) + !is_dear);
    }
    for (uint32_t last = 0; last < 3; last++) {
      const uint32_t steps[] = {(last + 1) % 3, (last + 2) % 3, JOIN, last, JOIN};
      assert_ok(rdfcard_planner_cost(fixture.planner, steps, 5, &options, &plan, &last_error));
      assert_true(plan.cost >= cost * (1 - 1e-12) && plan.cost == plan.methods[4].cost);
    }
  }
  assert_null(best(&fixture, (rdfcard_plan_options){0}).methods);
  close_fixture(&fixture);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(terms_are_those_of_the_data),
      cmocka_unit_test(subsets_are_estimated_once_and_per_bound_value),
      cmocka_unit_test(sets_of_one_shape_share_their_estimate),
      cmocka_unit_test(plans_cost_what_the_models_say),
      cmocka_unit_test(what_is_no_plan_is_refused),
      cmocka_unit_test(the_best_plan_is_the_cheapest),
      cmocka_unit_test(every_split_is_listed_once),
      cmocka_unit_test(a_hundred_patterns_need_no_cross_product),
      cmocka_unit_test(a_quantile_takes_rows_from_the_interval),
      cmocka_unit_test(distinct_values_are_those_of_the_set),
      cmocka_unit_test(a_sort_order_is_carried_to_a_merge_join),
  };
  return RUN_TESTS(tests);
}
