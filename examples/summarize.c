/* cc summarize.c $(pkg-config --cflags --libs rdfcard-build) */
#include <rdfcard-build.h>

#include <stdio.h>

int main(int argc, char **argv) {
  if (argc != 3) {
    (void)fputs("usage: summarize DATA OUT.rcs\n", stderr);
    return 2;
  }
  const char *data = argv[1];
  rdfcard_graph *graph = NULL;
  rdfcard_summary *summary = NULL;
  rdfcard_error error;

  const bool failed = rdfcard_graph_load(&data, 1, NULL, &graph, &error) ||
                      rdfcard_summary_build(graph, NULL, &summary, &error) ||
                      rdfcard_summary_save(summary, argv[2], &error);
  if (failed) {
    (void)fprintf(stderr, "%s\n", error.message);
  }

  rdfcard_summary_close(summary);
  rdfcard_graph_close(graph);
  return failed;
}
