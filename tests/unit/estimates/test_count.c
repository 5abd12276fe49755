#include "tests/support/support.h"

#include <gmp.h>

TEST(counts_equal_brute_force) {
  Random random = random_seeded(5);
  Buffer patterns = {0};
  unsigned nonempty = 0;
  for (unsigned seed = 0; seed < 40; seed++) {
    Graph *graph = random_graph(seed, 7, 2, 0, 22);
    TripleVector triples = list_triples(graph);
    for (unsigned trial = 0; trial < 60; trial++) {
      random_patterns(&random, 7, 2, 2 + trial % 5, trial % 8, &patterns);
      Query *query = query_of(buffer_string(&patterns));
      const uint64_t expected = count_by_brute_force(graph, triples.items, triples.count, query);
      REQUIRE(count_of(graph, patterns.bytes ? patterns.bytes : "") == (double)expected, "%s",
              buffer_string(&patterns));
      nonempty += expected > 0;
      rdfcard_query_free(query);
    }
    VECTOR_FREE(triples);
    rdfcard_graph_close(graph);
  }
  assert_in_range(nonempty, 1000, 2400);
  buffer_free(&patterns);
}

static Graph *complete_graph(int nodes) {
  Buffer text = {0};
  for (int i = 0; i < nodes * nodes; i++) {
    buffer_printf(&text, ":n%d :p :n%d .\n", i / nodes, i % nodes);
  }
  Graph *graph = graph_of(buffer_string(&text));
  buffer_free(&text);
  return graph;
}

TEST(counts_have_no_upper_bound) {
  enum {
    NODES = 11,
    LENGTH = 150
  };
  Graph *graph = complete_graph(NODES);
  Buffer patterns = {0};
  for (int i = 0; i < LENGTH; i++) {
    buffer_printf(&patterns, "?v%d :p ?v%d, ?leaf%d . ", i, (i + 1) % LENGTH, i);
  }
  Query *query = query_of(buffer_string(&patterns));
  char *count = NULL;
  assert_ok(rdfcard_graph_count(graph, query, 0, &count, &last_error));
  char digits[4 * LENGTH];
  mpz_t expected;
  mpz_init(expected);
  mpz_ui_pow_ui(expected, NODES, 2UL * LENGTH);
  assert_string_equal(count, mpz_get_str(digits, 10, expected));
  mpz_clear(expected);
  rdfcard_string_free(count);

  assert_int_equal(rdfcard_graph_count(graph, query, 100, &count, &last_error), RDFCARD_ERR_LIMIT);
  assert_null(count);
  rdfcard_query_free(query);
  buffer_free(&patterns);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(counts_equal_brute_force),
      cmocka_unit_test(counts_have_no_upper_bound),
  };
  return RUN_TESTS(tests);
}
