/* Each operator is bounded for any one choice of values of the *given* variables. A join is then at
 * most the product of its operands, each given what the earlier ones certainly bind. Filters and
 * MINUS only remove rows, and are passed over. */
#include "estimator/from_summary/query/bound.h"

#include "summary/dataset.h"

typedef struct {
  const Summary *summary;
  Model *model;
  const Query *query;
  Arena *arena;
  rdfcard_error *error;
  uint32_t *given; /* by term: how many operators around have given it */
  uint32_t graph;  /* the term that names the graph that patterns are in, or NONE */
} QueryBounder;

static rdfcard_status bound_operator(QueryBounder *work, const Operator *op, double *bound);

/* `change` is 1, or -1 to take them back. */
static void give(const QueryBounder *work, TermList variables, int change) {
  FOR_VARIABLES (variable, variables) {
    work->given[*variable] += (uint32_t)change;
  }
}

static bool is_fixed(const QueryBounder *work, uint32_t term) {
  return work->given[term] || !query_is_variable(work->query, term);
}

static bool is_quads(const QueryBounder *work, const Operator *op) {
  return op->kind == OP_GRAPH && graph_is_plain(op) && summary_knows_graphs(work->summary);
}

static bool is_pattern(const QueryBounder *work, const Operator *op) {
  return op->kind == OP_TRIPLE || is_quads(work, op);
}

static uint32_t list_atoms(const QueryBounder *work, const Operator *join, Quad *atoms) {
  uint32_t count = 0;
  FOR_OPERANDS (operand, join) {
    if (operand->kind == OP_TRIPLE && atoms) {
      atoms[count] = quad_of(operand->triple, work->graph);
    }
    count += is_quads(work, operand) ? graph_list_quads(operand, atoms ? atoms + count : NULL)
                                     : operand->kind == OP_TRIPLE;
  }
  return count;
}

static rdfcard_status bound_atoms(const QueryBounder *work, const Quad *atoms, uint32_t count,
                                  double *bound) {
  const uint32_t terms = query_term_count(work->query);
  Conjunction conjunction;
  TRY(conjunction_of(work->model->summary == work->summary ? work->summary : NULL, work->query,
                     atoms, count, terms, work->arena, &conjunction, work->error));
  bool *is_given = ARENA_ZEROED(work->arena, bool, conjunction.term_count);
  TRY_MEMORY(is_given);
  for (const Quad *atom = atoms; atom < atoms + count; atom++) {
    for (const uint32_t *term = atom->at; term < atom->at + quad_width(*atom); term++) {
      is_given[conjunction.numbers[*term]] = work->given[*term];
    }
  }
  const PatternToBound pattern = {work->summary, &conjunction, is_given,
                                  work->query->select->has_dataset};
  return conjunction_bound(work->model, pattern, work->arena, bound, work->error);
}

static rdfcard_status bound_patterns(const QueryBounder *work, const Operator *join,
                                     double *bound) {
  const ArenaMark mark = arena_mark(work->arena);
  const uint32_t count = list_atoms(work, join, NULL);
  Quad *atoms = ARENA_ARRAY(work->arena, Quad, count);
  TRY_MEMORY(atoms);
  list_atoms(work, join, atoms);
  *bound = 1;
  TRY(count ? bound_atoms(work, atoms, count, bound) : RDFCARD_OK);
  arena_release(work->arena, mark);
  return RDFCARD_OK;
}

/* Tables come before the triple patterns, which they narrow, and all else after them. */
static int turn_of(const QueryBounder *work, const Operator *op) {
  if (is_pattern(work, op)) {
    return 1;
  }
  return operator_is_barrier(op) || op->kind == OP_VALUES || op->kind == OP_SUBQUERY ||
                 (op->kind == OP_JOIN && op->first && op->first->kind == OP_SUBQUERY)
             ? 0
             : 2;
}

static rdfcard_status bound_join(QueryBounder *work, const Operator *join, double *bound) {
  *bound = 1;
  for (int turn = 0; turn < 3; turn++) {
    double factor = 1;
    TRY(turn == 1 ? bound_patterns(work, join, &factor) : RDFCARD_OK);
    *bound = bound_product(*bound, factor);
    FOR_OPERANDS (operand, join) {
      if (turn_of(work, operand) == turn && operand->kind != OP_TRIPLE_TERM) {
        factor = 1;
        TRY(turn != 1 && *bound != 0 ? bound_operator(work, operand, &factor) : RDFCARD_OK);
        *bound = bound_product(*bound, factor);
        give(work, operand->certain, 1);
      }
    }
  }
  /* The parts of a triple term follow from it, and another operand binds that. */
  FOR_OPERANDS (operand, join) {
    give(work, operand->certain, operand->kind == OP_TRIPLE_TERM ? 0 : -1);
  }
  return RDFCARD_OK;
}

/* The terms that one step of a path can start from (OUT) or lead to (IN). */
static rdfcard_status count_ends(const QueryBounder *work, const Operator *path, Direction side,
                                 double *ends) {
  const Summary *summary = work->model->summary;
  const Operator *link = path->first->first;
  *ends = summary->term_count;
  if (link != path->first->last || link->kind != OP_TRIPLE ||
      query_is_variable(work->query, link->triple.at[PREDICATE])) {
    return RDFCARD_OK;
  }
  TermEntry entry;
  TRY(term_table_find(&summary->terms, query_term(work->query, link->triple.at[PREDICATE]), &entry,
                      work->error));
  const uint32_t relation = entry.bucket == NONE ? NONE : summary->relation_of[entry.bucket];
  if (relation == NONE) {
    *ends = 0;
    return RDFCARD_OK;
  }
  /* An inverse link is written with its ends swapped. */
  const bool is_forward = link->triple.at[SUBJECT] == path->triple.at[SUBJECT];
  const Relation *triples = &summary->relations[relation];
  const double holders = triples->sides[is_forward ? side : reverse(side)].holders;
  *ends = MIN(*ends, floor(holders * triples->pooled * FLOAT_SLACK));
  return RDFCARD_OK;
}

/* It gives each pair of ends once. */
static rdfcard_status bound_path(const QueryBounder *work, const Operator *path, double *bound) {
  const bool is_loop = path->triple.at[SUBJECT] == path->triple.at[OBJECT];
  double without_step = work->model->summary->term_count;
  *bound = 1;
  for (Direction side = OUT; side <= IN; side++) {
    double ends = 1;
    if (is_fixed(work, path->triple.at[start_position(side)])) {
      without_step = 1;
    } else if (side == OUT || !is_loop) {
      TRY(count_ends(work, path, side, &ends));
    }
    *bound = bound_product(*bound, ends);
  }
  const bool is_test =
      is_fixed(work, path->triple.at[SUBJECT]) && is_fixed(work, path->triple.at[OBJECT]);
  *bound = bound_sum(*bound, path->node->kind == NODE_ONE_OR_MORE || is_test ? 0 : without_step);
  return RDFCARD_OK;
}

/* In a summary that has merged the graphs, each is part of the merge, but their number is unknown.
 */
static rdfcard_status bound_graph(QueryBounder *work, const Operator *graph, double *bound) {
  const bool knows_graphs = summary_knows_graphs(work->summary);
  const double names = knows_graphs ? (double)work->summary->dataset.name_count : INFINITY;
  const double graphs = is_fixed(work, graph->term) ? 1 : names;
  const uint32_t outer = work->graph;
  work->graph = knows_graphs ? graph->term : NONE;
  work->given[graph->term]++;
  TRY(bound_operator(work, graph->first, bound));
  work->given[graph->term]--;
  work->graph = outer;
  *bound = bound_product(*bound, graphs);
  return RDFCARD_OK;
}

static rdfcard_status bound_select(QueryBounder *work, const Select *select, double *bound) {
  double factor = 1;
  *bound = 1;
  /* Each group has a row of its own, which agrees with the given keys if the group does. */
  TRY(select->keys.first || !select->aggregates.first ? bound_operator(work, select->where, bound)
                                                      : RDFCARD_OK);
  TRY(select->values ? bound_operator(work, select->values, &factor) : RDFCARD_OK);
  *bound = bound_product(*bound, factor);
  if (select == work->query->select && *bound < 0x1p53) {
    *bound = MAX(*bound - (double)select->offset, 0);
  }
  if (select->limit != UINT64_MAX) {
    *bound = MIN(*bound, bound_rounded((double)select->limit));
  }
  return RDFCARD_OK;
}

static rdfcard_status bound_left_join(QueryBounder *work, const Operator *op, double *bound) {
  double matches = 1;
  TRY(bound_operator(work, op->first, bound));
  give(work, op->first->certain, 1);
  TRY(bound_operator(work, op->last, &matches));
  give(work, op->first->certain, -1);
  *bound = bound_product(*bound, MAX(matches, 1));
  return RDFCARD_OK;
}

static rdfcard_status bound_operator(QueryBounder *work, const Operator *op, double *bound) {
  TRY(guard_check(work->model->guard));
  *bound = 0;
  switch (op->kind) {
  case OP_JOIN:
    return bound_join(work, operator_commuted(op), bound);
  case OP_LEFT_JOIN:
    return bound_left_join(work, op, bound);
  case OP_MINUS:
  case OP_EXTEND:
    return bound_operator(work, op->first, bound);
  case OP_PATH:
    return bound_path(work, op, bound);
  case OP_GRAPH:
    return bound_graph(work, op, bound);
  case OP_SUBQUERY:
    return bound_select(work, op->select, bound);
  case OP_UNION:
    FOR_OPERANDS (alternative, op) {
      double own = 0;
      TRY(bound_operator(work, alternative, &own));
      *bound = bound_sum(*bound, own);
    }
    return RDFCARD_OK;
  case OP_VALUES:
    for (const Node *row = op->node->first->next; row; row = row->next) {
      ++*bound;
    }
    return RDFCARD_OK;
  default:
    *bound = INFINITY;
    return RDFCARD_OK;
  }
}

rdfcard_status query_bound(const Summary *summary, Model *model, const Query *query, Arena *arena,
                           double *bound, rdfcard_error *error) {
  const Select *select = query->select;
  QueryBounder work = {summary, model, query,
                       arena,   error, ARENA_ZEROED(arena, uint32_t, query_term_count(query)),
                       NONE};
  TRY_MEMORY(work.given);
  TRY(bound_select(&work, select, bound));
  if (select->form == FORM_ASK) {
    *bound = MIN(*bound, 1);
  } else if (select->form == FORM_CONSTRUCT) {
    double triples = 0;
    FOR_OPERANDS (item, select->template) {
      triples += item->kind == OP_TRIPLE;
    }
    *bound = bound_product(*bound, triples);
  }
  return RDFCARD_OK;
}
