/* A group graph pattern as steps that an engine runs one after another, each on the rows so far. */
#ifndef RDFCARD_PLANNER_PIPELINE_GROUP_H
#define RDFCARD_PLANNER_PIPELINE_GROUP_H

#include "planner/pipeline/fragility.h"
#include "planner/planner.h"

/* An operand of a join, or a barrier without its left side. */
typedef struct {
  const Operator *op;
  TermList mentioned;
  TermList certain;
  TermList needs;   /* variables that must be bound before it */
  PatternSet after; /* steps that must come before it */
  uint32_t element; /* its number in a query from a builder, or NONE */
  double growth;    /* that the engine has given for an opaque one; otherwise NAN */

  /* In the chosen order: after it and the filters that it makes possible. */
  double rows;
  double cost;
  double unfiltered; /* its rows before those filters */
  uint32_t side;     /* as in rdfcard_order */
  uint32_t side_rank;
} Step;

/* The conditions on one set of variables. */
typedef struct {
  Node conjuncts;
  TermList variables;
  uint32_t after; /* the step that binds the last of them, in the chosen order; or NONE */
  double selectivity;
  double cost; /* for a row */
} GroupFilter;

typedef struct {
  const Operator *join;
  uint32_t count;
  Step *steps; /* as written */
  uint32_t filter_count;
  GroupFilter *filters;

  uint32_t *order;
  bool is_changed;
  double cost;
} Group;

typedef struct {
  /* The plan is written back as text, where a blank node belongs to one run of triples. */
  bool is_for_text;
  bool moves_only_triples;
  const bool *stays;  /* by term: predicates whose triples nothing may cross; or NULL */
  const Query *built; /* the query as it came from a builder, or NULL */
} Mobility;

/* Nothing is known of the engine that will get the text. */
static inline Mobility text_mobility(const bool *stays) {
  return (Mobility){.is_for_text = true, .stays = stays};
}

/* Its order is the written one. Only the first PLANNER_MOST_PATTERNS steps get their `after`. */
rdfcard_status group_list_steps(const Query *query, const Operator *join, const Node *filters,
                                Mobility mobility, Arena *arena, Group *group);

bool node_has_exists(const Node *node);

/* The variables that have a value after it. */
static inline TermList step_binds(const Step *step) {
  return step->op->kind == OP_EXTEND ? (TermList){&step->op->node->term, 1} : step->certain;
}

/* The triple of a step that is one, also with GRAPH around it; or NULL. */
const Triple *step_triple(const Step *step);

/* The operator that a step's work is done by: braces around a single one are passed over. */
const Operator *step_core(const Step *step);

#endif
