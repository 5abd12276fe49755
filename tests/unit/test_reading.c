#include "rdf/read/plain_lines.h"
#include "tests/support/support.h"

#define LINE "<http://example.org/s> <http://example.org/p> <http://example.org/o> .\n"

static Graph *load_text(const char *name, const char *text) {
  write_file(name, text_of(text));
  return load_file(name);
}

static void expect_error(const char *name, Text text, rdfcard_status status, const char *message) {
  Graph *graph = NULL;
  write_file(name, text);
  assert_int_equal(rdfcard_graph_load(&name, 1, NULL, &graph, &last_error), status);
  assert_null(graph);
  assert_contains(last_error.message, message);
}

TEST(all_syntaxes_give_the_same_graph_with_or_without_their_extension) {
  static const char *const files[][2] = {
      {"a.nt", "<x:s> <x:p> \"é\"@EN .\r\n<x:s> <x:p> _:b .\n<x:s> <x:p> _:b . # again"},
      {"a.nq", "<x:s> <x:p> \"\\u00E9\"@en <x:g> .\n<x:s> <x:p> _:b _:g .\n<x:s> <x:p> _:b .\n"},
      {"a.TTL", "\xEF\xBB\xBF@prefix x: <x:> . x:s x:p _:b, '''é'''@en ."},
      {"a.trig", "PREFIX x: <x:> x:g { x:s x:p _:b } { x:s x:p 'é'@en }"},
  };
  Graph *first = load_text(files[0][0], files[0][1]);
  assert_int_equal(first->triple_count, 2);
  for (size_t i = 0; i < 2 * COUNT_OF(files); i++) {
    Graph *graph = load_text(i % 2 ? "unnamed" : files[i / 2][0], files[i / 2][1]);
    assert_int_equal(graph->digest, first->digest);
    rdfcard_graph_close(graph);
  }
  rdfcard_graph_close(first);
}

/* Lines that are canonical already go round serd, and a space at the start sends any line to it. */
TEST(plain_lines_are_read_as_serd_reads_them) {
  static const char *const lines[] = {
      "<x:s> <x:é> \"a é\"@en <x:g> .",
      "<x:s> <x:p> \"1\"^^<http://www.w3.org/2001/XMLSchema#strin> ."};
  for (size_t i = 0; i < COUNT_OF(lines); i++) {
    for (size_t change = 0; change<256 * strlen(lines[i]); change += change % 256> 128 ? 8 : 1) {
      char text[100];
      const size_t length = (size_t)snprintf(text, sizeof text, " %s", lines[i]);
      const char *name = "line.nq";
      uint64_t digests[2] = {0};
      text[1 + change / 256] = (char)change;
      Text terms[QUAD_POSITIONS];
      for (size_t start = 0;
           start < 2 && split_plain_line((Text){text + 1, length - 1}, true, terms); start++) {
        write_file(name, (Text){text + start, length - start});
        Graph *graph = NULL;
        assert_ok(rdfcard_graph_load(
            &name, 1, &(rdfcard_load_options){sizeof(rdfcard_load_options), .threads = 1}, &graph,
            &last_error));
        digests[start] = graph->digest + graph->dataset.digest;
        rdfcard_graph_close(graph);
      }
      assert_int_equal(digests[0], digests[1]);
    }
  }
  Text terms[QUAD_POSITIONS];
  assert_true(split_plain_line(text_of(lines[0]), true, terms) &&
              split_plain_line(text_of(lines[1]), true, terms));
  assert_false(split_plain_line(
      TEXT("<x:s> <x:p> \"1\"^^<http://www.w3.org/2001/XMLSchema#string> ."), true, terms));
}

TEST(blank_nodes_belong_to_their_file) {
  const char *const paths[] = {"one.nt", "two.ttl"};
  write_file(paths[0], TEXT("_:b <x:p> <x:o> .\n" LINE));
  write_file(paths[1], TEXT("_:b <x:p> <x:o> .\n" LINE));
  Graph *graph = NULL;
  assert_ok(rdfcard_graph_load(paths, 2, NULL, &graph, &last_error));
  assert_int_equal(graph->triple_count, 3);
  rdfcard_graph_close(graph);
}

TEST(turtle_is_read_right_where_serd_alone_is_not) {
  Graph *graph =
      graph_of("_:B1 :p :o . _:b1 :p :o . [] :p :o . _:nb1 :p :o .\n"
               ":s :n 1. :s :n 2.5.:s :n 3.e1 . :s :q :a_:b1, '_:b 1. [', \"\"\"\"(\"\"\".");
  assert_close(count_of(graph, "?s :p :o"), 4, 0);
  assert_close(count_of(graph, ":s :n 1, 2.5, 3.e1"), 1, 0);
  assert_close(count_of(graph, ":s :q :a_:b1, '_:b 1. [', '\"('"), 1, 0);
  rdfcard_graph_close(graph);
}

TEST(deep_nesting_is_refused) {
  Buffer text = {0};
  buffer_printf(&text, "<x:s> <x:p> ");
  for (int i = 0; i < 100000; i++) {
    buffer_printf(&text, i % 2 ? "(" : "[<x:p>");
  }
  expect_error("deep.ttl", buffer_text(&text), RDFCARD_ERR_LIMIT, "nest more than 1000 deep");
  buffer_free(&text);
}

TEST(errors_name_the_line) {
  expect_error("a.nt", TEXT(LINE "<x:s> <x:p> <x:o>\n" LINE), RDFCARD_ERR_SYNTAX, "a.nt:2:");
  expect_error("a.nt", TEXT(LINE LINE "<x:s> <x:p> <a b> .\n"), RDFCARD_ERR_SYNTAX, "a.nt:3:");
  expect_error("a.nt", TEXT("<x:s> <x:p> \"\\uD800\" ."), RDFCARD_ERR_SYNTAX, "a.nt:1");
  expect_error("a.nt", TEXT("<x:s> <x:p> \"\xE9\" ."), RDFCARD_ERR_SYNTAX, "a.nt:1");
  expect_error("a.nq", TEXT(LINE "\nword\n" LINE), RDFCARD_ERR_SYNTAX, "a.nq:3");
  expect_error("a.nt", TEXT(LINE "\nword\n" LINE), RDFCARD_ERR_SYNTAX, "a.nt:3");
  expect_error("a.ttl", TEXT(LINE "<x:s> y:p <x:o> .\n" LINE), RDFCARD_ERR_SYNTAX,
               "a.ttl:2:16: the prefix of \"y:p\" is not declared");
  expect_error("a.ttl", TEXT(LINE "<x:s> <x:p> "), RDFCARD_ERR_SYNTAX, "a.ttl:2:");
}

TEST(a_large_file_is_the_same_on_any_number_of_threads) {
  enum {
    LINES = 120000
  };
  const char *path = "large";
  Buffer text = {0};
  for (int i = 0; i < LINES; i++) {
    buffer_printf(&text, "<http://example.org/%d> <x:p> _:b%d .\r\n", i, i % 1000);
  }
  /* Only now does it turn out to be Turtle. */
  buffer_printf(&text, "_:b1 <x:q> 1, 2 .\n");
  write_file(path, buffer_text(&text));
  uint64_t digest = 0;
  for (unsigned threads = 1; threads <= 3; threads++) {
    const rdfcard_load_options options = {.size = sizeof options, .threads = threads};
    Graph *graph = NULL;
    assert_ok(rdfcard_graph_load(&path, 1, &options, &graph, &last_error));
    assert_int_equal(graph->triple_count, LINES + 2);
    assert_close(count_of(graph, "?s <x:p> [ <x:q> 1 ]"), LINES / 1000., 0);
    assert_true(threads == 1 || graph->digest == digest);
    digest = graph->digest;
    rdfcard_graph_close(graph);
  }
  expect_error("large.nt", buffer_text(&text), RDFCARD_ERR_SYNTAX, "large.nt:120001:");
  buffer_free(&text);
}

TEST(an_empty_graph_works) {
  Graph *graph = load_text("empty.nt", "");
  Summary *summary = summarize(graph, (rdfcard_build_options){0});
  assert_close(count_of(graph, "?s ?p ?o"), 0, 0);
  assert_true(estimate_with(summary, "?s ?p ?o", (rdfcard_estimate_options){0}).proved_empty);
  assert_close(estimate_with(summary, "", (rdfcard_estimate_options){0}).estimate, 1, 0);
  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(all_syntaxes_give_the_same_graph_with_or_without_their_extension),
      cmocka_unit_test(plain_lines_are_read_as_serd_reads_them),
      cmocka_unit_test(blank_nodes_belong_to_their_file),
      cmocka_unit_test(turtle_is_read_right_where_serd_alone_is_not),
      cmocka_unit_test(deep_nesting_is_refused),
      cmocka_unit_test(errors_name_the_line),
      cmocka_unit_test(a_large_file_is_the_same_on_any_number_of_threads),
      cmocka_unit_test(an_empty_graph_works),
  };
  return RUN_TESTS(tests);
}
