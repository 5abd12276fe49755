/* A query as a graph of edges between its terms, ready to be set against a summary's statistics. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_QUERY_GRAPH_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_QUERY_GRAPH_H

#include "base/guard.h"
#include "estimator/conjunction.h"
#include "summary/statistics/profile.h"

/* What a term, or a set of them, contributes to a query. */
typedef struct {
  double count;  /* of answers */
  double chance; /* that there is one; summed over terms, the terms that have one */
} Contribution;

typedef struct KnownLabel KnownLabel;

typedef struct {
  Profile profile;
  KnownLabel *labels;
} Constant;

/* The working memory of the estimates for one summary. */
typedef struct {
  const Summary *summary;
  Guard *guard;
  Contribution *dense; /* by bucket; all zeros between uses */
  uint32_t *slots;     /* by bucket; all NONE between uses */

  /* What earlier queries have met. It only saves time. */
  Map lifts;       /* by cycle */
  Map constant_of; /* by record: a place in `constants` */
  VECTOR(Constant) constants;
  Arena lasting;

  /* For one query. */
  const Conjunction *query;
  Arena arena;
  uint64_t work;
  rdfcard_error *error;
} Model;

/* `ends[OUT]` is the subject, from which the edge leads out. */
typedef struct {
  uint32_t ends[DIRECTIONS];
  uint32_t relation;
  uint32_t predicate;
  uint32_t folds[DIRECTIONS]; /* the other edges that were found to be this one, seen from an end */
} QueryEdge;

typedef struct {
  QueryEdge *edges;
  uint32_t edge_count;
  uint32_t apart_count;
  uint64_t *apart; /* pairs of terms whose values are taken to differ */
  double scale;
} QueryGraph;

#define FOR_QUERY_EDGES(edge, graph)                                                               \
  for (QueryEdge(*(edge)) = (graph)->edges; (edge) < (graph)->edges + (graph)->edge_count; (edge)++)

/* Free the model also after a failure. */
rdfcard_status model_init(Model *model, const Summary *summary);
void model_free(Model *model);

/* Turns to a query. Its query graph has a scale of 0 if a constant predicate is never one. */
rdfcard_status model_start(Model *model, const Conjunction *query, QueryGraph *graph,
                           rdfcard_error *error);

/* The neighbours of a constant. They last at least until the next query. */
rdfcard_status model_neighbours(Model *model, uint32_t constant, uint32_t label,
                                const Neighbours **neighbours);

static inline const Relation *edge_relation(const Model *model, const QueryEdge *query_edge) {
  return &model->summary->relations[query_edge->relation];
}

/* Of one predicate. */
static inline double edge_triples(const Model *model, const QueryEdge *query_edge) {
  return (double)edge_relation(model, query_edge)->triples /
         edge_relation(model, query_edge)->pooled;
}

/* The triples that two edges have in common, each read from the given end; 0 unless that is nearly
 * all of one of them. */
double edges_overlap(const Model *model, const QueryEdge *a, Direction from_a, const QueryEdge *b,
                     Direction from_b);

bool query_graph_keeps_apart(const Model *model, const QueryGraph *graph, uint32_t a, uint32_t b);

#endif
