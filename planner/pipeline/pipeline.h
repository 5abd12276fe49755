/* Orders every group of a query for an engine that joins by nested loops: docs/planning.md. */
#ifndef RDFCARD_PLANNER_PIPELINE_PIPELINE_H
#define RDFCARD_PLANNER_PIPELINE_PIPELINE_H

#include "estimator/from_summary/query/operators.h"
#include "planner/pipeline/group.h"

typedef struct {
  /* Set by the caller. */
  Estimator *estimator;
  const Query *query;
  Mobility mobility;
  const uint64_t *bound; /* a set of the query's variables, or NULL */
  double limit;          /* on the rows that are read; 0 for none */
  double row_time;       /* the engine's nanoseconds for a unit of cost; 0 if planning is free */
  bool wants_figures;    /* of every step, also where there is no choice */
  bool hashes_triples;
  double most_side_rows;
  bool binds_equalities;
  rdfcard_scan_fn scan; /* or NULL */
  void *context;
  rdfcard_error *error;

  Group **groups; /* by the number of a join; NULL for one that was not looked at */
  bool is_changed;
  uint32_t side_count;
  double most_cost; /* as in rdfcard_order; only for a query from a builder */

  rdfcard_estimate_options options;
  Estimation work;
  Guesses guesses;
  Arena memory;
} Pipeline;

/* `options` may be NULL. Free the pipeline also after a failure. */
rdfcard_status pipeline_plan(Pipeline *pipeline, const rdfcard_estimate_options *options);
void pipeline_free(Pipeline *pipeline);

#endif
