/* Chooses the order of one group's steps. */
#ifndef RDFCARD_PLANNER_PIPELINE_ORDER_H
#define RDFCARD_PLANNER_PIPELINE_ORDER_H

#include "planner/pipeline/facts.h"

/* Sets the group's order, and the figures of its steps and filters. */
rdfcard_status group_choose_order(Sizer *sizer);

#endif
