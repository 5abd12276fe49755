#include "experiments/bench.h"

#include "rdfcard-build.h"

#include <stdio.h>

enum {
  FIRST_OWN_ARGUMENT = 4
};

rdfcard_status bench_renew_estimator(Bench *bench) {
  rdfcard_estimator_free(bench->estimator);
  TRY(rdfcard_estimator_new(bench->summary, &bench->estimator, &bench->error));
  return rdfcard_estimator_set_source(bench->estimator, bench->source, &bench->error);
}

static rdfcard_status open_all(Bench *bench, const char *const *paths) {
  bench->summary_path = paths[0];
  TRY(rdfcard_summary_open(paths[0], &bench->summary, &bench->error));
  TRY(rdfcard_graph_load(&paths[1], 1, NULL, &bench->graph, &bench->error));
  TRY(workload_read(paths[2], &bench->workload, &bench->error));
  TRY(rdfcard_source_from_graph(bench->summary, bench->graph, &bench->source, &bench->error));
  return bench_renew_estimator(bench);
}

int bench_main(int count, char **arguments, const char *usage,
               rdfcard_status (*run)(Bench *bench, char **arguments)) {
  Bench bench = {0};
  rdfcard_status status = count < FIRST_OWN_ARGUMENT
                              ? RDFCARD_ERR_ARGUMENT
                              : open_all(&bench, (const char *const *)arguments + 1);
  status = status != RDFCARD_OK ? status : run(&bench, arguments + FIRST_OWN_ARGUMENT);
  if (status == RDFCARD_OK && (fflush(stdout) || ferror(stdout))) {
    status = FAIL_ERRNO(&bench.error, "standard output", "write");
  }
  if (status == RDFCARD_ERR_ARGUMENT) {
    (void)fprintf(stderr, "usage: %s SUMMARY DATA WORKLOAD %s\n", arguments[0], usage);
  } else if (error_finish(&bench.error, status) != RDFCARD_OK) {
    (void)fprintf(stderr, "%s\n", bench.error.message);
  }
  workload_free(&bench.workload);
  rdfcard_estimator_free(bench.estimator);
  rdfcard_source_free(bench.source);
  rdfcard_graph_close(bench.graph);
  rdfcard_summary_close(bench.summary);
  return status == RDFCARD_ERR_ARGUMENT ? 2 : status != RDFCARD_OK;
}
