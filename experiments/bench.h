/* What the programs of the study share: each takes a summary, its data and a workload. */
#ifndef RDFCARD_EXPERIMENTS_BENCH_H
#define RDFCARD_EXPERIMENTS_BENCH_H

#include "estimator/estimator.h"
#include "evaluation/workloads/workload.h"

typedef struct {
  const char *summary_path;
  Summary *summary;
  Graph *graph;
  rdfcard_source *source;
  Estimator *estimator; /* with the source */
  Workload workload;
  rdfcard_error error;
} Bench;

/* Replaces the estimator by one that remembers nothing. */
rdfcard_status bench_renew_estimator(Bench *bench);

/* `run` gets the further arguments, up to a NULL. Gives the exit status. */
int bench_main(int count, char **arguments, const char *usage,
               rdfcard_status (*run)(Bench *bench, char **arguments));

#endif
