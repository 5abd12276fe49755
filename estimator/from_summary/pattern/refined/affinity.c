#include "estimator/from_summary/pattern/refined/affinity.h"

#include "estimator/from_summary/pattern/model/propagate.h"
#include "summary/statistics/sketches.h"

enum {
  MOST_EDGES = 12 /* at one variable, that are looked at */
};

/* Some of the edges at one variable. */
typedef struct {
  uint32_t centre;
  uint32_t count;
  QueryEdge edges[MOST_EDGES + 1];
} Star;

static Direction from_centre(const Star *star, const QueryEdge *query_edge) {
  return query_edge->ends[OUT] == star->centre ? OUT : IN;
}

static uint32_t far_end(const Star *star, const QueryEdge *query_edge) {
  return query_edge->ends[reverse(from_centre(star, query_edge))];
}

/* By the model. Far ends may be further variables than the query has. */
static rdfcard_status count_star(Model *model, Star *star, Contribution *sum) {
  const Conjunction *query = model->query;
  Conjunction widened = *query;
  widened.term_count += MOST_EDGES + 1;
  const QueryGraph graph = {star->edges, star->count, .scale = 1};
  Propagation propagation;
  model->query = &widened;
  rdfcard_status status = propagation_start(&propagation, model, &graph);
  status = status != RDFCARD_OK ? status : propagate(&propagation, star->centre);
  model->query = query;
  TRY(status);
  const Message *message = &propagation.vertices[star->centre].message;
  *sum = (Contribution){0, 0};
  for (uint32_t i = 0; i < message->count; i++) {
    const double size = model->summary->bucket_sizes[message->buckets[i]];
    sum->count += message->contributions[i].count * size;
    sum->chance += message->contributions[i].chance * size;
  }
  return RDFCARD_OK;
}

/* The members that have a set's rarest trait are taken to have the others too. */
static rdfcard_status lift_by_traits(Model *model, const Star *all, const QueryEdge *own,
                                     const Sketch *sketch, double members, Contribution *lift) {
  Star star = {all->centre, 1, {*own}};
  double support = 1;
  double triples = 1;
  for (const QueryEdge *other = all->edges; other < all->edges + all->count; other++) {
    const Direction direction = from_centre(all, other);
    const Trait *trait = sketch_find_trait(sketch, label_of(other->relation, direction));
    for (const QueryEdge *taken = star.edges; taken < star.edges + star.count && trait; taken++) {
      trait =
          taken->relation == other->relation && from_centre(all, taken) == direction ? NULL : trait;
    }
    if (trait) {
      support = MIN(support, trait->support);
      triples *= trait->degree;
      star.edges[star.count] = *other;
      star.edges[star.count].ends[reverse(direction)] = model->query->term_count + star.count;
      star.count++;
    }
  }
  Contribution modelled = {0, 0};
  TRY(star.count > 1 ? count_star(model, &star, &modelled) : RDFCARD_OK);
  if (modelled.count > 0 && modelled.chance > 0 &&
      members * support * triples > modelled.count * lift->count) {
    *lift = (Contribution){members * support * triples / modelled.count,
                           MAX(members * support / modelled.chance, 1)};
  }
  return RDFCARD_OK;
}

/* The model stands unless the sketches are more than a standard deviation from it. */
static double correct(double common, SketchOverlap overlap) {
  const double seen = overlap.shared;
  const double unseen = (1 - overlap.rate) / overlap.rate;
  const double least = seen + (seen - sqrt(seen)) * unseen;
  const double most = seen + (seen + 1 + sqrt(seen)) * unseen;
  if (seen > 1 && common < least / 2) {
    return seen / overlap.rate;
  }
  return MIN(MAX(common, least), MAX(most, common * 1e-3));
}

/* What the constants at a variable tell. */
typedef struct {
  Star all;
  Star sketched;
  const Sketch *sketches[MOST_EDGES];
  double smallest; /* of their sets of neighbours */
  Contribution by_traits;
} Sets;

static rdfcard_status add_set(Model *model, const Star *star, const QueryEdge *own, Sets *sets) {
  const uint32_t constant = far_end(star, own);
  const uint32_t label = label_of(own->relation, reverse(from_centre(star, own)));
  const Sketch *sketch =
      summary_sketch(model->summary, conjunction_name(model->query, constant), label);
  const Neighbours *known = NULL;
  TRY(model_neighbours(model, constant, label, &known));
  sets->smallest = MIN(sets->smallest, known->degree);
  sets->all.edges[sets->all.count++] = *own;
  if (!sketch) {
    return RDFCARD_OK;
  }
  sets->sketches[sets->sketched.count] = sketch;
  sets->sketched.edges[sets->sketched.count++] = *own;
  return lift_by_traits(model, star, own, sketch, known->degree, &sets->by_traits);
}

static rdfcard_status lift_star(Model *model, const Star *star, Affinity *affinity) {
  Sets sets;
  sets.all.centre = sets.sketched.centre = star->centre;
  sets.all.count = sets.sketched.count = 0;
  sets.smallest = INFINITY;
  sets.by_traits = (Contribution){1, 1};
  for (const QueryEdge *own = star->edges; own < star->edges + star->count; own++) {
    TRY(is_constant(model->query, far_end(star, own)) ? add_set(model, star, own, &sets)
                                                      : RDFCARD_OK);
  }
  const bool is_sketched = sets.sketched.count > 1;
  Contribution common = {0, 0};
  TRY(sets.all.count > 1 ? count_star(model, is_sketched ? &sets.sketched : &sets.all, &common)
                         : RDFCARD_OK);
  /* Both lifts have one cause, so only the larger counts, within what the sketches allow. */
  double lift = sets.by_traits.chance;
  if (common.count > 0 && is_sketched) {
    const double shared =
        correct(common.count, sketches_intersect(sets.sketches, sets.sketched.count));
    lift = sets.all.count == star->count || shared < common.count
               ? shared / common.count
               : MAX(lift, shared / common.count);
  } else if (common.count > 0) {
    lift = MIN(lift, MAX(sets.smallest / common.count, 1));
    affinity->doubt += pow(log(MAX(sets.smallest / MAX(common.count * lift, 1), 1)), 2);
  }
  const double degrees =
      sets.all.count == star->count ? 1 : sets.by_traits.count / sets.by_traits.chance;
  affinity->lift = (Contribution){saturate(affinity->lift.count * lift * degrees),
                                  saturate(affinity->lift.chance * lift)};
  return RDFCARD_OK;
}

rdfcard_status affinity_lift(Model *model, const QueryGraph *graph, Affinity *affinity) {
  const Conjunction *query = model->query;
  const ArenaMark mark = arena_mark(&model->arena);
  bool *has_constant = ARENA_ZEROED(&model->arena, bool, query->term_count);
  TRY_MEMORY(has_constant);
  *affinity = (Affinity){{1, 1}, 0};
  FOR_QUERY_EDGES (query_edge, graph) {
    has_constant[query_edge->ends[OUT]] |= is_constant(query, query_edge->ends[IN]);
    has_constant[query_edge->ends[IN]] |= is_constant(query, query_edge->ends[OUT]);
  }
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    Star star;
    star.centre = term;
    star.count = 0;
    for (uint32_t i = 0; i < graph->edge_count && has_constant[term] && star.count < MOST_EDGES;
         i++) {
      const uint32_t *ends = graph->edges[i].ends;
      star.edges[star.count] = graph->edges[i];
      star.count += (ends[OUT] == term) != (ends[IN] == term);
    }
    TRY(star.count > 1 ? lift_star(model, &star, affinity) : RDFCARD_OK);
  }
  arena_release(&model->arena, mark);
  return RDFCARD_OK;
}
