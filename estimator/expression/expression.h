/* Evaluates SPARQL expressions. What it cannot compute is unknown, and never taken for an error. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_EXPRESSION_H
#define RDFCARD_ESTIMATOR_EXPRESSION_EXPRESSION_H

#include "base/map.h"
#include "estimator/expression/datum.h"
#include "estimator/expression/regex.h"
#include "rdf/query.h"

enum {
  LONGEST_COMPUTED_TEXT = 1 << 14
};

/* All zeros but for the query and the callbacks is a new one. */
typedef struct Calculator {
  const Query *query;
  rdfcard_status (*variable)(void *context, uint32_t term, Datum *value);
  rdfcard_status (*exists)(void *context, const Node *group, Datum *value);
  void *context;

  Arena scratch; /* holds results until the caller releases it */
  uint64_t work;

  Arena lasting;
  Map constant_of; /* by term: a place in `constants` */
  VECTOR(Datum) constants;
  Map regex_of; /* by node: a place in `regexes` */
  VECTOR(Regex *) regexes;
} Calculator;

rdfcard_status calculate(Calculator *calculator, const Node *expression, Datum *value);

/* The share of rows that a condition is taken to keep when it is unknown. */
double guessed_selectivity(const Node *condition);

/* For the arguments of a call, which are known and no errors. */
rdfcard_status apply_function(Calculator *calculator, const Node *call, Datum *arguments,
                              Datum *value);

void calculator_free(Calculator *calculator);

#endif
