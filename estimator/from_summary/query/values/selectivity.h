/* The share of a branch's rows whose values pass some conditions. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_SELECTIVITY_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_SELECTIVITY_H

#include "estimator/from_summary/query/branch.h"

typedef struct {
  double share;
  double doubt;      /* a squared log margin */
  double term_ratio; /* the share of the variable's terms over that of the rows; 0 if not known */
} Selectivity;

/* The one variable that a condition's value depends on, or else NONE. */
uint32_t values_find_input(Estimation *work, const Branch *branch, const Node *condition);

rdfcard_status values_selectivity(Estimation *work, const Branch *branch,
                                  const Node *const *conditions, size_t count,
                                  Selectivity *selectivity);

#endif
