/* Summaries and indexes on disk: old ones, damaged ones, forged ones, and failed writes. */
#include "rdf/graph_file.h"
#include "tests/fuzz/targets.h"
#include "tests/support/support.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const QUERIES[] = {"?s ?p ?o . ?o ?q ?s", "?a :p0 ?b, ?c . ?b a :c0 ; :p1 ?c",
                                      ":n1 :p1 ?x . ?x :p0 ?y . :n1 :p0 ?y"};

/* A damaged file of one kind is used with a good one of the other. */
static Graph *good_graph;
static Summary *good_summary;

static void use_summary(const Summary *summary, const Graph *graph, const Query *query) {
  rdfcard_source *source = NULL;
  const rdfcard_status attached = rdfcard_source_from_graph(summary, graph, &source, NULL);
  assert_true(attached == RDFCARD_OK || attached == RDFCARD_ERR_CORRUPT);
  rdfcard_estimator *estimator = NULL;
  assert_ok(rdfcard_estimator_new(summary, &estimator, &last_error));
  assert_ok(rdfcard_estimator_set_source(estimator, source, &last_error));
  for (rdfcard_mode mode = RDFCARD_MODE_DEFAULT; mode <= RDFCARD_MODE_REFINED; mode++) {
    const rdfcard_estimate_options options = {.size = sizeof options, .mode = mode};
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    const rdfcard_status status = rdfcard_estimator_run(estimator, query, &options, &result, NULL);
    assert_true(status == RDFCARD_ERR_CORRUPT ||
                (status == RDFCARD_OK && result.estimate >= 0 && isfinite(result.estimate)));
  }
  rdfcard_estimator_free(estimator);
  rdfcard_source_free(source);
}

/* Opens a file of any kind, and uses it if that works. */
static rdfcard_status open_and_use(Text content, const FileKind *kind) {
  Summary *summary = NULL;
  Graph *graph = NULL;
  rdfcard_search_index *index = NULL;
  write_file("file", content);
  const rdfcard_status status =
      kind == &INDEX_FILE     ? rdfcard_graph_open("file", &graph, &last_error)
      : kind == &SUMMARY_FILE ? rdfcard_summary_open("file", &summary, &last_error)
                              : rdfcard_search_index_open("file", &index, &last_error);
  for (size_t i = 0; i < COUNT_OF(QUERIES) && (graph || summary); i++) {
    Query *query = query_of(QUERIES[i]);
    assert_true(!graph || count_of(graph, QUERIES[i]) >= 0);
    use_summary(summary ? summary : good_summary, graph ? graph : good_graph, query);
    rdfcard_query_free(query);
  }
  if (graph) {
    assert_ok(rdfcard_search_index_build(graph, NULL, &index, &last_error));
  }
  if (index) {
    search_every_way(index, graph ? graph : good_graph);
  }
  if (status != RDFCARD_OK) {
    assert_contains(last_error.message, "file: ");
  }
  rdfcard_search_index_close(index);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  return status;
}

static void damage_in_every_way(const char *path, const FileKind *kind) {
  Buffer file = read_file(path);
  assert_int_equal(open_and_use(buffer_text(&file), kind), RDFCARD_OK);
  assert_int_equal(
      open_and_use(buffer_text(&file), kind == &INDEX_FILE ? &SEARCH_FILE : &INDEX_FILE),
      RDFCARD_ERR_FOREIGN_FILE);
  size_t refused = 0;
  for (size_t at = 0; at < file.length; at++) {
    assert_int_equal(open_and_use((Text){file.bytes, at}, kind), RDFCARD_ERR_TRUNCATED);
    for (size_t bit = at % 3; bit < 8; bit += 3) {
      Buffer copy = {0};
      buffer_append_text(&copy, buffer_text(&file));
      REQUIRE(copy.bytes, "out of memory");
      copy.bytes[at] = (char)(copy.bytes[at] ^ (1 << bit));
      assert_int_equal(open_and_use(buffer_text(&copy), kind),
                       at < CONTAINER_MAGIC_SIZE ? RDFCARD_ERR_FOREIGN_FILE : RDFCARD_ERR_CORRUPT);
      forge_checksums(&copy);
      refused += open_and_use(buffer_text(&copy), kind) != RDFCARD_OK;
      buffer_free(&copy);
    }
  }
  assert_true(refused > file.length / 4);
  file.bytes[CONTAINER_MAGIC_SIZE]++;
  forge_checksums(&file);
  assert_int_equal(open_and_use(buffer_text(&file), kind), RDFCARD_ERR_NEWER_VERSION);
  buffer_free(&file);
}

TEST(damage_gets_its_own_error_and_forgery_does_no_harm) {
  good_graph = random_graph(1, 8, 2, 2, 30);
  good_summary = summarize(good_graph, (rdfcard_build_options){.edges = 20});
  assert_ok(rdfcard_summary_save(good_summary, "good.rcs", &last_error));
  assert_ok(rdfcard_graph_save(good_graph, "good.rci", &last_error));
  damage_in_every_way("good.rcs", &SUMMARY_FILE);
  damage_in_every_way("good.rci", &INDEX_FILE);
  rdfcard_search_index *index = NULL;
  assert_ok(rdfcard_search_index_build(good_graph, NULL, &index, &last_error));
  assert_ok(rdfcard_search_index_save(index, "good.rck", &last_error));
  rdfcard_search_index_close(index);
  damage_in_every_way("good.rck", &SEARCH_FILE);
  rdfcard_summary_close(good_summary);
  rdfcard_graph_close(good_graph);
}

TEST(lists_are_valid_only_if_each_one_ascends) {
  enum {
    LISTS = 4,
    TERMS = 6
  };
  Random random = {1};
  unsigned valid_count = 0;
  for (int trial = 0; trial < 20000; trial++) {
    uint64_t starts[LISTS + 1] = {0};
    uint32_t items[2 * LISTS] = {0};
    bool valid = true;
    for (size_t list = 0; list < LISTS; list++) {
      starts[list + 1] = starts[list] + random_below(&random, 3);
      for (uint64_t i = starts[list]; i < starts[list + 1]; i++) {
        items[i] = (uint32_t)random_below(&random, TERMS + 1);
        valid &= items[i] < TERMS && (i == starts[list] || items[i] > items[i - 1]);
      }
    }
    assert_int_equal(lists_are_valid(starts, LISTS, items, TERMS), valid);
    valid_count += valid;
  }
  assert_in_range(valid_count, 2000, 18000);
}

TEST(an_index_with_a_wrong_member_is_refused) {
  Graph *graph = random_graph(3, 8, 2, 2, 30);
  for (Adjacency *side = graph->sides; side < graph->sides + DIRECTIONS; side++) {
    for (uint64_t place = 0; place < side->group_count; place++) {
      Graph *forged = NULL;
      side->members[place] ^= 1;
      assert_ok(rdfcard_graph_save(graph, "forged.rci", &last_error));
      assert_int_equal(rdfcard_graph_open("forged.rci", &forged, NULL), RDFCARD_ERR_CORRUPT);
      side->members[place] ^= 1;
    }
  }
  rdfcard_graph_close(graph);
}

TEST(a_new_summary_estimates_as_its_file_does) {
  Graph *graph = random_graph(2, 300, 4, 3, 3000);
  Summary *built = summarize(graph, (rdfcard_build_options){.edges = 200});
  Summary *opened = NULL;
  assert_ok(rdfcard_summary_save(built, "built.rcs", &last_error));
  assert_ok(rdfcard_summary_open("built.rcs", &opened, &last_error));
  assert_int_equal(built->name_count, opened->name_count);
  Random random = {1};
  for (unsigned trial = 0; trial < 300; trial++) {
    Buffer patterns = {0};
    random_patterns(&random, 300, 4, 3, 1 + trial % 4, &patterns);
    const rdfcard_estimate_options options = {.mode = RDFCARD_MODE_REFINED};
    const rdfcard_estimate before = estimate_with(built, buffer_string(&patterns), options);
    const rdfcard_estimate after = estimate_with(opened, buffer_string(&patterns), options);
    assert_close(before.estimate, after.estimate, 0);
    assert_close(before.high, after.high, 0);
    buffer_free(&patterns);
  }
  rdfcard_summary_close(built);
  rdfcard_summary_close(opened);
  rdfcard_graph_close(graph);
}

TEST(files_of_format_version_1_open) {
  Summary *summary = NULL;
  assert_ok(rdfcard_summary_open(source_path("tests/data/version1.rcs"), &summary, &last_error));
  assert_ok(rdfcard_summary_verify(summary, &last_error));
  Graph *graph = load_file(source_path("tests/data/version1.rci"));
  Graph *source = load_file(source_path("tests/data/version1.ttl"));
  assert_true(rdfcard_summary_matches(summary, graph) && rdfcard_summary_matches(summary, source));
  const char *patterns = ":e3 :owns ?x, ?y";
  assert_close(count_of(graph, patterns), 1, 0);
  assert_string_equal(
      estimate_with(summary, patterns, (rdfcard_estimate_options){.exact = true}).exact_expectation,
      "17/6");
  assert_close(estimate_with(summary, patterns, (rdfcard_estimate_options){0}).estimate, 1, 0);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  rdfcard_graph_close(source);
}

static rdfcard_status write_section(const void *section, Output *output) {
  return container_write(&SUMMARY_FILE, section, 1, output);
}

TEST(a_large_file_is_verified_on_first_use) {
  enum {
    SIZE = 9 << 20
  };
  uint8_t *bytes = NEW_ZEROED(uint8_t, SIZE);
  const Section section = {"large", {bytes, SIZE}};
  assert_ok(output_save(&(FileToSave){"large", write_section, &section}, 1, false, &last_error));
  free(bytes);
  Buffer content = read_file("large");
  REQUIRE(content.bytes, "the file is empty");
  content.bytes[SIZE / 2] = 1;
  write_file("large", buffer_text(&content));
  buffer_free(&content);

  Container *file = NULL;
  assert_ok(container_open(&SUMMARY_FILE, "large", &file, &last_error));
  const Span early = {file->bytes, SIZE / 4};
  assert_ok(container_load(file, early, &last_error));
  assert_int_equal(container_load_all(file, &last_error), RDFCARD_ERR_CORRUPT);
  assert_int_equal(truncate("large", 0), 0);
  assert_ok(container_load(file, early, &last_error));
  assert_int_equal(container_load_all(file, &last_error), RDFCARD_ERR_TRUNCATED);
  container_close(file);
}

TEST(a_failed_write_leaves_the_old_file_and_nothing_else) {
  Graph *graph = random_graph(1, 500, 2, 2, 2000);
  assert_int_equal(mkdir("out", 0700), 0);
  write_file("out/file", TEXT("old"));
  struct rlimit before;
  assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
  (void)signal(SIGXFSZ, SIG_IGN);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, before.rlim_max}), 0);
  const rdfcard_status status = rdfcard_graph_save(graph, "out/file", &last_error);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &before), 0);
  assert_int_equal(status, RDFCARD_ERR_IO);
  assert_contains(last_error.message, "out/file: cannot write");
  Buffer content = read_file("out/file");
  assert_string_equal(buffer_string(&content), "old");
  assert_int_equal(unlink("out/file") || rmdir("out"), 0);
  buffer_free(&content);
  rdfcard_graph_close(graph);
}

TEST(saving_follows_links_and_keeps_permissions) {
  Graph *graph = graph_of(":s :p :o .");
  write_file("target", TEXT("old"));
  assert_int_equal(chmod("target", 0640) || symlink("target", "link"), 0);
  assert_ok(rdfcard_graph_save(graph, "link", &last_error));
  struct stat facts;
  assert_int_equal(lstat("target", &facts), 0);
  assert_int_equal(facts.st_mode & 0777, 0640);
  assert_true(facts.st_size > 100);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(damage_gets_its_own_error_and_forgery_does_no_harm),
      cmocka_unit_test(lists_are_valid_only_if_each_one_ascends),
      cmocka_unit_test(an_index_with_a_wrong_member_is_refused),
      cmocka_unit_test(a_new_summary_estimates_as_its_file_does),
      cmocka_unit_test(files_of_format_version_1_open),
      cmocka_unit_test(a_large_file_is_verified_on_first_use),
      cmocka_unit_test(a_failed_write_leaves_the_old_file_and_nothing_else),
      cmocka_unit_test(saving_follows_links_and_keeps_permissions),
  };
  return RUN_TESTS(tests);
}
