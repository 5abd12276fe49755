#include "estimator/rows/needs.h"

#include "estimator/expression/functions/casts.h"
#include "estimator/expression/functions/functions.h"

typedef struct Walk {
  const Query *query;
  Needs *needs;
  bool (*enter)(struct Walk *walk, const Node *node); /* says whether to go on below the node */
  bool is_volatile;
} Walk;

static void walk_select(Walk *walk, const Select *select);

static void walk_node(Walk *walk, const Node *node) {
  if (!walk->enter(walk, node) || node->kind == NODE_CLOSURE) {
    return;
  }
  if (node->select) {
    walk_select(walk, node->select);
  }
  FOR_CHILDREN (child, node) {
    walk_node(walk, child);
  }
}

/* A key that is computed matters even if nothing else names it. */
static void walk_key(Walk *walk, const Node *key) {
  walk_node(walk, key);
  walk->enter(walk, &(Node){.kind = NODE_TERM, .term = key->term, .triple = {{NONE, NONE, NONE}}});
}

static void walk_select(Walk *walk, const Select *select) {
  const bool gives_rows = select != walk->query->select || select->form == FORM_CONSTRUCT;
  walk_node(walk, select->where);
  walk_node(walk, select->having);
  if (gives_rows && select_slices(select)) {
    walk_node(walk, select->order);
  }
  FOR_CHILDREN (key, select->keys) {
    walk_key(walk, key);
  }
  FOR_CHILDREN (item, select->projection) {
    if (select->is_distinct) {
      walk_key(walk, item);
    } else if (gives_rows && item->kind != NODE_TERM) {
      walk_node(walk, item);
    }
  }
}

static bool count_mentions(Walk *walk, const Node *node) {
  const uint32_t terms[] = {node->term, node->triple.at[SUBJECT], node->triple.at[PREDICATE],
                            node->triple.at[OBJECT]};
  for (size_t i = 0; i < COUNT_OF(terms); i++) {
    if (terms[i] != NONE) {
      walk->needs->mentions[terms[i]]++;
    }
  }
  return true;
}

static bool look_at_construct(Walk *walk, const Node *node) {
  const bool is_call = node->kind == NODE_CALL;
  const char *name = node->kind == NODE_SERVICE ? service_name(node)
                     : node->kind == NODE_GRAPH ? GUESSED_GRAPH
                     : is_call && node->function == FN_EXTENSION && !call_is_cast(walk->query, node)
                         ? function_name(FN_EXTENSION)
                         : NULL;
  walk->needs->unevaluable = walk->needs->unevaluable ? walk->needs->unevaluable : name;
  walk->is_volatile |= is_call && function_is_volatile(node->function);
  return node->kind != NODE_BIND || walk->needs->mentions[node->term] > 1;
}

rdfcard_status needs_find(const Query *query, Arena *arena, Needs *needs) {
  const Select *select = query->select;
  *needs = (Needs){ARENA_ZEROED(arena, uint32_t, query_term_count(query)),
                   select->form == FORM_DESCRIBE ? "DESCRIBE"
                   : select->has_dataset         ? GUESSED_DATASET
                                                 : NULL};
  TRY_MEMORY(needs->mentions);
  Walk walk = {query, needs, count_mentions, false};
  walk_select(&walk, select);
  walk.enter = look_at_construct;
  if (!select_is_one_row(select)) {
    walk_select(&walk, select);
  }
  /* Each solution gets its own value of RAND, so no row may stand for several. */
  for (uint32_t term = 0; walk.is_volatile && term < query_term_count(query); term++) {
    needs->mentions[term] += needs->mentions[term] > 0;
  }
  return RDFCARD_OK;
}
