#include "rdf/algebra/commute.h"

enum {
  MOST_STEPS = 64 /* the search is cubic */
};

/* A group's operands and barriers, in order. */
typedef struct {
  const Operator *items[MOST_STEPS];
  size_t count;
  bool is_changed;
} Steps;

/* False if it cannot be done. A triple term must stay beside the triple that binds it. */
static bool list_steps(const Operator *op, size_t depth, Steps *steps) {
  if (operator_is_barrier(op)) {
    if (depth == MOST_STEPS || !list_steps(op->first, depth + 1, steps) ||
        steps->count == MOST_STEPS) {
      return false;
    }
    steps->items[steps->count++] = op;
    return true;
  }
  FOR_OPERANDS (operand, op) {
    if (operator_is_barrier(operand)) {
      if (!list_steps(operand, depth, steps)) {
        return false;
      }
    } else if (steps->count == MOST_STEPS || operand->kind == OP_TRIPLE_TERM) {
      return false;
    } else {
      steps->items[steps->count++] = operand;
    }
  }
  return true;
}

static bool is_pattern(const Operator *op) {
  return op->kind == OP_GRAPH
             ? graph_is_plain(op)
             : op->kind == OP_VALUES || (op->in_statement && op->kind != OP_SERVICE);
}

typedef struct {
  TermList mentioned;
  TermList certain;
} Crossing;

static bool is_shared_and_uncertain(void *context, uint32_t term) {
  const Crossing *crossing = context;
  return variables_have(crossing->mentioned, term) && !variables_have(crossing->certain, term);
}

/* Each variable that the two share must be certain on the barrier's left. */
static bool commutes(const Operator *barrier, const Operator *op) {
  return !barrier_visit_terms(barrier, is_shared_and_uncertain,
                              &(Crossing){op->mentioned, barrier->first->certain});
}

/* What shares no variable with the left side would be a cross product there. */
static bool is_joined(const Steps *steps, size_t barrier, const Operator *op) {
  bool is = false;
  for (size_t i = 0; i < barrier && !is; i++) {
    is = variables_meet(op->certain, steps->items[i]->certain);
  }
  return is;
}

static void move_before(Steps *steps, size_t barrier) {
  for (size_t i = barrier + 1; i < steps->count && !operator_is_barrier(steps->items[i]); i++) {
    const Operator *op = steps->items[i];
    if (is_pattern(op) && commutes(steps->items[barrier], op) && is_joined(steps, barrier, op)) {
      for (; i > barrier; i--) {
        steps->items[i] = steps->items[i - 1];
      }
      steps->items[barrier] = op;
      steps->is_changed = true;
      i = ++barrier;
    }
  }
}

/* An operator is in one list only, so its copy is added. The two share what is below them. */
static rdfcard_status add_step(Query *query, const Operator *step, Operator *join) {
  const bool is_barrier = operator_is_barrier(step);
  if (step->kind == OP_EXTEND) {
    return join_add_barrier(query, join, step->kind, NULL, step->node);
  }
  Operator *copy = ARENA_COPY(&query->memory, Operator, is_barrier ? step->last : step, 1);
  TRY_MEMORY(copy);
  if (!is_barrier) {
    operator_append(join, copy);
    return RDFCARD_OK;
  }
  copy->filters = step->kind == OP_LEFT_JOIN ? step->filters : copy->filters;
  return join_add_barrier(query, join, step->kind, copy, NULL);
}

rdfcard_status join_commute(Query *query, Operator *join) {
  Steps steps = {0};
  if (!join->first || !operator_is_barrier(join->first) || !list_steps(join, 0, &steps)) {
    return RDFCARD_OK;
  }
  for (size_t i = steps.count; i-- > 0;) {
    if (operator_is_barrier(steps.items[i])) {
      move_before(&steps, i);
    }
  }
  if (!steps.is_changed) {
    return RDFCARD_OK;
  }
  TRY(operator_new(query, OP_JOIN, &join->commuted));
  for (size_t i = 0; i < steps.count; i++) {
    TRY(add_step(query, steps.items[i], join->commuted));
  }
  return operator_finish(query, join);
}
