/* The order in which a group's elements are run. */
#ifndef RDFCARD_ESTIMATOR_ROWS_SCHEDULE_H
#define RDFCARD_ESTIMATOR_ROWS_SCHEDULE_H

#include "estimator/rows/run.h"

/* One element, or all triples that are joined with each other. */
typedef struct Stage {
  const Node *element; /* NULL for triples */
  Pattern *pattern;
  struct Stage *next;
} Stage;

struct Schedule {
  Stage *first;

  /* Columns that the group must not see, though rows from outside may bind them: it would treat
   * them otherwise than if it had been evaluated on its own and joined. */
  uint32_t *hidden;
  uint32_t hidden_count;
};

rdfcard_status schedule_find(RowRun *run, const Node *group, const Schedule **schedule);

#endif
