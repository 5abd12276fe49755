/* Whole queries from an engine's algebra, and their order. */
#include "tests/support/parts.h"
#include "tests/support/support.h"

static Graph *graph;
static Summary *summary;
static rdfcard_estimator *estimator;

/* 2,000 things with a name and one of 20 kinds; 3 are rare, and 200 are large. */
static int open_things(void **state) {
  assert_int_equal(enter_scratch_folder(state), 0);
  Buffer text = {0};
  for (int i = 0; i < 2000; i++) {
    buffer_printf(&text, ":t%d :name 'n%d' ; :kind :k%d ; :size %d .", i, i, i % 20, i % 7);
    buffer_printf(&text, i < 3 ? ":t%d :is :rare ." : i < 203 ? ":t%d :is :large ." : "#%d\n", i);
  }
  graph = graph_of(buffer_string(&text));
  summary = summarize(graph, (rdfcard_build_options){.edges = 200});
  buffer_free(&text);
  return (int)rdfcard_estimator_new(summary, &estimator, NULL);
}

static int close_things(void **state) {
  rdfcard_estimator_free(estimator);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  return leave_scratch_folder(state);
}

/* `ranks` has a digit for each element. */
static void assert_ranks(const char *words, rdfcard_order_options options, const char *ranks) {
  Query *query = NULL;
  rdfcard_order order = RDFCARD_INIT(rdfcard_order);
  char found[16] = {0};
  options.size = sizeof options;
  assert_ok(build_from_words(words, &query, &last_error));
  assert_ok(rdfcard_estimator_order(estimator, query, NULL, &options, &order, &last_error));
  for (size_t i = 0; i < order.element_count; i++) {
    found[i] = (char)('0' + order.ranks[i]);
  }
  REQUIRE(!strcmp(found, ranks), "%s has the ranks %s, not %s", words, found, ranks);
  rdfcard_query_free(query);
}

static const rdfcard_order_options USUAL;

#define NAME "(TRIPLE ?t :name ?n ) "
#define KIND "(TRIPLE ?t :kind ?k ) "
#define RARE "(TRIPLE ?t :is :rare ) "
#define LARGE "(TRIPLE ?t :is :large ) "

TEST(parts_mean_what_their_text_does) {
  const char *const cases[][2] = {
      {NAME "(OPTIONAL " RARE ") (MINUS " LARGE ")",
       "?t :name ?n OPTIONAL { ?t :is :rare } MINUS { ?t :is :large }"},
      {"(UNION (GROUP " RARE ") (GROUP " LARGE ") (GROUP ) )",
       "{ ?t :is :rare } UNION { ?t :is :large } UNION { }"},
      {"(PATH :t1 (SEQUENCE :kind (INVERSE :kind ) (AT_MOST_ONE (ALTERNATIVE :is :size ) ) ) ?x )",
       ":t1 :kind/^:kind/(:is|:size)? ?x"},
      {"(PATH :t1 (NEGATED :kind (INVERSE :is ) ) ?x ) (PATH ?x (ANY_NUMBER :is ) ?y )",
       ":t1 !(:kind|^:is) ?x . ?x :is* ?y"},
      {"(VALUES (ROW ?t ?n ) (ROW :t1 (UNDEFINED ) ) (ROW (UNDEFINED ) n7 ) ) " NAME,
       "VALUES ?n { 'n1' 'n7' }"},
      {NAME "(BIND (CALL=STRLEN ?n ) ?l ) (FILTER (CALL=< ?l (CALL=strlen abc ) ) )",
       "?t :name ?n FILTER(STRLEN(?n) < 3)"},
      {KIND "(FILTER (CALL=IN ?k :k1 :k2 ) ) (FILTER (CALL=! (EXISTS " LARGE ") ) )",
       "?t :kind ?k FILTER(?k IN (:k1, :k2)) FILTER NOT EXISTS { ?t :is :large }"},
      {"(SELECT (PROJECTION ?k (ALIAS (CALL=COUNT ?t ) ?c ) ) (GROUP " KIND
       ") (GROUP_BY ?k ) (ORDER_BY ?k ) (LIMIT=7 ) )",
       "SELECT ?t { ?t :kind ?k } LIMIT 7"},
      {"(SELECT_DISTINCT (PROJECTION ?k ) (GROUP " KIND ") )",
       "SELECT DISTINCT ?k { ?t :kind ?k }"},
      {"(VALUES (ROW ?a}# ) (ROW \"}#\\ ) (ROW \\u0022}# ) )", "VALUES ?a { 1 2 }"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    Query *query = NULL;
    char *count = NULL;
    assert_ok(build_from_words(cases[i][0], &query, &last_error));
    assert_ok(rdfcard_graph_count(graph, query, 0, &count, &last_error));
    const double expected = count_of(graph, cases[i][1]);
    REQUIRE(expected > 0 && strtod(count, NULL) == expected, "%s has %s rows", cases[i][0], count);
    rdfcard_string_free(count);
    rdfcard_query_free(query);
  }
}

TEST(parts_that_do_not_fit_are_refused) {
  const char *const cases[] = {"(TRIPLE ?s :p )",
                               "(GROUP",
                               ")",
                               "(NONE )",
                               "(TRIPLE ?s :p :o>}# )",
                               "(TRIPLE=x ?s :p ?o )",
                               "(FILTER (CALL ?x ) )",
                               "(OPAQUE=-1 (ROW ) (ROW ) )",
                               "(SELECT (PROJECTION ) (GROUP ) (LIMIT=1}# ) )"};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    Query *query = NULL;
    REQUIRE(build_from_words(cases[i], &query, &last_error) == RDFCARD_ERR_ARGUMENT && !query,
            "%s is taken", cases[i]);
  }
  Query *parsed = query_of("?s ?p ?o");
  rdfcard_order order = RDFCARD_INIT(rdfcard_order);
  assert_int_equal(rdfcard_estimator_order(estimator, parsed, NULL, NULL, &order, NULL),
                   RDFCARD_ERR_ARGUMENT);
  rdfcard_query_free(parsed);
}

TEST(the_given_order_stays_unless_another_is_clearly_better) {
  assert_ranks(NAME RARE, USUAL, "10");
  assert_ranks(NAME KIND, USUAL, "01");
  assert_ranks(KIND NAME, USUAL, "01");
  assert_ranks(NAME RARE, (rdfcard_order_options){.row_time = 1e-3}, "01");
  assert_ranks(NAME LARGE, (rdfcard_order_options){.bound_variables = &(uint64_t){02}}, "01");
  assert_ranks(NAME LARGE, (rdfcard_order_options){.row_time = 100}, "10");
  assert_ranks(NAME LARGE, (rdfcard_order_options){.row_time = 100, .limit = 1}, "01");
}

TEST(an_equality_is_a_constant_only_if_the_engine_binds_it) {
  const char *const on_kind = LARGE KIND "(FILTER (CALL=IN ?k :k5 ) )";
  assert_ranks(on_kind, USUAL, "01");
  assert_ranks(on_kind, (rdfcard_order_options){.binds_equalities = true}, "10");
}

TEST(a_join_passes_a_barrier_only_where_the_standard_allows) {
  assert_ranks(NAME "(OPTIONAL " KIND ") " RARE, USUAL, "2100");
  assert_ranks(NAME "(OPTIONAL (TRIPLE ?t :is ?x ) ) (TRIPLE :t1 :is ?x )", USUAL, "0102");
}

TEST(an_opaque_operand_waits_for_what_it_needs) {
  assert_ranks(NAME "(OPAQUE (ROW ) (ROW ?w ) ) " RARE, USUAL, "012");
  assert_ranks(NAME "(OPAQUE=2.5 (ROW ?n ) (ROW ?w ) ) " RARE, USUAL, "120");
  assert_ranks(NAME KIND "(OPAQUE=0.001 (ROW ?n ) (ROW ) )", USUAL, "021");
}

TEST(a_store_that_matches_values_keeps_joins_on_them) {
  const rdfcard_order_options by_value = {.matches_values = true};
  assert_ranks("(TRIPLE ?u :size ?s ) (TRIPLE :t1 :size ?s )", USUAL, "10");
  assert_ranks("(TRIPLE ?u :size ?s ) (TRIPLE :t1 :size ?s )", by_value, "00");
  assert_ranks("(TRIPLE ?u :kind ?k ) (TRIPLE :t1 :kind ?k )", by_value, "10");
}

/* Since the summary was made, most things have become rare, and only one is still large. */
static size_t scan_changed(void *context, size_t element, size_t limit, rdfcard_term *values,
                           size_t value_count) {
  static const char thing[] = "http://example.org/t5";
  ++*(int *)context;
  assert_true(value_count > 0 && element < 2);
  values[0] = (rdfcard_term){RDFCARD_TERM_IRI, thing, sizeof thing - 1, NULL, NULL};
  return element ? 1 : MIN(limit, 1900);
}

TEST(scans_correct_the_constants_of_a_costly_query) {
  const char *const words =
      RARE "(TRIPLE ?u :is :large ) " KIND "(TRIPLE ?u :kind ?k ) (TRIPLE ?v :kind ?k ) (TRIPLE ?w "
           ":kind ?k ) (FILTER (CALL=REGEX (CALL=STR ?u ) t ) )";
  Query *query = NULL;
  rdfcard_order order = RDFCARD_INIT(rdfcard_order);
  int calls = 0;
  const rdfcard_order_options options = {sizeof options, .scan = scan_changed, .context = &calls};
  assert_ranks(RARE LARGE, options, "01");
  assert_int_equal(calls, 0);
  assert_ok(build_from_words(words, &query, &last_error));
  for (int scans = 0; scans < 2; scans++) {
    assert_ok(rdfcard_estimator_order(estimator, query, NULL, scans ? &options : NULL, &order,
                                      &last_error));
    assert_int_equal(order.ranks[scans], 0);
    assert_int_equal(calls, 2 * scans);
  }
  assert_close(order.rows[1], 1, 1e-9);
  rdfcard_query_free(query);
}

static rdfcard_order order_of(const char *words, rdfcard_order_options options) {
  Query *query = NULL;
  rdfcard_order order = RDFCARD_INIT(rdfcard_order);
  options.size = sizeof options;
  assert_ok(build_from_words(words, &query, &last_error));
  assert_ok(rdfcard_estimator_order(estimator, query, NULL, &options, &order, &last_error));
  rdfcard_query_free(query);
  return order;
}

TEST(a_side_is_hashed_if_that_pays_and_it_fits) {
  const char *words = LARGE KIND
      "(TRIPLE ?u :kind ?k ) (TRIPLE ?u :size ?s ) (TRIPLE ?v :size ?s ) (TRIPLE ?v :is :rare )";
  const rdfcard_order flat =
      order_of(words, (rdfcard_order_options){.hashes_triples = true, .most_side_rows = 1});
  for (size_t i = 0; i < flat.element_count; i++) {
    assert_int_equal(flat.sides[i], 0);
  }
  const rdfcard_order bushy =
      order_of(words, (rdfcard_order_options){.hashes_triples = true, .most_side_rows = 1e6});
  assert_true(bushy.changed && bushy.cost < flat.cost / 2);
  /* Either selective end can be the side. Rows meet it in the middle, and its table starts outside.
   */
  const size_t outer = bushy.sides[0] ? 0 : 5;
  const size_t inner = bushy.sides[0] ? 1 : 4;
  assert_true(bushy.sides[outer] == 1 && bushy.sides[inner] == 1 && !bushy.sides[5 - outer]);
  assert_true(bushy.ranks[outer] == 5 && bushy.ranks[inner] == 4 && bushy.ranks[5 - outer] == 0);
  assert_true(bushy.side_ranks[outer] == 0 && bushy.side_ranks[inner] == 1);
}

TEST(the_most_cost_holds_for_any_constants) {
  const struct {
    const char *words;
    double cost;
  } cases[] = {
      {"(TRIPLE :t1 :kind ?k ) (TRIPLE :unknown :name ?n )", 2 * (4 + 1)},
      {RARE NAME, 4 + 200 + 200 * (4 + 1)},
      {"(VALUES (ROW ?t ) (ROW :t1 ) (ROW :t2 ) ) (OPTIONAL " NAME ")", 2 + 2 * (4 + 1) + 2},
      {"(UNION (GROUP " RARE ") (GROUP " RARE ") )", 2 * (4 + 200) + 400},
      {RARE "(PATH ?t (ANY_NUMBER :is ) ?y )", INFINITY},
      {RARE "(FILTER (EXISTS " NAME ") )", INFINITY},
      {RARE "(OPAQUE (ROW ) (ROW ?x ) )", INFINITY},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const double cost = order_of(cases[i].words, USUAL).most_cost;
    REQUIRE(cost >= cases[i].cost && cost <= 1.1 * cases[i].cost, "%s can cost %g", cases[i].words,
            cost);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(parts_mean_what_their_text_does),
      cmocka_unit_test(parts_that_do_not_fit_are_refused),
      cmocka_unit_test(the_given_order_stays_unless_another_is_clearly_better),
      cmocka_unit_test(an_equality_is_a_constant_only_if_the_engine_binds_it),
      cmocka_unit_test(a_join_passes_a_barrier_only_where_the_standard_allows),
      cmocka_unit_test(an_opaque_operand_waits_for_what_it_needs),
      cmocka_unit_test(a_store_that_matches_values_keeps_joins_on_them),
      cmocka_unit_test(scans_correct_the_constants_of_a_costly_query),
      cmocka_unit_test(a_side_is_hashed_if_that_pays_and_it_fits),
      cmocka_unit_test(the_most_cost_holds_for_any_constants),
  };
  return cmocka_run_group_tests(tests, open_things, close_things);
}
