/* cc rasqal.c $(pkg-config --cflags --libs rdfcard-rasqal) */
#include <rdfcard-rasqal.h>

#include <stdio.h>

static int run(rasqal_world *world, rdfcard_estimator *estimator, raptor_uri *data,
               const char *text) {
  rdfcard_error warning;
  rasqal_query *query = rasqal_new_query(world, "sparql11-query", NULL);
  rasqal_query_results *results = NULL;
  if (query && !rdfcard_rasqal_prepare(estimator, query, text, data, &warning)) {
    if (estimator && warning.status != RDFCARD_OK) {
      (void)fprintf(stderr, "warning: %s\n", warning.message);
    }
    rasqal_query_add_data_graph(query, rasqal_new_data_graph_from_uri(world, data, NULL,
                                                                      RASQAL_DATA_GRAPH_BACKGROUND,
                                                                      NULL, "turtle", NULL));
    results = rasqal_query_execute(query);
  }
  const int failed = !results;
  if (results) {
    raptor_iostream *out =
        raptor_new_iostream_to_file_handle(rasqal_world_get_raptor(world), stdout);
    rasqal_query_results_write(out, results, "tsv", NULL, NULL, NULL);
    raptor_free_iostream(out);
    rasqal_free_query_results(results);
  }
  rasqal_free_query(query);
  return failed;
}

int main(int argc, char **argv) {
  if (argc != 4) {
    (void)fputs("usage: rasqal SUMMARY.rcs DATA.ttl 'SELECT * { ... }'\n", stderr);
    return 2;
  }
  rdfcard_summary *summary = NULL;
  rdfcard_estimator *estimator = NULL;
  rdfcard_error error;
  if (rdfcard_summary_open(argv[1], &summary, &error) ||
      rdfcard_estimator_new(summary, &estimator, &error)) {
    (void)fprintf(stderr, "warning: %s\n", error.message);
  }

  rasqal_world *world = rasqal_new_world();
  if (!world || rasqal_world_open(world)) {
    return 1;
  }
  unsigned char *address = raptor_uri_filename_to_uri_string(argv[2]);
  raptor_uri *data = raptor_new_uri(rasqal_world_get_raptor(world), address);
  const int failed = run(world, estimator, data, argv[3]);

  raptor_free_uri(data);
  raptor_free_memory(address);
  rasqal_free_world(world);
  rdfcard_estimator_free(estimator);
  rdfcard_summary_close(summary);
  return failed;
}
