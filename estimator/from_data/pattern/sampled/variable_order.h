/* The order in which a sampler binds variables. Binding one may split the rest into parts that
 * share no unbound variable; each part is a subtree, and their counts multiply. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_VARIABLE_ORDER_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_VARIABLE_ORDER_H

#include "estimator/from_data/pattern/search.h"

/* What an atom says about a node's variable. */
typedef struct {
  Quad atom;
  bool completes; /* the atom has no other unbound variable */
  bool is_exact;  /* and its list holds exactly the values that complete it */
  bool is_fixed;  /* its list depends on no variable */
  ValueList list;
} Constraint;

/* How well a node's weights have foretold the counts of its samples. */
typedef struct {
  double samples;
  double sum;
  double squares;
} Record;

typedef struct OrderNode {
  uint32_t variable;
  uint32_t number;  /* tells it from the sampler's other nodes */
  uint32_t context; /* the one variable above that the subtree depends on; else NONE */
  Constraint *constraints;
  uint32_t constraint_count;
  TermList unequal; /* the variables above whose values it must not take */
  double cost;      /* a guess at the values that enumerating the subtree tries, for one visit */
  struct OrderNode *first_child; /* the cheapest first, as it may show that there is no answer */
  struct OrderNode *next_sibling;

  bool is_wanted; /* its values are drawn, not only counted */

  /* Set by the guide. */
  const float *weights;    /* by bucket, and one more for unknown terms; NULL for equal ones */
  const uint32_t *buckets; /* that may lead to an answer */
  uint32_t bucket_count;
  uint32_t holders_label; /* whose holders are a better start than a long list; or NONE */

  Record record;
  double looked_at; /* values of long lists so far, and those of them that were candidates */
  double passed;
} OrderNode;

enum {
  MOST_ORDERS = 3
};

typedef struct {
  OrderNode *roots[MOST_ORDERS]; /* the most promising first */
  uint32_t count;
} VariableOrders;

/* The atoms are connected by their unbound variables. */
rdfcard_status orders_plan(const Search *search, const uint32_t *atoms, uint32_t count,
                           VariableOrders *found);

/* Gives each node the expected number of completions of a value, by its bucket. */
rdfcard_status order_guide(const Search *search, OrderNode *root);

#endif
