/* The one place that says which variables an operator binds: Section 18.2.1 for the possible ones.
 */
#include "rdf/query.h"

/* Collects variables without repeats, in the query's scratch space. */
typedef struct {
  Query *query;
  rdfcard_status status;
} Collector;

const char *operator_name(const Operator *op) {
  static const char *const names[] = {"a triple", "a property path", "a triple term with variables",
                                      "VALUES",   "a subquery",      "FILTER",
                                      "UNION",    "GRAPH",           "SERVICE",
                                      "OPTIONAL", "MINUS",           "BIND"};
  return op->is_function ? "a property function" : names[op->kind];
}

bool graph_is_plain(const Operator *graph) {
  bool is_plain = graph->first->first && !graph->first->filters.first;
  FOR_OPERANDS (operand, graph->first) {
    is_plain &= operand->kind == OP_TRIPLE;
  }
  return is_plain;
}

bool barrier_visit_terms(const Operator *barrier, TermVisitor visit, void *context) {
  return barrier->kind == OP_EXTEND
             ? node_visit_terms(barrier->node, visit, context)
             : node_visit_terms(&(Node){.term = NONE, .pattern = barrier->last}, visit, context) ||
                   node_visit_terms(&barrier->filters, visit, context);
}

bool join_has_triple_terms(const Operator *join) {
  bool has = false;
  FOR_OPERANDS (operand, join) {
    has |= operand->kind == OP_TRIPLE_TERM;
  }
  return has;
}

/* Triples that only a triple term connects would be a cross product, so one of them has to do. */
static uint32_t list_quads(const Operator *op, uint32_t name, Quad *quads, uint32_t count) {
  if (op->kind == OP_JOIN && join_has_triple_terms(op)) {
    return list_quads(op->last, name, quads, count);
  }
  if (op->kind == OP_TRIPLE && quads) {
    quads[count] = quad_of(op->triple, name);
  }
  for (const Operator *operand = op->kind == OP_JOIN || operator_is_barrier(op) ? op->first : NULL;
       operand; operand = op->kind == OP_JOIN ? operand->next : NULL) {
    count = list_quads(operand, name, quads, count);
  }
  return count + (op->kind == OP_TRIPLE);
}

uint32_t graph_list_quads(const Operator *graph, Quad *quads) {
  return list_quads(graph->first, graph->term, quads, 0);
}

rdfcard_status operator_new(Query *query, OperatorKind kind, Operator **op) {
  TRY_MEMORY(*op = ARENA_ARRAY(&query->memory, Operator, 1));
  **op =
      (Operator){kind, query->node_count++, 0, NONE, {{NONE, NONE, NONE}}, .filters = EMPTY_LIST};
  return RDFCARD_OK;
}

void operator_append(Operator *parent, Operator *operand) {
  *(parent->last ? &parent->last->next : &parent->first) = operand;
  parent->last = operand;
  operand->next = NULL;
}

static bool collect(void *context, uint32_t term) {
  Collector *work = context;
  Query *query = work->query;
  if (term != NONE && work->status == RDFCARD_OK && query_is_variable(query, term)) {
    uint64_t *seen = map_insert(&query->collected, term);
    work->status = !seen       ? RDFCARD_ERR_MEMORY
                   : (*seen)++ ? RDFCARD_OK
                               : VECTOR_PUSH(query->collection, term);
  }
  return false;
}

static void collect_all(Collector *work, TermList terms) {
  for (size_t i = 0; i < terms.count; i++) {
    collect(work, terms.items[i]);
  }
}

/* `related` includes it or is included, so it is the same if it is as long, and is then shared. */
static rdfcard_status keep(Collector *work, TermList related, TermList *kept) {
  Query *query = work->query;
  const size_t count = query->collection.count;
  *kept = (TermList){ARENA_COPY(&query->memory, uint32_t, query->collection.items,
                                count == related.count ? 0 : count),
                     count};
  TRY_MEMORY(kept->items);
  *kept = count && count == related.count ? related : *kept;
  query->collection.count = 0;
  map_clear(&query->collected);
  return work->status;
}

static bool has_undef(const Node *values, uint32_t variable) {
  bool has = false;
  FOR_CHILDREN (row, values) {
    for (const Node *name = values->first->first, *cell = row->first; name;
         name = name->next, cell = cell->next) {
      has |= name->term == variable && cell->term == NONE;
    }
  }
  return has;
}

/* Of a variable that an operator may bind, other than a join. */
static bool is_certain(const Operator *op, uint32_t variable) {
  bool in_all = op->kind != OP_SERVICE;
  if (op->kind == OP_VALUES) {
    return !has_undef(op->node, variable);
  }
  if (op->select) {
    FOR_CHILDREN (item, &op->select->projection) {
      in_all &= item->term != variable || item->kind == NODE_TERM;
    }
    return in_all && variables_have(op->select->where->certain, variable);
  }
  FOR_OPERANDS (operand, op) {
    in_all &=
        op->kind == OP_PATH || variable == op->term || variables_have(operand->certain, variable);
  }
  return in_all;
}

static rdfcard_status find_possible(Collector *work, Operator *op) {
  const Node *named = op->select              ? &op->select->projection
                      : op->kind == OP_VALUES ? op->node->first
                                              : NULL;
  collect_all(work, (TermList){op->triple.at, POSITIONS});
  for (const Node *item = named ? named->first : NULL; item; item = item->next) {
    collect(work, item->term);
  }
  FOR_OPERANDS (operand, op) {
    if (op->kind != OP_PATH && (op->kind != OP_MINUS || operand == op->first)) {
      collect_all(work, operand->possible);
    }
  }
  collect(work, op->kind == OP_EXTEND ? op->node->term : op->kind == OP_SERVICE ? NONE : op->term);
  return keep(work, op->first && op->kind != OP_PATH ? op->first->possible : (TermList){0},
              &op->possible);
}

static rdfcard_status find_certain(Collector *work, Operator *op) {
  if (operator_is_barrier(op)) {
    op->certain = op->first->certain;
    return RDFCARD_OK;
  }
  if (op->kind == OP_JOIN) {
    FOR_OPERANDS (operand, op) {
      collect_all(work, operand->certain);
    }
  } else {
    FOR_VARIABLES (variable, op->possible) {
      collect(work, is_certain(op, *variable) ? *variable : NONE);
    }
  }
  return keep(work, op->possible, &op->certain);
}

static rdfcard_status find_mentioned(Collector *work, Operator *op) {
  const Select *select = op->select;
  collect(work, op->term);
  collect_all(work, (TermList){op->triple.at, POSITIONS});
  FOR_OPERANDS (operand, op) {
    collect_all(work, operand->mentioned);
  }
  if (op->node) {
    node_visit_terms(op->kind == OP_VALUES ? op->node->first : op->node, collect, work);
  }
  node_visit_terms(&op->filters, collect, work);
  /* Its other variables are its own. */
  collect_all(work, select ? op->possible : (TermList){0});
  collect_all(work, select && select->star ? select->where->mentioned : (TermList){0});
  return keep(work, op->possible, &op->mentioned);
}

rdfcard_status operator_finish(Query *query, Operator *op) {
  Collector work = {query, RDFCARD_OK};
  op->height = MAX(op->filters.height, op->select ? select_height(op->select) + 1
                                       : op->node ? op->node->height + 1
                                                  : 0);
  FOR_OPERANDS (operand, op) {
    op->height = MAX(op->height, operand->height + 1);
  }
  /* An OPTIONAL takes its group's filters after that was finished once. */
  if (op->commuted) {
    op->commuted->filters = op->filters;
    TRY(operator_finish(query, op->commuted));
    op->height = MAX(op->height, op->commuted->height);
  }
  TRY(find_possible(&work, op));
  TRY(find_certain(&work, op));
  return find_mentioned(&work, op);
}

rdfcard_status join_add_barrier(Query *query, Operator *join, OperatorKind kind, Operator *right,
                                const Node *bind) {
  Operator *barrier = NULL;
  Operator *left = join->first;
  if (!left || left->next || !operator_is_barrier(left)) {
    TRY(operator_new(query, OP_JOIN, &left));
    left->first = join->first;
    left->last = join->last;
    left->start = join->start;
    left->end = join->last ? join->last->end : join->start;
    TRY(operator_finish(query, left));
  }
  TRY(operator_new(query, kind, &barrier));
  operator_append(barrier, left);
  barrier->node = bind;
  if (kind == OP_LEFT_JOIN) {
    /* The filters of an OPTIONAL see the left side too: Section 18.2.2.6. */
    SWAP(Node, barrier->filters, right->filters);
    TRY(operator_finish(query, right));
  }
  if (right) {
    operator_append(barrier, right);
  }
  join->first = join->last = barrier;
  return operator_finish(query, barrier);
}

uint32_t select_height(const Select *select) {
  return MAX(MAX(select->where->height, select->projection.height),
             MAX(MAX(select->keys.height, select->having.height), select->order.height));
}

bool select_projects_all_keys(const Select *select) {
  bool projects = select_groups(select);
  FOR_CHILDREN (key, &select->keys) {
    projects &= list_names(&select->projection, key->term);
  }
  return projects;
}
