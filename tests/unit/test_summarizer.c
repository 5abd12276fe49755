#include "summarizer/typed/histogram.h"
#include "summarizer/typed/types.h"
#include "tests/support/support.h"

#define TYPED(...) ((rdfcard_build_options){.method = "typed", __VA_ARGS__})

static const char *const METHODS[] = {"split", "typed"};

static bool share_bucket(const Summary *summary, const char *a, const char *b) {
  return bucket_of_term(summary, a) == bucket_of_term(summary, b);
}

TEST(types_follow_classes_datatypes_and_degrees) {
  Graph *graph = graph_of(":a a :C ; :p 'x' . :b a :C ; :p 'y' . :c a :D ; :p 'z'@en ."
                          ":d a :C ; :p 'u', 'v', 'w' . :e a :C . :f :p 'f' . :g :p 'g' .");
  Summary *summary = summarize(graph, TYPED());
  assert_true(share_bucket(summary, ":a", ":b") && share_bucket(summary, "\"x\"", "\"u\""));
  assert_false(share_bucket(summary, ":a", ":c") || share_bucket(summary, ":a", ":d") ||
               share_bucket(summary, ":a", ":e") || share_bucket(summary, ":C", ":D") ||
               share_bucket(summary, "\"x\"", "\"z\"@en"));
  rdfcard_summary_close(summary);
  for (rdfcard_direction side = RDFCARD_DIRECTION_BOTH; side <= RDFCARD_DIRECTION_IN; side++) {
    const rdfcard_histogram_rule rule = {"http://example.org/p", side, 1};
    summary = summarize(graph, TYPED(.histogram_rules = &rule, .histogram_rule_count = 1));
    assert_int_equal(share_bucket(summary, ":a", ":d"), side != RDFCARD_DIRECTION_IN);
    rdfcard_summary_close(summary);
  }
  rdfcard_graph_close(graph);
}

TEST(histograms_and_similarity_follow_their_formulas) {
  const uint32_t degrees[] = {1, 1, 1, 2, 3, 4, 5, 21};
  /* The width is 2 * 4 / cbrt(8), over a range of 20. */
  assert_int_equal(histogram_bin_count(degrees, 8), 5);
  assert_int_equal(histogram_bin_count(degrees, 3), 1);
  assert_int_equal(histogram_bin(degrees, 8, 4, 1), 1);
  assert_int_equal(histogram_bin(degrees, 8, 4, 2), 2);
  assert_int_equal(histogram_bin(degrees, 8, 4, 21), 4);
  const Feature a[] = {{1, 2}, {3, 1}};
  const Feature b[] = {{1, 4}, {2, 1}, {3, 1}};
  assert_close(features_similarity((FeatureList){a, 2}, (FeatureList){b, 3}), 0.5, 0);
}

static Graph *ten_groups(unsigned size, unsigned percent_outside) {
  Random random = random_seeded(6);
  Buffer text = {0};
  for (unsigned i = 0; i < 10 * size * 6; i++) {
    const unsigned node = i % (10 * size);
    const uint64_t other = random_below(&random, 100) < percent_outside
                               ? random_below(&random, 10UL * size)
                               : node % 10 + 10 * random_below(&random, size);
    buffer_printf(&text, ":n%u :p :n%u ; :name 'same' .\n", node, (unsigned)other);
  }
  Graph *graph = graph_of(buffer_string(&text));
  buffer_free(&text);
  return graph;
}

TEST(partitions_are_used_only_if_they_cut_little) {
  const rdfcard_histogram_rule one_bin = {.bins = 1};
  for (unsigned trial = 0; trial < 3; trial++) {
    /* The last is large enough to be coarsened first. */
    Graph *graph = ten_groups(trial == 2 ? 2500 : 100, trial == 1 ? 50 : 2);
    Summary *summary =
        summarize(graph, TYPED(.histogram_rules = &one_bin, .histogram_rule_count = 1));
    assert_int_equal(summary->bucket_count >= 13, trial != 1);
    assert_in_range(summary->bucket_count, 4, 23);
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
}

TEST(minhash_merges_the_buckets_that_have_the_same_neighbours) {
  Buffer text = {0};
  for (int i = 0; i < 200; i++) {
    /* Two kinds of subjects, told apart only by their objects; degrees vary to make many types. */
    buffer_printf(&text, ":s%d :p :o%d . :o%d a :C%d .\n", i, i % 2, i % 2, i % 2);
    for (int j = 0; j < i % 7; j++) {
      buffer_printf(&text, ":s%d :p :o%d_%d . :o%d_%d a :C%d .\n", i, i % 2, j, i % 2, j, i % 2);
    }
  }
  Graph *graph = graph_of(buffer_string(&text));
  Summary *summary = summarize(graph, TYPED(.edges = 16, .partitions = 1));
  assert_in_range(summary->edge_count, 8, 16);
  assert_true(share_bucket(summary, ":s0", ":s14"));
  assert_false(share_bucket(summary, ":s0", ":s7"));
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  buffer_free(&text);
}

TEST(splits_find_roles_hubs_and_communities) {
  Buffer text = {0};
  for (int i = 0; i < 600; i++) {
    buffer_printf(&text, ":n%d a :C%d ; :p%d :o%d ; :knows :%s%d .\n", i, i % 2, i % 3, i,
                  i % 5 ? "hub" : "other", i % 5 ? 0 : i);
  }
  Graph *graph = graph_of(buffer_string(&text));
  Summary *summary = summarize(graph, (rdfcard_build_options){.edges = 50});
  assert_false(share_bucket(summary, ":n1", ":n4") || share_bucket(summary, ":n1", ":n3"));
  assert_int_equal(summary->bucket_sizes[bucket_of_term(summary, ":hub0")], 1);

  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  buffer_free(&text);

  const char *triangle = "?a :p ?b . ?b :p ?c . ?c :p ?a";
  graph = ten_groups(100, 0);
  summary = summarize(graph, (rdfcard_build_options){.edges = 400});
  const rdfcard_estimate_options expected = {.mode = RDFCARD_MODE_EXPECTED};
  assert_close(estimate_with(summary, triangle, expected).estimate, count_of(graph, triangle), 0.4);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

TEST(the_budget_always_holds) {
  static const unsigned schemas[][2] = {{3, 0}, {5, 600}, {700, 5}};
  static const uint64_t budgets[] = {1, 2, 9, 100, 1500};
  for (size_t schema = 0; schema < COUNT_OF(schemas); schema++) {
    Graph *graph = random_graph(7, 800, schemas[schema][0], schemas[schema][1], 5000);
    for (size_t i = 0; i < COUNT_OF(budgets) * COUNT_OF(METHODS); i++) {
      const uint64_t budget = budgets[i / COUNT_OF(METHODS)];
      Summary *summary =
          summarize(graph, (rdfcard_build_options){.method = METHODS[i % COUNT_OF(METHODS)],
                                                   .edges = budget});
      assert_in_range(summary->edge_count, budget / 3, budget);
      assert_int_equal(summary->triple_count, graph->triple_count);
      rdfcard_summary_close(summary);
    }
    rdfcard_graph_close(graph);
  }
}

TEST(threads_do_not_change_the_bytes) {
  Graph *graph = random_graph(8, 9000, 6, 20, 40000);
  for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
    rdfcard_build_options options = {.method = METHODS[i], .edges = 3000, .seed = 5, .threads = 1};
    Summary *one = summarize(graph, options);
    options.threads = 3;
    Summary *three = summarize(graph, options);
    assert_true(same_bytes(one, three));
    rdfcard_summary_close(one);
    rdfcard_summary_close(three);
  }
  rdfcard_graph_close(graph);
}

TEST(the_file_stays_small_however_large_the_schema_is) {
  for (unsigned many_classes = 0; many_classes < 2; many_classes++) {
    Graph *graph =
        random_graph(9, 3000, many_classes ? 4 : 10000, many_classes ? 60000 : 0, 200000);
    Summary *summary = summarize(graph, (rdfcard_build_options){0});
    assert_in_range(summary->file->size, 1, (1 << 20) + 8 * graph->term_count);
    const char *patterns = "?s :p1 ?o";
    assert_close(estimate_with(summary, patterns, (rdfcard_estimate_options){0}).estimate,
                 count_of(graph, patterns), 1e-6);
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
}

static void expect_map_error(const Graph *graph, const char *map, const char *message) {
  const rdfcard_build_options options = {.size = sizeof options, .bucket_map = "map.tsv"};
  Summary *summary = NULL;
  write_file("map.tsv", text_of(map));
  assert_int_equal(rdfcard_summary_build(graph, &options, &summary, &last_error),
                   RDFCARD_ERR_SYNTAX);
  assert_contains(last_error.message, message);
}

TEST(a_bucket_map_takes_any_term_and_names_its_errors) {
  Graph *graph = graph_of("_:x :p 'a\tb'@en, 1, :o .");
  write_file("map.tsv",
             TEXT("# mine\r\n_:x\tone\r\n\"a\tb\"@EN\tone\n\n1\t one \n<x:absent>\tone"));
  Summary *summary = summarize(graph, (rdfcard_build_options){.bucket_map = "map.tsv"});
  assert_int_equal(summary->bucket_count, 3);
  assert_int_equal(summary->bucket_sizes[bucket_of_term(summary, "\"a\\tb\"@en")], 3);
  expect_map_error(graph, "1\ta\n1 b\n", "map.tsv:2: expected a term, a tab");
  expect_map_error(graph, "1\ta\n1\tb\n", "is already in bucket \"a\"");
  expect_map_error(graph, "\n\nword\ta\n", "map.tsv:3:1: expected an IRI or a literal");
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(types_follow_classes_datatypes_and_degrees),
      cmocka_unit_test(histograms_and_similarity_follow_their_formulas),
      cmocka_unit_test(partitions_are_used_only_if_they_cut_little),
      cmocka_unit_test(minhash_merges_the_buckets_that_have_the_same_neighbours),
      cmocka_unit_test(splits_find_roles_hubs_and_communities),
      cmocka_unit_test(the_budget_always_holds),
      cmocka_unit_test(threads_do_not_change_the_bytes),
      cmocka_unit_test(the_file_stays_small_however_large_the_schema_is),
      cmocka_unit_test(a_bucket_map_takes_any_term_and_names_its_errors),
  };
  return RUN_TESTS(tests);
}
