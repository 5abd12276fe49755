/* Finds what connects some words in a graph: search DATA KEYWORD... */
#include <rdfcard-build.h>
#include <rdfcard-search.h>

#include <stdio.h>

int main(int count, char **arguments) {
  if (count < 3) {
    (void)fprintf(stderr, "usage: %s DATA KEYWORD...\n", arguments[0]);
    return 2;
  }
  const char *const *operands = (const char *const *)arguments + 1;
  rdfcard_graph *graph = NULL;
  rdfcard_search_index *index = NULL;
  rdfcard_searcher *searcher = NULL;
  rdfcard_search_result result = RDFCARD_INIT(rdfcard_search_result);
  rdfcard_error error;
  const bool failed =
      rdfcard_graph_load(operands, 1, NULL, &graph, &error) ||
      rdfcard_search_index_build(graph, NULL, &index, &error) ||
      rdfcard_searcher_new(index, graph, &searcher, &error) ||
      rdfcard_searcher_run(searcher, operands + 1, (size_t)count - 2, NULL, &result, &error);
  if (failed) {
    (void)fprintf(stderr, "%s\n", error.message);
  }
  for (size_t i = 0; i < result.unmatched_count; i++) {
    printf("nothing matches %s\n", result.unmatched[i]);
  }
  for (size_t i = 0; i < result.answer_count; i++) {
    printf("%s\n%s\n", result.answers[i]->tree, result.answers[i]->sparql);
  }
  rdfcard_searcher_free(searcher);
  rdfcard_search_index_close(index);
  rdfcard_graph_close(graph);
  return failed;
}
