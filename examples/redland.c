/* cc redland.c $(pkg-config --cflags --libs rdfcard-rasqal) */
#include <rdfcard-rasqal.h>

#include <stdio.h>

/* Redland's own logger, as of 1.0.17, reads past the end of a buffer for a message with a place. */
static int print_message(void *context, librdf_log_message *message) {
  (void)context;
  (void)fprintf(stderr, "redland: %s\n", librdf_log_message_message(message));
  return 1;
}

int main(int argc, char **argv) {
  if (argc != 4) {
    (void)fputs("usage: redland SUMMARY.rcs DATA.ttl 'SELECT * { ... }'\n", stderr);
    return 2;
  }
  rdfcard_summary *summary = NULL;
  rdfcard_estimator *estimator = NULL;
  rdfcard_error warning;
  if (rdfcard_summary_open(argv[1], &summary, &warning) ||
      rdfcard_estimator_new(summary, &estimator, &warning)) {
    (void)fprintf(stderr, "warning: %s\n", warning.message);
  }

  librdf_world *world = librdf_new_world();
  librdf_world_set_logger(world, NULL, print_message);
  librdf_storage *storage = librdf_new_storage(world, "hashes", "data", "hash-type='memory'");
  librdf_model *model = librdf_new_model(world, storage, NULL);
  librdf_uri *data = librdf_new_uri_from_filename(world, argv[2]);
  librdf_query *query = rdfcard_redland_new_query(estimator, world, argv[3], data, &warning);
  if (estimator && warning.status != RDFCARD_OK) {
    (void)fprintf(stderr, "warning: %s\n", warning.message);
  }
  librdf_query_results *results = query && !librdf_model_load(model, data, "turtle", NULL, NULL)
                                      ? librdf_model_query_execute(model, query)
                                      : NULL;
  const int failed =
      !results || librdf_query_results_to_file_handle2(results, stdout, "tsv", NULL, NULL, NULL);

  librdf_free_query_results(results);
  librdf_free_query(query);
  librdf_free_uri(data);
  librdf_free_model(model);
  librdf_free_storage(storage);
  librdf_free_world(world);
  rdfcard_estimator_free(estimator);
  rdfcard_summary_close(summary);
  return failed;
}
