/* Walks a query from the outside in. Each group is ordered under the rows that reach it. */
#include "planner/pipeline/order.h"
#include "planner/pipeline/worst_case.h"

enum {
  MOST_PLANNING_WORK = 200 * 1000 * 1000 /* further groups stay as they are */
};

static rdfcard_status plan_group(Pipeline *pipeline, const Operator *join, const Node *filters,
                                 Inflow inflow);

static bool node_has_choice(const Node *node);

static bool has_choice(const Operator *op) {
  if (op->kind == OP_SERVICE || op->in_statement) {
    return false;
  }
  bool has = (op->kind == OP_JOIN && op->first != op->last) || node_has_choice(&op->filters) ||
             (op->kind == OP_EXTEND && node_has_choice(op->node)) ||
             (op->select && has_choice(op->select->where));
  FOR_OPERANDS (operand, op) {
    has = has || has_choice(operand);
  }
  return has;
}

static bool node_has_choice(const Node *node) {
  bool has = node->pattern && has_choice(node->pattern);
  FOR_CHILDREN (child, node) {
    has = has || node_has_choice(child);
  }
  return has;
}

/* One match decides an EXISTS. */
static rdfcard_status plan_exists(Pipeline *pipeline, const Node *node, Inflow inflow) {
  FOR_CHILDREN (child, node) {
    TRY(plan_exists(pipeline, child, inflow));
  }
  inflow.limit = inflow.rows;
  return node->pattern ? plan_group(pipeline, node->pattern, &node->pattern->filters, inflow)
                       : RDFCARD_OK;
}

static rdfcard_status start_inflow(Pipeline *pipeline, Inflow *inflow) {
  *inflow = (Inflow){{.scale = 1},
                     1,
                     ARENA_ZEROED(&pipeline->memory, bool, query_term_count(pipeline->query)),
                     INFINITY};
  TRY_MEMORY(inflow->is_bound);
  return RDFCARD_OK;
}

static rdfcard_status plan_select(Pipeline *pipeline, const Select *select, Inflow inflow) {
  if (!select->order.first && !select_groups(select) && !select->is_distinct) {
    inflow.limit = select->form == FORM_ASK
                       ? 1
                       : MIN(inflow.limit, (double)select->limit + (double)select->offset);
  }
  inflow.limit = MAX(inflow.limit, 1);
  return plan_group(pipeline, select->where, &select->where->filters, inflow);
}

/* The right side of MINUS, and a subquery that does more than project, run on their own. */
static rdfcard_status plan_inside(Pipeline *pipeline, const Operator *op, Inflow inflow) {
  const Select *select = op->select;
  Estimation *work = &pipeline->work;
  const uint32_t outer = work->graph;
  TRY(op->kind == OP_MINUS || (select && select_has_modifiers(select))
          ? start_inflow(pipeline, &inflow)
          : RDFCARD_OK);
  switch (op->kind) {
  case OP_JOIN:
    return plan_group(pipeline, op, &op->filters, inflow);
  case OP_SUBQUERY:
    return plan_select(pipeline, select, inflow);
  case OP_LEFT_JOIN:
    return plan_group(pipeline, op->last, &op->filters, inflow);
  case OP_MINUS:
    return plan_group(pipeline, op->last, &op->last->filters, inflow);
  case OP_EXTEND:
    return plan_exists(pipeline, op->node, inflow);
  case OP_GRAPH:
  case OP_UNION:
    work->graph = op->kind == OP_GRAPH && summary_knows_graphs(work->summary) ? op->term : outer;
    FOR_OPERANDS (operand, op) {
      TRY(plan_group(pipeline, operand, &operand->filters, inflow));
    }
    work->graph = outer;
    return RDFCARD_OK;
  default:
    return RDFCARD_OK;
  }
}

static bool is_worth_a_look(const Pipeline *pipeline, const Operator *op) {
  if (op->in_statement || op->kind == OP_VALUES || op->kind == OP_SERVICE) {
    return false;
  }
  if (pipeline->wants_figures) {
    return op->kind != OP_EXTEND || node_has_exists(op->node);
  }
  return !operator_is_barrier(op) ? has_choice(op)
         : op->kind == OP_EXTEND  ? node_has_choice(op->node)
                                  : has_choice(op->last) || node_has_choice(&op->filters);
}

static rdfcard_status plan_nested(Sizer *sizer) {
  Pipeline *pipeline = sizer->pipeline;
  const Group *group = sizer->group;
  const double taken =
      group->count ? MIN(sizer->inflow.limit / group->steps[group->order[group->count - 1]].rows, 1)
                   : 1;
  PatternSet steps = 0;
  double rows = sizer->inflow.rows;
  for (uint32_t i = 0; i <= group->count; i++) {
    const Step *step = i < group->count ? &group->steps[group->order[i]] : NULL;
    Inflow inflow;
    for (const GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
         filter++) {
      if (filter->after == (i ? group->order[i - 1] : NONE) &&
          (pipeline->wants_figures ? node_has_exists : node_has_choice)(&filter->conjuncts)) {
        TRY(sizer_inflow(sizer, steps, rows / MAX(filter->selectivity, 0.01), &inflow));
        TRY(plan_exists(pipeline, &filter->conjuncts, inflow));
      }
    }
    if (step && is_worth_a_look(pipeline, step->op)) {
      TRY(sizer_inflow(sizer, steps, rows, &inflow));
      inflow.limit = taken < 1 ? taken * step->rows : INFINITY;
      TRY(plan_inside(pipeline, step->op, inflow));
    }
    steps |= step ? set_of(group->order[i]) : 0;
    rows = step ? step->rows : rows;
  }
  return RDFCARD_OK;
}

static rdfcard_status plan_group(Pipeline *pipeline, const Operator *join, const Node *filters,
                                 Inflow inflow) {
  TRY(guard_check(&pipeline->estimator->guard));
  if (!pipeline->wants_figures && ((!has_choice(join) && !node_has_choice(filters)) ||
                                   pipeline->work.work > MOST_PLANNING_WORK)) {
    return RDFCARD_OK;
  }
  Group *group = pipeline->groups[join->number] = ARENA_ARRAY(&pipeline->memory, Group, 1);
  TRY_MEMORY(group);
  TRY(group_list_steps(pipeline->query, join, filters, pipeline->mobility, &pipeline->memory,
                       group));
  if (group->count > PLANNER_MOST_PATTERNS) {
    group->cost = NAN;
    return RDFCARD_OK;
  }
  Sizer sizer;
  rdfcard_status status = sizer_start(&sizer, pipeline, group, inflow);
  status = status != RDFCARD_OK ? status : group_choose_order(&sizer);
  pipeline->is_changed |= group->is_changed;
  status = status != RDFCARD_OK ? status : plan_nested(&sizer);
  sizer_free(&sizer);
  return status;
}

static rdfcard_status plan_query(Pipeline *pipeline) {
  const Query *query = pipeline->query;
  Inflow inflow;
  bool *is_bound = ARENA_ZEROED(&pipeline->memory, bool, query_term_count(query));
  TRY_MEMORY(is_bound &&
             (pipeline->groups = ARENA_ZEROED(&pipeline->memory, Group *, query->node_count)));
  TRY(guard_check(&pipeline->estimator->guard));
  pipeline->mobility.moves_only_triples = pipeline->mobility.is_for_text && query_is_fragile(query);
  TRY(start_inflow(pipeline, &inflow));
  inflow.is_bound = is_bound;
  inflow.limit = pipeline->limit > 0 ? pipeline->limit : INFINITY;
  for (uint32_t term = 0, number = 0; pipeline->bound && term < query_term_count(query); term++) {
    is_bound[term] = query_is_variable(query, term) && RDFCARD_SET_HAS(pipeline->bound, number);
    number += query_is_variable(query, term);
    TRY(is_bound[term] ? bind_to_unknown(&pipeline->work, &inflow.branch, (TermList){&term, 1})
                       : RDFCARD_OK);
  }
  TRY(plan_select(pipeline, query->select, inflow));
  return pipeline->mobility.built ? find_most_cost(pipeline, is_bound) : RDFCARD_OK;
}

rdfcard_status pipeline_plan(Pipeline *pipeline, const rdfcard_estimate_options *options) {
  Estimator *estimator = pipeline->estimator;
  rdfcard_estimate_options *own = &pipeline->options;
  TRY(estimator_read_options(estimator, options, own, pipeline->error));
  if (own->mode == RDFCARD_MODE_EXPECTED) {
    return FAIL(pipeline->error, RDFCARD_ERR_UNSUPPORTED,
                "the expected mode cannot order a whole query");
  }
  own->work_limit = own->work_limit ? MIN(own->work_limit, UINT64_MAX / 4) : USUAL_SAMPLING_WORK;
  own->variance = own->exact = own->explain = false;
  pipeline->work = (Estimation){.query = pipeline->query,
                                .summary = estimator->summary,
                                .model = estimator_model(estimator, pipeline->query->has_graphs),
                                .guesses = &pipeline->guesses,
                                .error = pipeline->error,
                                .now = own->now,
                                .work_limit = own->work_limit};
  estimation_start(&pipeline->work);
  estimator->guard = guard_start(own->cancellation, 2 * query_height(pipeline->query));
  return guard_finish(&estimator->guard, pipeline->error, plan_query(pipeline));
}

void pipeline_free(Pipeline *pipeline) {
  estimation_free(&pipeline->work);
  arena_free(&pipeline->memory);
}
