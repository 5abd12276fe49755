/* Estimates any query from the summary alone, as a sum of branches. A branch is a basic graph
 * pattern times a factor for all that is no pattern. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_BRANCH_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_BRANCH_H

#include "estimator/expression/expression.h"
#include "estimator/from_summary/pattern/model/propagate.h"
#include "estimator/from_summary/pattern/refined/refined.h"
#include "summary/dataset.h"

typedef enum {
  FACT_ATOM,
  FACT_ALIAS,    /* the variable is another term */
  FACT_COMPUTED, /* by the expression; if that is NULL, to an unknown term */
  FACT_FOLLOWS,  /* its unknown value is a function of the other term */
  FACT_HIDDEN,   /* its values do not multiply the rows */
  FACT_FILTERED, /* a filter on it has kept this share */
  FACT_UNEQUAL,  /* the variable is not the other term */
  FACT_IN_FROM,  /* of no variable, after an atom: the graphs of FROM have kept this share */
} FactKind;

/* The terms of a fact that is an atom; none of another. */
#define FOR_ATOM_TERMS(term, fact)                                                                 \
  for (const uint32_t(*(term)) = (fact)->atom.at;                                                  \
       (fact)->kind == FACT_ATOM && (term) < (fact)->atom.at + quad_width((fact)->atom); (term)++)

/* Branches share what they have in common: a later fact points to the earlier ones. */
typedef struct Fact {
  const struct Fact *earlier;
  FactKind kind;
  Quad atom;
  uint32_t variable;
  uint32_t other;
  const Node *expression;
  double selectivity;         /* also the mean size of a group, for an aggregate */
  double triples;             /* of that atom, in the graphs of FROM */
  double doubt;               /* the squared log margin of the selectivity */
  double key_share;           /* of the variable's distinct values, that a filter has kept */
  const struct Fact *grouped; /* the rows that an aggregate is of */
} Fact;

typedef struct Branch {
  const Fact *facts;
  double scale; /* 0 is a proof that it has no rows */
  struct Branch *next;
} Branch;

typedef struct Measured Measured;
typedef struct Closure Closure;

typedef struct {
  const Query *query;
  const Summary *summary;
  Model *model; /* of that, or for a query with graphs of its projection */
  Guesses *guesses;
  rdfcard_error *error;
  Buffer *explanation; /* or NULL */
  const char *now;
  uint64_t work_limit;
  const Map *evidence; /* of a sample that has found no answer; or NULL */

  uint64_t work;
  uint32_t graph;        /* the term that names the graph that patterns are in, or NONE */
  uint32_t term_limit;   /* variables of our own come after the query's terms */
  bool is_pruned;        /* rows may have been lost, so the branches prove nothing */
  double squared_margin; /* from all that is no pattern */
  Arena arena;
  Calculator calculator;
  Map place_of_measured;
  VECTOR(Measured) measured;
  Arena marginals;
  const Closure *closures; /* of constants; they lie among the marginals */
  Map verdicts;            /* of conditions on values, which branches share */
  Query *widened;          /* `query` with constants of our own, once there is one */
} Estimation;

enum {
  MOST_BRANCHES = 32
};

static inline bool estimation_is_constant(const Estimation *work, uint32_t term) {
  return term < query_term_count(work->query) && !query_is_variable(work->query, term);
}

/* Past the limit, constructs are passed over. */
static inline bool estimation_is_late(const Estimation *work) {
  return work->work > work->work_limit;
}

void estimation_guess(Estimation *work, const char *name);

/* The term of a constant that the query need not have. */
rdfcard_status estimation_add_constant(Estimation *work, Text text, uint32_t *term);

/* The relation of a predicate; that of all triples for a variable, or one that is never a
 * predicate.
 */
rdfcard_status estimation_find_relation(Estimation *work, uint32_t predicate, uint32_t *relation);

/* Facts. */
rdfcard_status branch_add(Estimation *work, Branch *branch, Fact fact);
rdfcard_status branch_add_triple(Estimation *work, Branch *branch, Triple triple);
uint32_t branch_resolve(const Branch *branch, uint32_t term);
const Fact *branch_find(const Branch *branch, FactKind kind, uint32_t variable);
bool branch_has_atom_with(const Branch *branch, uint32_t variable);
bool branch_binds(const Estimation *work, const Branch *branch, uint32_t term);

/* Whether it is MIN, MAX or SAMPLE, whose value is that of one of the rows. */
static inline bool fact_picks_a_value(const Fact *computed) {
  const Node *call = computed->expression;
  return call && call->kind == NODE_AGGREGATE &&
         (call->function == FN_MIN || call->function == FN_MAX || call->function == FN_SAMPLE);
}

rdfcard_status branch_unify(Estimation *work, Branch *branch, uint32_t a, uint32_t b);

/* Lists. */
rdfcard_status branches_push(Estimation *work, Branch **list, Branch branch);
rdfcard_status branches_copy(Estimation *work, const Branch *list, Branch **copy);
void branches_append(Branch **list, Branch *more);
size_t branches_count(const Branch *list);

void estimation_free(Estimation *work);

#endif
