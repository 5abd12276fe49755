/* The sides of a bushy plan: triples that are joined on their own, and then hashed. They are taken
 * from the partial orders that the search has met. */
#ifndef RDFCARD_PLANNER_PIPELINE_SIDES_H
#define RDFCARD_PLANNER_PIPELINE_SIDES_H

#include "planner/pipeline/partial.h"

/* All zeros is empty. */
typedef struct {
  Interner sets;
  VECTOR(Partial) cheapest; /* by set */
} Sides;

/* Whether the engine takes sides, and the group runs once, so that a table would last. */
bool group_may_have_sides(const Sizer *sizer);

/* Keeps a copy if it can be a side. What comes before it must outlive the sides. */
rdfcard_status sides_offer(Sides *sides, const Sizer *sizer, const Partial *partial);
void sides_free(Sides *sides);

/* Lists the side's steps in an order for nested loops after the given ones, which an engine needs
 * until the table is whole. False if the side cannot come next. */
bool side_list_steps(const Sizer *sizer, PatternSet steps, const Partial *side, uint32_t *places);

#endif
