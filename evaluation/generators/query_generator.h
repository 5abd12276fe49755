/* Makes up a workload for a graph, with true counts. */
#ifndef RDFCARD_EVALUATION_GENERATORS_QUERY_GENERATOR_H
#define RDFCARD_EVALUATION_GENERATORS_QUERY_GENERATOR_H

#include "evaluation/workloads/workload.h"
#include "rdfcard-build.h"

typedef struct {
  size_t count;
  uint64_t seed;
  uint64_t step_limit; /* for counting one query */
  bool constructs;     /* OPTIONAL, FILTER and so on, in place of basic graph patterns */
  bool subgraphs;      /* large patterns, in place of small ones */
  bool isomorphic;     /* whose vertices must take distinct terms */
  rdfcard_progress_fn progress;
} GeneratorOptions;

/* Adds chains, stars, snowflakes and cycles, with and without constants, in equal shares, and a few
 * queries without an answer. A shape that the graph seems to lack is left out, and so there may be
 * fewer than were asked for. Sets `too_costly` to the number that could not be counted. */
rdfcard_status workload_generate(const rdfcard_graph *graph, GeneratorOptions options,
                                 Workload *workload, size_t *too_costly, rdfcard_error *error);

#endif
