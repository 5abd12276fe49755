/* Times both methods of keyword search on made-up searches, and checks that they agree. */
#include "evaluation/evaluation.h"
#include "explorer/search/index/search_index.h"
#include "explorer/search/keyword.h"
#include "rdfcard-build.h"

#include <stdio.h>

enum {
  SEARCHES = 40, /* of each kind, with 2 to 5 keywords in turn */
  MOST_WORDS = 5,
  MOST_RARE_HOLDERS = 10,
  FREQUENT_WORDS = 100,
  METHODS = 3
};

/* The last has the paper's alpha. */
static const struct {
  const char *name;
  rdfcard_search_method method;
  uint32_t alpha;
} WAYS[METHODS] = {{"backward", RDFCARD_SEARCH_BACKWARD, 0},
                   {"summ", RDFCARD_SEARCH_SUMM, 0},
                   {"summ at alpha 3", RDFCARD_SEARCH_SUMM, 3}};

typedef enum {
  RARE,
  MIXED,
  FREQUENT,
  KINDS
} Kind;

typedef struct {
  Graph *graph;
  SearchIndex *indexes[METHODS];
  rdfcard_searcher *searchers[METHODS];
  KeyedVector words; /* by their holders, the fewest first */
  size_t rare_count;
  Random random;
  Arena memory;
  rdfcard_error error;
} Benchmark;

static rdfcard_status rank_words(Benchmark *work) {
  const WordIndex *index = &work->indexes[0]->words;
  const Condensed view = condensed_of(work->graph);
  for (uint32_t part = 0; part < interner_count(&index->parts); part++) {
    const TermList terms = grouping_list(&index->terms, part);
    uint64_t holders = 0;
    for (const uint32_t *term = terms.items; term < terms.items + terms.count; term++) {
      holders += *term < view.literals ? graph_degree(work->graph, *term, IN)
                                       : graph_neighbours(work->graph, *term, view.type, IN).count +
                                             condensed_is_resource(&view, *term);
    }
    TRY(holders ? VECTOR_PUSH(work->words, (Keyed){holders, part}) : RDFCARD_OK);
    work->rare_count += holders && holders <= MOST_RARE_HOLDERS;
  }
  sort_keyed(work->words.items, work->words.count);
  return RDFCARD_OK;
}

static const char *draw_word(Benchmark *work, bool is_rare) {
  const size_t count = work->words.count;
  const size_t place = is_rare
                           ? random_below(&work->random, work->rare_count)
                           : count - 1 - random_below(&work->random, MIN(count, FREQUENT_WORDS));
  const Text word =
      interner_text(&work->indexes[0]->words.parts, (uint32_t)work->words.items[place].value);
  return arena_string(&work->memory, word.bytes, word.length);
}

static bool agree(const rdfcard_search_result *a, const rdfcard_search_result *b) {
  bool are_same = a->answer_count == b->answer_count;
  for (size_t i = 0; i < a->answer_count && are_same; i++) {
    are_same = a->answers[i]->score == b->answers[i]->score &&
               !strcmp(a->answers[i]->tree, b->answers[i]->tree);
  }
  return are_same;
}

static rdfcard_status measure_kind(Benchmark *work, Kind kind) {
  static const char *const kinds[KINDS] = {"rare", "mixed", "frequent"};

  double millis[METHODS][SEARCHES];
  double links[METHODS][SEARCHES];
  for (size_t i = 0; i < SEARCHES; i++) {
    const size_t count = 2 + i % (MOST_WORDS - 1);
    const char *keywords[MOST_WORDS];
    rdfcard_search_result results[METHODS];
    for (size_t j = 0; j < count; j++) {
      TRY_MEMORY(keywords[j] = draw_word(work, kind == RARE || (kind == MIXED && j % 2 == 0)));
    }
    for (unsigned method = 0; method < METHODS; method++) {
      const rdfcard_search_options options = {sizeof options, .method = WAYS[method].method};
      results[method].size = sizeof *results;
      const double start = clock_micros();
      TRY(rdfcard_searcher_run(work->searchers[method], keywords, count, &options, &results[method],
                               &work->error));
      millis[method][i] = (clock_micros() - start) / 1000;
      links[method][i] = (double)results[method].links_read;
    }
    if (!agree(&results[0], &results[1]) || !agree(&results[0], &results[2])) {
      return FAIL(&work->error, RDFCARD_ERR_CORRUPT, "the methods differ on %s search %zu",
                  kinds[kind], i);
    }
  }
  for (unsigned method = 0; method < METHODS; method++) {
    sort_doubles(millis[method], SEARCHES);
    sort_doubles(links[method], SEARCHES);
    const char *const name[] = {kinds[kind], WAYS[method].name};
    printf("%s, %s: median\t%.4g\tms\n", name[0], name[1], quantile(millis[method], SEARCHES, 50));
    printf("%s, %s: p95\t%.4g\tms\n", name[0], name[1], quantile(millis[method], SEARCHES, 95));
    printf("%s, %s: links read\t%.0f\t\n", name[0], name[1], quantile(links[method], SEARCHES, 50));
  }
  return RDFCARD_OK;
}

static rdfcard_status build_index(Benchmark *work, unsigned method) {
  const char *name = WAYS[method].name;
  const rdfcard_search_index_options options = {sizeof options, WAYS[method].alpha,
                                                WAYS[method].method == RDFCARD_SEARCH_BACKWARD};
  rdfcard_search_index_info info = RDFCARD_INIT(rdfcard_search_index_info);
  const double start = clock_micros();
  TRY(rdfcard_search_index_build(work->graph, &options, &work->indexes[method], &work->error));
  printf("%s: building the index\t%.4g\ts\n", name, (clock_micros() - start) / 1e6);
  TRY(rdfcard_search_index_get_info(work->indexes[method], &info));
  if (info.alpha) {
    printf("%s: partitions\t%.0f\t\n%s: shapes\t%.0f\t\n", name, (double)info.partitions, name,
           (double)info.shapes);
  }
  return rdfcard_searcher_new(work->indexes[method], work->graph, &work->searchers[method],
                              &work->error);
}

static rdfcard_status measure_all(Benchmark *work, const char *path) {
  TRY(rdfcard_graph_load(&path, 1, NULL, &work->graph, &work->error));
  puts("name\tfigure\tunit");
  for (unsigned method = 0; method < METHODS; method++) {
    TRY(build_index(work, method));
  }
  TRY(rank_words(work));
  for (Kind kind = work->rare_count ? RARE : FREQUENT; kind < KINDS && work->words.count; kind++) {
    TRY(measure_kind(work, kind));
  }
  return fflush(stdout) ? FAIL_ERRNO(&work->error, "standard output", "write") : RDFCARD_OK;
}

int main(int count, char **arguments) {
  if (count != 2) {
    (void)fprintf(stderr, "usage: %s DATA\n", arguments[0]);
    return 2;
  }
  Benchmark work = {.random = random_seeded(0)};
  const rdfcard_status status = error_finish(&work.error, measure_all(&work, arguments[1]));
  if (status != RDFCARD_OK) {
    (void)fprintf(stderr, "%s\n", work.error.message);
  }
  for (unsigned method = 0; method < METHODS; method++) {
    rdfcard_searcher_free(work.searchers[method]);
    rdfcard_search_index_close(work.indexes[method]);
  }
  rdfcard_graph_close(work.graph);
  VECTOR_FREE(work.words);
  arena_free(&work.memory);
  return status != RDFCARD_OK;
}
