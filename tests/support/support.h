/* Shorthands for tests. Each fails the running test if the library reports an error. */
#ifndef RDFCARD_TESTS_SUPPORT_H
#define RDFCARD_TESTS_SUPPORT_H

#include "base/hash.h"
#include "rdf/query.h"
#include "rdfcard-build.h"
#include "summary/summary.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Static analysis does not know that a failed assertion of cmocka ends the test. */
#define REQUIRE(condition, ...)                                                                    \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      print_error(__VA_ARGS__);                                                                    \
      print_error("\n");                                                                           \
      fail();                                                                                      \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)

extern rdfcard_error last_error;

#define assert_ok(call) REQUIRE((call) == RDFCARD_OK, "%s: %s", #call, last_error.message)
#define assert_contains(text, part)                                                                \
  REQUIRE(strstr((text), (part)), "\"%s\" lacks \"%s\"", text, part)
#define assert_close(actual, expected, tolerance)                                                  \
  REQUIRE(fabs((double)(actual) - (double)(expected)) <=                                           \
              (tolerance)*fmax(fabs((double)(expected)), 1e-3),                                    \
          "%s is %.17g, not %.17g", #actual, (double)(actual), (double)(expected))

/* Group fixtures: the tests run in a temporary folder, so file names need no path. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

#define RUN_TESTS(tests) cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder)

/* A file of the project, by its path from the top. The text lasts until the next call. */
const char *source_path(const char *relative);

void write_file(const char *path, Text content);
Buffer read_file(const char *path);

Graph *load_file(const char *path);

/* In these, the prefix ":" is declared already. */
Graph *graph_of(const char *turtle);
Query *query_of(const char *patterns);

Summary *summarize(const Graph *graph, rdfcard_build_options options);

/* `groups` is like "a b|c d", for the terms :a to :d. Other terms get a bucket each. */
Summary *summarize_by_groups(const Graph *graph, const char *groups);

uint32_t bucket_of_term(const Summary *summary, const char *term);

/* The result's strings last until the next call. */
rdfcard_estimate estimate_with(const Summary *summary, const char *patterns,
                               rdfcard_estimate_options options);
rdfcard_estimate estimate_from(const Summary *summary, const rdfcard_source *source,
                               const char *patterns, rdfcard_estimate_options options);

double count_of(const Graph *graph, const char *patterns);

/* Nodes :n0, :n1, ... with skewed degrees, predicates :p0, ... and, if asked, classes :c0, ... */
Graph *random_graph(uint64_t seed, unsigned nodes, unsigned predicates, unsigned classes,
                    unsigned triples);

/* Atoms over the terms of such a graph and a few variables, in any position. */
void random_patterns(Random *random, unsigned nodes, unsigned predicates, unsigned variables,
                     unsigned atoms, Buffer *patterns);

/* Counts by trying every triple for every pattern. The triples are over the graph's terms. */
uint64_t count_by_brute_force(const Graph *graph, const Triple *triples, size_t count,
                              const Query *query);

TripleVector list_triples(const Graph *graph);

bool same_bytes(const Summary *a, const Summary *b);
void assert_same_files(const char *a, const char *b);

uint32_t bucket_in(const Summary *summary, const Graph *graph, uint32_t term);

/* The buckets' sizes and the edges are what the graph gives under the summary's own map. */
void assert_recount_agrees(const Summary *summary, const Graph *graph);

#endif
