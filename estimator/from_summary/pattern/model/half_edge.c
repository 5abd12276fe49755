#include "estimator/from_summary/pattern/model/half_edge.h"

static HalfEdge *add_half(Propagation *propagation, const QueryEdge *query_edge,
                          Direction direction) {
  QueryVertex *vertex = &propagation->vertices[query_edge->ends[direction]];
  HalfEdge *half = &vertex->halves[vertex->degree++];
  *half = (HalfEdge){.query_edge = query_edge,
                     .matrix = &edge_relation(propagation->model, query_edge)->sides[direction],
                     .direction = direction,
                     .far = query_edge->ends[reverse(direction)]};
  if (is_constant(propagation->model->query, half->far)) {
    half->role = HALF_CONSTANT;
  } else if (half->far == query_edge->ends[direction]) {
    half->role = HALF_LOOP;
  }
  return half;
}

rdfcard_status propagation_start(Propagation *propagation, Model *model, const QueryGraph *graph) {
  const uint32_t terms = model->query->term_count;
  *propagation =
      (Propagation){model, graph, ARENA_ZEROED(&model->arena, QueryVertex, terms), false, false};
  HalfEdge *halves = ARENA_ARRAY(&model->arena, HalfEdge, 2 * (size_t)graph->edge_count);
  TRY_MEMORY(propagation->vertices && halves);
  const QueryEdge *end = graph->edges + graph->edge_count;
  for (const QueryEdge *query_edge = graph->edges; query_edge < end; query_edge++) {
    propagation->vertices[query_edge->ends[OUT]].degree++;
    propagation->vertices[query_edge->ends[IN]].degree++;
  }
  for (QueryVertex *vertex = propagation->vertices; vertex < propagation->vertices + terms;
       vertex++) {
    vertex->halves = halves;
    halves += vertex->degree;
    vertex->degree = 0;
  }
  for (const QueryEdge *query_edge = graph->edges; query_edge < end; query_edge++) {
    HalfEdge *out = add_half(propagation, query_edge, OUT);
    out->opposite = add_half(propagation, query_edge, IN);
    out->opposite->opposite = out;
  }
  return RDFCARD_OK;
}

static bool are_related(const Propagation *propagation, const HalfEdge *a, const HalfEdge *b) {
  return a->role != HALF_LOOP && b->role != HALF_LOOP &&
         edges_overlap(propagation->model, a->query_edge, a->direction, b->query_edge,
                       b->direction) > 0;
}

static void find_bases(const Propagation *propagation, QueryVertex *vertex) {
  HalfEdge *end = vertex->halves + vertex->degree;
  for (HalfEdge *half = vertex->halves; half < end; half++) {
    half->base = NULL;
    half->rank = NONE;
    half->free_count = 0;
    for (const HalfEdge *other = vertex->halves; other < end; other++) {
      if ((other == half || are_related(propagation, half, other)) &&
          (!half->base || edge_triples(propagation->model, other->query_edge) >
                              edge_triples(propagation->model, half->base->query_edge))) {
        half->base = other;
      }
    }
  }
}

static void rank_if_apart(const Propagation *propagation, const QueryVertex *vertex,
                          HalfEdge *half) {
  uint32_t rank = 0;
  FOR_HALF_EDGES (other, vertex) {
    if (other->base == half->base && other->rank != NONE) {
      if (!query_graph_keeps_apart(propagation->model, propagation->graph, half->far, other->far)) {
        return;
      }
      rank++;
    }
  }
  half->rank = rank;
}

/* A half-edge that is given comes first, as the others are conditional on it. */
static int precedence(const Propagation *propagation, const HalfEdge *half) {
  if (half->is_hidden) {
    return 3;
  }
  return half->role == HALF_GIVEN && !half_is_bare(propagation, half) ? 0
         : half_is_bare(propagation, half)                            ? 2
                                                                      : 1;
}

void vertex_rank_halves(const Propagation *propagation, QueryVertex *vertex) {
  HalfEdge *end = vertex->halves + vertex->degree;
  find_bases(propagation, vertex);
  for (int turn = 0; turn < 4; turn++) {
    for (HalfEdge *half = vertex->halves; half < end; half++) {
      if (precedence(propagation, half) == turn) {
        rank_if_apart(propagation, vertex, half);
      }
    }
  }
  for (HalfEdge *half = vertex->halves; half < end; half++) {
    if (half->rank != NONE || half->is_hidden) {
      continue;
    }
    HalfEdge *first = vertex->halves;
    while (first->base != half->base || first->rank != NONE || first->is_hidden) {
      first++;
    }
    first->free_count++;
    first->distinct_count = 0;
    for (const HalfEdge *other = vertex->halves; other < end; other++) {
      first->distinct_count +=
          other->base == half->base && other->rank != NONE && !other->is_hidden;
    }
  }
}
