/* Operators, and the functions that do not need all their arguments. */
#include "estimator/expression/expression.h"

#include <math.h>

enum {
  STEPS_PER_NODE = 20,
  MOST_ARGUMENTS = 4
};

static const char TEXT_COMPARISON[] = "a comparison of text";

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

static rdfcard_status same_term(Calculator *calculator, Datum a, Datum b, Datum *value) {
  TRY(datum_spell(&a, &calculator->scratch));
  TRY(datum_spell(&b, &calculator->scratch));
  const bool may_be =
      a.kind == b.kind && text_equal(a.language, b.language) && text_equal(a.datatype, b.datatype);
  *value = may_be && (a.is_opaque || b.is_opaque)
               ? datum_unknown(TEXT_COMPARISON)
               : datum_boolean(may_be && text_equal(a.text, b.text));
  return RDFCARD_OK;
}

static bool are_comparable(const Datum *a, const Datum *b) {
  return a->kind == DATUM_LITERAL && b->kind == DATUM_LITERAL && a->type != TYPE_OTHER &&
         (a->type == b->type || (datum_is_numeric(a) && datum_is_numeric(b))) &&
         text_equal(a->language, b->language);
}

static rdfcard_status compare(Calculator *calculator, Function function, Datum a, Datum b,
                              Datum *value) {
  const bool is_equality = function == FN_EQUAL || function == FN_UNEQUAL;
  if (!are_comparable(&a, &b)) {
    *value = ERROR_DATUM;
    TRY(is_equality ? same_term(calculator, a, b, value) : RDFCARD_OK);
    /* Literals of a datatype that we do not know may be equal in value. */
    const bool is_undecided = a.kind == b.kind &&
                              (datum_is(&a, TYPE_OTHER) || datum_is(&b, TYPE_OTHER)) &&
                              !a.language.length && !b.language.length;
    if (value->kind == DATUM_LITERAL) {
      *value = is_undecided && value->number == 0
                   ? ERROR_DATUM
                   : datum_boolean((value->number != 0) == (function == FN_EQUAL));
    }
  } else if (a.is_opaque || b.is_opaque) {
    *value = datum_unknown(TEXT_COMPARISON);
  } else if (isnan(a.number) || isnan(b.number)) {
    *value = datum_boolean(function == FN_UNEQUAL);
  } else {
    const int order = datum_order(&a, &b);
    const bool outcomes[] = {order == 0, order != 0, order<0, order> 0, order <= 0, order >= 0};
    *value = datum_boolean(outcomes[function - FN_EQUAL]);
  }
  return RDFCARD_OK;
}

static Datum do_arithmetic(Function function, const Datum *a, const Datum *b) {
  if (!datum_is_numeric(a) || !datum_is_numeric(b)) {
    const bool has_time = a->kind == b->kind && a->type > TYPE_BOOLEAN && b->type > TYPE_BOOLEAN;
    return has_time ? datum_unknown("arithmetic on dates or durations") : ERROR_DATUM;
  }
  const LiteralType least = function == FN_DIVIDE ? TYPE_DECIMAL : TYPE_INTEGER;
  const LiteralType type = MAX(MAX(a->type, b->type), least);
  if (function == FN_DIVIDE && b->number == 0 && type == TYPE_DECIMAL) {
    return ERROR_DATUM;
  }
  const double x = a->number;
  const double y = b->number;
  double result = function == FN_ADD        ? x + y
                  : function == FN_SUBTRACT ? x - y
                  : function == FN_MULTIPLY ? x * y
                                            : x / y;
  if (type == TYPE_DECIMAL && isnormal(result) && fabs(result) > 1e-200) {
    /* To 15 digits, so that 0.1 + 0.2 is 0.3. */
    const long double scale = powl(10, 14 - floor(log10(fabs(result))));
    result = (double)(roundl(result * scale) / scale);
  }
  return datum_number(type, result);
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
      TRY(compare(calculator, FN_EQUAL, sought, next, &next));
    }
    combine(value, datum_truth(&next), decisive);
  }
  return RDFCARD_OK;
}

static rdfcard_status concatenate(Calculator *calculator, const Node *call, Datum *value) {
  *value = datum_string(TEXT(""), TEXT(""));
  FOR_CHILDREN (operand, call) {
    Datum next;
    TRY(calculate(calculator, operand, &next));
    next = next.kind == DATUM_UNKNOWN || datum_is(&next, TYPE_STRING) ? next : ERROR_DATUM;
    if (is_blocked(&next, value)) {
      break;
    }
    const size_t length = value->text.length + next.text.length;
    if (length > LONGEST_COMPUTED_TEXT) {
      *value = datum_unknown("CONCAT");
      break;
    }
    char *joined = ARENA_ARRAY(&calculator->scratch, char, length);
    TRY_MEMORY(joined);
    memcpy(joined, value->text.bytes, value->text.length);
    memcpy(joined + value->text.length, next.text.length ? next.text.bytes : "", next.text.length);
    const bool keeps_language =
        operand == call->first || text_equal(value->language, next.language);
    value->text = (Text){joined, length};
    value->language = keeps_language ? next.language : TEXT("");
    value->is_opaque |= next.is_opaque;
    calculator->work += length;
  }
  return RDFCARD_OK;
}

static rdfcard_status calculate_strict(Calculator *calculator, const Node *call, Datum *value) {
  Datum arguments[MOST_ARGUMENTS] = {0};
  Datum *next = arguments;
  FOR_CHILDREN (operand, call) {
    if (next == arguments + MOST_ARGUMENTS) {
      break;
    }
    TRY(calculate(calculator, operand, next));
    *next = call->function == FN_NOT ? datum_truth(next) : *next;
    if (is_blocked(next++, value)) {
      return RDFCARD_OK;
    }
  }
  if (call->function >= FN_EQUAL && call->function <= FN_AT_LEAST) {
    return compare(calculator, call->function, arguments[0], arguments[1], value);
  }
  if (call->function >= FN_ADD && call->function <= FN_DIVIDE) {
    *value = do_arithmetic(call->function, &arguments[0], &arguments[1]);
    return RDFCARD_OK;
  }
  return call->function == FN_SAMETERM ? same_term(calculator, arguments[0], arguments[1], value)
                                       : apply_function(calculator, call, arguments, value);
}

static rdfcard_status calculate_call(Calculator *calculator, const Node *call, Datum *value) {
  *value = ERROR_DATUM;
  switch (call->function) {
  case FN_OR:
  case FN_AND:
  case FN_IN:
    return calculate_connective(calculator, call, value);
  case FN_CONCAT:
    return concatenate(calculator, call, value);
  case FN_BOUND:
    TRY(calculate(calculator, call->first, value));
    *value = datum_boolean(value->kind != DATUM_ERROR);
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
    return calculate_call(calculator, expression, value);
  }
  return expression->kind == NODE_EXISTS
             ? calculator->exists(calculator->context, expression->first, value)
             : calculate_term(calculator, expression->term, value);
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
    return 0.1;
  default:
    return 1.0 / 3;
  }
}

void calculator_free(Calculator *calculator) {
  arena_free(&calculator->scratch);
  arena_free(&calculator->lasting);
  map_free(&calculator->constant_of);
  map_free(&calculator->regex_of);
  VECTOR_FREE(calculator->constants);
  VECTOR_FREE(calculator->regexes);
}
