#include "rdf/sparql/syntax.h"

const char *function_name(Function function) {
#define AS_SPELLING(name, spelling, fewest, most) spelling,
  static const char *const spellings[] = {SPARQL_FUNCTIONS(AS_SPELLING)};
  return spellings[function];
}

static bool visit_triple(Triple triple, TermVisitor visit, void *context) {
  bool stop = false;
  for (int position = 0; position < POSITIONS && !stop; position++) {
    stop = triple.at[position] != NONE && visit(context, triple.at[position]);
  }
  return stop;
}

bool node_visit_terms(const Node *node, TermVisitor visit, void *context) {
  if ((node->term != NONE && visit(context, node->term)) ||
      visit_triple(node->triple, visit, context)) {
    return true;
  }
  const Select *select = node->select;
  if (select) {
    const Node *parts[] = {select->projection, select->where, select->keys, select->having,
                           select->order};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
      if (node_visit_terms(parts[i], visit, context)) {
        return true;
      }
    }
  }
  FOR_CHILDREN (child, node) {
    if (node_visit_terms(child, visit, context)) {
      return true;
    }
  }
  return false;
}

static bool is_term(void *context, uint32_t term) {
  return *(const uint32_t *)context == term;
}

bool node_mentions(const Node *node, uint32_t term) {
  return node_visit_terms(node, is_term, &term);
}

static bool has_no_undef(const Node *values, uint32_t variable) {
  FOR_CHILDREN (row, values) {
    for (const Node *name = values->first->first, *cell = row->first; name;
         name = name->next, cell = cell->next) {
      if (name->term == variable && cell->term == NONE) {
        return false;
      }
    }
  }
  return true;
}

static bool always_binds(const Node *node, uint32_t term) {
  bool all = true;
  bool any = false;
  switch (node->kind) {
  case NODE_TRIPLE:
  case NODE_CLOSURE:
    return visit_triple(node->triple, is_term, &term);
  case NODE_VALUES:
    return node_mentions(node->first, term) && has_no_undef(node, term);
  case NODE_SELECT:
    FOR_CHILDREN (item, node->select->projection) {
      any |= item->kind == NODE_TERM && item->term == term;
    }
    return any && always_binds(node->select->where, term);
  case NODE_GROUP:
  case NODE_GRAPH:
  case NODE_UNION:
    FOR_CHILDREN (child, node) {
      const bool binds = always_binds(child, term);
      all &= binds;
      any |= binds;
    }
    return node->kind == NODE_UNION ? all : any;
  default:
    return false;
  }
}

bool node_binds(const Node *node, bool certain, uint32_t term) {
  return certain ? always_binds(node, term) : node_visit_bound(node, is_term, &term);
}

bool node_visit_bound(const Node *node, TermVisitor visit, void *context) {
  switch (node->kind) {
  case NODE_TRIPLE:
  case NODE_CLOSURE:
    return visit_triple(node->triple, visit, context);
  case NODE_VALUES:
    return node_visit_terms(node->first, visit, context);
  case NODE_SELECT:
    return node_visit_bound(node->select->projection, visit, context);
  case NODE_TERM:
  case NODE_BIND:
    return node->term != NONE && visit(context, node->term);
  case NODE_FILTER:
  case NODE_MINUS:
    return false;
  default:
    FOR_CHILDREN (child, node) {
      if (node_visit_bound(child, visit, context)) {
        return true;
      }
    }
    return node->kind == NODE_GRAPH && visit(context, node->term);
  }
}

bool select_projects_all_keys(const Select *select) {
  bool projects = select_groups(select);
  FOR_CHILDREN (key, select->keys) {
    projects &= node_binds(select->projection, false, key->term);
  }
  return projects;
}
