#include "rdf/algebra/operator.h"

const char *function_name(Function function) {
#define AS_SPELLING(name, spelling, fewest, most) spelling,
  static const char *const spellings[] = {SPARQL_FUNCTIONS(AS_SPELLING)};
  return spellings[function];
}

void node_append(Node *parent, Node *child) {
  parent->height = MAX(parent->height, child->height + 1);
  *(parent->last ? &parent->last->next : &parent->first) = child;
  parent->last = child;
}

void node_append_conjuncts(Node *list, Node *condition) {
  if (condition->kind != NODE_CALL || condition->function != FN_AND) {
    condition->next = NULL;
    node_append(list, condition);
    return;
  }
  for (Node *operand = condition->first, *next = NULL; operand; operand = next) {
    next = operand->next;
    node_append_conjuncts(list, operand);
  }
}

bool list_names(const Node *list, uint32_t term) {
  const Node *item = list->first;
  while (item && item->term != term) {
    item = item->next;
  }
  return item;
}

bool node_visit_terms(const Node *node, TermVisitor visit, void *context) {
  bool stops = node->term != NONE && visit(context, node->term);
  for (size_t i = 0; node->pattern && i < node->pattern->mentioned.count && !stops; i++) {
    stops = visit(context, node->pattern->mentioned.items[i]);
  }
  for (const Node *child = node->first; child && !stops; child = child->next) {
    stops = node_visit_terms(child, visit, context);
  }
  return stops;
}
