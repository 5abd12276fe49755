/* Variables that are predicates. The model reads each of their edges as one of any relation, so a
 * variable that occurs twice is given a few likely values, and each of those is estimated. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_PREDICATES_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_PREDICATES_H

#include "estimator/from_summary/pattern/refined/marginal.h"

static inline bool edge_is_of_any_relation(const Model *model, const QueryEdge *query_edge) {
  return query_edge->relation == model->summary->relation_count;
}

/* A predicate variable that has no relation yet and occurs somewhere else too, or NONE. */
uint32_t find_joined_predicate(const Model *model, const QueryGraph *graph);

/* Its items are relations. */
rdfcard_status marginal_of_predicate(Model *model, const QueryGraph *graph, uint32_t variable,
                                     Arena *arena, Marginal *marginal);

/* A query graph in which the variable's edges are of one relation. Where the variable is also a
 * node, that node is still free. */
typedef struct {
  QueryGraph graph;
  uint32_t relation;
  double fit;    /* the share of its answers that have the predicate at that node */
  double weight; /* the predicates that it stands for */
} PredicateCase;

/* Its edges lie in the model's arena. */
rdfcard_status predicate_case_start(Model *model, const QueryGraph *graph, uint32_t variable,
                                    uint32_t relation, PredicateCase *made);

/* Makes that node a constant, if the summary can name the predicate. That renumbers the terms, so
 * it turns the model to another query, which the caller has to undo. */
rdfcard_status predicate_case_bind(Model *model, uint32_t variable, PredicateCase *own);

/* False if the relation's predicates lack a label that the variable has as a node. */
bool predicate_may_be_node(const Model *model, const QueryGraph *graph, uint32_t variable,
                           uint32_t relation);

typedef struct {
  PredicateCase *items;
  uint32_t count;
  double thinned; /* the share that was left to a sample */
} PredicateCases;

/* About `wanted` cases, in the model's arena. They are drawn by their shares of the answers, but a
 * share counts only up to `cap`. */
rdfcard_status predicate_cases_list(Model *model, const QueryGraph *graph, uint32_t variable,
                                    uint32_t wanted, double cap, PredicateCases *cases);

#endif
