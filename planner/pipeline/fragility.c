#include "planner/pipeline/fragility.h"

/* An operator, and those around it. */
typedef struct Nesting {
  const Query *query;
  const Operator *op;
  const struct Nesting *outer;
  int depth; /* in braces, from the outermost group */
  bool is_in_graph;
} Nesting;

typedef struct {
  const Nesting *nesting;
  TermList certain;
} Scope;

static bool is_fragile(Nesting nesting);

/* Whether an operand of an outer group has the variable. */
static bool may_come_in(const Nesting *nesting, uint32_t variable) {
  const int depth = nesting->depth;
  for (; nesting->outer; nesting = nesting->outer) {
    const Operator *parent = nesting->outer->op;
    FOR_OPERANDS (operand, parent) {
      if (nesting->outer->depth < depth && operand != nesting->op && parent->kind != OP_UNION &&
          variables_have(operand->possible, variable)) {
        return true;
      }
    }
  }
  return false;
}

/* The groups around it from which bindings may come. */
static int count_outer_joins(const Nesting *nesting) {
  int count = 0;
  for (; nesting->outer; nesting = nesting->outer) {
    const Operator *parent = nesting->outer->op;
    count += nesting->outer->depth < nesting->depth && parent->kind != OP_UNION &&
             parent->first != parent->last;
  }
  return count;
}

static bool is_loose(void *context, uint32_t term) {
  const Scope *scope = context;
  return term != NONE && query_is_variable(scope->nesting->query, term) &&
         !variables_have(scope->certain, term) && may_come_in(scope->nesting, term);
}

/* The standard itself passes bindings into EXISTS. */
static bool has_fragile_exists(const Nesting *nesting, const Node *node) {
  bool has = node->pattern &&
             is_fragile((Nesting){nesting->query, node->pattern, NULL, 1, nesting->is_in_graph});
  FOR_CHILDREN (child, node) {
    has = has || has_fragile_exists(nesting, child);
  }
  return has;
}

/* Engines take a table to have rows, and each of those to bind every column. */
static bool has_gaps(const Operator *values) {
  return !values->node->first->next || values->certain.count < values->possible.count;
}

static bool has_loose_variable(const Nesting *nesting) {
  const Operator *op = nesting->op;
  Scope scope = {nesting, op->certain};
  bool has = false;
  if (op->kind == OP_LEFT_JOIN || op->kind == OP_MINUS) {
    FOR_VARIABLES (variable, op->last->mentioned) {
      has = has || is_loose(&scope, *variable);
    }
  }
  return has || node_visit_terms(op->kind == OP_EXTEND ? op->node
                                 : op->select          ? &op->select->projection
                                                       : &op->filters,
                                 is_loose, &scope);
}

static bool is_fragile_itself(const Nesting *nesting) {
  const Operator *op = nesting->op;
  const Select *select = op->select;
  const bool is_modified = select && select_has_modifiers(select);
  /* Stores give the graph's name to each triple, and so lose it where there is none. */
  const bool has_no_triple = select || op->kind == OP_VALUES || op->kind == OP_MINUS ||
                             op->kind == OP_GRAPH || (op->kind == OP_JOIN && !op->first);
  return (op->kind == OP_VALUES && has_gaps(op)) ||
         (is_modified && count_outer_joins(nesting) > 1) ||
         (nesting->is_in_graph && has_no_triple) || (op->kind == OP_MINUS && !op->first->first) ||
         has_loose_variable(nesting) ||
         has_fragile_exists(nesting, op->kind == OP_EXTEND ? op->node : &op->filters);
}

static bool is_fragile(Nesting nesting) {
  const Operator *op = nesting.op;
  if (op->in_statement || op->kind == OP_SERVICE) {
    return false;
  }
  bool is = is_fragile_itself(&nesting);
  for (const Operator *inner = op->select ? op->select->where : op->first; inner && !is;
       inner = op->select ? NULL : inner->next) {
    const bool is_left =
        inner == op->first && (operator_is_barrier(op) || operator_is_barrier(inner));
    is = is_fragile((Nesting){nesting.query, inner, &nesting, nesting.depth + !is_left,
                              nesting.is_in_graph || op->kind == OP_GRAPH});
  }
  return is;
}

bool query_is_fragile(const Query *query) {
  return is_fragile((Nesting){query, query->select->where, NULL, 0, false});
}
