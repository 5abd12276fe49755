/* The rows of any set of a group's steps, under the rows that come into the group. */
#ifndef RDFCARD_PLANNER_PIPELINE_SIZES_H
#define RDFCARD_PLANNER_PIPELINE_SIZES_H

#include "planner/pipeline/pipeline.h"

enum {
  MOST_LISTED = 8
};

/* A summary may be older than the data, so no plan rests on there being no rows. */
static const double FEWEST_ROWS = 0.3;

/* What comes into a group. */
typedef struct {
  Branch branch; /* the largest, standing for all */
  double rows;
  const bool *is_bound; /* by term */
  double limit;         /* on the rows that are taken from the group */
} Inflow;

/* What is known of a step whatever comes before it. */
typedef struct {
  double alone;  /* the rows of a triple or a quad; otherwise NAN */
  double factor; /* on the summary's rows; of a barrier, on those that come in */
  double work;   /* the cost for each row that comes in */
  double carry;  /* and for each that comes out */
  double walk;   /* the nodes that a path reaches from a constant subject; or 0 */
  double listed; /* the rows of a table */
  double share;  /* of the rows that a table keeps, if that is all that is known of it; or 0 */
  double holders[DIRECTIONS]; /* of a triple: the terms at each end of its relation */
  Triple triple;              /* with variables for the terms that the summary lacks */
  bool is_void;               /* it knows nothing of the step but the factor */
  const Node *values; /* rows that stand for a table, or for a triple that the engine has read */
} StepFacts;

typedef struct {
  double rows;
  double log_margin;
} Size;

typedef struct {
  Pipeline *pipeline;
  Group *group;
  Inflow inflow; /* with the terms that filters name put in */
  StepFacts *facts;
  PatternSet *binders; /* by term: the steps after which it has a value */
  size_t room;         /* what further lists of values may multiply the branches by */
  Interner sets;
  VECTOR(Size) sizes; /* by set, before filters and barriers */
} Sizer;

/* After a change of the facts. */
void sizer_forget(Sizer *sizer);
void sizer_free(Sizer *sizer);

/* Of the joins among the steps. */
rdfcard_status sizer_measure(Sizer *sizer, PatternSet steps, Size *size);

bool sizer_has_measured(const Sizer *sizer, PatternSet steps);

/* The nodes that a path reaches from a subject that the steps give it, whatever its object is. */
rdfcard_status sizer_measure_walk(Sizer *sizer, PatternSet steps, uint32_t place, double *nodes);

/* The branch of the steps that has the most rows. It stays as it is if none has any. */
rdfcard_status sizer_find_largest(Sizer *sizer, PatternSet steps, Branch *largest, double *rows);

/* What that many rows of the steps give a group inside the next one. */
rdfcard_status sizer_inflow(Sizer *sizer, PatternSet steps, double rows, Inflow *inflow);

/* Whether the variable has a value after the steps. */
static inline bool sizer_binds(const Sizer *sizer, PatternSet steps, uint32_t variable) {
  return sizer->inflow.is_bound[variable] || (sizer->binders[variable] & steps);
}

#endif
