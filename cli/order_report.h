/* Prints the order of every operand of a query, for nested loops. */
#ifndef RDFCARD_CLI_ORDER_REPORT_H
#define RDFCARD_CLI_ORDER_REPORT_H

#include "cli/json.h"
#include "planner/pipeline/pipeline.h"

/* The pipeline has all its figures. As text if `json` is NULL; otherwise as the member "steps". */
rdfcard_status order_report_print(const Pipeline *pipeline, Json *json);

#endif
