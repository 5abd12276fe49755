/* The order in which a join's operands are run. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_SCHEDULE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_SCHEDULE_H

#include "estimator/from_data/query/operators/pattern.h"

/* One operand, or all triples that are joined with each other. */
typedef struct Stage {
  const Operator *operand; /* NULL for triples; without a pattern too, for all triple terms */
  Pattern *pattern;
  bool is_naming; /* it only keeps the operand, a GRAPH, to those of FROM NAMED */
  struct Stage *next;
} Stage;

struct Schedule {
  Stage *first;
  const bool *is_filter_taken; /* by its pattern, for each of its filters; or NULL for none */

  /* Columns that the join must not see, though rows from outside may bind them: it would treat
   * them otherwise than if it had been evaluated on its own and joined. */
  uint32_t *hidden;
  uint32_t hidden_count;
};

rdfcard_status schedule_find(RowRun *run, const Operator *join, const Schedule **schedule);

#endif
