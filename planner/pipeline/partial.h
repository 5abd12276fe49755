/* The start of an order of a group's steps, with its rows and its cost. */
#ifndef RDFCARD_PLANNER_PIPELINE_PARTIAL_H
#define RDFCARD_PLANNER_PIPELINE_PARTIAL_H

#include "planner/pipeline/sizes.h"

typedef struct Partial {
  const struct Partial *before;
  const struct Partial *side; /* the triples that it adds, joined on their own; or NULL */
  uint32_t last;              /* otherwise the step that it adds */
  PatternSet steps;
  double joined;     /* the rows of its joins alone */
  double kept;       /* the share of those that barriers and filters leave */
  double unfiltered; /* its rows before the filters of its last step */
  bool hashes;       /* its last step, a triple */
  double cost;
  double doubt; /* log margins, each times the cost that rests on it */
} Partial;

static inline double rows_of(const Partial *partial) {
  return MAX(partial->joined * partial->kept, MIN(partial->joined, 0.5));
}

/* Whether the filter can run after these steps. */
bool filter_is_ready(const Sizer *sizer, PatternSet steps, const GroupFilter *filter);

bool shares_variable(const Sizer *sizer, PatternSet steps, const Step *step);

/* Its rows for each that comes in, as if all were independent; NAN if there is no such guess. */
double guess_growth(const Sizer *sizer, PatternSet steps, uint32_t place);

/* `guesses` spares the step its estimate, if it has a guess. */
rdfcard_status partial_add_step(Sizer *sizer, const Partial *before, uint32_t place, bool guesses,
                                Partial *next);

/* What it costs to make the side's hash table. */
double side_cost(const Partial *side);
rdfcard_status partial_add_side(Sizer *sizer, const Partial *before, const Partial *side,
                                Partial *next);

#endif
