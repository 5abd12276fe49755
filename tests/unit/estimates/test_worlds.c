/* On random small graphs, buckets and queries, three ways to the mean and the variance must agree:
 * listing every graph with the same summary, the paper's theorems, and the production path. */
#include "tests/support/reference.h"
#include "tests/support/support.h"

enum {
  MOST_TRIPLES = 8,
  MOST_WORLDS = 3000
};

typedef struct {
  const Graph *graph;
  const Query *query;
  uint32_t bucket_of[16];
  Triple slots[MOST_TRIPLES]; /* the graph's triples over buckets, sorted */
  Triple world[MOST_TRIPLES];
  size_t triple_count;
  uint64_t worlds;
  uint64_t sum;
  uint64_t sum_of_squares;
} Worlds;

static int compare_triples(const void *a, const void *b) {
  return memcmp(a, b, sizeof(Triple));
}

/* Triples are numbered, and slots of one edge take ascending numbers. */
static void list_worlds(Worlds *worlds, size_t slot, uint32_t next) {
  if (slot == worlds->triple_count) {
    const uint64_t count = count_by_brute_force(worlds->graph, worlds->world, slot, worlds->query);
    worlds->worlds++;
    worlds->sum += count;
    worlds->sum_of_squares += count * count;
    return;
  }
  const uint32_t terms = worlds->graph->term_count;
  const bool same_edge = slot && triple_equal(worlds->slots[slot], worlds->slots[slot - 1]);
  for (uint32_t number = same_edge ? next : 0;
       number < terms * terms * terms && worlds->worlds <= MOST_WORLDS; number++) {
    const Triple triple = {{number % terms, number / terms % terms, number / terms / terms}};
    const Triple edge = {{worlds->bucket_of[triple.at[0]], worlds->bucket_of[triple.at[1]],
                          worlds->bucket_of[triple.at[2]]}};
    if (triple_equal(edge, worlds->slots[slot])) {
      worlds->world[slot] = triple;
      list_worlds(worlds, slot + 1, number + 1);
    }
  }
}

static bool moments_by_brute_force(const Graph *graph, const Summary *summary, const Query *query,
                                   mpq_t mean, mpq_t variance) {
  Worlds worlds = {.graph = graph, .query = query, .triple_count = graph->triple_count};
  for (uint32_t term = 0; term < graph->term_count; term++) {
    TermEntry entry;
    assert_ok(term_table_find(&summary->terms, graph_term(graph, term), &entry, &last_error));
    worlds.bucket_of[term] = entry.bucket;
  }
  TripleVector triples = list_triples(graph);
  for (size_t i = 0; i < triples.count * POSITIONS; i++) {
    worlds.slots[i / POSITIONS].at[i % POSITIONS] =
        worlds.bucket_of[triples.items[i / POSITIONS].at[i % POSITIONS]];
  }
  VECTOR_FREE(triples);
  qsort(worlds.slots, worlds.triple_count, sizeof(Triple), compare_triples);
  list_worlds(&worlds, 0, 0);
  mpq_set_ui(mean, worlds.sum, worlds.worlds);
  mpq_set_ui(variance, worlds.sum_of_squares * worlds.worlds - worlds.sum * worlds.sum,
             worlds.worlds * worlds.worlds);
  mpq_canonicalize(mean);
  mpq_canonicalize(variance);
  return worlds.worlds <= MOST_WORLDS;
}

static void expect_fraction(const char *actual, const mpq_t expected, const char *patterns) {
  char text[256];
  gmp_snprintf(text, sizeof text, "%Qd", expected);
  REQUIRE(actual && !strcmp(actual, text), "%s: %s, not %s", patterns, actual ? actual : "none",
          text);
}

static void check_reference(const Summary *summary, const Query *query, const mpq_t mean,
                            const mpq_t variance) {
  Arena arena = {0};
  Conjunction conjunction;

  mpq_t value;
  mpq_init(value);
  assert_ok(conjunction_bind(summary, query, &arena, &conjunction, &last_error));
  const uint32_t unknown = conjunction_find_unknown(&conjunction);
  if (unknown == NONE) {
    assert_ok(reference_mean(summary, &conjunction, value));
    assert_true(mpq_equal(value, mean));
  }
  if (unknown == NONE && conjunction.atom_count <= 3) {
    assert_ok(reference_variance(summary, &conjunction, value));
    assert_true(mpq_equal(value, variance));
  }
  mpq_clear(value);
  arena_free(&arena);
}

/* Gives whether the case was small enough, and has a variance. */
static bool check_case(const Graph *graph, const Summary *summary, const char *patterns,
                       bool with_variance) {
  Query *query = query_of(patterns);
  mpq_t mean;
  mpq_t variance;
  mpq_inits(mean, variance, NULL);
  const bool listed = moments_by_brute_force(graph, summary, query, mean, variance);
  for (int exact = 0; exact < 2 && listed; exact++) {
    const rdfcard_estimate result = estimate_with(
        summary, patterns,
        (rdfcard_estimate_options){
            .mode = RDFCARD_MODE_EXPECTED, .variance = with_variance, .exact = exact});
    assert_false(result.approximate || result.variance_approximate);
    assert_true(!result.proved_empty || mpq_sgn(mean) == 0);
    assert_close(result.estimate, mpq_get_d(mean), 1e-9);
    assert_close(result.variance, with_variance ? mpq_get_d(variance) : 0, 1e-9);
    if (exact) {
      expect_fraction(result.exact_expectation, mean, patterns);
    }
    if (exact && with_variance) {
      expect_fraction(result.exact_variance, variance, patterns);
    }
  }
  if (listed) {
    check_reference(summary, query, mean, variance);
  }
  const bool varies = listed && mpq_sgn(variance);
  mpq_clears(mean, variance, NULL);
  rdfcard_query_free(query);
  return varies;
}

static Summary *random_summary(Random *random, const Graph *graph) {
  static const char *const groupings[] = {"n0 n1 n2",       "n0 n1|n2 n3",    "n0 n2|n1 n3|p0 p1",
                                          "n0 n1 n2|p0 p1", "n0 p0|n1 n2 n3", "n1 n2"};
  return summarize_by_groups(graph, groupings[random_below(random, COUNT_OF(groupings))]);
}

TEST(random_queries) {
  Random random = random_seeded(2);
  Buffer patterns = {0};
  unsigned telling = 0;
  for (unsigned trial = 0; trial < 900; trial++) {
    const unsigned predicates = 1 + trial % 2;
    const unsigned atoms = 1 + trial / 2 % 5;
    Graph *graph = random_graph(trial, 4, predicates, 0, 3 + (unsigned)random_below(&random, 4));
    Summary *summary = random_summary(&random, graph);
    random_patterns(&random, 4, predicates, 2 + (unsigned)random_below(&random, 6), atoms,
                    &patterns);
    telling += check_case(graph, summary, buffer_string(&patterns), atoms <= 4);
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
  assert_in_range(telling, 300, 900);
  buffer_free(&patterns);
}

TEST(shapes_that_chance_seldom_makes) {
  static const char *const shapes[] = {
      "?x :p0 ?a, ?b, ?c, ?d",
      "?x :p0 ?a, ?b . ?c :p0 ?x . ?d :p0 ?x",
      "?a :p0 ?b . ?c :p0 ?d . :n0 :p0 ?f",
      "?x :p0 ?a, ?b, ?y . ?y :p0 ?y",
      ":n0 ?p ?a ; ?q ?b ; :p0 ?c",
      "?a :p0 ?b, ?c, ?d . ?b :p0 ?c, ?d . ?c :p0 ?d",
  };
  Random random = random_seeded(3);
  for (size_t shape = 0; shape < COUNT_OF(shapes); shape++) {
    unsigned telling = 0;
    for (unsigned trial = 0; trial < 12; trial++) {
      Graph *graph = random_graph(trial, 3, 1 + trial % 2, 0, 6);
      Summary *summary = random_summary(&random, graph);
      telling += check_case(graph, summary, shapes[shape], shape + 1 < COUNT_OF(shapes));
      rdfcard_summary_close(summary);
      rdfcard_graph_close(graph);
    }
    assert_in_range(telling, 2, 12);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_queries),
      cmocka_unit_test(shapes_that_chance_seldom_makes),
  };
  return RUN_TESTS(tests);
}
