/* Finds the facts of a group's steps. */
#ifndef RDFCARD_PLANNER_PIPELINE_FACTS_H
#define RDFCARD_PLANNER_PIPELINE_FACTS_H

#include "planner/pipeline/sizes.h"

/* Filters and barriers keep all rows until they are weighed. Free it also after a failure. */
rdfcard_status sizer_start(Sizer *sizer, Pipeline *pipeline, Group *group, Inflow inflow);
rdfcard_status sizer_weigh_filters(Sizer *sizer);

#endif
