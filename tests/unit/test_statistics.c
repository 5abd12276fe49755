#include "summary/statistics/cycles.h"
#include "summary/statistics/profile.h"
#include "tests/support/support.h"

static TermEntry entry_of(const Summary *summary, const Graph *graph, uint32_t term) {
  TermEntry entry;
  assert_ok(term_table_find(&summary->terms, graph_term(graph, term), &entry, &last_error));
  return entry;
}

static uint32_t label_in(const Summary *summary, const Graph *graph, uint32_t rank,
                         Direction side) {
  return label_of(summary->relation_of[entry_of(summary, graph, graph->predicates[rank]).bucket],
                  side);
}

static Detail check_neighbours(const Summary *summary, const Graph *graph, uint32_t term,
                               uint32_t rank, Direction side, Arena *arena) {
  Profile profile;
  Neighbours known;
  assert_ok(profile_read(summary, entry_of(summary, graph, term), arena, &profile, &last_error));
  assert_ok(
      profile_neighbours(summary, &profile, label_in(summary, graph, rank, side), arena, &known));
  const TermList ends = graph_neighbours(graph, term, graph->predicates[rank], side);
  assert_true(known.detail == DETAIL_NONE || known.degree == (double)ends.count);
  double *counts = ARENA_ZEROED(arena, double, summary->bucket_count);
  for (size_t i = 0; i < ends.count; i++) {
    const uint32_t bucket = entry_of(summary, graph, ends.items[i]).bucket;
    assert_true(sorted_contains(known.buckets, known.count, bucket));
    counts[bucket]++;
  }
  for (uint32_t i = 0; known.detail == DETAIL_TARGETS && i < known.count; i++) {
    assert_close(known.chances[i] * summary->bucket_sizes[known.buckets[i]],
                 counts[known.buckets[i]], 1e-6);
  }
  return known.detail;
}

TEST(profiles_tell_the_truth_and_give_way_to_the_size_limit) {
  for (unsigned is_dense = 0; is_dense < 2; is_dense++) {
    Graph *graph = random_graph(1, is_dense ? 20000 : 500, 7, 30, is_dense ? 1500000 : 12000);
    Summary *summary = summarize(graph, (rdfcard_build_options){.edges = is_dense ? 0 : 2000});
    const size_t limit = (1 << 20) + 8 * (size_t)graph->term_count;
    assert_in_range(summary->file->size, is_dense ? limit * 3 / 4 : 1, limit);
    Arena arena = {0};
    unsigned lacking = 0;
    for (uint32_t term = 0; term < graph->term_count; term += is_dense ? 41 : 1) {
      for (uint32_t i = 0; i < 2 * graph->predicate_count; i++) {
        lacking += check_neighbours(summary, graph, term, i / 2, i % 2, &arena) != DETAIL_TARGETS;
        arena_reset(&arena, SIZE_MAX);
      }
    }
    assert_int_equal(lacking > 0, is_dense);
    arena_free(&arena);
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
}

typedef struct {
  const Graph *graph;
  uint32_t steps[LONGEST_CYCLE]; /* twice the rank of a predicate, and the direction */
  uint32_t nodes[LONGEST_CYCLE + 1];
  uint32_t length;
} Walk;

static uint64_t count_closed_walks(Walk *walk, uint32_t depth) {
  const uint32_t length = walk->length;
  uint64_t count = depth == length && walk->nodes[length] == walk->nodes[0];
  for (uint32_t i = 0; depth == length && i < length; i++) {
    const uint32_t next = (i + 1) % length;
    count &= walk->steps[next] != (walk->steps[i] ^ 1) || walk->nodes[next + 1] != walk->nodes[i];
  }
  if (depth < length) {
    const uint32_t step = walk->steps[depth];
    const TermList ends = graph_neighbours(walk->graph, walk->nodes[depth],
                                           walk->graph->predicates[step / 2], step % 2);
    for (size_t i = 0; i < ends.count; i++) {
      walk->nodes[depth + 1] = ends.items[i];
      count += count_closed_walks(walk, depth + 1);
    }
  }
  return count;
}

TEST(closed_walks_of_a_sparse_graph_are_counted) {
  Buffer text = {0};
  Random random = random_seeded(2);
  for (unsigned i = 0; i < 90; i++) {
    const unsigned node = i / 3;
    buffer_printf(&text, ":n%u :p%u :n%u .\n", node, i % 3,
                  node / 6 * 6 + (unsigned)random_below(&random, 6));
  }
  Graph *graph = graph_of(buffer_string(&text));
  Summary *summary = summarize(graph, (rdfcard_build_options){.edges = 20});
  unsigned found = 0;
  unsigned off = 0;
  for (unsigned trial = 0; trial < 2000; trial++) {
    Walk walk = {.graph = graph, .length = 2 + trial % (LONGEST_CYCLE - 1)};
    CycleWord word = {.length = walk.length};
    for (uint32_t i = 0; i < walk.length; i++) {
      walk.steps[i] = (uint32_t)random_below(&random, 6);
      word.labels[i] = label_in(summary, graph, walk.steps[i] / 2, walk.steps[i] % 2);
    }
    uint64_t count = 0;
    for (walk.nodes[0] = 0; walk.nodes[0] < graph->term_count; walk.nodes[0]++) {
      count += count_closed_walks(&walk, 0);
    }
    const double stored = cycle_count(summary, cycle_key(summary, &word, NULL));
    found += count > 0;
    off += fabs(stored - (double)count) > 0.004 * (double)count;
  }
  /* Walks through the few nodes of higher degree are sampled. */
  assert_true(found > 1000 && off < found / 20);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  buffer_free(&text);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(profiles_tell_the_truth_and_give_way_to_the_size_limit),
      cmocka_unit_test(closed_walks_of_a_sparse_graph_are_counted),
  };
  return RUN_TESTS(tests);
}
