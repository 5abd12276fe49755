/* Operators, and the functions that do not need all their arguments. */
#include "estimator/expression/expression.h"

#include "estimator/expression/comparison.h"
#include "estimator/expression/functions/functions.h"

enum {
  STEPS_PER_NODE = 20,
  MOST_ARGUMENTS = 4
};

static rdfcard_status calculate_term(Calculator *calculator, uint32_t term, Datum *value) {
  if (query_is_variable(calculator->query, term)) {
    return calculator->variable(calculator->context, term, value);
  }
  uint64_t *place = map_insert(&calculator->constant_of, term);
  TRY_MEMORY(place);
  if (!*place) {
    TRY(datum_of_term(query_term(calculator->query, term), &calculator->lasting, value));
    TRY(VECTOR_PUSH(calculator->constants, *value));
    *place = calculator->constants.count;
  }
  *value = calculator->constants.items[*place - 1];
  return RDFCARD_OK;
}

/* Folds one more operand into an OR, or with `decisive` false an AND. */
static void combine(Datum *sum, Datum truth, bool decisive) {
  const bool decides = truth.kind == DATUM_LITERAL && (truth.number != 0) == decisive;
  if (decides || truth.kind == DATUM_UNKNOWN ||
      (truth.kind == DATUM_ERROR && sum->kind != DATUM_UNKNOWN)) {
    *sum = truth;
  }
}

static bool is_decided(const Datum *sum, bool decisive) {
  return sum->kind == DATUM_LITERAL && (sum->number != 0) == decisive;
}

static bool is_blocked(const Datum *argument, Datum *value) {
  const bool blocks = argument->kind == DATUM_ERROR || argument->kind == DATUM_UNKNOWN;
  *value = blocks ? *argument : *value;
  return blocks;
}

static rdfcard_status calculate_connective(Calculator *calculator, const Node *call, Datum *value) {
  const bool decisive = call->function != FN_AND;
  const Node *operand = call->first;
  Datum sought = {0};
  if (call->function == FN_IN) {
    TRY(calculate(calculator, operand, &sought));
    operand = operand->next;
  }
  for (*value = datum_boolean(!decisive); operand && !is_decided(value, decisive);
       operand = operand->next) {
    Datum next;
    TRY(calculate(calculator, operand, &next));
    if (call->function == FN_IN && !is_blocked(&sought, &next) && !is_blocked(&next, &next)) {
      TRY(compare_data(calculator, FN_EQUAL, sought, next, &next));
    }
    combine(value, datum_truth(&next), decisive);
  }
  return RDFCARD_OK;
}

static rdfcard_status calculate_strict(Calculator *calculator, const Node *call, Datum *value) {
  size_t count = 0;
  FOR_CHILDREN (operand, call) {
    count++;
  }
  Datum *arguments = ARENA_ZEROED(&calculator->scratch, Datum, MAX(count, MOST_ARGUMENTS));
  TRY_MEMORY(arguments);
  Datum *next = arguments;
  FOR_CHILDREN (operand, call) {
    TRY(calculate(calculator, operand, next));
    *next = call->function == FN_NOT ? datum_truth(next) : *next;
    if (is_blocked(next++, value)) {
      return RDFCARD_OK;
    }
  }
  return apply_function(calculator, call, arguments, count, value);
}

static rdfcard_status calculate_call(Calculator *calculator, const Node *call, Datum *value) {
  *value = ERROR_DATUM;
  switch (call->function) {
  case FN_OR:
  case FN_AND:
  case FN_IN:
    return calculate_connective(calculator, call, value);
  case FN_BOUND:
    TRY(calculate(calculator, call->first, value));
    /* What could not be computed may have been an error. */
    *value = value->kind == DATUM_UNKNOWN && calculator->choices
                 ? *value
                 : datum_boolean(value->kind != DATUM_ERROR);
    return RDFCARD_OK;
  case FN_IF:
    TRY(calculate(calculator, call->first, value));
    *value = datum_truth(value);
    return value->kind != DATUM_LITERAL
               ? RDFCARD_OK
               : calculate(calculator, value->number != 0 ? call->first->next : call->last, value);
  case FN_COALESCE:
    for (const Node *operand = call->first; operand && value->kind == DATUM_ERROR;
         operand = operand->next) {
      TRY(calculate(calculator, operand, value));
    }
    return RDFCARD_OK;
  default:
    return calculate_strict(calculator, call, value);
  }
}

rdfcard_status calculate(Calculator *calculator, const Node *expression, Datum *value) {
  calculator->work += STEPS_PER_NODE;
  if (expression->kind == NODE_CALL) {
    TRY(guard_check(calculator->guard));
    if (!calculator_work_left(calculator)) {
      *value = datum_unknown("an expression that takes too much work");
      return RDFCARD_OK;
    }
    return calculate_call(calculator, expression, value);
  }
  return expression->kind == NODE_EXISTS
             ? calculator->exists(calculator->context, expression->pattern, value)
             : calculate_term(calculator, expression->term, value);
}

bool expression_is_pure(const Node *expression) {
  bool is_pure = expression->kind == NODE_TERM ||
                 (expression->kind == NODE_CALL && !function_is_volatile(expression->function));
  FOR_CHILDREN (operand, expression) {
    is_pure = is_pure && expression_is_pure(operand);
  }
  return is_pure;
}

double guessed_selectivity(const Node *condition) {
  double share = 1;
  switch (condition->kind == NODE_CALL ? condition->function : FN_EXTENSION) {
  case FN_NOT:
    return 1 - guessed_selectivity(condition->first);
  case FN_AND:
  case FN_OR:
    FOR_CHILDREN (part, condition) {
      share *=
          condition->function == FN_AND ? guessed_selectivity(part) : 1 - guessed_selectivity(part);
    }
    return condition->function == FN_AND ? share : 1 - share;
  case FN_EQUAL:
  case FN_SAMETERM:
  case FN_IN:
    return 0.05;
  case FN_UNEQUAL:
    return 0.95;
  case FN_REGEX:
  case FN_CONTAINS:
  case FN_STRSTARTS:
  case FN_STRENDS:
    return GUESSED_TEST;
  default:
    return 1.0 / 3;
  }
}
