/* What a planned query can cost with any other constants, by each predicate's highest degrees. */
#ifndef RDFCARD_PLANNER_PIPELINE_WORST_CASE_H
#define RDFCARD_PLANNER_PIPELINE_WORST_CASE_H

#include "planner/pipeline/pipeline.h"

/* Sets the pipeline's most cost. `is_bound` is by term. */
rdfcard_status find_most_cost(Pipeline *pipeline, const bool *is_bound);

#endif
