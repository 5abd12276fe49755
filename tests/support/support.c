#include "tests/support/support.h"

#include "base/map.h"

#include <ftw.h>
#include <unistd.h>

#define PREFIX "PREFIX : <http://example.org/>\n"

enum {
  MOST_QUERY_TERMS = 64,
  OPEN_FOLDERS = 8
};

rdfcard_error last_error;

static char scratch_folder[4096];

int enter_scratch_folder(void **state) {
  (void)state;
  const char *parent = getenv("TMPDIR");
  (void)snprintf(scratch_folder, sizeof scratch_folder, "%s/rdfcard-test-XXXXXX",
                 parent ? parent : P_tmpdir);
  return mkdtemp(scratch_folder) ? chdir(scratch_folder) : -1;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
  (void)facts;
  (void)kind;
  (void)place;
  return remove(path);
}

int leave_scratch_folder(void **state) {
  (void)state;
  return chdir("/") || nftw(scratch_folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *source_path(const char *relative) {
  static char path[4096];
  const char *top = getenv("RDFCARD_SOURCE");
  REQUIRE(top, "set RDFCARD_SOURCE to the top of the project, as make check does");
  (void)snprintf(path, sizeof path, "%s/%s", top, relative);
  return path;
}

void write_file(const char *path, Text content) {
  FILE *file = fopen(path, "wb");
  REQUIRE(file, "cannot create %s", path);
  assert_int_equal(fwrite(content.bytes, 1, content.length, file), content.length);
  assert_int_equal(fclose(file), 0);
}

Buffer read_file(const char *path) {
  FILE *file = fopen(path, "rb");
  REQUIRE(file, "cannot open %s", path);
  Buffer content = {0};
  char block[4096];
  for (size_t got; (got = fread(block, 1, sizeof block, file)) > 0;) {
    buffer_append(&content, block, got);
  }
  assert_int_equal(fclose(file), 0);
  return content;
}

Graph *load_file(const char *path) {
  Graph *graph = NULL;
  assert_ok(rdfcard_graph_load(&path, 1, NULL, &graph, &last_error));
  return graph;
}

Graph *graph_of(const char *turtle) {
  Buffer text = {0};
  buffer_printf(&text, PREFIX "%s", turtle);
  write_file("graph.ttl", buffer_text(&text));
  buffer_free(&text);
  return load_file("graph.ttl");
}

Query *query_of(const char *patterns) {
  Buffer text = {0};
  buffer_printf(&text, PREFIX "SELECT * { %s }", patterns);
  Query *query = NULL;
  assert_ok(rdfcard_query_parse(text.bytes, text.length, NULL, &query, &last_error));
  buffer_free(&text);
  return query;
}

Summary *summarize(const Graph *graph, rdfcard_build_options options) {
  Summary *summary = NULL;
  options.size = sizeof options;
  assert_ok(rdfcard_summary_build(graph, &options, &summary, &last_error));
  assert_ok(rdfcard_summary_verify(summary, &last_error));
  return summary;
}

Summary *summarize_by_groups(const Graph *graph, const char *groups) {
  Buffer map = {0};
  for (unsigned group = 0; *groups;) {
    const size_t length = strcspn(groups, " |");
    if (length) {
      buffer_printf(&map, "<http://example.org/%.*s>\tb%u\n", (int)length, groups, group);
    }
    group += groups[length] == '|';
    groups += length + (groups[length] != '\0');
  }
  write_file("buckets.tsv", buffer_text(&map));
  buffer_free(&map);
  return summarize(graph, (rdfcard_build_options){.bucket_map = "buckets.tsv"});
}

uint32_t bucket_of_term(const Summary *summary, const char *term) {
  char text[256];
  (void)snprintf(text, sizeof text, term[0] == ':' ? "<http://example.org/%s>" : "%s",
                 term + (term[0] == ':'));
  TermEntry entry;
  assert_ok(term_table_find(&summary->terms, text_of(text), &entry, &last_error));
  return entry.bucket;
}

rdfcard_estimate estimate_with(const Summary *summary, const char *patterns,
                               rdfcard_estimate_options options) {
  return estimate_from(summary, NULL, patterns, options);
}

rdfcard_estimate estimate_from(const Summary *summary, const rdfcard_source *source,
                               const char *patterns, rdfcard_estimate_options options) {
  static char kept[4][16384];
  rdfcard_estimator *estimator = NULL;
  Query *query = query_of(patterns);
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  options.size = sizeof options;
  assert_ok(rdfcard_estimator_new(summary, &estimator, &last_error));
  assert_ok(rdfcard_estimator_set_source(estimator, source, &last_error));
  assert_ok(rdfcard_estimator_run(estimator, query, &options, &result, &last_error));
  const char **strings[] = {&result.exact_expectation, &result.exact_variance, &result.unknown_term,
                            &result.explanation};
  for (size_t i = 0; i < COUNT_OF(strings); i++) {
    if (*strings[i]) {
      (void)snprintf(kept[i], sizeof kept[i], "%s", *strings[i]);
      *strings[i] = kept[i];
    }
  }
  rdfcard_estimator_free(estimator);
  rdfcard_query_free(query);
  return result;
}

double count_of(const Graph *graph, const char *patterns) {
  Query *query = query_of(patterns);
  char *digits = NULL;
  assert_ok(rdfcard_graph_count(graph, query, 0, &digits, &last_error));
  const double count = strtod(digits, NULL);
  rdfcard_string_free(digits);
  rdfcard_query_free(query);
  return count;
}

static unsigned skewed_below(Random *random, unsigned bound) {
  return (unsigned)(random_unit(random) * random_unit(random) * bound);
}

Graph *random_graph(uint64_t seed, unsigned nodes, unsigned predicates, unsigned classes,
                    unsigned triples) {
  Random random = random_seeded(seed);
  Buffer text = {0};
  for (unsigned i = 0; i < triples; i++) {
    const unsigned subject = (unsigned)random_below(&random, nodes);
    const unsigned predicate = (unsigned)random_below(&random, predicates);
    if (classes && i % 4 == 0) {
      buffer_printf(&text, ":n%u a :c%u .\n", subject, skewed_below(&random, classes));
    } else {
      buffer_printf(&text, ":n%u :p%u :n%u .\n", subject, predicate, skewed_below(&random, nodes));
    }
  }
  Graph *graph = graph_of(buffer_string(&text));
  buffer_free(&text);
  return graph;
}

void random_patterns(Random *random, unsigned nodes, unsigned predicates, unsigned variables,
                     unsigned atoms, Buffer *patterns) {
  buffer_clear(patterns);
  for (unsigned i = 0; i < atoms * POSITIONS; i++) {
    const bool is_predicate = i % POSITIONS == PREDICATE;
    const uint64_t roll = random_below(random, 20);
    if (is_predicate ? roll < 16 : roll < 3) {
      buffer_printf(patterns, ":%c%u ", is_predicate ? 'p' : 'n',
                    (unsigned)random_below(random, is_predicate ? predicates : nodes));
    } else if (is_predicate && roll < 19) {
      buffer_printf(patterns, "?r%u ", (unsigned)random_below(random, 2));
    } else {
      buffer_printf(patterns, "?v%u ", (unsigned)random_below(random, variables));
    }
    buffer_printf(patterns, "%s", i % POSITIONS == OBJECT ? ". " : "");
  }
}

typedef struct {
  uint32_t of_term[MOST_QUERY_TERMS];
} Binding;

static uint64_t count_extensions(const Triple *triples, size_t count, const Query *query,
                                 size_t pattern, const Binding *binding) {
  if (pattern == query->patterns.count) {
    return 1;
  }
  uint64_t answers = 0;
  for (size_t i = 0; i < count; i++) {
    Binding extended = *binding;
    bool matches = true;
    for (int position = 0; position < POSITIONS; position++) {
      uint32_t *value = &extended.of_term[query->patterns.items[pattern].at[position]];
      matches &= *value == NONE || *value == triples[i].at[position];
      *value = triples[i].at[position];
    }
    answers += matches ? count_extensions(triples, count, query, pattern + 1, &extended) : 0;
  }
  return answers;
}

uint64_t count_by_brute_force(const Graph *graph, const Triple *triples, size_t count,
                              const Query *query) {
  REQUIRE(query_term_count(query) <= MOST_QUERY_TERMS, "the query is too large");
  Binding binding;
  fill_none(binding.of_term, MOST_QUERY_TERMS);
  for (uint32_t term = 0; term < query_term_count(query); term++) {
    if (!query_is_variable(query, term)) {
      binding.of_term[term] = graph_find_term(graph, query_term(query, term));
      if (binding.of_term[term] == NONE) {
        return 0;
      }
    }
  }
  return count_extensions(triples, count, query, 0, &binding);
}

TripleVector list_triples(const Graph *graph) {
  TripleVector triples = {0};
  for (uint32_t node = 0; node < graph->term_count; node++) {
    const TermList predicates = graph_predicates_of(graph, node, OUT);
    for (size_t p = 0; p < predicates.count; p++) {
      const TermList objects = graph_neighbours(graph, node, predicates.items[p], OUT);
      for (size_t o = 0; o < objects.count; o++) {
        assert_ok(VECTOR_PUSH(triples, (Triple){{node, predicates.items[p], objects.items[o]}}));
      }
    }
  }
  return triples;
}

bool same_bytes(const Summary *a, const Summary *b) {
  return a->file->size == b->file->size && !memcmp(a->file->bytes, b->file->bytes, a->file->size);
}

void assert_same_files(const char *a, const char *b) {
  Buffer first = read_file(a);
  Buffer second = read_file(b);
  REQUIRE(text_equal(buffer_text(&first), buffer_text(&second)), "%s and %s differ", a, b);
  buffer_free(&first);
  buffer_free(&second);
}

uint32_t bucket_in(const Summary *summary, const Graph *graph, uint32_t term) {
  TermEntry entry;
  assert_ok(term_table_find(&summary->terms, graph_term(graph, term), &entry, &last_error));
  return entry.bucket;
}

static uint64_t *weight_of(Map *weights, const Summary *summary, const uint32_t *at) {
  const uint64_t count = summary->bucket_count;
  uint64_t *weight =
      map_insert(weights, (at[SUBJECT] * count + at[PREDICATE]) * count + at[OBJECT]);
  REQUIRE(weight, "out of memory");
  return weight;
}

void assert_recount_agrees(const Summary *summary, const Graph *graph) {
  uint32_t *sizes = NEW_ZEROED(uint32_t, summary->bucket_count);
  REQUIRE(sizes && rdfcard_summary_matches(summary, graph), "the summary is of another graph");
  for (uint32_t term = 0; term < graph->term_count; term++) {
    const uint32_t bucket = bucket_in(summary, graph, term);
    REQUIRE(bucket < summary->bucket_count, "term %u has no bucket", term);
    sizes[bucket]++;
  }
  assert_memory_equal(sizes, summary->bucket_sizes, summary->bucket_count * sizeof *sizes);
  TripleVector triples = list_triples(graph);
  Map weights = {0};
  for (size_t i = 0; i < triples.count; i++) {
    uint32_t *at = triples.items[i].at;
    for (int position = 0; position < POSITIONS; position++) {
      at[position] = bucket_in(summary, graph, at[position]);
    }
    ++*weight_of(&weights, summary, at);
  }
  EdgeVector edges = {0};
  assert_ok(summary_list_edges(summary, &edges));
  assert_int_equal(edges.count, weights.count);
  for (size_t i = 0; i < edges.count; i++) {
    assert_int_equal(edges.items[i].weight, *weight_of(&weights, summary, edges.items[i].at));
  }
  VECTOR_FREE(edges);
  VECTOR_FREE(triples);
  map_free(&weights);
  free(sizes);
}
