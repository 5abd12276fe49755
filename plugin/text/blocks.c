#include "plugin/text/blocks.h"

typedef struct {
  const Query *query;
  Blocks *blocks;
  const bool *stays;
  Guard *guard;

  /* By variable: NONE if it is free, itself if it is bound, or the constant that it is. */
  uint32_t *values;
  U32Vector bindings; /* in the order made, so that they can be undone */
  const Node *binder;
  rdfcard_status status;
} Finder;

static rdfcard_status search_node(Finder *finder, const Node *node);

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

static rdfcard_status add_block(Finder *finder, const Node *first, const Node *end) {
  Blocks *blocks = finder->blocks;
  size_t room = 0;
  for (const Node *node = first; node != end; node = node->next) {
    room += node->kind == NODE_TRIPLE;
  }
  TRY(VECTOR_PUSH(blocks->list, (Block){0}));
  Block *block = &blocks->list.items[blocks->list.count - 1];
  TRY_MEMORY(block->triples = ARENA_ARRAY(&blocks->memory, const Node *, room));
  TRY_MEMORY(block->bound =
                 ARENA_ZEROED(&blocks->memory, uint64_t, RDFCARD_SET_WORDS(POSITIONS * room)));
  TRY_MEMORY(block->query = NEW_ZEROED(Query, 1));
  for (const Node *node = first; node != end; node = node->next) {
    if (node->kind == NODE_TRIPLE) {
      block->triples[block->count++] = node;
    }
  }
  return add_patterns(finder, block);
}

static uint32_t value_given(const Finder *finder, uint32_t variable) {
  const Node *binder = finder->binder;
  if (binder->kind == NODE_BIND && binder->first->kind == NODE_TERM &&
      !query_is_variable(finder->query, binder->first->term)) {
    return binder->first->term;
  }
  if (binder->kind == NODE_VALUES && binder->first->next == binder->last) {
    for (const Node *name = binder->first->first, *cell = binder->last->first; name;
         name = name->next, cell = cell->next) {
      if (name->term == variable) {
        return cell->term;
      }
    }
  }
  return variable;
}

static bool bind_variable(void *context, uint32_t term) {
  Finder *finder = context;
  if (query_is_variable(finder->query, term) && finder->values[term] == NONE &&
      (finder->binder->kind == NODE_BIND || node_binds(finder->binder, true, term))) {
    finder->values[term] = value_given(finder, term);
    finder->status = VECTOR_PUSH(finder->bindings, term);
  }
  return finder->status != RDFCARD_OK;
}

static bool may_move(const Finder *finder, const Node *node) {
  return node->kind == NODE_TRIPLE && !(finder->stays && finder->stays[node->triple.at[PREDICATE]]);
}

/* The end of the triples from here on. Those written together with a path stay with it. */
static const Node *block_end(const Finder *finder, const Node *first) {
  const Node *node = first;
  const Node *statement = first;
  for (; node && (may_move(finder, node) || node->kind == NODE_FILTER); node = node->next) {
    statement = node->start == statement->start ? statement : node;
  }
  return node && node->end && node->start == statement->start ? statement : node;
}

static rdfcard_status search_group(Finder *finder, const Node *group) {
  const size_t outer_bindings = finder->bindings.count;
  const Node *end = group->first;
  uint32_t statement = NONE;
  TRY(guard_check(finder->guard));
  FOR_CHILDREN (element, group) {
    if (element == end) {
      const bool may_start = element->kind == NODE_TRIPLE && element->start != statement;
      end = may_start ? block_end(finder, element) : element;
      TRY(end == element ? RDFCARD_OK : add_block(finder, element, end));
      end = end == element ? element->next : end;
    }
    statement = element->start;
    TRY(element->end || element->kind == NODE_FILTER ? RDFCARD_OK : search_node(finder, element));
    finder->binder = element;
    node_visit_bound(element, bind_variable, finder);
    TRY(finder->status);
  }
  FOR_CHILDREN (element, group) {
    TRY(element->kind == NODE_FILTER ? search_node(finder, element) : RDFCARD_OK);
  }
  while (finder->bindings.count > outer_bindings) {
    finder->values[finder->bindings.items[--finder->bindings.count]] = NONE;
  }
  return RDFCARD_OK;
}

static rdfcard_status search_parts(Finder *finder, const Node *node) {
  const Select *select = node->select;
  if (select) {
    const Node *parts[] = {select->projection, select->where, select->keys, select->having,
                           select->order};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
      TRY(search_node(finder, parts[i]));
    }
  }
  FOR_CHILDREN (child, node) {
    TRY(search_node(finder, child));
  }
  return RDFCARD_OK;
}

/* A subquery and the right side of MINUS run on their own, and a service on other data. */
static rdfcard_status search_node(Finder *finder, const Node *node) {
  if (node->kind == NODE_SELECT || node->kind == NODE_MINUS) {
    const uint32_t terms = query_term_count(finder->query);
    Finder inner = {finder->query, finder->blocks, finder->stays, finder->guard,
                    .values = NEW_ARRAY(uint32_t, terms)};
    TRY_MEMORY(inner.values);
    fill_none(inner.values, terms);
    const rdfcard_status status = search_parts(&inner, node);
    VECTOR_FREE(inner.bindings);
    free(inner.values);
    return status;
  }
  if (node->kind == NODE_GROUP) {
    return search_group(finder, node);
  }
  return node->kind == NODE_SERVICE ? RDFCARD_OK : search_parts(finder, node);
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
  status = status != RDFCARD_OK ? status : search_parts(&finder, &(Node){.select = query->select});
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
