/* The order in which a join's operands are run. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_SCHEDULE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_SCHEDULE_H

#include "estimator/from_data/query/operators/pattern.h"
#include "estimator/from_data/query/operators/sieve.h"

/* A filter that runs as soon as its variables are bound. */
typedef struct EarlyFilter {
  const Node *filter;
  const struct EarlyFilter *next;
} EarlyFilter;

/* One operand, or all triples that are joined with each other. */
typedef struct Stage {
  const Operator *operand; /* NULL for triples; without a pattern too, for all triple terms */
  Pattern *pattern;
  bool is_naming;             /* it only keeps the operand, a GRAPH, to those of FROM NAMED */
  TermList bound;             /* in every row that it gives; it may list constants too */
  const EarlyFilter *filters; /* after it */
  struct Stage *next;
} Stage;

struct Schedule {
  Stage *first;
  bool *is_filter_taken; /* for each of its filters: it need not run at the end */
  Sieve *sieves;

  /* Columns that the join must not see, though rows from outside may bind them: it would treat
   * them otherwise than if it had been evaluated on its own and joined. */
  uint32_t *hidden;
  uint32_t hidden_count;
};

rdfcard_status schedule_find(RowRun *run, const Operator *join, const Schedule **schedule);

rdfcard_status schedule_place_filters(RowRun *run, const Operator *join, Schedule *schedule);

#endif
