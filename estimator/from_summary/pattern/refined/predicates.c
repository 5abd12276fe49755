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
      shares[at.label / 2] += buckets.shares[i] * summary_relation(summary, at.label)->pooled *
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

rdfcard_status predicate_case_start(Model *model, const QueryGraph *graph, uint32_t variable,
                                    uint32_t relation, PredicateCase *made) {
  *made = (PredicateCase){*graph, relation, 1, 1};
  TRY_MEMORY(made->graph.edges =
                 ARENA_COPY(&model->arena, QueryEdge, graph->edges, graph->edge_count));
  FOR_QUERY_EDGES (query_edge, &made->graph) {
    query_edge->relation = query_edge->predicate == variable ? relation : query_edge->relation;
  }
  return RDFCARD_OK;
}

bool predicate_may_be_node(const Model *model, const QueryGraph *graph, uint32_t variable,
                           uint32_t relation) {
  bool may = true;
  for (uint32_t i = 0; i < 2 * graph->edge_count && may; i++) {
    const QueryEdge *query_edge = &graph->edges[i / 2];
    may = query_edge->ends[i % 2] != variable ||
          matrix_find_row(&edge_relation(model, query_edge)->sides[i % 2],
                          model->summary->relations[relation].predicate) != NONE;
  }
  return may;
}

static uint32_t exchange(uint32_t term, uint32_t a, uint32_t b) {
  return term == a ? b : term == b ? a : term;
}

/* The variable changes places with the first one, which then counts as the last constant. */
static rdfcard_status make_constant(Model *model, uint32_t variable, Text name, QueryGraph *graph) {
  const Conjunction *old = model->query;
  const uint32_t first = old->constant_count;
  Arena *arena = &model->arena;
  Conjunction *query = ARENA_COPY(arena, Conjunction, old, 1);
  uint64_t *pairs = ARENA_ARRAY(arena, uint64_t, old->inequality_count);
  TRY_MEMORY(query && pairs &&
             (query->atoms = ARENA_COPY(arena, Triple, old->atoms, old->atom_count)) &&
             (query->names = ARENA_COPY(arena, Text, old->names, old->term_count)) &&
             (query->constants = ARENA_ARRAY(arena, TermEntry, (size_t)first + 1)));
  memcpy(query->constants, old->constants, first * sizeof(TermEntry));
  TRY(term_table_find(&model->summary->terms, name, &query->constants[query->constant_count++],
                      model->error));
  if (query->constants[first].bucket == NONE) {
    return RDFCARD_OK;
  }
  query->names[variable] = old->names[first];
  query->names[first] = name;
  for (uint32_t i = 0; i < POSITIONS * query->atom_count; i++) {
    uint32_t *term = &query->atoms[i / POSITIONS].at[i % POSITIONS];
    *term = exchange(*term, variable, first);
  }
  query->inequalities = pairs;
  query->inequality_count = 0;
  FOR_INEQUALITIES (pair, old) {
    const uint32_t a = exchange(pair_high(*pair), variable, first);
    const uint32_t b = exchange(pair_low(*pair), variable, first);
    pairs[query->inequality_count] = pack_pair(MIN(a, b), MAX(a, b));
    query->inequality_count += a != first && b != first;
  }
  FOR_QUERY_EDGES (query_edge, graph) {
    query_edge->ends[OUT] = exchange(query_edge->ends[OUT], variable, first);
    query_edge->ends[IN] = exchange(query_edge->ends[IN], variable, first);
    query_edge->predicate = exchange(query_edge->predicate, variable, first);
  }
  model->query = query;
  return RDFCARD_OK;
}

rdfcard_status predicate_case_bind(Model *model, uint32_t variable, PredicateCase *own) {
  const Summary *summary = model->summary;
  const Conjunction *before = model->query;
  const Relation *relation = &summary->relations[own->relation];
  bool is_due = relation->pooled == 1 && count_ends(&own->graph, variable);
  /* The model takes two constants to be different terms. */
  for (uint32_t term = 0; term < before->constant_count; term++) {
    is_due &=
        before->constants[term].bucket != relation->predicate || !count_ends(&own->graph, term);
  }
  for (const Name *name = summary->names; is_due && name < summary->names + summary->name_count;
       name++) {
    if (name->bucket == relation->predicate) {
      TRY(make_constant(model, variable, name->text, &own->graph));
      is_due = false;
    }
    model->work++;
  }
  own->fit = model->query == before ? own->fit : 1;
  return RDFCARD_OK;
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
      TRY(predicate_case_start(model, graph, variable, relation, added));
      added->fit = fits[relation] / pooled;
      added->weight = factor * pooled;
    }
  }
  return RDFCARD_OK;
}
