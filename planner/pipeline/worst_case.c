#include "planner/pipeline/worst_case.h"

#include "planner/cost.h"
#include "summary/dataset.h"

static rdfcard_status run_group(Pipeline *pipeline, const Operator *join, const bool *outer,
                                double *rows);

static rdfcard_status run_triple(Pipeline *pipeline, Triple triple, const bool *is_bound,
                                 double *rows) {
  const Summary *summary = pipeline->work.model->summary;
  uint32_t index = 0;
  TRY(estimation_find_relation(&pipeline->work, triple.at[PREDICATE], &index));
  const Relation *relation = &summary->relations[index];
  double growth = (double)relation->triples;
  int given = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const uint32_t end = triple.at[start_position(direction)];
    if (!query_is_variable(pipeline->query, end) || is_bound[end]) {
      growth = MIN(growth, relation->sides[direction].highest_degree);
      given++;
    }
  }
  const bool is_single =
      given == DIRECTIONS && !query_is_variable(pipeline->query, triple.at[PREDICATE]);
  pipeline->most_cost += *rows * COST_OF_LOOKUP;
  *rows = saturate(*rows * (is_single ? 1 : growth));
  return RDFCARD_OK;
}

static rdfcard_status run_step(Pipeline *pipeline, const Operator *op, const bool *is_bound,
                               double *rows) {
  double sum = 0;
  double matches = *rows;
  if (op->kind == OP_TRIPLE) {
    return run_triple(pipeline, op->triple, is_bound, rows);
  }
  if (op->kind == OP_JOIN) {
    return run_group(pipeline, op, is_bound, rows);
  }
  if (op->kind == OP_VALUES) {
    for (const Node *row = op->node->first->next; row; row = row->next) {
      sum += *rows;
    }
  } else if (op->kind == OP_UNION ||
             (op->kind == OP_GRAPH && !query_is_variable(pipeline->query, op->term) &&
              summary_knows_graphs(pipeline->work.summary))) {
    FOR_OPERANDS (operand, op) {
      matches = *rows;
      TRY(run_group(pipeline, operand, is_bound, &matches));
      sum += matches;
    }
  } else if (op->kind == OP_LEFT_JOIN && !node_has_exists(&op->filters)) {
    TRY(run_group(pipeline, op->last, is_bound, &matches));
    sum = MAX(*rows, matches);
  } else if (op->kind == OP_EXTEND && !node_has_exists(op->node)) {
    sum = *rows;
  } else {
    pipeline->most_cost = INFINITY;
  }
  *rows = saturate(sum);
  return RDFCARD_OK;
}

static rdfcard_status run_group(Pipeline *pipeline, const Operator *join, const bool *outer,
                                double *rows) {
  const Group *group = pipeline->groups[join->number];
  Group written;
  bool *is_bound = ARENA_COPY(&pipeline->memory, bool, outer, query_term_count(pipeline->query));
  TRY_MEMORY(is_bound);
  TRY(guard_check(&pipeline->estimator->guard));
  TRY(group ? RDFCARD_OK
            : group_list_steps(pipeline->query, join, &EMPTY_LIST, pipeline->mobility,
                               &pipeline->memory, &written));
  group = group ? group : &written;
  pipeline->most_cost += node_has_exists(&join->filters) ? INFINITY : 0;
  for (uint32_t i = 0; i < group->count && isfinite(pipeline->most_cost); i++) {
    const Step *step = &group->steps[group->order[i]];
    TRY(run_step(pipeline, step->op, is_bound, rows));
    pipeline->most_cost += *rows;
    FOR_VARIABLES (variable, step->certain) {
      is_bound[*variable] = true;
    }
  }
  return RDFCARD_OK;
}

rdfcard_status find_most_cost(Pipeline *pipeline, const bool *is_bound) {
  double rows = 1;
  pipeline->most_cost = pipeline->mobility.built->has_opaque ? INFINITY : 0;
  return run_group(pipeline, pipeline->query->select->where, is_bound, &rows);
}
