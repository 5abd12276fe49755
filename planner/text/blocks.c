#include "planner/text/blocks.h"

typedef struct {
  const Query *query;
  Blocks *blocks;
  const bool *stays;
  Guard *guard;

  /* By variable: NONE if it is free, itself if it is bound, or the constant that it is. */
  uint32_t *values;
  U32Vector bindings; /* in the order made, so that they can be undone */
} Finder;

static rdfcard_status search(Finder *finder, const Operator *op);

static rdfcard_status add_patterns(const Finder *finder, Block *block) {
  for (uint32_t i = 0; i < block->count; i++) {
    Triple pattern = block->triples[i]->triple;
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = pattern.at[position];
      const uint32_t value = finder->values[term];
      TRY(interner_add(&block->query->terms,
                       query_term(finder->query, value == NONE ? term : value),
                       &pattern.at[position]));
    }
    TRY(VECTOR_PUSH(block->query->patterns, pattern));
  }
  for (uint32_t term = 0, number = 0; term < query_term_count(block->query); term++) {
    if (query_is_variable(block->query, term)) {
      if (finder->values[interner_find(&finder->query->terms, query_term(block->query, term))] !=
          NONE) {
        RDFCARD_SET_ADD(block->bound, number);
      }
      number++;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_block(Finder *finder, const Operator *first, const Operator *end) {
  Blocks *blocks = finder->blocks;
  size_t room = 0;
  for (const Operator *op = first; op != end; op = op->next) {
    room++;
  }
  TRY(VECTOR_PUSH(blocks->list, (Block){0}));
  Block *block = &blocks->list.items[blocks->list.count - 1];
  TRY_MEMORY(block->triples = ARENA_ARRAY(&blocks->memory, const Operator *, room));
  TRY_MEMORY(block->bound =
                 ARENA_ZEROED(&blocks->memory, uint64_t, RDFCARD_SET_WORDS(POSITIONS * room)));
  TRY_MEMORY(block->query = NEW_ZEROED(Query, 1));
  for (const Operator *op = first; op != end; op = op->next) {
    block->triples[block->count++] = op;
  }
  return add_patterns(finder, block);
}

static uint32_t value_given(const Finder *finder, const Operator *op, uint32_t variable) {
  const Node *node = op->node;
  if (op->kind == OP_EXTEND && node->first->kind == NODE_TERM &&
      !query_is_variable(finder->query, node->first->term)) {
    return node->first->term;
  }
  if (op->kind == OP_VALUES && node->first->next == node->last) {
    for (const Node *name = node->first->first, *cell = node->last->first; name;
         name = name->next, cell = cell->next) {
      if (name->term == variable) {
        return cell->term;
      }
    }
  }
  return variable;
}

static rdfcard_status bind_variables(Finder *finder, const Operator *op) {
  const TermList variables = op->kind == OP_EXTEND ? (TermList){&op->node->term, 1} : op->certain;
  FOR_VARIABLES (variable, variables) {
    if (finder->values[*variable] == NONE) {
      finder->values[*variable] = value_given(finder, op, *variable);
      TRY(VECTOR_PUSH(finder->bindings, *variable));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status search_node(Finder *finder, const Node *node);

/* What the operator binds is seen by the conditions, and not afterwards. */
static rdfcard_status search_inside(Finder *finder, const Operator *op, const Node *conditions) {
  const size_t outer_bindings = finder->bindings.count;
  TRY(search(finder, op));
  TRY(search_node(finder, conditions));
  while (finder->bindings.count > outer_bindings) {
    finder->values[finder->bindings.items[--finder->bindings.count]] = NONE;
  }
  return RDFCARD_OK;
}

static rdfcard_status search_node(Finder *finder, const Node *node) {
  FOR_CHILDREN (child, node) {
    TRY(search_node(finder, child));
  }
  return node->pattern ? search_inside(finder, node->pattern, &EMPTY_LIST) : RDFCARD_OK;
}

static rdfcard_status search_select(Finder *finder, const Select *select) {
  const Node *parts[] = {&select->projection, &select->keys, &select->having, &select->order};
  for (size_t i = 0; i < COUNT_OF(parts); i++) {
    TRY(search_node(finder, parts[i]));
  }
  return search_inside(finder, select->where, &EMPTY_LIST);
}

/* A subquery and the right side of MINUS run on their own. */
static rdfcard_status search_alone(const Finder *finder, const Operator *op) {
  const uint32_t terms = query_term_count(finder->query);
  Finder inner = {finder->query, finder->blocks, finder->stays, finder->guard,
                  .values = NEW_ARRAY(uint32_t, terms)};
  TRY_MEMORY(inner.values);
  fill_none(inner.values, terms);
  const rdfcard_status status =
      op->select ? search_select(&inner, op->select) : search(&inner, op->last);
  VECTOR_FREE(inner.bindings);
  free(inner.values);
  return status;
}

/* The end of the whole statements from here on that are nothing but triples which may move. */
static const Operator *block_end(const Finder *finder, const Operator *op) {
  const Operator *statement = op;
  for (; op && op->kind == OP_TRIPLE && !op->is_quoting &&
         !(finder->stays && finder->stays[op->triple.at[PREDICATE]]);
       op = op->next) {
    statement = op->next && op->next->start == op->start ? statement : op->next;
  }
  return statement;
}

static rdfcard_status search_join(Finder *finder, const Operator *join) {
  const Operator *end = join->first;
  const Operator *previous = NULL;
  FOR_OPERANDS (operand, join) {
    if (operand == end) {
      end = previous && previous->start == operand->start ? operand : block_end(finder, operand);
      TRY(end == operand ? RDFCARD_OK : add_block(finder, operand, end));
      end = end == operand ? operand->next : end;
    }
    TRY(operand->in_statement          ? RDFCARD_OK
        : operator_is_barrier(operand) ? search(finder, operand)
                                       : search_inside(finder, operand, &EMPTY_LIST));
    TRY(bind_variables(finder, operand));
    previous = operand;
  }
  return search_node(finder, &join->filters);
}

/* A service runs on other data. */
static rdfcard_status search(Finder *finder, const Operator *op) {
  TRY(guard_check(finder->guard));
  TRY(operator_is_barrier(op) ? search(finder, op->first) : RDFCARD_OK);
  switch (op->kind) {
  case OP_JOIN:
    return search_join(finder, op);
  case OP_SUBQUERY:
  case OP_MINUS:
    return search_alone(finder, op);
  case OP_LEFT_JOIN:
    return search_inside(finder, op->last, &op->filters);
  case OP_EXTEND:
    TRY(search_node(finder, op->node));
    return bind_variables(finder, op);
  default:
    for (const Operator *operand = op->first; operand && op->kind != OP_SERVICE;
         operand = operand->next) {
      TRY(search_inside(finder, operand, &EMPTY_LIST));
    }
    return RDFCARD_OK;
  }
}

static int compare_blocks(const void *first, const void *second) {
  const uint32_t a = ((const Block *)first)->triples[0]->start;
  const uint32_t b = ((const Block *)second)->triples[0]->start;
  return (a > b) - (a < b);
}

rdfcard_status blocks_find(const Query *query, const uint64_t *bound, const bool *stays,
                           Blocks *blocks, rdfcard_error *error) {
  Guard guard = guard_start(NULL, 2 * query_height(query));
  Finder finder = {query, blocks, stays, &guard,
                   .values = ARENA_NONES(&blocks->memory, query_term_count(query))};
  TRY_MEMORY(finder.values);
  for (uint32_t term = 0, number = 0; bound && term < query_term_count(query); term++) {
    if (query_is_variable(query, term)) {
      finder.values[term] = RDFCARD_SET_HAS(bound, number) ? term : NONE;
      number++;
    }
  }
  rdfcard_status status = guard_check(&guard);
  status = status != RDFCARD_OK ? status : search_select(&finder, query->select);
  VECTOR_FREE(finder.bindings);
  if (status == RDFCARD_OK && blocks->list.count) {
    qsort(blocks->list.items, blocks->list.count, sizeof(Block), compare_blocks);
  }
  return guard_finish(&guard, error, status);
}

void blocks_free(Blocks *blocks) {
  for (size_t i = 0; i < blocks->list.count; i++) {
    rdfcard_query_free(blocks->list.items[i].query);
  }
  VECTOR_FREE(blocks->list);
  arena_free(&blocks->memory);
}

rdfcard_status block_plan(const Block *block, Estimator *estimator,
                          const rdfcard_estimate_options *estimating, rdfcard_plan_options planning,
                          Planner **planner, rdfcard_plan *plan, rdfcard_error *error) {
  planning.size = sizeof planning;
  planning.bound_variables = block->bound;
  *plan = (rdfcard_plan)RDFCARD_INIT(rdfcard_plan);
  TRY(rdfcard_planner_new(estimator, block->query, estimating, planner, error));
  return rdfcard_planner_best(*planner, &planning, plan, error);
}
