/* A query's algebra, after Section 18 of SPARQL 1.1 Query. Estimates, counts, plans and rewrites
 * all start from it. Abbreviations are spelt out: a property path is triples and unions, but for *,
 * + and ?. A variable that a subquery keeps to itself is a term of its own, "?name n". */
#ifndef RDFCARD_RDF_ALGEBRA_OPERATOR_H
#define RDFCARD_RDF_ALGEBRA_OPERATOR_H

#include "rdf/algebra/expression.h"

/* The comment on each kind lists its operands, and then its other parts. */
typedef enum {
  OP_TRIPLE,      /* none; a triple */
  OP_PATH,        /* one step of it; the path as its node, and its ends as a triple */
  OP_TRIPLE_TERM, /* none; a variable as its term, whose value has the triple's terms as parts */
  OP_VALUES,      /* none; a node of lists: the variables, then each row, with NONE for UNDEF */
  OP_SUBQUERY,    /* none; a select */
  OP_JOIN,        /* any number; filters on the result. Every group in braces is one. */
  OP_UNION,       /* joins */
  OP_GRAPH,       /* a join; the graph as its term */
  OP_SERVICE,     /* a join that others answer: a service, or a property function */

  /* Barriers: not every join may cross them. The left operand is all that came before. */
  OP_LEFT_JOIN, /* left and right; filters that a match must pass */
  OP_MINUS,     /* left and right */
  OP_EXTEND,    /* left; a NODE_BIND */
} OperatorKind;

typedef struct Select Select;

struct Operator {
  OperatorKind kind;
  uint32_t number; /* below the query's node count */
  uint32_t height;
  uint32_t term;
  Triple triple;
  bool is_function; /* of a service */
  const Node *node;
  const Select *select;
  Node filters; /* a list of conjuncts */

  /* Variables, in the order in which they come. */
  TermList certain;   /* every solution binds them */
  TermList possible;  /* some solution may */
  TermList mentioned; /* anywhere, also in a filter or on the right of MINUS */

  /* Its stretch of the text. All that one statement stands for, up to its dot, shares that of the
   * statement. */
  uint32_t start;
  uint32_t end;
  uint32_t clause_start; /* of an element of a group: as a barrier's keyword, and with any dot */
  uint32_t clause_end;
  const Node *path; /* that a union or a join stands for, between these two; or NULL */
  uint32_t ends[DIRECTIONS];
  bool in_statement;
  bool is_quoting; /* its statement has << >> or an annotation, which engines read in two ways */

  Operator *commuted; /* a join with the same solutions, for estimators: commute.h; or NULL */
  Operator *first;
  Operator *last;
  Operator *next;
};

#define FOR_OPERANDS(operand, parent)                                                              \
  for (const Operator(*(operand)) = (parent)->first; (operand); (operand) = (operand)->next)

#define FOR_VARIABLES(variable, list)                                                              \
  for (const uint32_t(*(variable)) = (list).items;                                                 \
       (variable) && (variable) != (list).items + (list).count; (variable)++)

static inline bool variables_have(TermList variables, uint32_t term) {
  size_t i = 0;
  while (i < variables.count && variables.items[i] != term) {
    i++;
  }
  return i < variables.count;
}

static inline bool variables_meet(TermList a, TermList b) {
  bool meet = false;
  FOR_VARIABLES (variable, a) {
    meet = meet || variables_have(b, *variable);
  }
  return meet;
}

static inline bool operator_is_barrier(const Operator *op) {
  return op->kind >= OP_LEFT_JOIN;
}

/* As node_visit_terms, for all but its left operand. */
bool barrier_visit_terms(const Operator *barrier, TermVisitor visit, void *context);

static inline const Operator *operator_commuted(const Operator *op) {
  return op->commuted ? op->commuted : op;
}

bool join_has_triple_terms(const Operator *join);

/* Whether a GRAPH holds triples, and nothing else. It is then just their quads. */
bool graph_is_plain(const Operator *graph);

/* Lists quads that every solution of a GRAPH matches, into `quads` unless that is NULL, and gives
 * their number. */
uint32_t graph_list_quads(const Operator *graph, Quad *quads);

/* As a query writes it. */
const char *operator_name(const Operator *op);

/* An operator is made, given its finished operands and its parts, and then finished. */
rdfcard_status operator_new(rdfcard_query *query, OperatorKind kind, Operator **op);
void operator_append(Operator *parent, Operator *operand);
rdfcard_status operator_finish(rdfcard_query *query, Operator *op);

/* Makes what a group has joined so far the left operand of a new barrier, and that the join's only
 * operand. The join's filters stay with it. The barrier has the `right` operand or the `bind`. */
rdfcard_status join_add_barrier(rdfcard_query *query, Operator *join, OperatorKind kind,
                                Operator *right, const Node *bind);

typedef enum {
  FORM_SELECT,
  FORM_ASK,
  FORM_CONSTRUCT,
  FORM_DESCRIBE
} Form;

/* A query or a subquery: a pattern, and its modifiers in the order in which they apply. */
struct Select {
  Form form;
  bool has_dataset;
  Operator *where;  /* a join, which has the closing VALUES too, unless there is grouping */
  Node keys;        /* of GROUP BY: terms and binds */
  Node aggregates;  /* terms whose `first` is the aggregate, which lies in an expression too */
  Node having;      /* conjuncts */
  Operator *values; /* the closing ones of a query with grouping, or NULL */
  Node projection;  /* terms and binds, also for * */
  uint32_t star;    /* where the text has the * of SELECT *, or 0 */
  Node order;
  bool is_distinct;
  bool is_reduced;
  uint64_t offset;
  uint64_t limit;           /* UINT64_MAX for none */
  const Operator *template; /* of CONSTRUCT: a join of triples */
};

#define EMPTY_LIST ((Node){.kind = NODE_LIST, .term = NONE})

static inline Select select_all(Form form, Operator *where) {
  return (Select){form, false,      where, EMPTY_LIST, EMPTY_LIST,         EMPTY_LIST,
                  NULL, EMPTY_LIST, 0,     EMPTY_LIST, .limit = UINT64_MAX};
}

static inline bool select_groups(const Select *select) {
  return select->keys.first || select->aggregates.first;
}

static inline bool select_filters_groups(const Select *select) {
  return select->having.first || select->values;
}

static inline bool select_slices(const Select *select) {
  return select->limit != UINT64_MAX || select->offset;
}

/* Whether it does more than project and sort. */
static inline bool select_has_modifiers(const Select *select) {
  return select->is_distinct || select_groups(select) || select_slices(select);
}

/* What LIMIT and OFFSET leave of so many rows. */
static inline double select_slice(const Select *select, double rows) {
  const double left = MAX(rows - (double)select->offset, 0);
  return select->limit == UINT64_MAX ? left : MIN(left, (double)select->limit);
}

uint32_t select_height(const Select *select);

/* Whether its groups stay distinct when they are projected. */
bool select_projects_all_keys(const Select *select);

#endif
