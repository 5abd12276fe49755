/* cc order.c $(pkg-config --cflags --libs rdfcard)
 *
 * Orders: ?train :runsOn ?line . ?line :callsAt ?station OPTIONAL { ?region :hub ?station }
 *         ?station :platforms ?n FILTER(?n > 5) */
#include <rdfcard-plan.h>

#include <stdio.h>
#include <string.h>

#define RAIL "http://example.org/rail/"

static void add_term(rdfcard_builder *builder, rdfcard_term_kind kind, const char *text,
                     const char *datatype) {
  rdfcard_builder_add_term(builder, &(rdfcard_term){kind, text, strlen(text), NULL, datatype});
}

static void add_triple(rdfcard_builder *builder, const char *subject, const char *predicate,
                       const char *object) {
  rdfcard_builder_open(builder, RDFCARD_PART_TRIPLE, NULL);
  add_term(builder, RDFCARD_TERM_VARIABLE, subject, NULL);
  add_term(builder, RDFCARD_TERM_IRI, predicate, NULL);
  add_term(builder, RDFCARD_TERM_VARIABLE, object, NULL);
  rdfcard_builder_close(builder);
}

static rdfcard_status build_query(rdfcard_query **query, rdfcard_error *error) {
  rdfcard_builder *builder = NULL;
  const rdfcard_status status = rdfcard_builder_new(&builder, error);
  if (status != RDFCARD_OK) {
    return status;
  }
  add_triple(builder, "train", RAIL "runsOn", "line");
  add_triple(builder, "line", RAIL "callsAt", "station");
  rdfcard_builder_open(builder, RDFCARD_PART_OPTIONAL, NULL);
  add_triple(builder, "region", RAIL "hub", "station");
  rdfcard_builder_close(builder);
  add_triple(builder, "station", RAIL "platforms", "n");
  rdfcard_builder_open(builder, RDFCARD_PART_FILTER, NULL);
  rdfcard_builder_open(builder, RDFCARD_PART_CALL, ">");
  add_term(builder, RDFCARD_TERM_VARIABLE, "n", NULL);
  add_term(builder, RDFCARD_TERM_LITERAL, "5", "http://www.w3.org/2001/XMLSchema#integer");
  rdfcard_builder_close(builder);
  rdfcard_builder_close(builder);
  return rdfcard_builder_finish(builder, query, error);
}

int main(int argc, char **argv) {
  static const char *const elements[] = {"runsOn", "callsAt", "OPTIONAL", "hub", "platforms"};
  if (argc != 2) {
    (void)fputs("usage: order RAIL.rcs\n", stderr);
    return 2;
  }
  rdfcard_summary *summary = NULL;
  rdfcard_estimator *estimator = NULL;
  rdfcard_query *query = NULL;
  rdfcard_order order = RDFCARD_INIT(rdfcard_order);
  rdfcard_error error;

  const bool failed = rdfcard_summary_open(argv[1], &summary, &error) ||
                      rdfcard_estimator_new(summary, &estimator, &error) ||
                      build_query(&query, &error) ||
                      rdfcard_estimator_order(estimator, query, NULL, NULL, &order, &error);
  if (failed) {
    (void)fprintf(stderr, "%s\n", error.message);
  }
  for (size_t i = 0; i < sizeof elements / sizeof *elements && !failed; i++) {
    printf("%s has rank %u in its group\n", elements[i], order.ranks[i]);
  }

  rdfcard_query_free(query);
  rdfcard_estimator_free(estimator);
  rdfcard_summary_close(summary);
  return failed;
}
