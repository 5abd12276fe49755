/* The cost models, whose units rdfcard-plan.h defines. */
#ifndef RDFCARD_PLANNER_COST_H
#define RDFCARD_PLANNER_COST_H

#include "planner/planner.h"

enum {
  COST_OF_LOOKUP = 4,
  COST_OF_INSERT = 2
};

/* One request for a plan or a cost. */
typedef struct {
  Planner *planner;
  rdfcard_plan_options options;
  double deviations; /* of the quantile, in halves of the interval */
  Arena *arena;
  uint32_t *steps;
  uint32_t step_count;
  bool is_greedy;
} Request;

typedef struct {
  PatternSet set;
  double rows;
  double cost;
} Operand;

/* Checks the options, and makes room for the steps of a plan. */
rdfcard_status request_start(Request *request, Planner *planner,
                             const rdfcard_plan_options *options, rdfcard_error *error);

static inline void request_add_step(Request *request, uint32_t step) {
  request->steps[request->step_count++] = step;
}

/* The rows that costs are worked out from, at the request's quantile. */
double rows_to_plan_with(const Request *request, Rows rows);

/* What those are divided by, for one value of the bound variables. */
rdfcard_status request_bindings(const Request *request, PatternSet set, double *bindings);

/* The rows of a set, and for one value of the bound variables. */
rdfcard_status request_rows(const Request *request, PatternSet set, double *rows);

/* In the built-in models, a join costs its rows and what each operand brings for its side. */
typedef struct {
  double left;
  double right;
} SideCosts;

static inline SideCosts side_costs(rdfcard_cost_model model, const Operand *operand) {
  if (model == RDFCARD_COST_NESTED_LOOP) {
    return (SideCosts){operand->cost + COST_OF_LOOKUP * operand->rows, 0};
  }
  if (model == RDFCARD_COST_HASH) {
    return (SideCosts){operand->cost + operand->rows,
                       operand->cost + COST_OF_INSERT * operand->rows};
  }
  return (SideCosts){operand->cost, operand->cost};
}

/* `right` is NULL for the scan of `left`. For nested loops it is one pattern. */
double cost_of(const Request *request, const Operand *left, const Operand *right, double rows);

/* Costs the request's steps from `first` on, which must be a whole plan. The arrays may be NULL. */
rdfcard_status cost_steps(const Request *request, uint32_t first, double *rows, double *costs,
                          Operand *total);

/* Costs all the steps, and hands them out. */
rdfcard_status request_finish(const Request *request, rdfcard_plan *plan);

#endif
