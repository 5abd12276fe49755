/* Which steps may follow a partial order. */
#ifndef RDFCARD_PLANNER_PIPELINE_CANDIDATES_H
#define RDFCARD_PLANNER_PIPELINE_CANDIDATES_H

#include "planner/pipeline/partial.h"

/* Whether it ends in a table that shares a variable with a later step, but with no earlier one. */
bool awaits_use(const Sizer *sizer, const Partial *partial);

/* Ranks them, the most promising first, and gives their number. A cross product is the last resort.
 */
uint32_t list_candidates(const Sizer *sizer, const Partial *before, Keyed *ranked);

#endif
