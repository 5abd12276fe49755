/* cc plan.c $(pkg-config --cflags --libs rdfcard) */
#include <rdfcard-plan.h>

#include <stdio.h>
#include <string.h>

static rdfcard_term term_of(const char *word) {
  const bool is_variable = word[0] == '?';
  return (rdfcard_term){.kind = is_variable ? RDFCARD_TERM_VARIABLE : RDFCARD_TERM_IRI,
                        .text = word + is_variable,
                        .length = strlen(word + is_variable)};
}

int main(int argc, char **argv) {
  if (argc < 5 || argc % 3 != 2) {
    (void)fputs("usage: plan SUMMARY.rcs SUBJECT PREDICATE OBJECT...\n", stderr);
    return 2;
  }
  rdfcard_summary *summary = NULL;
  rdfcard_estimator *estimator = NULL;
  rdfcard_query *query = NULL;
  rdfcard_planner *planner = NULL;
  const rdfcard_plan_options options = {.size = sizeof options,
                                        .cost_model = RDFCARD_COST_NESTED_LOOP};
  rdfcard_plan plan = RDFCARD_INIT(rdfcard_plan);
  rdfcard_error error;

  bool failed = rdfcard_summary_open(argv[1], &summary, &error) ||
                rdfcard_estimator_new(summary, &estimator, &error) ||
                rdfcard_query_new(&query, &error);
  for (int i = 2; i < argc && !failed; i += 3) {
    const rdfcard_term terms[] = {term_of(argv[i]), term_of(argv[i + 1]), term_of(argv[i + 2])};
    failed = rdfcard_query_add_pattern(query, &terms[0], &terms[1], &terms[2], &error);
  }
  failed = failed || rdfcard_planner_new(estimator, query, NULL, &planner, &error) ||
           rdfcard_planner_best(planner, &options, &plan, &error);
  if (failed) {
    (void)fprintf(stderr, "%s\n", error.message);
  }
  for (size_t i = 0; i < plan.pattern_count; i++) {
    char **words = argv + 2 + 3 * (size_t)plan.order[i];
    printf("%s %s %s\n", words[0], words[1], words[2]);
  }

  rdfcard_planner_free(planner);
  rdfcard_query_free(query);
  rdfcard_estimator_free(estimator);
  rdfcard_summary_close(summary);
  return failed;
}
