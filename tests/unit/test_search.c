#include "explorer/search/index/cores.h"
#include "explorer/search/index/search_index.h"
#include "tests/support/support.h"

#define LIST(...) (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__}))

typedef struct {
  Graph *graph;
  SearchIndex *index;
  rdfcard_searcher *searcher;
} Searchable;

static Searchable searchable(Graph *graph, uint32_t alpha) {
  Searchable made = {.graph = graph};
  const rdfcard_search_index_options options = {sizeof options, .alpha = alpha};
  assert_ok(rdfcard_search_index_build(graph, &options, &made.index, &last_error));
  assert_ok(rdfcard_searcher_new(made.index, graph, &made.searcher, &last_error));
  return made;
}

static void close_searchable(Searchable *open) {
  rdfcard_searcher_free(open->searcher);
  rdfcard_search_index_close(open->index);
  rdfcard_graph_close(open->graph);
}

static rdfcard_search_result search(const Searchable *open, rdfcard_search_method method,
                                    uint32_t answers, const char *const *keywords, size_t count) {
  const rdfcard_search_options options = {sizeof options, answers, method};
  rdfcard_search_result result = RDFCARD_INIT(rdfcard_search_result);
  assert_ok(rdfcard_searcher_run(open->searcher, keywords, count, &options, &result, &last_error));
  return result;
}

enum {
  MOST_NODES = 60,
  MOST_LINKS = 90,
  WORDS = 7,
  FAR = 1000
};

static const char *const WORD_TEXTS[WORDS] = {"ant", "bee", "cat", "dog", "eel", "fox", "gnu"};

/* A graph whose words and distances are known without the code under test. */
typedef struct {
  Random random;
  unsigned node_count;
  unsigned link_count;
  unsigned links[MOST_LINKS][3];
  unsigned literal[MOST_NODES]; /* a word, or more for none */
  unsigned type[MOST_NODES];
  unsigned distances[MOST_NODES][MOST_NODES];
} Model;

static unsigned roll(Model *model, unsigned bound) {
  return (unsigned)random_below(&model->random, bound);
}

static void shuffle_model(Model *model, unsigned percent) {
  const unsigned nodes = model->node_count;
  for (unsigned i = 0; i < model->link_count; i++) {
    if (roll(model, 100) < percent) {
      model->links[i][SUBJECT] = roll(model, nodes);
      model->links[i][PREDICATE] = roll(model, 2);
      model->links[i][OBJECT] =
          roll(model, 2) ? roll(model, nodes) : (model->links[i][SUBJECT] + 1) % nodes;
    }
  }
  for (unsigned node = 0; node < nodes; node++) {
    if (roll(model, 100) < percent) {
      model->literal[node] = roll(model, 3 * WORDS);
      model->type[node] = roll(model, 4) ? WORDS + roll(model, 3) : roll(model, 2);
    }
  }
}

static Graph *graph_of_model(const Model *model) {
  Buffer text = {0};
  for (unsigned node = 0; node < model->node_count; node++) {
    buffer_printf(&text, ":n%02u :says 'a %s, too' . ", node,
                  model->literal[node] < WORDS ? WORD_TEXTS[model->literal[node]] : "yak");
    if (model->type[node] < WORDS + 2) {
      buffer_printf(&text, ":n%02u a :%sKind%u .\n", node,
                    model->type[node] < WORDS ? WORD_TEXTS[model->type[node]] : "",
                    model->type[node]);
    }
  }
  for (unsigned i = 0; i < model->link_count; i++) {
    const unsigned *at = model->links[i];
    buffer_printf(&text, ":n%02u :p%u :n%02u .\n", at[SUBJECT], at[PREDICATE], at[OBJECT]);
  }
  Graph *graph = graph_of(buffer_string(&text));
  buffer_free(&text);
  return graph;
}

static void find_all_distances(Model *model) {
  const unsigned nodes = model->node_count;
  for (unsigned i = 0; i < nodes * nodes; i++) {
    model->distances[i / nodes][i % nodes] = i / nodes == i % nodes ? 0 : FAR;
  }
  for (unsigned i = 0; i < model->link_count; i++) {
    const unsigned *at = model->links[i];
    model->distances[at[SUBJECT]][at[OBJECT]] = model->distances[at[OBJECT]][at[SUBJECT]] =
        at[SUBJECT] != at[OBJECT];
  }
  for (unsigned via = 0; via < nodes; via++) {
    for (unsigned i = 0; i < nodes * nodes; i++) {
      unsigned *known = &model->distances[i / nodes][i % nodes];
      *known = MIN(*known, model->distances[i / nodes][via] + model->distances[via][i % nodes]);
    }
  }
}

static unsigned distance_to_word(const Model *model, unsigned root, unsigned word) {
  unsigned least = FAR;
  for (unsigned node = 0; node < model->node_count; node++) {
    if (model->literal[node] == word || model->type[node] == word) {
      least = MIN(least, model->distances[root][node]);
    }
  }
  return least;
}

static unsigned node_number(const char *term) {
  return (unsigned)strtoul(term + strlen("<http://example.org/n"), NULL, 10);
}

/* The triples are the graph's, and form a tree in which each match is at its distance. */
static void check_tree(const Model *model, const Graph *graph,
                       const rdfcard_search_answer *answer) {
  unsigned depths[MOST_NODES] = {0};
  const unsigned root = node_number(answer->root);
  depths[root] = 1;
  for (const rdfcard_search_triple *triple = answer->triples;
       triple < answer->triples + answer->triple_count; triple++) {
    const TermList objects =
        graph_neighbours(graph, graph_find_term(graph, text_of(triple->subject)),
                         graph_find_term(graph, text_of(triple->predicate)), OUT);
    assert_true(sorted_contains(objects.items, objects.count,
                                graph_find_term(graph, text_of(triple->object))));
    if (strstr(triple->predicate, "example.org/p")) {
      unsigned *ends[] = {&depths[node_number(triple->subject)],
                          &depths[node_number(triple->object)]};
      assert_true(!*ends[0] != !*ends[1]);
      *ends[*ends[0] != 0] = *ends[0] + *ends[1] + 1;
    }
  }
  for (size_t i = 0; i < answer->match_count; i++) {
    const rdfcard_search_match *match = answer->matches[i];
    assert_contains(match->term, match->keyword);
    assert_int_equal(match->distance, depths[node_number(match->node)] - 1);
    assert_int_equal(match->distance, model->distances[root][node_number(match->node)]);
  }
}

typedef struct {
  size_t answers;
  uint64_t links_read[RDFCARD_SEARCH_SUMM + 1];
} Totals;

static void check_search(Model *model, const Searchable *open, Totals *totals) {
  const unsigned count = 1 + roll(model, 4);
  const unsigned first = roll(model, WORDS);
  const unsigned wanted = roll(model, 8) ? 1 + roll(model, 5) : MOST_NODES;
  const char *keywords[WORDS];
  Keyed roots[MOST_NODES];
  for (unsigned node = 0; node < model->node_count; node++) {
    roots[node] = (Keyed){0, node};
    for (unsigned i = 0; i < count; i++) {
      keywords[i] = WORD_TEXTS[(first + i) % WORDS];
      roots[node].key += distance_to_word(model, node, (first + i) % WORDS);
    }
  }
  sort_keyed(roots, model->node_count);
  size_t expected = 0;
  while (expected < MIN(wanted, model->node_count) && roots[expected].key < FAR) {
    expected++;
  }
  totals->answers += expected;
  for (rdfcard_search_method method = RDFCARD_SEARCH_BACKWARD; method <= RDFCARD_SEARCH_SUMM;
       method++) {
    const rdfcard_search_result result = search(open, method, wanted, keywords, count);
    assert_int_equal(result.answer_count, expected);
    totals->links_read[method] += result.links_read;
    for (size_t i = 0; i < expected; i++) {
      assert_int_equal(result.answers[i]->score, roots[i].key);
      assert_int_equal(node_number(result.answers[i]->root), roots[i].value);
      check_tree(model, open->graph, result.answers[i]);
    }
  }
}

/* The index goes through its file as well. */
static void follow_change(Searchable *open, Graph *after) {
  Searchable next = {.graph = after};
  SearchIndex *updated = NULL;
  assert_ok(rdfcard_search_index_update(open->index, open->graph, after, &updated, &last_error));
  assert_ok(rdfcard_search_index_save(updated, "saved.rck", &last_error));
  assert_ok(rdfcard_search_index_open("saved.rck", &next.index, &last_error));
  assert_ok(rdfcard_searcher_new(next.index, after, &next.searcher, &last_error));
  rdfcard_search_index_close(updated);
  close_searchable(open);
  *open = next;
}

TEST(both_methods_equal_brute_force_as_a_graph_changes) {
  static Model model;
  Totals totals = {0};
  for (uint64_t seed = 0; seed < 150; seed++) {
    model.random = random_seeded(seed);
    model.node_count = 1 + roll(&model, MOST_NODES);
    model.link_count = roll(&model, 1 + model.node_count * 3 / 2);
    shuffle_model(&model, 100);
    Searchable open = searchable(graph_of_model(&model), 1 + roll(&model, 4));
    for (unsigned step = 0; step < 4; step++) {
      find_all_distances(&model);
      for (unsigned i = 0; i < 10; i++) {
        check_search(&model, &open, &totals);
      }
      shuffle_model(&model, 8);
      follow_change(&open, graph_of_model(&model));
    }
    close_searchable(&open);
  }
  assert_true(totals.answers > 10000);
  assert_true(totals.links_read[RDFCARD_SEARCH_SUMM] < totals.links_read[RDFCARD_SEARCH_BACKWARD]);
}

/* After the paper's Figure 5: the waves first meet in v4 at a score of 8, and in v12 at 7. */
TEST(the_first_meeting_is_not_the_best) {
  Searchable open = searchable(
      graph_of(":v1 :is 'w1' . :v2 :is 'w2' . :v6 :is 'w3' . :v7 :is 'w4' ."
               ":v3 :p :v1, :v2, :v7, :v4 . :v4 :p :v5 . :v5 :p :v6 ."
               ":v8 :is 'w1' . :v10 :is 'w2' . :v14 :is 'w3' . :v15 :is 'w4' ."
               ":v12 :p :v9, :v11, :v13, :v15 . :v9 :p :v8 . :v11 :p :v10 . :v13 :p :v14 ."),
      1);
  for (rdfcard_search_method method = RDFCARD_SEARCH_BACKWARD; method <= RDFCARD_SEARCH_SUMM;
       method++) {
    rdfcard_search_result result = search(&open, method, 1, LIST("w1", "w2", "w3", "w4"));
    assert_int_equal(result.answers[0]->score, 6);
    assert_string_equal(result.answers[0]->root, "<http://example.org/v3>");
    result = search(&open, method, 2, LIST("w1", "w2", "w3", "w4"));
    assert_int_equal(result.answers[1]->score, 7);
    assert_string_equal(result.answers[1]->root, "<http://example.org/v12>");
  }
  close_searchable(&open);
}

TEST(keywords_match_words_whatever_their_case_and_accents) {
  static const struct {
    const char *term;
    const char *keyword;
    bool matches;
  } cases[] = {
      {"'Crème Brûlée'", "creme BRULEE", true},
      {"'creme'", "Cre\u0300me", true},
      {"'Straße, Łódź; ﬁn'", "STRASSE lodz fin", true},
      {"'ΟΔΌΣ'@el", "οδος", true},
      {"'one\\ntwo\\u0001three'", "one two three", true},
      {"'one two three'", "one three", false},
      {"'two one'", "one two", false},
      {"'category'", "cat", false},
      {"'bobcat'", "cat", false},
      {"'50%41'", "50 41", true},
      {"'東京タワーの夜'", "タワー", true},
      {"'कम'", "काम", false},
      {"'x'@en", "en", false},
      {"'x'^^:unit", "unit", false},
      {":SpaceMission11", "space mission", true},
      {":SpaceMission11", "SPACEMISSION11", true},
      {":SpaceMission11", "11", true},
      {":SpaceMission11", "mission 1", false},
      {":HTTPServer", "server", true},
      {":HTTPServer", "https", false},
      {":Neil_Armstrong", "neil armstrong", true},
      {":Caf%C3%A9%20Noir", "cafe noir", true},
      {":thing", "example", false},
      {"<http://example.org/folder/>", "folder", true},
      {"<urn:isbn:123>", "123", true},
      {"<urn:isbn:123>", "isbn", false},
      {"_:label", "label", false},
      {"'?!'", "?!", false},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    char text[100];
    (void)snprintf(text, sizeof text, ":s :p %s .", cases[i].term);
    Searchable open = searchable(graph_of(text), 0);
    const rdfcard_search_result result = search(&open, 0, 1, &cases[i].keyword, 1);
    REQUIRE(result.answer_count == cases[i].matches && result.unmatched_count == !cases[i].matches,
            "%s in %s", cases[i].keyword, cases[i].term);
    close_searchable(&open);
  }
}

TEST(branches_that_fit_in_a_sibling_merge_into_it) {
  /* 0 has the children 1, 2, 3 and 4. 1 fits in 2; 3 and 2 differ below; 4 has another label. */
  TreeNode tree[] = {{.label = 9, 1, 4}, {.label = 1, 5, 1}, {.label = 1, 6, 2},
                     {.label = 1, 8, 1}, {.label = 2},       {.label = 3},
                     {.label = 4},       {.label = 3},       {.label = 5}};
  static const unsigned expected[] = {0, 1, 1, 2, 3, 4, 5, 4, 6};
  Cores cores = {0};
  assert_ok(cores_fold(&cores, tree, COUNT_OF(tree)));
  for (size_t i = 0; i < COUNT_OF(tree); i++) {
    for (size_t j = 0; j < i; j++) {
      assert_int_equal(tree[i].image == tree[j].image, expected[i] == expected[j]);
    }
  }
  cores_free(&cores);
}

TEST(like_partitions_share_a_shape_and_a_change_remakes_only_its_own) {
  const char *missions = ":m1 a :M ; :crew :a, :b ; :pad :p . :m2 a :M ; :crew :c ; :pad :p .";
  Searchable open = searchable(graph_of(missions), 1);
  rdfcard_search_index_info info = RDFCARD_INIT(rdfcard_search_index_info);
  assert_ok(rdfcard_search_index_get_info(open.index, &info));
  assert_true(info.partitions == 2 && info.shapes == 1 && info.portals == 1);
  Graph *added = graph_of(":m1 :rocket :r .");
  Graph *after = NULL;
  assert_ok(rdfcard_graph_change(open.graph, added, NULL, NULL, &after, &last_error));
  rdfcard_searcher *refused = NULL;
  assert_int_equal(rdfcard_searcher_new(open.index, after, &refused, NULL),
                   RDFCARD_ERR_FOREIGN_FILE);
  follow_change(&open, after);
  /* A rebuild would have m1 first. */
  const uint32_t untouched = graph_find_term(after, TEXT("<http://example.org/m2>"));
  assert_int_equal(open.index->partitions.owners[untouched], 0);
  assert_ok(rdfcard_search_index_get_info(open.index, &info));
  assert_true(info.partitions == 2 && info.shapes == 2);
  rdfcard_graph_close(added);
  close_searchable(&open);
}

TEST(a_search_index_of_format_version_1_opens) {
  Searchable open = {.graph = load_file(source_path("tests/data/version1.rci"))};
  assert_ok(
      rdfcard_search_index_open(source_path("tests/data/version1.rck"), &open.index, &last_error));
  assert_ok(rdfcard_searcher_new(open.index, open.graph, &open.searcher, &last_error));
  const rdfcard_search_result result = search(&open, RDFCARD_SEARCH_SUMM, 1, LIST("e1", "e3"));
  assert_int_equal(result.answers[0]->score, 1);
  close_searchable(&open);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_methods_equal_brute_force_as_a_graph_changes),
      cmocka_unit_test(the_first_meeting_is_not_the_best),
      cmocka_unit_test(keywords_match_words_whatever_their_case_and_accents),
      cmocka_unit_test(branches_that_fit_in_a_sibling_merge_into_it),
      cmocka_unit_test(like_partitions_share_a_shape_and_a_change_remakes_only_its_own),
      cmocka_unit_test(a_search_index_of_format_version_1_opens),
  };
  return RUN_TESTS(tests);
}
