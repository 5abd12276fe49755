/* cc estimate.c $(pkg-config --cflags --libs rdfcard) */
#include <rdfcard.h>

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
  if (argc != 3) {
    (void)fputs("usage: estimate SUMMARY.rcs 'SELECT * { ... }'\n", stderr);
    return 2;
  }
  rdfcard_summary *summary = NULL;
  rdfcard_estimator *estimator = NULL;
  rdfcard_query *query = NULL;
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  rdfcard_error error;

  const bool failed = rdfcard_summary_open(argv[1], &summary, &error) ||
                      rdfcard_estimator_new(summary, &estimator, &error) ||
                      rdfcard_query_parse(argv[2], strlen(argv[2]), NULL, &query, &error) ||
                      rdfcard_estimator_run(estimator, query, NULL, &result, &error);
  if (failed) {
    (void)fprintf(stderr, "%s\n", error.message);
  } else {
    printf("%g answers\n", result.estimate);
  }

  rdfcard_query_free(query);
  rdfcard_estimator_free(estimator);
  rdfcard_summary_close(summary);
  return failed;
}
