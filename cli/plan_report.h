/* Prints the plan of one block of a query as a tree. */
#ifndef RDFCARD_CLI_PLAN_REPORT_H
#define RDFCARD_CLI_PLAN_REPORT_H

#include "cli/json.h"
#include "planner/text/blocks.h"

typedef struct {
  const Query *query;
  const Block *block;
  Planner *planner;
  const rdfcard_plan *plan;
  const Graph *graph; /* for true counts, or NULL */
  uint64_t step_limit;
} PlanReport;

/* As text if `json` is NULL. */
rdfcard_status plan_report_print(const PlanReport *report, Json *json);

#endif
