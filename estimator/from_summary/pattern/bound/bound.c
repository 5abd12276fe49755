/* Passes ceilings up a spanning tree, as the refined mode passes means. An edge outside the tree
 * can only remove answers. */
#include "estimator/from_summary/pattern/bound/bound.h"

#include "estimator/from_summary/pattern/bound/ceiling.h"
#include "estimator/from_summary/pattern/model/buckets.h"
#include "estimator/from_summary/pattern/quads.h"
#include "summary/dataset.h"

/* A message that is this many times what evenly spread numbers would give is worth a second tree.
 */
static const double LOSS_WORTH_A_ROOT = 2;

typedef struct {
  Propagation propagation;
  const bool *is_given;
  bool *is_placed; /* by term */
  uint32_t *queue;
  uint32_t loosest; /* the variable whose message lost most, if that is worth a root; or NONE */
  double loss;
} Bounder;

static bool is_fixed(const Bounder *work, uint32_t term) {
  return is_constant(work->propagation.model->query, term) ||
         (work->is_given && work->is_given[term]);
}

/* The most triples that the term at the near end can have. */
static rdfcard_status highest_degree(const Bounder *work, const HalfEdge *half, double *degree) {
  Model *model = work->propagation.model;
  if (is_constant(model->query, half->opposite->far)) {
    const Neighbours *known = NULL;
    TRY(model_neighbours(model, half->opposite->far, half_label(half), &known));
    *degree = known->count ? floor(known->degrees.most * FLOAT_SLACK) : 0;
    return RDFCARD_OK;
  }
  *degree = exact_or_above(half->matrix->highest_degree);
  return RDFCARD_OK;
}

/* For an edge whose far end has one value: a fixed term, or the variable's own. An edge that closes
 * a cycle is one too, since the far end has been counted elsewhere. */
static rdfcard_status keep_linked(const Bounder *work, const HalfEdge *half, Ceiling *ceiling) {
  Model *model = work->propagation.model;
  const bool is_counted_here = is_fixed(work, half->far) || half->direction == OUT;
  SingleEnd end = {NULL, is_counted_here ? parallel_triples(model, half->query_edge) : 1, INFINITY};
  if (half->role == HALF_LOOP) {
    end.triples = (double)edge_relation(model, half->query_edge)->loops;
  } else if (is_fixed(work, half->far)) {
    TRY(highest_degree(work, half->opposite, &end.triples));
  }
  TRY(half->role == HALF_CONSTANT
          ? model_neighbours(model, half->far, half_label(half->opposite), &end.known)
          : RDFCARD_OK);
  ceiling_multiply_by_end(model, half, end, ceiling);
  return RDFCARD_OK;
}

static rdfcard_status bound_below(Bounder *work, QueryVertex *vertex, TermList buckets,
                                  Ceiling *ceiling);

static rdfcard_status multiply_by_child(Bounder *work, const HalfEdge *half, Ceiling *ceiling) {
  Model *model = work->propagation.model;
  const ArenaMark mark = arena_mark(&model->arena);
  TermList reached;
  Ceiling child;
  TRY(half_reach(model, half, (TermList){ceiling->buckets, ceiling->count}, &reached));
  TRY(bound_below(work, &work->propagation.vertices[half->far], reached, &child));
  double loss = 1;
  TRY(ceiling_multiply_by_child(model, half, &child, ceiling, &loss));
  work->loosest = loss > work->loss ? half->far : work->loosest;
  work->loss = MAX(work->loss, loss);
  arena_release(&model->arena, mark);
  return RDFCARD_OK;
}

static rdfcard_status bound_below(Bounder *work, QueryVertex *vertex, TermList buckets,
                                  Ceiling *ceiling) {
  Model *model = work->propagation.model;
  TRY(guard_check(model->guard));
  TRY(ceiling_start(model, vertex, buckets, ceiling));
  FOR_HALF_EDGES (half, vertex) {
    TRY(half->role != HALF_CHILD && half->role != HALF_GIVEN ? keep_linked(work, half, ceiling)
                                                             : RDFCARD_OK);
  }
  FOR_HALF_EDGES (half, vertex) {
    if (half->role == HALF_CHILD && half_is_bare(&work->propagation, half)) {
      ceiling_multiply_by_degrees(model, half, ceiling);
    } else if (half->role == HALF_CHILD && ceiling->count) {
      TRY(multiply_by_child(work, half, ceiling));
    }
  }
  return RDFCARD_OK;
}

/* Lists the variables that are connected to the first in the queue, breadth first. */
static uint32_t grow_tree(const Bounder *work, bool adopts) {
  uint32_t count = 1;
  work->is_placed[work->queue[0]] = true;
  for (uint32_t i = 0; i < count; i++) {
    FOR_HALF_EDGES (half, &work->propagation.vertices[work->queue[i]]) {
      if (!is_fixed(work, half->far) && !work->is_placed[half->far]) {
        work->is_placed[half->far] = true;
        work->queue[count++] = half->far;
        if (adopts) {
          half_adopt(half);
        }
      }
    }
  }
  return count;
}

/* Next to the fixed term with the fewest triples; failing that, the variable with most edges. */
static rdfcard_status choose_root(const Bounder *work, uint32_t *root) {
  const uint32_t count = grow_tree(work, false);
  double best = INFINITY;
  for (const uint32_t *variable = work->queue; variable < work->queue + count; variable++) {
    const QueryVertex *vertex = &work->propagation.vertices[*variable];
    double rank = 0x1p50 - vertex->degree;
    FOR_HALF_EDGES (half, vertex) {
      double degree = INFINITY;
      TRY(is_fixed(work, half->far) ? highest_degree(work, half->opposite, &degree) : RDFCARD_OK);
      rank = MIN(rank, degree);
    }
    *root = rank < best ? *variable : *root;
    best = MIN(best, rank);
    work->is_placed[*variable] = false;
  }
  return RDFCARD_OK;
}

/* Lowers the bound to that of the tree from this root. `count` is that of the part's variables. */
static rdfcard_status bound_tree(Bounder *work, uint32_t root, uint32_t *count, double *bound) {
  Ceiling ceiling;
  double total = 0;
  work->queue[0] = root;
  *count = grow_tree(work, true);
  TRY(bound_below(work, &work->propagation.vertices[root], ALL_BUCKETS, &ceiling));
  TRY(ceiling_add_up(&work->propagation.model->arena, &ceiling, &total));
  *bound = MIN(*bound, total);
  return RDFCARD_OK;
}

static void fell_tree(const Bounder *work, uint32_t count) {
  for (const uint32_t *variable = work->queue; variable < work->queue + count; variable++) {
    work->is_placed[*variable] = false;
    FOR_HALF_EDGES (half, &work->propagation.vertices[*variable]) {
      half->role = half->role == HALF_CHILD || half->role == HALF_GIVEN ? HALF_OPEN : half->role;
    }
  }
}

static bool leaves_a_cycle_open(const Bounder *work, uint32_t count) {
  bool is_open = false;
  for (const uint32_t *variable = work->queue; variable < work->queue + count; variable++) {
    FOR_HALF_EDGES (half, &work->propagation.vertices[*variable]) {
      is_open |= half->role == HALF_OPEN && !is_fixed(work, half->far);
    }
  }
  return is_open;
}

/* A message credits a bucket's best members to each bucket that leads there. The root sends none.
 * An open cycle loses far more than a better root would win.
 */
static rdfcard_status bound_part(Bounder *work, uint32_t member, double *bound) {
  uint32_t count = 0;
  work->queue[0] = member;
  work->loosest = NONE;
  work->loss = LOSS_WORTH_A_ROOT;
  *bound = INFINITY;
  TRY(choose_root(work, &member));
  TRY(bound_tree(work, member, &count, bound));
  if (work->loosest != NONE && !leaves_a_cycle_open(work, count)) {
    fell_tree(work, count);
    TRY(bound_tree(work, work->loosest, &count, bound));
  }
  return RDFCARD_OK;
}

static rdfcard_status bound_parts(Bounder *work, Model *model, const QueryGraph *graph,
                                  double *bound) {
  const uint32_t terms = model->query->term_count;
  TRY(propagation_start(&work->propagation, model, graph));
  TRY_MEMORY(work->is_placed = ARENA_ZEROED(&model->arena, bool, terms));
  TRY_MEMORY(work->queue = ARENA_ARRAY(&model->arena, uint32_t, terms));
  for (uint32_t term = 0; term < terms && *bound != 0; term++) {
    const QueryVertex *vertex = &work->propagation.vertices[term];
    double factor = 1;
    if (!is_fixed(work, term)) {
      TRY(vertex->degree && !work->is_placed[term] ? bound_part(work, term, &factor) : RDFCARD_OK);
      *bound = bound_product(*bound, factor);
      continue;
    }
    FOR_HALF_EDGES (half, vertex) {
      if (half->direction == OUT && is_fixed(work, half->far)) {
        TRY(highest_degree(work, half, &factor));
        *bound = bound_product(*bound, MIN(factor, parallel_triples(model, half->query_edge)));
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status query_graph_bound(Model *model, const QueryGraph *graph, const bool *is_given,
                                 double *bound) {
  const ArenaMark mark = arena_mark(&model->arena);
  const uint64_t work_before = model->work;
  Bounder work = {.is_given = is_given};
  *bound = graph->scale > 0;
  const rdfcard_status status = *bound > 0 ? bound_parts(&work, model, graph, bound) : RDFCARD_OK;
  arena_release(&model->arena, mark);
  model->work = work_before;
  return status;
}

/* The join that stands for quads in the projection finds each of them, so it bounds them too. */
rdfcard_status conjunction_bound(Model *model, PatternToBound pattern, Arena *arena, double *bound,
                                 rdfcard_error *error) {
  Conjunction conjunction = *pattern.conjunction;
  if (conjunction.graphs && !summary_knows_graphs(pattern.summary)) {
    *bound = INFINITY;
    return RDFCARD_OK;
  }
  if (model->summary != pattern.summary || conjunction.graphs) {
    double factor = 1;
    TRY(conjunction_project(pattern.summary, pattern.conjunction, pattern.any_graph, arena,
                            &conjunction, &factor, error));
    bool *is_given = ARENA_ZEROED(arena, bool, conjunction.term_count);
    TRY_MEMORY(is_given);
    for (uint32_t term = 0; pattern.is_given && term < pattern.conjunction->term_count; term++) {
      is_given[conjunction.numbers[term]] = pattern.is_given[term];
    }
    pattern.is_given = is_given;
  }
  QueryGraph graph = {0};
  TRY(conjunction_find_unknown(&conjunction) == NONE
          ? model_start(model, &conjunction, &graph, error)
          : RDFCARD_OK);
  const rdfcard_status status = query_graph_bound(model, &graph, pattern.is_given, bound);
  model->query = NULL;
  return status;
}
