/* Filters such as ?a != ?b, on many pairs, are how SPARQL asks for subgraph isomorphisms. Those
 * that only compare terms are taken into the pattern, which can then be matched without listing it.
 */
#ifndef RDFCARD_ESTIMATOR_INEQUALITIES_H
#define RDFCARD_ESTIMATOR_INEQUALITIES_H

#include "estimator/conjunction.h"

/* Tells which terms may be equal in value without being the same. Either may be NULL. */
typedef struct {
  const Graph *graph;
  const Summary *summary; /* of exactly the data, and of the conjunction's constants */
} DataKnowledge;

/* Whether a condition is != or !sameTerm on two different variables, and those. */
bool condition_is_inequality(const Query *query, const Node *condition, uint32_t variables[2]);

/* Gives a conjunction of the query's terms the inequalities among the filters that it can take.
 * `is_taken` lies in the arena, and is by the place of a filter. */
rdfcard_status conjunction_take_filters(Conjunction *conjunction, const Query *query,
                                        const Node *filters, DataKnowledge data, Arena *arena,
                                        bool **is_taken);

/* Says whether the query is nothing but patterns and such inequalities, and if so binds them. */
rdfcard_status conjunction_bind_unequal(const Summary *summary, const Query *query,
                                        DataKnowledge data, Arena *arena, Conjunction *conjunction,
                                        bool *is_whole, rdfcard_error *error);

#endif
