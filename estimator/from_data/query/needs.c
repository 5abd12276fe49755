#include "estimator/from_data/query/needs.h"

#include "estimator/expression/functions/casts.h"
#include "estimator/label_service.h"

/* The first walk counts the mentions. The second looks at what they make necessary. */
typedef struct {
  const Query *query;
  Needs *needs;
  bool knows_graphs;
  bool is_second;
  bool is_volatile;
  bool has_labels;
} Walk;

static void walk_operator(Walk *walk, const Operator *op);

static void mention(Walk *walk, uint32_t term) {
  if (term != NONE && !walk->is_second) {
    walk->needs->mentions[term]++;
  }
}

static void cannot_evaluate(Walk *walk, const char *name) {
  if (walk->is_second && !walk->needs->unevaluable) {
    walk->needs->unevaluable = name;
  }
}

static void walk_node(Walk *walk, const Node *node) {
  mention(walk, node->term);
  if (walk->is_second && node->kind == NODE_BIND && walk->needs->mentions[node->term] < 2) {
    return;
  }
  if (node->kind == NODE_CALL && node->function == FN_EXTENSION &&
      !call_is_cast(walk->query, node)) {
    cannot_evaluate(walk, function_name(FN_EXTENSION));
  }
  walk->is_volatile |=
      walk->is_second && node->kind == NODE_CALL && function_is_volatile(node->function);
  if (node->pattern) {
    walk_operator(walk, node->pattern);
  }
  FOR_CHILDREN (child, node) {
    walk_node(walk, child);
  }
}

/* A key that is computed matters even if nothing else names it. */
static void walk_select(Walk *walk, const Select *select) {
  const bool gives_rows = select != walk->query->select || select->template;
  const Operator *patterns[] = {select->where, select->values, select->template};
  for (size_t i = 0; i < COUNT_OF(patterns); i++) {
    if (patterns[i]) {
      walk_operator(walk, patterns[i]);
    }
  }
  walk_node(walk, &select->having);
  walk_node(walk, gives_rows && select_slices(select) ? &select->order : &EMPTY_LIST);
  FOR_CHILDREN (key, &select->keys) {
    mention(walk, key->term);
    walk_node(walk, key);
  }
  FOR_CHILDREN (item, &select->projection) {
    mention(walk, select->is_distinct ? item->term : NONE);
    walk_node(walk,
              select->is_distinct || (gives_rows && item->kind == NODE_BIND) ? item : &EMPTY_LIST);
  }
}

/* Its name is in each of its quads. Unless those are all of it, they are matched once more. */
static void mention_quads(Walk *walk, const Operator *graph) {
  const uint32_t quads = walk->is_second ? 0 : graph_list_quads(graph, NULL);
  const bool is_plain = graph_is_plain(graph);
  walk->needs->mentions[graph->term] +=
      quads - (quads && is_plain && !walk->query->select->has_dataset);
  FOR_VARIABLES (variable, graph->first->certain) {
    walk->needs->mentions[*variable] += is_plain ? 0 : quads * POSITIONS;
  }
}

static void walk_operator(Walk *walk, const Operator *op) {
  mention(walk, op->term);
  for (int position = 0; position < POSITIONS; position++) {
    mention(walk, op->triple.at[position]);
  }
  cannot_evaluate(walk, op->kind == OP_SERVICE || (op->kind == OP_GRAPH && !walk->knows_graphs)
                            ? operator_name(op)
                            : NULL);
  if (op->kind == OP_GRAPH) {
    mention_quads(walk, op);
  }
  walk->has_labels |= is_label_service(walk->query, op);
  if (op->select) {
    walk_select(walk, op->select);
  }
  for (const Operator *operand = op->first; operand && op->kind != OP_PATH;
       operand = operand->next) {
    walk_operator(walk, operand);
  }
  walk_node(walk, op->node ? op->node : &EMPTY_LIST);
  walk_node(walk, &op->filters);
}

rdfcard_status needs_find(const Query *query, bool knows_graphs, Arena *arena, Needs *needs) {
  const Select *select = query->select;
  *needs = (Needs){ARENA_ZEROED(arena, uint32_t, query_term_count(query)),
                   select->form == FORM_DESCRIBE          ? "DESCRIBE"
                   : select->has_dataset && !knows_graphs ? GUESSED_DATASET
                                                          : NULL};
  TRY_MEMORY(needs->mentions);
  Walk walk = {query, needs, knows_graphs, false, false, false};
  walk_select(&walk, select);
  for (uint32_t term = 0; walk.has_labels && term < query_term_count(query); term++) {
    mention(&walk, query_find_labelled(query, term));
  }
  walk.is_second = true;
  if (!select_is_one_row(select)) {
    walk_select(&walk, select);
  }
  /* Each solution gets its own value of RAND, so no row may stand for several. */
  for (uint32_t term = 0; walk.is_volatile && term < query_term_count(query); term++) {
    needs->mentions[term] += needs->mentions[term] > 0;
  }
  return RDFCARD_OK;
}
