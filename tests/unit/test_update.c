#include "summarizer/update/update.h"
#include "tests/support/support.h"

enum {
  POOL = 160,
  STEPS = 6
};

/* The triples that a graph may have, and which of them it has now. */
typedef struct {
  Random random;
  char lines[POOL][48];
  bool has[POOL];
} History;

static void history_start(History *history, uint64_t seed) {
  *history = (History){.random = random_seeded(seed)};
  const uint64_t nodes = 20 + random_below(&history->random, 200);
  const uint64_t predicates = 2 + random_below(&history->random, 40);
  for (unsigned i = 0; i < POOL; i++) {
    const unsigned subject = (unsigned)random_below(&history->random, nodes);
    const unsigned predicate = (unsigned)random_below(&history->random, predicates);
    const unsigned object = (unsigned)random_below(&history->random, nodes);
    const uint64_t kind = random_below(&history->random, 100);
    char *line = history->lines[i];
    const size_t size = sizeof *history->lines;
    if (kind < 10) {
      (void)snprintf(line, size, ":n%u a :c%u .\n", subject, object % 4);
    } else if (kind < 12) {
      (void)snprintf(line, size, ":n%u owl:sameAs :n%u .\n", subject, object);
    } else if (kind < 14) {
      (void)snprintf(line, size, ":c%u rdfs:subClassOf :c%u .\n", subject % 5, object % 5);
    } else if (kind < 16) {
      (void)snprintf(line, size, ":n%u :n%u :p%u .\n", subject, object, predicate);
    } else if (kind < 22) {
      (void)snprintf(line, size, ":n%u rdfs:label '%u' .\n", subject, object);
    } else if (kind < 40) {
      (void)snprintf(line, size, "_:b%u :p%u %u .\n", subject, predicate, object);
    } else {
      (void)snprintf(line, size, ":n%u :p%u :n%u .\n", subject, predicate, object);
    }
    history->has[i] = random_below(&history->random, 3) == 0;
  }
}

static Graph *graph_with(const History *history, const bool *chosen) {
  Buffer text = {0};
  buffer_printf(&text, "PREFIX owl: <http://www.w3.org/2002/07/owl#> "
                       "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> ");
  for (unsigned i = 0; i < POOL; i++) {
    buffer_append_text(&text, text_of(chosen[i] ? history->lines[i] : ""));
  }
  Graph *graph = graph_of(buffer_string(&text));
  buffer_free(&text);
  return graph;
}

/* Either list may have triples that are there and triples that are not. */
static Graph *history_step(History *history, const Graph *before) {
  const uint64_t removing =
      random_below(&history->random, 3) ? 0 : 1 + random_below(&history->random, 100);
  const uint64_t adding = random_below(&history->random, 15);
  bool adds[POOL];
  bool removes[POOL];
  for (unsigned i = 0; i < POOL; i++) {
    adds[i] = random_below(&history->random, 100) < adding;
    removes[i] = random_below(&history->random, 100) < removing;
    for (unsigned j = 0; j < POOL && removes[i]; j++) {
      history->has[j] &= strcmp(history->lines[i], history->lines[j]) != 0;
    }
  }
  for (unsigned i = 0; i < POOL; i++) {
    history->has[i] |= adds[i];
  }
  Graph *added = graph_with(history, adds);
  Graph *removed = graph_with(history, removes);
  Graph *after = NULL;
  assert_ok(rdfcard_graph_change(before, added, removed, NULL, &after, &last_error));
  rdfcard_graph_close(added);
  rdfcard_graph_close(removed);
  return after;
}

static Summary *updated(const Summary *summary, const Graph *before, const Graph *after) {
  Summary *result = NULL;
  assert_ok(rdfcard_summary_update(summary, before, after, NULL, &result, &last_error));
  assert_ok(rdfcard_summary_verify(result, &last_error));
  return result;
}

typedef struct {
  const History *history;
  const Graph *graphs[2];
  const Summary *summaries[2];
} Change;

static void follow_history(uint64_t seed, rdfcard_build_options options,
                           void (*check)(const Change *change)) {
  History history;
  history_start(&history, seed);
  Graph *graph = graph_with(&history, history.has);
  Summary *summary = summarize(graph, options);
  for (unsigned step = 0; step < STEPS; step++) {
    Graph *after = history_step(&history, graph);
    Summary *next = updated(summary, graph, after);
    check(&(Change){&history, {graph, after}, {summary, next}});
    rdfcard_graph_close(graph);
    rdfcard_summary_close(summary);
    graph = after;
    summary = next;
  }
  rdfcard_graph_close(graph);
  rdfcard_summary_close(summary);
}

static void check_index(const Change *change) {
  Graph *fresh = graph_with(change->history, change->history->has);
  assert_ok(rdfcard_graph_save(fresh, "fresh.rci", &last_error));
  assert_ok(rdfcard_graph_save(change->graphs[1], "changed.rci", &last_error));
  assert_same_files("fresh.rci", "changed.rci");
  rdfcard_graph_close(fresh);
}

TEST(a_changed_graph_is_the_one_that_its_triples_make) {
  for (uint64_t seed = 0; seed < 20; seed++) {
    follow_history(seed, (rdfcard_build_options){.method = "types"}, check_index);
  }
}

/* Only a term that has become a predicate may part from those that it was with. */
static void check_recount(const Change *change) {
  const Graph *before = change->graphs[0];
  const Graph *after = change->graphs[1];
  assert_recount_agrees(change->summaries[1], after);
  uint32_t successors[3 * POOL];
  fill_none(successors, COUNT_OF(successors));
  for (uint32_t term = 0; term < before->term_count; term++) {
    const uint32_t later = graph_find_term(after, graph_term(before, term));
    if (later != NONE && graph_predicate_rank(after, later) == NONE) {
      uint32_t *successor = &successors[bucket_in(change->summaries[0], before, term)];
      const uint32_t bucket = bucket_in(change->summaries[1], after, later);
      assert_true(*successor == NONE || *successor == bucket);
      *successor = bucket;
    }
  }
}

TEST(edges_and_weights_equal_a_recount) {
  for (uint64_t seed = 0; seed < 60; seed++) {
    const rdfcard_build_options options = {.method = seed % 3 ? "split" : "typed",
                                           .edges = 1 + seed * seed % 70};
    follow_history(seed, options, check_recount);
  }
}

static unsigned incremental_steps;

static bool is_incremental(const Change *change) {
  Update update = {.earlier = change->summaries[0],
                   .difference =
                       &(Difference){.before = change->graphs[0], .after = change->graphs[1]}};
  const rdfcard_build_options options = {sizeof options, .method = update.earlier->method};
  uint32_t buckets[2][3 * POOL] = {0};
  bool done = false;
  for (uint32_t term = 0; term < change->graphs[0]->term_count; term++) {
    buckets[0][term] = bucket_in(update.earlier, change->graphs[0], term);
  }
  update.earlier_bucket = buckets[0];
  update.buckets.bucket_of = buckets[1];
  assert_ok(build_start(&update.build, change->graphs[1], &options, &last_error));
  assert_ok(difference_compute(update.difference));
  assert_ok(extend_cliques(&update, &done));
  done = done && update.difference->added.count;
  difference_free(update.difference);
  return done;
}

static void check_rebuild(const Change *change) {
  const char *method = change->summaries[0]->method;
  Summary *rebuilt = summarize(change->graphs[1], (rdfcard_build_options){.method = method});
  REQUIRE(same_bytes(rebuilt, change->summaries[1]), "%s differs from a rebuild", method);
  incremental_steps += is_incremental(change);
  rdfcard_summary_close(rebuilt);
}

TEST(quotients_equal_a_rebuild) {
  static const char *const cliques[] = {
      "weak", "strong", "typed-weak", "typed-strong", "typed-weak-general", "typed-strong-general"};
  for (size_t i = 0; i < COUNT_OF(cliques); i++) {
    incremental_steps = 0;
    for (uint64_t seed = 0; seed < 30; seed++) {
      follow_history(100 * i + seed, (rdfcard_build_options){.method = cliques[i]}, check_rebuild);
    }
    assert_true(incremental_steps >= 10);
  }
  follow_history(1, (rdfcard_build_options){.method = "type-hierarchy"}, check_rebuild);
  follow_history(2, (rdfcard_build_options){.method = "bisimulation"}, check_rebuild);
}

static Graph *changed_by(const Graph *graph, const char *adds, const char *removes) {
  Graph *added = graph_of(adds);
  Graph *removed = graph_of(removes);
  Graph *after = NULL;
  assert_ok(rdfcard_graph_change(graph, added, removed, NULL, &after, &last_error));
  rdfcard_graph_close(added);
  rdfcard_graph_close(removed);
  return after;
}

TEST(adding_what_is_there_and_removing_what_is_not_change_nothing) {
  Graph *graph = graph_of(":a :p :b, 'c' .");
  Graph *after = changed_by(graph, ":a :p 'c' .", ":b :p :a . :x :y :z . :a :p 'c' .");
  Summary *summary = summarize(graph, (rdfcard_build_options){0});
  Summary *same = updated(summary, graph, after);
  assert_true(same_bytes(summary, same));
  rdfcard_summary_close(same);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(after);
  rdfcard_graph_close(graph);
}

TEST(new_resources_join_their_likes) {
  Graph *graph = graph_of(":ann :wrote :book1 . :bob :wrote :book2 . :book1 :title 'A' ."
                          ":book2 :title 'B' . :ann :age 1 . :bob :age 2 .");
  Summary *summary = summarize_by_groups(graph, "ann bob|book1 book2");
  Graph *after =
      changed_by(graph, ":cy :wrote :book3 ; :age 1 . :book3 :title 'A' . :x :q :y .", "");
  Summary *next = updated(summary, graph, after);
  assert_int_equal(bucket_of_term(next, ":cy"), bucket_of_term(next, ":ann"));
  assert_int_equal(bucket_of_term(next, ":book3"), bucket_of_term(next, ":book1"));
  assert_int_equal(next->bucket_sizes[bucket_of_term(next, ":x")], 1);
  assert_int_equal(next->drift.placed_terms, 5);

  Summary *refused = NULL;
  assert_int_equal(rdfcard_summary_update(next, graph, after, NULL, &refused, &last_error),
                   RDFCARD_ERR_FOREIGN_FILE);
  rdfcard_summary_close(next);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(after);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_changed_graph_is_the_one_that_its_triples_make),
      cmocka_unit_test(edges_and_weights_equal_a_recount),
      cmocka_unit_test(quotients_equal_a_rebuild),
      cmocka_unit_test(adding_what_is_there_and_removing_what_is_not_change_nothing),
      cmocka_unit_test(new_resources_join_their_likes),
  };
  return RUN_TESTS(tests);
}
