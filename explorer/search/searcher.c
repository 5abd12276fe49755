/* The public face of a search: its arguments, and its result. */
#include "base/arena.h"
#include "base/unicode.h"
#include "explorer/search/answer_tree.h"
#include "explorer/search/index/search_index.h"
#include "explorer/search/index/words.h"

enum {
  DEFAULT_ANSWERS = 5,
  LONGEST_KEYWORD = 1000
};

struct rdfcard_searcher {
  const SearchIndex *index;
  Search search;
  AnswerTree tree;
  Buffer text;
  Arena memory; /* of the result */
};

rdfcard_status rdfcard_searcher_new(const rdfcard_search_index *index, const rdfcard_graph *graph,
                                    rdfcard_searcher **searcher, rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(searcher);
  if (!index || !graph || !searcher) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  TRY(search_index_check_graph(index, graph, error));
  *searcher = NEW_ZEROED(rdfcard_searcher, 1);
  if (!*searcher) {
    return error_finish(error, RDFCARD_ERR_MEMORY);
  }
  (*searcher)->index = index;
  (*searcher)->search.view = condensed_of(graph);
  return RDFCARD_OK;
}

void rdfcard_searcher_free(rdfcard_searcher *searcher) {
  if (!searcher) {
    return;
  }
  Search *search = &searcher->search;
  for (size_t i = 0; i < MOST_KEYWORDS; i++) {
    keyword_free(&search->keywords[i]);
  }
  meeting_free(&search->in_graph);
  meeting_free(&search->in_shapes);
  VECTOR_FREE(search->roots);

  answer_tree_free(&searcher->tree);
  buffer_free(&searcher->text);
  arena_free(&searcher->memory);
  free(searcher);
}

static rdfcard_status keep_text(rdfcard_searcher *searcher, Text text, const char **kept) {
  TRY_MEMORY(*kept = arena_string(&searcher->memory, text.bytes, text.length));
  return RDFCARD_OK;
}

static rdfcard_status keep_term(rdfcard_searcher *searcher, uint32_t term, const char **kept) {
  return keep_text(searcher, graph_term(searcher->search.view.graph, term), kept);
}

/* One that folds to the same words as an earlier one is left out. */
static rdfcard_status add_keyword(rdfcard_searcher *searcher, Text text, size_t number,
                                  rdfcard_error *error) {
  Search *search = &searcher->search;
  Keyword *keyword = &search->keywords[search->keyword_count];
  if (text.length > LONGEST_KEYWORD) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "keyword %zu has over %d bytes", number, LONGEST_KEYWORD);
  }
  if (utf8_valid_length(text) < text.length) {
    return FAIL(error, RDFCARD_ERR_SYNTAX, "keyword %zu is not UTF-8, from byte %zu", number,
                utf8_valid_length(text) + 1);
  }
  TRY(fold_keyword(text, &keyword->folded));
  for (const Keyword *other = search->keywords; other < keyword && keyword->folded.length;
       other++) {
    if (text_equal(buffer_text(&other->folded), buffer_text(&keyword->folded))) {
      return RDFCARD_OK;
    }
  }
  search->keyword_count++;
  TRY(keep_text(searcher, text, &keyword->text));
  return keyword_match(keyword, &searcher->index->words, &search->view);
}

static rdfcard_status list_matches(rdfcard_searcher *searcher, rdfcard_search_answer *answer) {
  const Search *search = &searcher->search;
  const rdfcard_search_match **matches =
      ARENA_ARRAY(&searcher->memory, const rdfcard_search_match *, search->keyword_count);
  TRY_MEMORY(answer->matches = matches);
  for (uint32_t i = 0; i < search->keyword_count; i++) {
    const Find *find = &searcher->tree.finds[i];
    rdfcard_search_match *match = ARENA_ZEROED(&searcher->memory, rdfcard_search_match, 1);
    TRY_MEMORY(matches[answer->match_count++] = match);
    match->keyword = search->keywords[i].text;
    match->distance = find->distance;
    TRY(keep_term(searcher, find->holder, &match->node));
    TRY(keep_term(searcher, find->term, &match->term));
  }
  return RDFCARD_OK;
}

static rdfcard_status list_triples(rdfcard_searcher *searcher, rdfcard_search_answer *answer) {
  const Branch *branches = searcher->tree.branches.items;
  answer->triple_count = searcher->tree.branches.count - 1;
  rdfcard_search_triple *triple =
      ARENA_ARRAY(&searcher->memory, rdfcard_search_triple, answer->triple_count);
  TRY_MEMORY(answer->triples = triple);
  for (const Branch *branch = branches + 1; branch <= branches + answer->triple_count;
       branch++, triple++) {
    const uint32_t ends[DIRECTIONS] = {branches[branch->parent].term, branch->term};
    TRY(keep_term(searcher, ends[branch->direction], &triple->subject));
    TRY(keep_term(searcher, branch->predicate, &triple->predicate));
    TRY(keep_term(searcher, ends[reverse(branch->direction)], &triple->object));
  }
  return RDFCARD_OK;
}

static rdfcard_status describe(rdfcard_searcher *searcher, Keyed root,
                               rdfcard_search_answer *answer) {
  const Search *search = &searcher->search;
  answer->score = root.key;
  TRY(answer_tree_grow(&searcher->tree, search, (uint32_t)root.value));
  TRY(keep_term(searcher, (uint32_t)root.value, &answer->root));
  TRY(list_matches(searcher, answer));
  TRY(list_triples(searcher, answer));
  buffer_clear(&searcher->text);
  TRY(answer_tree_draw(&searcher->tree, search, &searcher->text));
  TRY(keep_text(searcher, buffer_text(&searcher->text), &answer->tree));
  buffer_clear(&searcher->text);
  TRY(answer_tree_to_sparql(&searcher->tree, search->view.graph, &searcher->text));
  return keep_text(searcher, buffer_text(&searcher->text), &answer->sparql);
}

static rdfcard_status find_answers(rdfcard_searcher *searcher, rdfcard_search_result *result) {
  Search *search = &searcher->search;
  search->links_read = 0;
  TRY(result->method == RDFCARD_SEARCH_SUMM ? search_summ(search, &searcher->index->partitions)
                                            : search_backward(search, ANY_SCORE, NULL));
  result->links_read = search->links_read;
  const rdfcard_search_answer **answers =
      ARENA_ARRAY(&searcher->memory, const rdfcard_search_answer *, search->roots.count);
  TRY_MEMORY(result->answers = answers);
  for (size_t i = 0; i < search->roots.count; i++) {
    rdfcard_search_answer *answer = ARENA_ZEROED(&searcher->memory, rdfcard_search_answer, 1);
    TRY_MEMORY(answers[result->answer_count++] = answer);
    TRY(describe(searcher, search->roots.items[i], answer));
  }
  return RDFCARD_OK;
}

static rdfcard_status read_options(rdfcard_searcher *searcher,
                                   const rdfcard_search_options *options,
                                   rdfcard_search_method *method, rdfcard_error *error) {
  rdfcard_search_options own;
  TRY(sized_read(&own, sizeof own, options, error));
  TRY((unsigned)own.method <= RDFCARD_SEARCH_SUMM ? RDFCARD_OK : RDFCARD_ERR_ARGUMENT);
  if (own.method == RDFCARD_SEARCH_SUMM && !searcher->index->partitions.alpha) {
    return FAIL_AT(error, RDFCARD_ERR_ARGUMENT, (Place){.name = searcher->index->name},
                   "SUMM needs partitions, and this search index has only words");
  }
  searcher->search.wanted = own.answers ? own.answers : DEFAULT_ANSWERS;
  /* It is the faster one: docs/benchmarks.md. */
  *method = own.method ? own.method : RDFCARD_SEARCH_BACKWARD;
  return RDFCARD_OK;
}

static rdfcard_status run(rdfcard_searcher *searcher, const char *const *keywords, size_t count,
                          rdfcard_search_result *result, rdfcard_error *error) {
  Search *search = &searcher->search;
  if (count > MOST_KEYWORDS) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a search has at most %d keywords", MOST_KEYWORDS);
  }
  arena_free(&searcher->memory);
  search->keyword_count = 0;
  for (size_t i = 0; i < count; i++) {
    TRY(keywords[i] ? add_keyword(searcher, text_of(keywords[i]), i + 1, error)
                    : RDFCARD_ERR_ARGUMENT);
  }
  const char **unmatched = ARENA_ARRAY(&searcher->memory, const char *, count);
  TRY_MEMORY(result->unmatched = unmatched);
  for (uint32_t i = 0; i < search->keyword_count; i++) {
    if (!search->keywords[i].holders.count) {
      unmatched[result->unmatched_count++] = search->keywords[i].text;
    }
  }
  const rdfcard_status status =
      result->unmatched_count ? RDFCARD_OK : find_answers(searcher, result);
  const Container *file = search->view.graph->file;
  if (status == RDFCARD_ERR_CORRUPT && file) {
    return FAIL_CORRUPT(error, file, "its outgoing and incoming triples differ");
  }
  return status;
}

rdfcard_status rdfcard_searcher_run(rdfcard_searcher *searcher, const char *const *keywords,
                                    size_t keyword_count, const rdfcard_search_options *options,
                                    rdfcard_search_result *result, rdfcard_error *error) {
  rdfcard_search_result ours = {0};
  error_clear(error);
  rdfcard_status status = sized_write(result, &ours, sizeof ours, error);
  if (status == RDFCARD_OK) {
    status = searcher && keywords && keyword_count
                 ? read_options(searcher, options, &ours.method, error)
                 : RDFCARD_ERR_ARGUMENT;
  }
  status = status != RDFCARD_OK ? status : run(searcher, keywords, keyword_count, &ours, error);
  status = status != RDFCARD_OK ? status : sized_write(result, &ours, sizeof ours, error);
  return error_finish(error, status);
}
