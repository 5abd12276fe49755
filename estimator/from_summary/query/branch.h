/* Estimates any query from the summary alone, as a sum of branches. A branch is a basic graph
 * pattern times a factor for all that is no pattern. This header is shared by the parts of the
 * work. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_BRANCH_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_BRANCH_H

#include "estimator/expression/expression.h"
#include "estimator/from_summary/pattern/model/propagate.h"
#include "estimator/from_summary/pattern/refined/refined.h"
#include "estimator/guesses.h"

typedef enum {
  FACT_ATOM,
  FACT_ALIAS,    /* the variable is another term */
  FACT_COMPUTED, /* by the expression; if that is NULL, to an unknown term */
  FACT_HIDDEN,   /* its values do not multiply the rows */
  FACT_FILTERED, /* a filter on it has kept this share */
} FactKind;

/* Branches share what they have in common: a later fact points to the earlier ones. */
typedef struct Fact {
  const struct Fact *earlier;
  FactKind kind;
  Triple atom;
  uint32_t variable;
  uint32_t other;
  const Node *expression;
  double share; /* also the mean size of a group, for an aggregate */
} Fact;

typedef struct Branch {
  const Fact *facts;
  double scale; /* 0 is a proof that it has no rows */
  struct Branch *next;
} Branch;

typedef struct {
  const Query *query;
  Model *model;
  Guesses *guesses;
  rdfcard_error *error;
  Buffer *explanation; /* or NULL */
  const char *now;
  uint64_t work_limit;

  uint64_t work;
  uint32_t term_limit; /* variables of our own come after the query's terms */
  bool is_pruned;      /* rows may have been lost, so the branches prove nothing */
  double doubt_square; /* from all that is no pattern */
  Arena arena;
  Calculator calculator;
} Compound;

enum {
  MOST_BRANCHES = 32
};

static inline bool compound_is_constant(const Compound *work, uint32_t term) {
  return term < query_term_count(work->query) && !query_is_variable(work->query, term);
}

/* Past the limit, constructs are passed over. */
static inline bool compound_is_late(const Compound *work) {
  return work->work > work->work_limit;
}

void compound_guess(Compound *work, const char *name);

/* Facts. */
rdfcard_status branch_add(Compound *work, Branch *branch, Fact fact);
uint32_t branch_resolve(const Branch *branch, uint32_t term);
const Fact *branch_find(const Branch *branch, FactKind kind, uint32_t variable);
bool branch_has_atom_with(const Branch *branch, uint32_t variable);
bool branch_binds(const Compound *work, const Branch *branch, uint32_t term);
rdfcard_status branch_unify(Compound *work, Branch *branch, uint32_t a, uint32_t b);

/* Lists. */
rdfcard_status branches_push(Compound *work, Branch **list, Branch branch);
rdfcard_status branches_copy(Compound *work, const Branch *list, Branch **copy);
void branches_append(Branch **list, Branch *more);
size_t branches_count(const Branch *list);

/* Drops the empty ones, and if there are too many, the smallest, whose rows the others take on. */
rdfcard_status branches_prune(Compound *work, Branch **list);

/* Sizes. The `estimate` is given that there is a row, and the `mean` is not. */
rdfcard_status branch_measure(Compound *work, const Branch *branch, Refined *size);
rdfcard_status branches_measure(Compound *work, const Branch *list, Refined *size);

/* The share of a branch's rows that have a match in any of its extensions; past the limit, half. */
rdfcard_status branch_matched_share(Compound *work, const Branch *branch, const Branch *extensions,
                                    double *share);

/* These change a list in place. */
rdfcard_status apply_operator(Compound *work, const Operator *op, Branch **list);
rdfcard_status apply_filters(Compound *work, const Node *conjuncts, Branch **list);
rdfcard_status apply_bind(Compound *work, const Node *bind, Branch **list);
rdfcard_status apply_closure(Compound *work, const Operator *closure, Branch **list);
rdfcard_status apply_subquery(Compound *work, const Select *select, Branch **list);

/* A branch joined with a group, as a new list. */
rdfcard_status branch_extend(Compound *work, const Branch *branch, const Operator *group,
                             Branch **list);

/* The share of rows for which all the conditions hold, from the summary's values. */
rdfcard_status values_share(Compound *work, const Branch *branch, const Node *const *conditions,
                            size_t count, double *share);

/* The distinct values of a computed variable; INFINITY if there seem to be many. */
rdfcard_status values_count(Compound *work, const Branch *branch, uint32_t variable, double *count);

/* The first members are set. Free the work also after a failure. */
rdfcard_status compound_estimate(Compound *work, Refined *size);
void compound_free(Compound *work);

#endif
