/* The order of every operand of a query, as lines for people. */
#ifndef RDFCARD_PLANNER_TEXT_STEPS_H
#define RDFCARD_PLANNER_TEXT_STEPS_H

#include "planner/pipeline/pipeline.h"

/* The pipeline has all its figures. */
rdfcard_status steps_list(const Pipeline *pipeline, rdfcard_step_fn hear, void *context);

#endif
