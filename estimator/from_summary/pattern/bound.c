/* Passes messages up a spanning tree, as the refined mode does. In place of a mean, each bucket has
 * upper bounds on norms of its members' numbers of answers, which Hölder's inequality multiplies.
 * An edge outside the tree can only remove answers. */
#include "estimator/from_summary/pattern/bound.h"

#include "estimator/from_summary/pattern/model/buckets.h"
#include "estimator/from_summary/pattern/quads.h"
#include "summary/dataset.h"

/* More than rounding can take from a result, and from a number that the file has as a scale. */
static const double DOUBLE_SLACK = 1 + 1e-9;
static const double SCALE_SLACK = 1.003;

/* Of a whole number for each member of a bucket. */
typedef struct {
  double holders; /* members for which it is not 0 */
  double sum;
  double squares;
  double most;
} Norms;

typedef struct {
  uint32_t *buckets;
  Norms *norms;
  uint32_t count;
  double holders; /* in all buckets together */
} Ceiling;

/* What a row needs to know of the bucket at the far end of one of its edges. */
typedef struct {
  double sum;
  double most;
  double room;   /* that, times its size */
  double degree; /* the highest, on the way back */
} FarBucket;

typedef struct {
  Propagation propagation;
  const bool *is_given;
  bool *is_placed; /* by term */
  uint32_t *queue;
} Bounder;

static double exact_or_above(float count) {
  return count < 0x1p24 ? count : count * FLOAT_SLACK;
}

static bool is_fixed(const Bounder *work, uint32_t term) {
  return is_constant(work->propagation.model->query, term) ||
         (work->is_given && work->is_given[term]);
}

/* The triples that two terms can have between them. */
static double parallel_triples(const Model *model, const QueryEdge *query_edge) {
  return edge_relation(model, query_edge)->predicate == NONE ? model->summary->predicate_count : 1;
}

/* Unlike nested macros, this compiles to no branch. */
static inline double least(double a, double b) {
  return a < b ? a : b;
}

/* A factor of 0 gives a sum of 0, even against an infinite bound. */
static inline Norms multiply_norms(Norms a, Norms b) {
  const double most = a.most * b.most;
  const double holders = least(a.holders, b.holders);
  const double by_most = least(a.sum * b.most, b.sum * a.most);
  const double sum =
      b.sum > 0 ? least(least(by_most, holders * most), sqrt(a.squares * b.squares)) : 0;
  const double squares = least(a.squares * b.most * b.most, b.squares * a.most * a.most);
  return (Norms){least(holders, sum), sum, least(squares, sum * most), least(most, sum)};
}

/* Multiplies the norms at a place, and moves them to the end of those that are kept unless they are
 * 0. */
static inline void keep_product(const Ceiling *ceiling, uint32_t place, Norms factor,
                                uint32_t *kept) {
  const Norms product = multiply_norms(ceiling->norms[place], factor);
  ceiling->buckets[*kept] = ceiling->buckets[place];
  ceiling->norms[*kept] = product;
  *kept += product.sum > 0;
}

/* One half-edge's statistics, as the loops over buckets want them. */
typedef struct {
  EdgeMatrix matrix;
  const uint32_t *sizes;
  double pooled;
  double parallel;
} Side;

static Side side_of(const Model *model, const HalfEdge *half) {
  return (Side){*half->matrix, model->summary->bucket_sizes,
                edge_relation(model, half->query_edge)->pooled,
                parallel_triples(model, half->query_edge)};
}

static inline Norms degree_norms(const Side *side, uint32_t bucket, uint32_t row) {
  const RowDegrees *degrees = &side->matrix.degrees[row];
  const double owners = side->sizes[bucket] * side->pooled * FLOAT_SLACK;
  const double sum = (double)(int64_t)(degrees->mean * owners);
  return (Norms){(double)(int64_t)(degrees->support * owners), sum,
                 sum * (1 + degrees->further[0] * SCALE_SLACK), exact_or_above(degrees->most)};
}

/* The most triples that the term at the near end can have. */
static rdfcard_status highest_degree(const Bounder *work, const HalfEdge *half, double *degree) {
  Model *model = work->propagation.model;
  *degree = 0;
  if (is_constant(model->query, half->opposite->far)) {
    const Neighbours *known = NULL;
    TRY(model_neighbours(model, half->opposite->far, half_label(half), &known));
    *degree = known->count ? floor(known->degrees.most * FLOAT_SLACK) : 0;
    return RDFCARD_OK;
  }
  for (uint32_t row = 0; row < half->matrix->row_count; row++) {
    *degree = MAX(*degree, exact_or_above(half->matrix->degrees[row].most));
  }
  return RDFCARD_OK;
}

/* Notes how many triples a constant can have with each bucket. */
static void spread_neighbours(Model *model, const HalfEdge *half, const Neighbours *known) {
  const uint32_t *sizes = model->summary->bucket_sizes;
  const double owners = (double)sizes[model->query->constants[half->far].bucket] *
                        edge_relation(model, half->query_edge)->pooled;
  for (uint32_t i = 0; i < known->count; i++) {
    const double density =
        known->detail == DETAIL_TARGETS ? known->chances[i] : known->usual[i] * owners;
    model->dense[known->buckets[i]].count =
        (double)(int64_t)(density * sizes[known->buckets[i]] * FLOAT_SLACK);
  }
}

/* For an edge whose far end has one value: a fixed term, or the variable's own. An edge that closes
 * a cycle is one too, since the far end has been counted elsewhere. */
static rdfcard_status keep_linked(const Bounder *work, const HalfEdge *half, Ceiling *ceiling) {
  Model *model = work->propagation.model;
  const bool is_counted_here = is_fixed(work, half->far) || half->direction == OUT;
  const double parallel = is_counted_here ? parallel_triples(model, half->query_edge) : 1;
  const Neighbours *known = NULL;
  double triples = INFINITY;
  if (half->role == HALF_LOOP) {
    triples = (double)edge_relation(model, half->query_edge)->loops;
  } else if (is_fixed(work, half->far)) {
    TRY(highest_degree(work, half->opposite, &triples));
  }
  if (half->role == HALF_CONSTANT) {
    TRY(model_neighbours(model, half->far, half_label(half->opposite), &known));
    spread_neighbours(model, half, known);
  }
  ceiling->holders = MIN(ceiling->holders, triples);
  const Side side = side_of(model, half);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < ceiling->count; i++) {
    const uint32_t bucket = ceiling->buckets[i];
    const Norms degrees = degree_norms(&side, bucket, matrix_find_row(&side.matrix, bucket));
    const double most = least(parallel, degrees.most);
    const double sum = least(known ? model->dense[bucket].count : degrees.holders * most, triples);
    keep_product(ceiling, i, (Norms){degrees.holders, sum, sum * most, most}, &kept);
  }
  ceiling->count = kept;
  for (uint32_t i = 0; known && i < known->count; i++) {
    model->dense[known->buckets[i]].count = 0;
  }
  return RDFCARD_OK;
}

/* `far` has a place past the end for the buckets that contribute nothing. */
static inline Norms bound_row(const Side *side, uint32_t bucket, const uint32_t *slots,
                              const FarBucket *far, uint32_t far_count) {
  const EdgeMatrix *matrix = &side->matrix;
  const uint32_t row = matrix_find_row(matrix, bucket);
  const Norms degrees = degree_norms(side, bucket, row);
  const double owners = side->sizes[bucket] * side->pooled;
  const double sharers = degrees.holders * side->parallel;
  double sum = 0;
  double most = 0;
  double largest = 0;
  for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
    const FarBucket end = far[MIN(slots[matrix->columns[edge]], far_count)];
    /* The estimate has just read the densities, so they are quicker to get than the weights. */
    const double through = matrix->densities[edge] * owners * end.room;
    sum += least(through, end.sum * least(end.degree, sharers));
    most += least(through, end.sum * side->parallel);
    largest = largest > end.most ? largest : end.most;
  }
  most = least(most, degrees.most * largest);
  return (Norms){degrees.holders, sum, least(degrees.squares * largest * largest, sum * most),
                 most};
}

static void multiply_by_degrees(const Model *model, const HalfEdge *half, const Ceiling *ceiling) {
  const Side side = side_of(model, half);
  for (uint32_t i = 0; i < ceiling->count; i++) {
    const uint32_t bucket = ceiling->buckets[i];
    ceiling->norms[i] = multiply_norms(
        ceiling->norms[i], degree_norms(&side, bucket, matrix_find_row(&side.matrix, bucket)));
  }
}

static rdfcard_status bound_below(const Bounder *work, QueryVertex *vertex, TermList buckets,
                                  Ceiling *ceiling);

static rdfcard_status multiply_by_child(const Bounder *work, const HalfEdge *half,
                                        Ceiling *ceiling) {
  Model *model = work->propagation.model;
  const ArenaMark mark = arena_mark(&model->arena);
  TermList reached;
  Ceiling child;
  TRY(half_reach(model, half, (TermList){ceiling->buckets, ceiling->count}, &reached));
  TRY(bound_below(work, &work->propagation.vertices[half->far], reached, &child));
  FarBucket *far = ARENA_ARRAY(&model->arena, FarBucket, (size_t)child.count + 1);
  TRY_MEMORY(far);
  const EdgeMatrix *back = half->opposite->matrix;
  double widest = 0;
  for (uint32_t slot = 0; slot < child.count; slot++) {
    const RowDegrees *degrees = &back->degrees[matrix_find_row(back, child.buckets[slot])];
    far[slot] =
        (FarBucket){child.norms[slot].sum, child.norms[slot].most,
                    child.norms[slot].most * model->summary->bucket_sizes[child.buckets[slot]],
                    exact_or_above(degrees->most)};
    widest = MAX(widest, far[slot].degree);
    model->slots[child.buckets[slot]] = slot;
  }
  far[child.count] = (FarBucket){0};
  ceiling->holders = MIN(ceiling->holders, bound_product(child.holders, widest));
  const Side side = side_of(model, half);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < ceiling->count; i++) {
    keep_product(ceiling, i, bound_row(&side, ceiling->buckets[i], model->slots, far, child.count),
                 &kept);
  }
  ceiling->count = kept;
  for (uint32_t slot = 0; slot < child.count; slot++) {
    model->slots[child.buckets[slot]] = NONE;
  }
  arena_release(&model->arena, mark);
  return RDFCARD_OK;
}

static rdfcard_status bound_below(const Bounder *work, QueryVertex *vertex, TermList buckets,
                                  Ceiling *ceiling) {
  Model *model = work->propagation.model;
  TRY(guard_check(model->guard));
  *ceiling = (Ceiling){.holders = INFINITY};
  TRY(vertex_list_buckets(model, vertex, buckets, &ceiling->buckets, &ceiling->count));
  TRY_MEMORY(ceiling->norms = ARENA_ARRAY(&model->arena, Norms, ceiling->count));
  for (uint32_t i = 0; i < ceiling->count; i++) {
    const double size = model->summary->bucket_sizes[ceiling->buckets[i]];
    ceiling->norms[i] = (Norms){size, size, size, 1};
  }
  FOR_HALF_EDGES (half, vertex) {
    TRY(half->role != HALF_CHILD && half->role != HALF_GIVEN ? keep_linked(work, half, ceiling)
                                                             : RDFCARD_OK);
  }
  FOR_HALF_EDGES (half, vertex) {
    if (half->role == HALF_CHILD && half_is_bare(&work->propagation, half)) {
      multiply_by_degrees(model, half, ceiling);
    } else if (half->role == HALF_CHILD && ceiling->count) {
      TRY(multiply_by_child(work, half, ceiling));
    }
  }
  return RDFCARD_OK;
}

/* With few holders in all, only the best members of the best buckets count. */
static rdfcard_status add_up_best(Arena *arena, const Ceiling *ceiling, double *total) {
  double holders = 0;
  *total = 0;
  for (uint32_t i = 0; i < ceiling->count; i++) {
    *total += ceiling->norms[i].sum;
    holders += ceiling->norms[i].sum / ceiling->norms[i].most;
  }
  if (!(holders > ceiling->holders)) {
    return RDFCARD_OK;
  }
  Keyed *ranked = ARENA_ARRAY(arena, Keyed, ceiling->count);
  TRY_MEMORY(ranked);
  for (uint32_t i = 0; i < ceiling->count; i++) {
    ranked[i] = (Keyed){key_descending(ceiling->norms[i].most), i};
  }
  sort_keyed(ranked, ceiling->count);
  double left = ceiling->holders;
  *total = 0;
  for (uint32_t i = 0; i < ceiling->count && left > 0; i++) {
    const Norms *norms = &ceiling->norms[ranked[i].value];
    *total += MIN(norms->sum, left * norms->most);
    left -= norms->sum / norms->most;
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

static rdfcard_status bound_part(const Bounder *work, uint32_t member, double *bound) {
  Ceiling ceiling;
  work->queue[0] = member;
  TRY(choose_root(work, &member));
  work->queue[0] = member;
  grow_tree(work, true);
  TRY(bound_below(work, &work->propagation.vertices[member], ALL_BUCKETS, &ceiling));
  TRY(add_up_best(&work->propagation.model->arena, &ceiling, bound));
  *bound = floor(*bound * DOUBLE_SLACK);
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
