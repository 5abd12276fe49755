/* Evaluates expressions on rows that are made up from the domains of their variables. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_IMAGINATION_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_IMAGINATION_H

#include "estimator/from_summary/query/values/domain.h"

enum {
  MOST_INPUTS = 8, /* further ones are unknown */
  MOST_LANDMARKS = 16,
  MADE_UP_ROWS = 509 /* a prime, so that every stride visits all */
};

typedef struct Imagination Imagination;

/* A variable of an atom, or an aggregate. */
typedef struct {
  uint32_t variable;
  const Fact *aggregate;
  Imagination *argument; /* of the aggregate, or NULL */
  Domain domain;
  double *ends; /* by specimen: the weights up to it, once rows are drawn from them */

  /* In the current row. */
  Datum value;
  const Specimen *specimen;
} Input;

struct Imagination {
  Estimation *work;
  Branch branch;
  uint32_t input_count;
  Input inputs[MOST_INPUTS];
  uint32_t landmark_count;
  double landmarks[MOST_LANDMARKS]; /* the numbers and moments among the constants */
  uint64_t signature;               /* of the expressions, and of what their variables stand for */
  bool has_years;
  unsigned depth;
  uint32_t visits;
};

void imagination_start(Imagination *state, Estimation *work, const Branch *branch);

/* Lists the inputs of one more expression. After the last, their domains are found. */
void imagination_add(Imagination *state, const Node *expression);
rdfcard_status imagination_find_domains(Imagination *state);

/* From then on, rows have text where the summary has some. */
rdfcard_status imagination_add_text(Imagination *state);

/* Releases the values of the row before. */
void imagination_clear_row(Imagination *state);

/* Gives an input the value at a share of the way through its domain. */
rdfcard_status imagine_input(Imagination *state, Input *input, double rank);

/* One of MADE_UP_ROWS. Each input goes through its domain in an order of its own. A sample repeats
 * a term more often than the data does, so such a row has less weight. */
rdfcard_status imagine_row(Imagination *state, uint32_t row, double *weight);

rdfcard_status imagination_calculate(Imagination *state, const Node *expression, Datum *value);

#endif
