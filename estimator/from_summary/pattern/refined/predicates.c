#include "estimator/from_summary/pattern/refined/predicates.h"

#include "base/thinning.h"

enum {
  MOST_BUCKETS_READ = 256,
  MOST_EDGES_READ = 4
};

static uint32_t count_ends(const QueryGraph *graph, uint32_t term) {
  uint32_t count = 0;
  FOR_QUERY_EDGES (query_edge, graph) {
    count += (uint32_t)(query_edge->ends[OUT] == term) + (query_edge->ends[IN] == term);
  }
  return count;
}

uint32_t find_joined_predicate(const Model *model, const QueryGraph *graph) {
  FOR_QUERY_EDGES (query_edge, graph) {
    const uint32_t variable = query_edge->predicate;
    for (const QueryEdge *other = graph->edges;
         edge_is_of_any_relation(model, query_edge) && other < graph->edges + graph->edge_count;
         other++) {
      if ((other != query_edge && other->predicate == variable) || other->ends[OUT] == variable ||
          other->ends[IN] == variable) {
        return variable;
      }
    }
  }
  return NONE;
}

/* Adds to `shares`, by relation, how the triples at one end of an edge divide among them. */
static rdfcard_status divide_triples(Model *model, const QueryGraph *graph, uint32_t end,
                                     Direction direction, double *shares) {
  const Summary *summary = model->summary;
  const EdgeMatrix *all = &summary->relations[summary->relation_count].sides[direction];
  Marginal buckets;
  TRY(marginal_of_node(model, graph, end, &model->arena, &buckets));
  marginal_thin(&buckets, MOST_BUCKETS_READ);
  for (uint32_t i = 0; i < buckets.count; i++) {
    const uint32_t bucket = buckets.items[i];
    const uint32_t row = matrix_find_row(all, bucket);
    for (uint32_t place = summary->first_row[bucket];
         row != NONE && place < summary->first_row[bucket + 1]; place++) {
      const BucketRow at = summary->bucket_rows[place];
      if (at.label % 2 != direction) {
        continue;
      }
      const Neighbours *known = NULL;
      TRY(is_constant(model->query, end) ? model_neighbours(model, end, at.label, &known)
                                         : RDFCARD_OK);
      shares[at.label / 2] += buckets.shares[i] * summary->relations[at.label / 2].pooled *
                              (known ? known->degree : bucket_row_degrees(summary, at)->mean) /
                              all->degrees[row].mean;
    }
    model->work += 4 * (uint64_t)(summary->first_row[bucket + 1] - summary->first_row[bucket]);
  }
  return RDFCARD_OK;
}

/* The two ends are taken to be independent, given the relation. */
static rdfcard_status weigh_by_edge(Model *model, const QueryGraph *graph,
                                    const QueryEdge *query_edge, double *weights) {
  const Summary *summary = model->summary;
  const uint32_t count = summary->relation_count;
  for (uint32_t relation = 0; relation < count; relation++) {
    weights[relation] *= (double)summary->relations[relation].triples /
                         summary->relations[relation].pooled / (double)summary->triple_count;
  }
  for (Direction direction = OUT; direction <= IN; direction++) {
    const uint32_t end = query_edge->ends[direction];
    if (!is_constant(model->query, end) && count_ends(graph, end) == 1) {
      continue;
    }
    double *shares = ARENA_ZEROED(&model->arena, double, (size_t)count + 1);
    TRY_MEMORY(shares);
    TRY(divide_triples(model, graph, end, direction, shares));
    for (uint32_t relation = 0; relation < count; relation++) {
      weights[relation] *= shares[relation] * (double)summary->triple_count /
                           (double)MAX(summary->relations[relation].triples, 1);
    }
  }
  model->work += 6 * (uint64_t)count;
  return RDFCARD_OK;
}

static rdfcard_status find_fits(Model *model, const QueryGraph *graph, uint32_t variable,
                                double *fits) {
  const Summary *summary = model->summary;
  const bool is_node = count_ends(graph, variable);
  Marginal buckets = {0};
  TRY(is_node ? marginal_of_node(model, graph, variable, &model->arena, &buckets) : RDFCARD_OK);
  for (uint32_t relation = 0; relation < summary->relation_count; relation++) {
    const Relation *own = &summary->relations[relation];
    fits[relation] = is_node || own->is_hidden ? 0 : own->pooled;
  }
  for (uint32_t i = 0; i < buckets.count; i++) {
    const uint32_t relation = summary->relation_of[buckets.items[i]];
    if (relation != NONE && !summary->relations[relation].is_hidden) {
      fits[relation] = buckets.shares[i];
    }
  }
  return RDFCARD_OK;
}

/* `fits` may be NULL. It is by relation, and adds up those of its predicates. */
static rdfcard_status weigh_relations(Model *model, const QueryGraph *graph, uint32_t variable,
                                      Arena *arena, Marginal *marginal, double **fits) {
  const uint32_t count = model->summary->relation_count;
  *marginal =
      (Marginal){count, ARENA_ARRAY(arena, uint32_t, count), ARENA_ARRAY(arena, double, count)};
  TRY_MEMORY(marginal->items && marginal->shares);
  TRY(find_fits(model, graph, variable, marginal->shares));
  TRY_MEMORY(!fits || (*fits = ARENA_COPY(arena, double, marginal->shares, count)));
  for (uint32_t relation = 0; relation < count; relation++) {
    marginal->items[relation] = relation;
  }
  uint32_t edges = 0;
  FOR_QUERY_EDGES (query_edge, graph) {
    TRY(query_edge->predicate == variable && edges++ < MOST_EDGES_READ
            ? weigh_by_edge(model, graph, query_edge, marginal->shares)
            : RDFCARD_OK);
  }
  marginal_normalize(marginal);
  return RDFCARD_OK;
}

rdfcard_status marginal_of_predicate(Model *model, const QueryGraph *graph, uint32_t variable,
                                     Arena *arena, Marginal *marginal) {
  return weigh_relations(model, graph, variable, arena, marginal, NULL);
}

/* The threshold at which the items that are always kept leave the other places to the rest. */
static double find_threshold(const Marginal *marginal, uint32_t wanted) {
  double threshold = marginal->count > wanted ? 1.0 / wanted : 0;
  for (int round = 0; round < 3 && threshold > 0; round++) {
    double rest = 0;
    double places = wanted;
    for (uint32_t i = 0; i < marginal->count; i++) {
      rest += marginal->shares[i] < threshold ? marginal->shares[i] : 0;
      places -= marginal->shares[i] >= threshold;
    }
    threshold = places >= 1 ? rest / places : threshold;
  }
  return MAX(threshold, threshold > 0 ? 0.02 / wanted : 0);
}

rdfcard_status predicate_cases_list(Model *model, const QueryGraph *graph, uint32_t variable,
                                    uint32_t wanted, double cap, PredicateCases *cases) {
  Marginal likely;
  double *fits = NULL;
  TRY(weigh_relations(model, graph, variable, &model->arena, &likely, &fits));
  for (uint32_t i = 0; i < likely.count; i++) {
    likely.shares[i] =
        MIN(likely.shares[i], cap * model->summary->relations[likely.items[i]].pooled);
  }
  marginal_normalize(&likely);
  const double threshold = find_threshold(&likely, wanted);
  Thinning thinning = {threshold, 0, threshold / 2};
  *cases = (PredicateCases){ARENA_ARRAY(&model->arena, PredicateCase, (size_t)wanted + 1), 0, 0};
  TRY_MEMORY(cases->items);
  for (uint32_t i = 0; i < likely.count && cases->count <= wanted; i++) {
    const uint32_t relation = likely.items[i];
    const double pooled = model->summary->relations[relation].pooled;
    const double factor = thinning_take(&thinning, likely.shares[i]);
    cases->thinned += factor == 1 ? 0 : likely.shares[i];
    if (factor > 0) {
      PredicateCase *added = &cases->items[cases->count++];
      *added = (PredicateCase){*graph, fits[relation] / pooled, factor * pooled};
      TRY_MEMORY(added->graph.edges =
                     ARENA_COPY(&model->arena, QueryEdge, graph->edges, graph->edge_count));
      FOR_QUERY_EDGES (query_edge, &added->graph) {
        query_edge->relation = query_edge->predicate == variable ? relation : query_edge->relation;
      }
    }
  }
  return RDFCARD_OK;
}
