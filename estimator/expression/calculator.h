/* The state in which a query's expressions are evaluated. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_CALCULATOR_H
#define RDFCARD_ESTIMATOR_EXPRESSION_CALCULATOR_H

#include "estimator/expression/datum.h"
#include "estimator/expression/instant.h"
#include "estimator/expression/regex.h"
#include "estimator/guesses.h"
#include "rdf/query.h"

enum {
  LONGEST_COMPUTED_TEXT = 1 << 26
};

/* All zeros but for the first group of members is a new one. */
typedef struct {
  const Query *query;
  Guard *guard;
  rdfcard_status (*variable)(void *context, uint32_t term, Datum *value);
  rdfcard_status (*exists)(void *context, const Operator *pattern, Datum *value);
  void *context;
  const char *now;  /* an xsd:dateTime; if NULL, the clock is read at the first need */
  bool assumes_utc; /* where a moment has no zone */
  Guesses *choices; /* hears of RAND and its like, which are unknown if this is NULL */

  uint64_t solution;  /* tells apart the rows in which BNODE is called */
  uint64_t allowance; /* once the work passes it, all that is not known yet is unknown */
  uint64_t work;
  Arena scratch; /* holds results until the caller releases it */
  Buffer text;   /* of the result that is being written */
  Random random;
  Instant instant;

  Arena lasting;
  Map constant_of; /* by term: a place in `constants` */
  VECTOR(Datum) constants;
  Regexes regexes;
} Calculator;

static inline uint64_t calculator_work_left(const Calculator *calculator) {
  return calculator->allowance - MIN(calculator->work, calculator->allowance);
}

/* These make a datum of the calculator's `text`, which they empty. */
rdfcard_status calculator_take_string(Calculator *calculator, Text language, Datum *value);
rdfcard_status calculator_take_literal(Calculator *calculator, Text datatype, Datum *value);

void calculator_free(Calculator *calculator);

#endif
