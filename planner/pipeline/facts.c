#include "planner/pipeline/facts.h"

#include "planner/cost.h"
#include "rdf/term.h"

/* In the units of cost.h. A term has to be fetched before it is tested. */
enum {
  COST_OF_TEST = 3,
  COST_OF_WALKED_NODE = COST_OF_LOOKUP + 1
};

static double count_lookups(const Operator *op) {
  double count = op->kind == OP_TRIPLE ? 1 : op->select ? count_lookups(op->select->where) : 0;
  FOR_OPERANDS (operand, op) {
    count += count_lookups(operand);
  }
  return count;
}

static double cost_of_test(const Node *node) {
  double cost = node->pattern             ? 2 * COST_OF_LOOKUP * (1 + count_lookups(node->pattern))
                : node->kind == NODE_CALL ? (node->function == FN_REGEX ? 2 : 0.25)
                                          : 0;
  FOR_CHILDREN (child, node) {
    cost += cost_of_test(child);
  }
  return cost;
}

static rdfcard_status measure_triple(Estimation *work, Triple triple, double *rows) {
  Branch *list = &(Branch){.scale = 1};
  Refined size;
  TRY(apply_triple(work, triple, &list));
  TRY(branches_measure(work, list, &size));
  *rows = size.mean;
  return RDFCARD_OK;
}

static rdfcard_status find_holders(Estimation *work, Triple triple, StepFacts *facts) {
  uint32_t relation = 0;
  TRY(estimation_find_relation(work, triple.at[PREDICATE], &relation));
  for (Direction direction = OUT; direction <= IN; direction++) {
    facts->holders[direction] = work->model->summary->relations[relation].sides[direction].holders;
  }
  return RDFCARD_OK;
}

static rdfcard_status weigh_quad(Estimation *work, const Step *step, StepFacts *facts) {
  Branch *list = &(Branch){.scale = 1};
  Refined size;
  TRY(apply_operator(work, step_core(step), &list));
  TRY(branches_measure(work, list, &size));
  facts->alone = MAX(size.mean, FEWEST_ROWS);
  return find_holders(work, *step_triple(step), facts);
}

/* A term that the summary lacks may be new, or equal in value to one that it has. The triple is
 * then taken to match once. */
static rdfcard_status weigh_triple(Sizer *sizer, Triple triple, StepFacts *facts) {
  Estimation *work = &sizer->pipeline->work;
  TRY(find_holders(work, triple, facts));
  facts->triple = triple;
  TRY(measure_triple(work, triple, &facts->alone));
  if (facts->alone > 0) {
    return RDFCARD_OK;
  }
  for (Direction direction = OUT; direction <= IN; direction++) {
    uint32_t *term = &facts->triple.at[start_position(direction)];
    *term = estimation_is_constant(work, *term) ? work->term_limit++ : *term;
  }
  double rows = 0;
  TRY(measure_triple(work, facts->triple, &rows));
  facts->is_void = rows == 0;
  facts->factor = 1 / MAX(rows, 1);
  facts->alone = 1;
  return RDFCARD_OK;
}

/* The share of a triple's rows that a table keeps. */
static rdfcard_status weigh_against(Estimation *work, const Node *table, const StepFacts *triple,
                                    double *share) {
  Branch *list = &(Branch){.scale = triple->factor};
  Refined size;
  TRY(apply_values(work, table, &list));
  TRY(apply_triple(work, triple->triple, &list));
  TRY(branches_measure(work, list, &size));
  *share = MAX(size.mean, FEWEST_ROWS) / triple->alone;
  return RDFCARD_OK;
}

/* Each row of a table is estimated on its own, and those of several multiply. So a few rows stand
 * for the first table, and the others are taken to be independent of all but one triple. */
static rdfcard_status weigh_table(Sizer *sizer, const Step *step, StepFacts *facts) {
  const Group *group = sizer->group;
  const Node *table = step_core(step)->node;
  Arena *arena = &sizer->pipeline->memory;
  size_t count = 0;
  for (const Node *row = table->first->next; row; row = row->next) {
    count++;
  }
  facts->listed = (double)count;
  for (uint32_t i = 0; i < group->count && count > 1 && sizer->room < MOST_LISTED; i++) {
    if (step_core(&group->steps[i])->kind == OP_TRIPLE &&
        variables_meet(step->certain, group->steps[i].certain)) {
      facts->factor = (double)count;
      return weigh_against(&sizer->pipeline->work, table, &sizer->facts[i], &facts->share);
    }
  }
  const size_t taken = MIN(count, sizer->room);
  Node *sample = ARENA_COPY(arena, Node, &EMPTY_LIST, 1);
  TRY_MEMORY(facts->values = sample);
  size_t i = 0;
  FOR_CHILDREN (row, table) {
    if (row == table->first || i++ * taken % count < taken) {
      Node *copy = ARENA_COPY(arena, Node, row, 1);
      TRY_MEMORY(copy);
      copy->next = NULL;
      node_append(sample, copy);
    }
  }
  facts->factor = count ? (double)count / (double)taken : 1;
  sizer->room /= MAX(taken, 1);
  return RDFCARD_OK;
}

static rdfcard_status weigh_step(Sizer *sizer, const Step *step, StepFacts *facts) {
  const Operator *op = step_core(step);
  const bool is_barrier = operator_is_barrier(op);
  const double lookups = count_lookups(is_barrier ? op->last : op);
  *facts =
      (StepFacts){NAN, 1, COST_OF_LOOKUP * MAX(lookups, 1), .carry = 1 + MAX(lookups - 1, 0) / 2};
  if (op->kind == OP_TRIPLE) {
    return weigh_triple(sizer, op->triple, facts);
  }
  if (step_triple(step)) {
    return weigh_quad(&sizer->pipeline->work, step, facts);
  }
  if (!isnan(step->growth)) {
    facts->factor = MAX(step->growth, 1e-9);
    facts->is_void = true;
  } else if (op->kind == OP_PATH) {
    facts->carry = COST_OF_WALKED_NODE;
  } else if (op->kind == OP_EXTEND) {
    *facts = (StepFacts){NAN, 1, COST_OF_TEST + cost_of_test(op->node), .carry = 0};
  } else if (op->kind == OP_MINUS || op->kind == OP_VALUES ||
             (op->select && select_has_modifiers(op->select))) {
    *facts = (StepFacts){NAN, 1, COST_OF_TEST, .carry = 1};
  }
  return RDFCARD_OK;
}

/* ?x = <a> and ?x IN (<a>, <b>) are as good as constants, if the engine runs them so. */
static rdfcard_status put_in_named(Sizer *sizer, GroupFilter *filter, bool *is_bound) {
  Estimation *work = &sizer->pipeline->work;
  const uint32_t variable = filter->variables.count == 1 ? filter->variables.items[0] : NONE;
  if (variable == NONE || is_bound[variable] ||
      !variables_have(sizer->group->join->certain, variable)) {
    return RDFCARD_OK;
  }
  FOR_CHILDREN (call, &filter->conjuncts) {
    bool is_named =
        call->kind == NODE_CALL &&
        (call->function == FN_EQUAL || call->function == FN_IN || call->function == FN_SAMETERM);
    uint32_t named = NONE;
    double count = 0;
    FOR_CHILDREN (operand, call) {
      const bool is_iri =
          operand->kind == NODE_TERM && term_is_iri(query_term(work->query, operand->term));
      is_named &= is_iri || (operand->kind == NODE_TERM && operand->term == variable);
      named = is_iri ? operand->term : named;
      count += is_iri;
    }
    TermEntry entry = {NONE, NONE};
    TRY(is_named && named != NONE
            ? term_table_find(&work->model->summary->terms, query_term(work->query, named), &entry,
                              work->error)
            : RDFCARD_OK);
    if (entry.bucket != NONE) {
      is_bound[variable] = true;
      filter->cost = 0;
      sizer->inflow.rows *= count;
      sizer->inflow.branch.scale *= count;
      return branch_unify(work, &sizer->inflow.branch, variable, named);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status list_binders(Sizer *sizer) {
  Pipeline *pipeline = sizer->pipeline;
  TRY_MEMORY(sizer->binders =
                 ARENA_ZEROED(&pipeline->memory, PatternSet, query_term_count(pipeline->query)));
  pipeline->work.work += query_term_count(pipeline->query);
  for (uint32_t i = 0; i < sizer->group->count; i++) {
    const TermList bound = step_binds(&sizer->group->steps[i]);
    FOR_VARIABLES (variable, bound) {
      sizer->binders[*variable] |= set_of(i);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status sizer_start(Sizer *sizer, Pipeline *pipeline, Group *group, Inflow inflow) {
  *sizer = (Sizer){pipeline, group, inflow, ARENA_ARRAY(&pipeline->memory, StepFacts, group->count),
                   .room = MOST_LISTED};
  bool *is_bound =
      ARENA_COPY(&pipeline->memory, bool, inflow.is_bound, query_term_count(pipeline->query));
  TRY_MEMORY(sizer->facts && (sizer->inflow.is_bound = is_bound));
  TRY(list_binders(sizer));
  for (GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
       filter++) {
    filter->cost =
        COST_OF_TEST * (double)MIN(filter->variables.count, 2) + cost_of_test(&filter->conjuncts);
    TRY(pipeline->binds_equalities ? put_in_named(sizer, filter, is_bound) : RDFCARD_OK);
  }
  for (uint32_t i = 0; i < group->count; i++) {
    TRY(weigh_step(sizer, &group->steps[i], &sizer->facts[i]));
  }
  for (uint32_t i = 0; i < group->count; i++) {
    const Operator *op = step_core(&group->steps[i]);
    TRY(op->kind == OP_PATH && estimation_is_constant(&pipeline->work, op->triple.at[SUBJECT])
            ? sizer_measure_walk(sizer, 0, i, &sizer->facts[i].walk)
            : RDFCARD_OK);
    TRY(op->kind == OP_VALUES ? weigh_table(sizer, &group->steps[i], &sizer->facts[i])
                              : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status weigh_barrier(Estimation *work, const Branch *all, double rows,
                                    const Operator *barrier, StepFacts *facts) {
  Branch *matches = NULL;
  Refined size;
  TRY(branch_extend(work, all, barrier->last, &matches));
  if (barrier->kind == OP_MINUS) {
    TRY(branch_semijoin_selectivity(work, all, matches, &facts->factor));
    facts->factor = MAX(1 - facts->factor, 0.01);
    return RDFCARD_OK;
  }
  TRY(branches_measure(work, matches, &size));
  facts->work += (1 + COST_OF_TEST * (barrier->filters.first != NULL)) * size.mean / rows;
  TRY(apply_filters(work, &barrier->filters, &matches));
  TRY(branches_measure(work, matches, &size));
  facts->factor = MAX(size.mean / rows, 1);
  return RDFCARD_OK;
}

/* A filter's variables may also be those of an OPTIONAL, which the branch lacks. */
static bool can_weigh(const Estimation *work, const Branch *all, const GroupFilter *filter) {
  bool can = filter->cost > 0;
  FOR_VARIABLES (variable, filter->variables) {
    can &= branch_binds(work, all, *variable) || !expression_is_pure(filter->conjuncts.first);
  }
  return can;
}

/* Each is weighed once, on the rows of all the joins. */
rdfcard_status sizer_weigh_filters(Sizer *sizer) {
  Estimation *work = &sizer->pipeline->work;
  Group *group = sizer->group;
  bool is_needed = group->filter_count;
  for (uint32_t i = 0; i < group->count; i++) {
    const Operator *op = step_core(&group->steps[i]);
    is_needed |= op->kind == OP_LEFT_JOIN || op->kind == OP_MINUS;
  }
  Branch *list = NULL;
  Branch all = {0};
  double rows = 0;
  TRY(is_needed ? sizer_find_largest(sizer, set_below(group->count), &all, &rows) : RDFCARD_OK);
  for (uint32_t i = 0; i < group->count && rows > 0; i++) {
    const Operator *op = group->steps[i].op;
    TRY(op->kind == OP_LEFT_JOIN || op->kind == OP_MINUS
            ? weigh_barrier(work, &all, rows, op, &sizer->facts[i])
            : RDFCARD_OK);
  }
  for (GroupFilter *filter = group->filters;
       filter < group->filters + group->filter_count && rows > 0; filter++) {
    Refined size;
    if (can_weigh(work, &all, filter)) {
      TRY(branches_copy(work, &all, &list));
      TRY(apply_filters(work, &filter->conjuncts, &list));
      TRY(branches_measure(work, list, &size));
      filter->selectivity = MIN(size.mean / rows, 1);
    }
  }
  return RDFCARD_OK;
}
