/* Summarizing, saturating and summarizing again gives the summary of the saturation. */
#include "rdf/term.h"
#include "summarizer/quotients/shortcut.h"
#include "tests/support/support.h"

#define RDFS_PREFIX "PREFIX rdfs: <" RDFS_NAMESPACE "> PREFIX owl: <" OWL_NAMESPACE ">\n"

static Graph *random_graph_with_schema(uint64_t seed) {
  /* Each # is a number below the bound. */
  static const struct {
    const char *form;
    unsigned bound;
    unsigned most;
  } kinds[] = {{":n# :p# :n# .", 24, 14},
               {":n# :p# '#' .", 24, 8},
               {":n# a :c# .", 12, 4},
               {":p# rdfs:subPropertyOf :p# .", 24, 12},
               {":p# rdfs:domain :c# .", 24, 8},
               {":p# rdfs:range :c# .", 24, 8},
               {":c# rdfs:subClassOf :c# .", 24, 8},
               {":n# rdfs:label '#' .", 24, 4},
               {":n# owl:sameAs :n# .", 24, 3},
               {":p# rdfs:subPropertyOf rdfs:label .", 24, 2},
               {":c# :p# :n# .", 24, 2},
               {"rdfs:label rdfs:domain :c# .", 24, 2}};
  Random random = random_seeded(seed);
  Buffer text = {0};
  buffer_printf(&text, RDFS_PREFIX);
  for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
    for (uint64_t left = random_below(&random, kinds[kind].most); left; left--) {
      for (const char *c = kinds[kind].form; *c; c++) {
        buffer_printf(&text, *c == '#' ? "%d" : "%c",
                      *c == '#' ? (int)random_below(&random, kinds[kind].bound) : *c);
      }
      buffer_append_char(&text, '\n');
    }
  }
  Graph *graph = graph_of(buffer_string(&text));
  buffer_free(&text);
  return graph;
}

static void expect_same_summary(const Build *build, Buckets quick, const EdgeVector *quick_edges,
                                const Build *full) {
  Buckets buckets = {0};
  EdgeVector edges = {0};
  uint32_t ours[256];
  fill_none(ours, COUNT_OF(ours));
  assert_ok(build_buckets(full, &buckets));
  assert_ok(quotient_edges(full->graph, buckets, SIZE_MAX, &edges));
  assert_int_equal(quick.count, buckets.count);
  for (uint32_t term = 0; term < build->graph->term_count; term++) {
    uint32_t *same =
        &ours[buckets.bucket_of[graph_find_term(full->graph, graph_term(build->graph, term))]];
    assert_true(*same == NONE || *same == quick.bucket_of[term]);
    *same = quick.bucket_of[term];
  }
  assert_int_equal(quick_edges->count, edges.count);
  for (size_t i = 0; i < edges.count; i++) {
    const uint32_t wanted[] = {ours[edges.items[i].at[SUBJECT]], ours[edges.items[i].at[PREDICATE]],
                               ours[edges.items[i].at[OBJECT]]};
    size_t found = 0;
    for (size_t j = 0; j < quick_edges->count; j++) {
      found += !memcmp(wanted, quick_edges->items[j].at, sizeof wanted);
    }
    assert_int_equal(found, 1);
  }
  free(buckets.bucket_of);
  VECTOR_FREE(edges);
}

TEST(the_shortcut_holds_for_weak_and_strong_summaries) {
  for (uint64_t seed = 0; seed < 600; seed++) {
    const rdfcard_build_options options = {.size = sizeof options,
                                           .method = seed % 2 ? "weak" : "strong"};
    Graph *graph = random_graph_with_schema(seed / 2);
    Graph *saturated = NULL;
    Build build;
    Build full;
    uint32_t bucket_of[256];
    Buckets quick = {bucket_of, 0};
    EdgeVector edges = {0};
    assert_ok(rdfcard_graph_saturate(graph, NULL, &saturated, &last_error));
    assert_ok(build_start(&build, graph, &options, &last_error));
    assert_ok(build_start(&full, saturated, &options, &last_error));
    assert_true(shortcut_holds(&build));
    assert_ok(shortcut_summarize(&build, &quick, &edges));
    expect_same_summary(&build, quick, &edges, &full);
    VECTOR_FREE(edges);
    rdfcard_graph_close(saturated);
    rdfcard_graph_close(graph);
  }
}

static bool holds_for(const char *method, const char *turtle) {
  const rdfcard_build_options options = {.size = sizeof options, .method = method};
  Graph *graph = graph_of(turtle);
  Build build;
  assert_ok(build_start(&build, graph, &options, &last_error));
  const bool holds = shortcut_holds(&build);
  rdfcard_graph_close(graph);
  return holds;
}

TEST(it_is_not_taken_where_it_would_fuse_too_much) {
  assert_false(holds_for("typed-weak", ":a :p :b ."));
  assert_false(holds_for("weak", RDFS_PREFIX "rdfs:label rdfs:subPropertyOf :name ."));
  assert_false(holds_for("strong", RDFS_PREFIX ":is rdfs:subPropertyOf owl:sameAs ."));
  assert_false(holds_for("strong", RDFS_PREFIX ":kind rdfs:range rdfs:Class ."));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_shortcut_holds_for_weak_and_strong_summaries),
      cmocka_unit_test(it_is_not_taken_where_it_would_fuse_too_much)};
  return RUN_TESTS(tests);
}
