/* The algebra's operators, each of which changes a list of branches in place. They call each other
 * as queries nest. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_OPERATORS_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_OPERATORS_H

#include "estimator/from_summary/query/measure.h"

rdfcard_status apply_operator(Estimation *work, const Operator *op, Branch **list);
rdfcard_status apply_filters(Estimation *work, const Node *conjuncts, Branch **list);
rdfcard_status apply_bind(Estimation *work, const Node *bind, Branch **list);
rdfcard_status apply_values(Estimation *work, const Node *values, Branch **list);
rdfcard_status apply_triple(Estimation *work, Triple triple, Branch **list);
rdfcard_status apply_graph(Estimation *work, const Operator *graph, Branch **list);
rdfcard_status apply_path(Estimation *work, const Operator *path, Branch **list);
rdfcard_status apply_subquery(Estimation *work, const Select *select, Branch **list);

/* Whether an operand of a join is better estimated once others have bound its variables. */
bool operand_must_wait(const Estimation *work, const Operator *op, const Branch *list,
                       bool may_start);

/* `aggregates` is NULL for DISTINCT. */
rdfcard_status apply_grouping(Estimation *work, const Node *keys, const Node *aggregates,
                              Branch **list);

/* Takes from each branch the keys that a larger one has too. */
rdfcard_status discount_overlaps(Estimation *work, const Node *keys, Branch *list);

/* Gives those of the variables that the branch leaves unbound a value of which nothing is known. */
rdfcard_status bind_to_unknown(Estimation *work, Branch *branch, TermList variables);

/* A branch joined with a group, as a new list. */
rdfcard_status branch_extend(Estimation *work, const Branch *branch, const Operator *group,
                             Branch **list);

/* The first members are set. Free the work also after a failure. */
void estimation_start(Estimation *work);

/* Starts it, and estimates the whole query. */
rdfcard_status estimation_run(Estimation *work, Refined *size);

#endif
