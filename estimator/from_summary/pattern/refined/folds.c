#include "estimator/from_summary/pattern/refined/folds.h"

#include "estimator/from_summary/pattern/model/half_edge.h"

/* Two edges of a constant with more neighbours than this seldom take the same one. */
static const double MOST_FOLDING_DEGREE = 64;

typedef struct {
  uint32_t kept; /* edges */
  uint32_t dropped;
  uint32_t near;
  uint32_t ends[2]; /* the far ones, which become one */
} Fold;

static rdfcard_status may_fold(const Propagation *propagation, uint32_t near, const HalfEdge *a,
                               const HalfEdge *b, bool *folds) {
  Model *model = propagation->model;
  *folds = a->far != b->far && a->far != near && b->far != near && !half_is_bare(propagation, a) &&
           !half_is_bare(propagation, b) &&
           edges_overlap(model, a->query_edge, a->direction, b->query_edge, b->direction) > 0 &&
           !query_graph_keeps_apart(model, propagation->graph, a->far, b->far);
  if (*folds && is_constant(model->query, near)) {
    const Neighbours *known = NULL;
    TRY(model_neighbours(model, near, half_label(a), &known));
    *folds = known->degree <= MOST_FOLDING_DEGREE;
  }
  return RDFCARD_OK;
}

static rdfcard_status find_fold_in(const Propagation *propagation, Fold *fold) {
  for (uint32_t near = propagation->model->query->term_count; near-- > 0;) {
    const QueryVertex *vertex = &propagation->vertices[near];
    FOR_HALF_EDGES (a, vertex) {
      for (const HalfEdge *b = vertex->halves; b < a; b++) {
        bool folds = false;
        TRY(may_fold(propagation, near, a, b, &folds));
        if (folds) {
          const QueryEdge *edges = propagation->graph->edges;
          *fold = (Fold){(uint32_t)(b->query_edge - edges),
                         (uint32_t)(a->query_edge - edges),
                         near,
                         {MIN(a->far, b->far), MAX(a->far, b->far)}};
          return RDFCARD_OK;
        }
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status find_fold(Model *model, const QueryGraph *graph, Fold *fold) {
  const ArenaMark mark = arena_mark(&model->arena);
  Propagation propagation;
  fold->near = NONE;
  TRY(propagation_start(&propagation, model, graph));
  TRY(find_fold_in(&propagation, fold));
  arena_release(&model->arena, mark);
  return RDFCARD_OK;
}

/* Makes one edge of two that join the same terms, if they nearly always come together. */
static bool absorb(const Model *model, QueryEdge *kept, QueryEdge other, double *scale) {
  for (Direction direction = OUT; direction <= IN; direction++) {
    const bool is_parallel = other.ends[direction] == kept->ends[OUT] &&
                             other.ends[reverse(direction)] == kept->ends[IN];
    const double shared = is_parallel ? edges_overlap(model, kept, OUT, &other, direction) : 0;
    if (shared > 0) {
      const uint32_t folds[DIRECTIONS] = {kept->folds[OUT] + other.folds[direction],
                                          kept->folds[IN] + other.folds[reverse(direction)]};
      const bool replaces = edge_triples(model, &other) < edge_triples(model, kept);
      *kept = replaces ? other : *kept;
      kept->folds[replaces ? direction : OUT] = folds[OUT];
      kept->folds[replaces ? reverse(direction) : IN] = folds[IN];
      *scale *= shared / edge_triples(model, kept);
      return true;
    }
  }
  return false;
}

/* Gives the sparsest edge that absorbed one, leaving aside those to constants, or NULL. */
static QueryEdge *absorb_parallel_edges(const Model *model, QueryGraph *graph, const Fold *fold) {
  QueryEdge *edges = graph->edges;
  QueryEdge *sparsest = NULL;
  uint32_t count = 0;
  for (uint32_t i = 0; i < graph->edge_count; i++) {
    QueryEdge *kept = edges;
    while (kept < edges + count && !absorb(model, kept, edges[i], &graph->scale)) {
      kept++;
    }
    if (kept == edges + count) {
      edges[count++] = edges[i];
    } else if (fold) {
      const uint32_t near = kept->ends[kept->ends[OUT] == fold->ends[0] ? IN : OUT];
      if ((near == fold->near || !is_constant(model->query, near)) &&
          (!sparsest || edge_relation(model, kept)->typical_density <
                            edge_relation(model, sparsest)->typical_density)) {
        sparsest = kept;
      }
    }
  }
  graph->edge_count = count;
  return sparsest;
}

static rdfcard_status copy_graph(Arena *arena, const QueryGraph *graph, QueryGraph *copy) {
  *copy = *graph;
  copy->edges = ARENA_COPY(arena, QueryEdge, graph->edges, graph->edge_count);
  copy->apart = ARENA_ARRAY(arena, uint64_t, (size_t)graph->apart_count + 1);
  TRY_MEMORY(copy->edges && copy->apart);
  for (uint32_t i = 0; i < graph->apart_count; i++) {
    copy->apart[i] = graph->apart[i];
  }
  return RDFCARD_OK;
}

static uint32_t after_fold(const Fold *fold, uint32_t term) {
  return term == fold->ends[1] ? fold->ends[0] : term;
}

/* Says whether the folded query graph can have an answer. */
static bool apply_fold(const Model *model, const Fold *fold, QueryGraph *graph) {
  bool is_possible = true;
  FOR_QUERY_EDGES (query_edge, graph) {
    query_edge->ends[OUT] = after_fold(fold, query_edge->ends[OUT]);
    query_edge->ends[IN] = after_fold(fold, query_edge->ends[IN]);
    is_possible &=
        query_edge->ends[OUT] != query_edge->ends[IN] || edge_relation(model, query_edge)->loops;
  }
  for (uint64_t *pair = graph->apart; pair < graph->apart + graph->apart_count; pair++) {
    *pair = pack_pair(after_fold(fold, pair_high(*pair)), after_fold(fold, pair_low(*pair)));
  }
  /* If several pairs of edges become one, all of them must coincide for that to be by chance. */
  QueryEdge *marked = absorb_parallel_edges(model, graph, fold);
  if (marked) {
    marked->folds[marked->ends[OUT] == fold->ends[0] ? IN : OUT]++;
  }
  return is_possible;
}

rdfcard_status folds_list(Model *model, const QueryGraph *graph, uint32_t most, Cases *cases) {
  Arena *arena = &model->arena;
  *cases = (Cases){.items = ARENA_ZEROED(arena, Case, most), .count = 1};
  TRY_MEMORY(cases->items);
  TRY(copy_graph(arena, graph, &cases->items[0].graph));
  absorb_parallel_edges(model, &cases->items[0].graph, NULL);
  for (uint32_t next = 0, decisions = 0; next < cases->count;) {
    QueryGraph *open = &cases->items[next].graph;
    Fold fold;
    TRY(find_fold(model, open, &fold));
    if (fold.near == NONE) {
      next++;
      continue;
    }
    if (cases->count == most || decisions++ == 2 * most) {
      cases->is_cut = true;
      break;
    }
    const QueryGraph undecided = *open;
    TRY(copy_graph(arena, &undecided, open));
    open->apart[open->apart_count++] = pack_pair(fold.ends[0], fold.ends[1]);
    cases->items[cases->count] = (Case){undecided, next, {fold.ends[0], fold.ends[1]}};
    cases->count += apply_fold(model, &fold, &cases->items[cases->count].graph);
  }
  return RDFCARD_OK;
}
