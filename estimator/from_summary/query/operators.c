#include "estimator/from_summary/query/operators.h"

#include "estimator/label_service.h"

enum {
  MOST_VALUES_ROWS = 16, /* a longer list is sampled */
  MOST_BEFORE_OPTIONAL = 4,
};

/* The squared log margins that constructs add. Fit them with `scripts/study --fit`. */
static const double MARGIN_OF_COMPLEMENT = 0.3;
static const double MARGIN_OF_SAMPLED_VALUES = 0.3;

/* What is left when all rows seem to go, which the model cannot prove. */
static const double LEAST_SHARE = 1e-9;

rdfcard_status branch_extend(Estimation *work, const Branch *branch, const Operator *group,
                             Branch **list) {
  *list = NULL;
  TRY(branches_push(work, list, *branch));
  return apply_operator(work, group, list);
}

static rdfcard_status apply_union(Estimation *work, const Operator *node, Branch **list) {
  Branch *all = NULL;
  FOR_OPERANDS (alternative, node) {
    Branch *copy = NULL;
    TRY(branches_copy(work, *list, &copy));
    TRY(apply_operator(work, alternative, &copy));
    branches_append(&all, copy);
    TRY(branches_prune(work, &all));
  }
  *list = all;
  return RDFCARD_OK;
}

rdfcard_status bind_to_unknown(Estimation *work, Branch *branch, TermList variables) {
  FOR_VARIABLES (variable, variables) {
    TRY(branch_binds(work, branch, *variable)
            ? RDFCARD_OK
            : branch_add(work, branch, (Fact){.kind = FACT_COMPUTED, .variable = *variable}));
  }
  return RDFCARD_OK;
}

/* Each OPTIONAL doubles the branches, so later ones only scale them, by the rows for each row. */
static rdfcard_status apply_optional(Estimation *work, const Operator *op, Branch **list) {
  const bool splits = branches_count(*list) <= MOST_BEFORE_OPTIONAL;
  Branch *added = NULL;
  work->is_pruned |= !splits || estimation_is_late(work);
  for (Branch *branch = *list; branch && !estimation_is_late(work); branch = branch->next) {
    Branch *extensions = NULL;
    double matched = 0;
    TRY(branch_extend(work, branch, op->last, &extensions));
    TRY(apply_filters(work, &op->filters, &extensions));
    if (estimation_is_late(work)) {
      work->is_pruned = true;
      break;
    }
    TRY(branch_semijoin_selectivity(work, branch, extensions, &matched));
    if (splits) {
      branch->scale *= MAX(1 - matched, LEAST_SHARE);
      branches_append(&added, extensions);
      continue;
    }
    Refined rows;
    Refined matches;
    TRY(branch_measure(work, branch, &rows));
    TRY(branches_measure(work, extensions, &matches));
    branch->scale = saturate(branch->scale *
                             (rows.mean > 0 ? MAX(matches.mean / rows.mean + 1 - matched, 1) : 1));
    TRY(matched > 0.5 ? bind_to_unknown(work, branch, op->last->possible) : RDFCARD_OK);
  }
  branches_append(list, added);
  return RDFCARD_OK;
}

static rdfcard_status apply_minus(Estimation *work, const Operator *group, Branch **list) {
  work->squared_margin += MARGIN_OF_COMPLEMENT;
  for (Branch *branch = *list; branch && !estimation_is_late(work); branch = branch->next) {
    bool shares_a_variable = false;
    FOR_VARIABLES (variable, group->possible) {
      shares_a_variable |= branch_binds(work, branch, *variable);
    }
    if (shares_a_variable) {
      Branch *extensions = NULL;
      double matched = 0;
      TRY(branch_extend(work, branch, group, &extensions));
      TRY(branch_semijoin_selectivity(work, branch, extensions, &matched));
      branch->scale *= MAX(1 - matched, LEAST_SHARE);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status apply_values(Estimation *work, const Node *values, Branch **list) {
  size_t count = 0;
  for (const Node *row = values->first->next; row; row = row->next) {
    count++;
  }
  const size_t taken = MIN(count, MOST_VALUES_ROWS);
  work->is_pruned |= taken < count;
  work->squared_margin += taken < count ? MARGIN_OF_SAMPLED_VALUES : 0;
  Branch *all = NULL;
  size_t i = 0;
  for (const Node *row = values->first->next; row; row = row->next, i++) {
    for (const Branch *branch = *list; branch && i * taken % count < taken; branch = branch->next) {
      Branch bound = {branch->facts, saturate(branch->scale * (double)count / (double)taken), NULL};
      for (const Node *name = values->first->first, *cell = row->first; name;
           name = name->next, cell = cell->next) {
        TRY(cell->term == NONE ? RDFCARD_OK : branch_unify(work, &bound, name->term, cell->term));
      }
      TRY(branches_push(work, &all, bound));
    }
  }
  *list = all;
  return RDFCARD_OK;
}

rdfcard_status apply_bind(Estimation *work, const Node *bind, Branch **list) {
  const Node *expression = bind->first;
  const bool is_term = expression->kind == NODE_TERM || expression->kind == NODE_AGGREGATE;
  for (Branch *branch = *list; branch; branch = branch->next) {
    const uint32_t variable = branch_resolve(branch, bind->term);
    if (is_term && branch_binds(work, branch, expression->term)) {
      TRY(branch_unify(work, branch, variable, expression->term));
    } else if (!is_term && !estimation_is_constant(work, variable)) {
      TRY(branch_add(
          work, branch,
          (Fact){.kind = FACT_COMPUTED, .variable = variable, .expression = expression}));
    }
  }
  return RDFCARD_OK;
}

/* In a summary that knows no named graphs, each is taken to be the merged one. */
static rdfcard_status apply_unknown_graph(Estimation *work, const Operator *op, Branch **list) {
  estimation_guess(work, operator_name(op));
  TRY(apply_operator(work, op->first, list));
  for (Branch *branch = *list; branch; branch = branch->next) {
    TRY(bind_to_unknown(work, branch, (TermList){&op->term, 1}));
  }
  return RDFCARD_OK;
}

static rdfcard_status bind_to_function(Estimation *work, Branch *branch, uint32_t variable,
                                       uint32_t input) {
  TRY(input == NONE || branch_binds(work, branch, variable)
          ? RDFCARD_OK
          : branch_add(work, branch,
                       (Fact){.kind = FACT_FOLLOWS, .variable = variable, .other = input}));
  return bind_to_unknown(work, branch, (TermList){&variable, 1});
}

/* A service is taken to have one answer for each row, which depends on the first variable that it
 * is given. A property function that is given all its variables is a test. */
static rdfcard_status apply_service(Estimation *work, const Operator *op, Branch **list) {
  const Query *query = work->calculator.query;
  estimation_guess(work, operator_name(op));
  work->is_pruned = true;
  for (Branch *branch = *list; branch && !estimation_is_late(work); branch = branch->next) {
    uint32_t input = NONE;
    bool is_test = op->is_function && op->possible.count;
    FOR_VARIABLES (variable, op->possible) {
      const bool is_given = branch_binds(work, branch, *variable);
      input = is_given && input == NONE ? *variable : input;
      is_test &= is_given;
    }
    branch->scale *= is_test ? GUESSED_TEST : 1;
    FOR_VARIABLES (variable, op->possible) {
      TRY(bind_to_function(work, branch, *variable, input));
    }
    for (uint32_t term = 0;
         is_label_service(query, op) && term < query_term_count(query) && !estimation_is_late(work);
         term++) {
      input = query_find_labelled(query, term);
      work->work += input == NONE ? 10 : 50 * (uint64_t)query_term_count(query);
      TRY(input != NONE && branch_binds(work, branch, input)
              ? bind_to_function(work, branch, term, input)
              : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

/* A summary does not look inside triple terms. Each is taken to be a random one of the asserted
 * triples with its predicate. */
static rdfcard_status apply_triple_term(Estimation *work, const Operator *op, Branch **list) {
  const Triple open = {{work->term_limit, op->triple.at[PREDICATE], work->term_limit + 1}};
  Branch all = {.scale = 1};
  Branch own = {.scale = 1};
  Refined sizes[2];
  work->term_limit += 2;
  work->is_pruned = true;
  estimation_guess(work, operator_name(op));
  TRY(branch_add_triple(work, &all, open));
  TRY(branch_add_triple(work, &own, op->triple));
  TRY(branch_measure(work, &all, &sizes[0]));
  TRY(branch_measure(work, &own, &sizes[1]));
  for (Branch *branch = *list; branch; branch = branch->next) {
    branch->scale /= sizes[1].estimate > 0 ? MAX(sizes[0].estimate, 1) : 1;
    TRY(sizes[1].estimate > 0 ? branch_add_triple(work, branch, op->triple)
                              : bind_to_unknown(work, branch, op->possible));
  }
  return RDFCARD_OK;
}

bool operand_must_wait(const Estimation *work, const Operator *op, const Branch *list,
                       bool may_start) {
  if (op->kind != OP_PATH) {
    return op->kind == OP_TRIPLE_TERM || op->kind == OP_SERVICE;
  }
  return !may_start || (list && !branch_binds(work, list, op->triple.at[SUBJECT]) &&
                        !branch_binds(work, list, op->triple.at[OBJECT]));
}

/* What needs bound variables comes after all else: first the paths that have an end by then. */
static rdfcard_status apply_join(Estimation *work, const Operator *join, Branch **list) {
  size_t count = 0;
  FOR_OPERANDS (operand, join) {
    count++;
  }
  bool *is_done = ARENA_ZEROED(&work->arena, bool, count);
  TRY_MEMORY(is_done);
  bool is_stuck = false;
  for (size_t round = 0, left = count; left; round++) {
    const size_t before = left;
    bool *done = is_done;
    for (const Operator *operand = join->first; operand; operand = operand->next, done++) {
      if (!*done && (is_stuck || !operand_must_wait(work, operand, *list, round))) {
        *done = true;
        is_stuck = false;
        left--;
        TRY(apply_operator(work, operand, list));
        TRY(branches_prune(work, list));
      }
    }
    is_stuck = round && left == before;
  }
  return apply_filters(work, &join->filters, list);
}

rdfcard_status apply_operator(Estimation *work, const Operator *op, Branch **list) {
  TRY(guard_check(work->model->guard));
  TRY(operator_is_barrier(op) ? apply_operator(work, op->first, list) : RDFCARD_OK);
  TRY(operator_is_barrier(op) ? branches_prune(work, list) : RDFCARD_OK);
  if (work->work / 2 > work->work_limit) {
    work->is_pruned = true;
    return RDFCARD_OK;
  }
  switch (op->kind) {
  case OP_TRIPLE:
    return apply_triple(work, op->triple, list);
  case OP_GRAPH:
    return summary_knows_graphs(work->summary) ? apply_graph(work, op, list)
                                               : apply_unknown_graph(work, op, list);
  case OP_TRIPLE_TERM:
    return apply_triple_term(work, op, list);
  case OP_PATH:
    return apply_path(work, op, list);
  case OP_VALUES:
    return apply_values(work, op->node, list);
  case OP_SUBQUERY:
    return apply_subquery(work, op->select, list);
  case OP_JOIN:
    return apply_join(work, operator_commuted(op), list);
  case OP_UNION:
    return apply_union(work, op, list);
  case OP_LEFT_JOIN:
    return apply_optional(work, op, list);
  case OP_MINUS:
    return apply_minus(work, op->last, list);
  case OP_EXTEND:
    /* A branch also has the bindings from outside the group, which the BIND must not see. */
    work->is_pruned |= op->node->first->kind == NODE_TERM &&
                       !estimation_is_constant(work, op->node->first->term) &&
                       !variables_have(op->certain, op->node->first->term);
    return apply_bind(work, op->node, list);
  default:
    return apply_service(work, op, list);
  }
}
