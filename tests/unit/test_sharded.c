#include "summarizer/sharded/job.h"
#include "tests/support/support.h"

#include <dirent.h>
#include <sys/stat.h>

static const char *const FILES[] = {"graph.ttl", "more.nt"};

static Graph *make_files(uint64_t seed, unsigned triples) {
  Buffer text = {0};
  rdfcard_graph_close(random_graph(seed, triples / 5 + 1, 2 + (unsigned)seed * 30, 9, triples));
  for (unsigned i = 0; i < triples / 3; i++) {
    buffer_printf(&text, "<http://example.org/n%u> <x:value> \"%u\" .\n_:b%u <x:to> <x:hub> .\n",
                  i % 97, i * i % 1000, i % 500);
  }
  write_file("more.nt", buffer_text(&text));
  buffer_free(&text);
  Graph *graph = NULL;
  assert_ok(rdfcard_graph_load(FILES, 2, NULL, &graph, &last_error));
  assert_ok(rdfcard_graph_save(graph, "whole.rci", &last_error));
  return graph;
}

static size_t count_entries(const char *path) {
  DIR *folder = opendir(path);
  REQUIRE(folder, "%s is missing", path);
  size_t count = 0;
  while (readdir(folder)) {
    count++;
  }
  closedir(folder);
  return count - 2;
}

/* With so little room, a small graph has many parts. */
static Job plan(const char *const *paths, size_t count, const rdfcard_build_options *options,
                const char *output) {
  Job job;
  assert_ok(job_plan(&job, paths, count, NULL, options, 4ULL * LEAST_MEMORY, output, &last_error));
  job.part_room = 200000;
  return job;
}

static void run(Job job) {
  assert_ok(job_run(&job, "."));
  job_free(&job);
}

/* As a scheduler may: the tasks backwards, and everything twice. Gives the most tasks of a step. */
static uint32_t run_repeating(Job job) {
  uint32_t most = 0;
  assert_int_equal(mkdir("job", 0700), 0);
  job.folder = "job";
  for (uint32_t step = 0, tasks = 1; tasks; step++) {
    assert_ok(job_advance(&job, step, &tasks));
    assert_ok(job_advance(&job, step, &tasks));
    for (uint32_t task = 2 * tasks; task-- > 0;) {
      assert_ok(job_run_task(&job, step, task % tasks));
    }
    most = MAX(most, tasks);
  }
  scratch_remove("job");
  job_free(&job);
  return most;
}

TEST(the_index_is_that_made_in_memory) {
  static const unsigned sizes[] = {0, 1, 12000};
  for (size_t i = 0; i < COUNT_OF(sizes); i++) {
    rdfcard_graph_close(make_files(i, sizes[i]));
    const uint32_t most_tasks = run_repeating(plan(FILES, 2, NULL, "parts.rci"));
    assert_true(most_tasks > 8 || sizes[i] < 2);
    assert_same_files("whole.rci", "parts.rci");
  }
}

TEST(the_summary_is_true_to_the_graph_and_the_budget) {
  static const unsigned trials[][2] = {{0, 10}, {6000, 400}, {6000, 20}};
  for (size_t i = 0; i < COUNT_OF(trials); i++) {
    Graph *graph = make_files(i, trials[i][0]);
    rdfcard_build_options options = {.size = sizeof options, .edges = trials[i][1], .threads = 1};
    run(plan(FILES, 2, &options, "files.rcs"));
    options.threads = 2;
    const uint32_t most_tasks =
        run_repeating(plan(&(const char *){"whole.rci"}, 1, &options, "index.rcs"));
    assert_true(most_tasks > 4 || !graph->triple_count);
    assert_same_files("files.rcs", "index.rcs");
    Summary *summary = NULL;
    assert_ok(rdfcard_summary_open("files.rcs", &summary, &last_error));
    assert_recount_agrees(summary, graph);
    assert_in_range(summary->edge_count, graph->triple_count ? options.edges / 2 : 0,
                    options.edges);

    /* The statistics of many shards are those of one: here, a constant's degree and a self-join. */
    static const char *const exact[] = {"?s <x:to> <x:hub>", "?s :p1 ?a, ?b"};
    for (size_t j = 0; j < COUNT_OF(exact) && options.edges > 100; j++) {
      assert_close(estimate_with(summary, exact[j], (rdfcard_estimate_options){0}).estimate,
                   count_of(graph, exact[j]), 0.01);
    }
    rdfcard_summary_close(summary);
    rdfcard_graph_close(graph);
  }
}

static void expect_failure(const char *path, rdfcard_status status, const char *message) {
  const rdfcard_disk_options disk = {sizeof disk, .scratch = "scratch"};
  write_file("kept.rcs", TEXT("old"));
  write_file("old", TEXT("old"));
  assert_int_equal(rdfcard_summary_build_file(&path, 1, NULL, NULL, &disk, "kept.rcs", &last_error),
                   status);
  assert_contains(last_error.message, message);
  assert_int_equal(count_entries("scratch"), 0);
  assert_same_files("kept.rcs", "old");
}

TEST(a_failure_leaves_the_old_output_and_no_working_files) {
  assert_int_equal(mkdir("scratch", 0700), 0);
  rdfcard_graph_close(make_files(1, 300));
  write_file("bad.nt", TEXT("<x:a> <x:b> <x:c> .\n<x:a> oops .\n"));
  expect_failure("bad.nt", RDFCARD_ERR_SYNTAX, "bad.nt:2");
  Buffer index = read_file("whole.rci");
  for (size_t at = 600; at < index.length; at += index.length / 20) {
    index.bytes[at] ^= 0x40;
    write_file("bad.rci", buffer_text(&index));
    index.bytes[at] ^= 0x40;
    expect_failure("bad.rci", RDFCARD_ERR_CORRUPT, "bad.rci");
  }
  buffer_free(&index);
  scratch_remove("scratch");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_index_is_that_made_in_memory),
      cmocka_unit_test(the_summary_is_true_to_the_graph_and_the_budget),
      cmocka_unit_test(a_failure_leaves_the_old_output_and_no_working_files),
  };
  return RUN_TESTS(tests);
}
