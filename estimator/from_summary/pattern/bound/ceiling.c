#include "estimator/from_summary/pattern/bound/ceiling.h"

#include "base/simd.h"
#include "estimator/from_summary/pattern/model/buckets.h"

/* More than rounding can take from a result, and from a number that the file has as a scale. */
static const double DOUBLE_SLACK = 1 + 1e-9;
static const double SCALE_SLACK = 1.003;

/* The lanes of a pair, so that one instruction serves both. */
enum {
  SUM,
  SQUARES
};

/* What the bucket at the far end of an edge can pass on. */
typedef struct {
  RealPair if_full; /* to one term that is linked to all members, if each had the most */
  RealPair to_one;  /* to any one term */
  RealPair to_all;  /* to all terms together */
  double most;
} FarBucket;

/* Unlike nested macros, this compiles to no branch. */
static inline double least(double a, double b) {
  return a < b ? a : b;
}

/* Never below a whole number that the value reaches. Unlike floor, the compiler vectorizes it. */
static inline double whole_part(double value) {
  return (value - 0.49 + 0x1p52) - 0x1p52;
}

static Norms norms_at(double *values, size_t count) {
  return (Norms){values, values + count, values + 2 * count, values + 3 * count};
}

rdfcard_status ceiling_start(Model *model, const QueryVertex *vertex, TermList buckets,
                             Ceiling *ceiling) {
  *ceiling = (Ceiling){.holders = INFINITY};
  TRY(vertex_list_buckets(model, vertex, buckets, &ceiling->buckets, &ceiling->count));
  const size_t count = ceiling->count;
  double *values = ARENA_ARRAY(&model->arena, double, 8 * count);
  TRY_MEMORY(values);
  const Norms norms = ceiling->norms = norms_at(values, count);
  ceiling->factor = norms_at(values + 4 * count, count);
  for (size_t i = 0; i < count; i++) {
    norms.holders[i] = norms.sum[i] = norms.squares[i] =
        model->summary->bucket_sizes[ceiling->buckets[i]];
    norms.most[i] = 1;
  }
  return RDFCARD_OK;
}

/* A factor of 0 against an infinite bound gives a sum that is not a number, and is dropped too. */
WITH_AVX2 static void multiply(Norms a, Norms b, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const double most = a.most[i] * b.most[i];
    const double holders = least(a.holders[i], b.holders[i]);
    const double by_most = least(a.sum[i] * b.most[i], b.sum[i] * a.most[i]);
    const double sum = least(least(by_most, holders * most), sqrt(a.squares[i] * b.squares[i]));
    const double squares =
        least(a.squares[i] * b.most[i] * b.most[i], b.squares[i] * a.most[i] * a.most[i]);
    a.holders[i] = least(holders, sum);
    a.sum[i] = sum;
    a.squares[i] = least(squares, sum * most);
    a.most[i] = least(most, sum);
  }
}

static void multiply_and_drop_zeros(Ceiling *ceiling) {
  const Norms norms = ceiling->norms;
  multiply(norms, ceiling->factor, ceiling->count);
  uint32_t kept = 0;
  while (kept < ceiling->count && norms.sum[kept] > 0) {
    kept++;
  }
  for (uint32_t i = kept, count = ceiling->count; i < count; i++) {
    const double sum = norms.sum[i];
    ceiling->buckets[kept] = ceiling->buckets[i];
    norms.holders[kept] = norms.holders[i];
    norms.sum[kept] = sum;
    norms.squares[kept] = norms.squares[i];
    norms.most[kept] = norms.most[i];
    kept += sum > 0;
  }
  ceiling->count = kept;
}

/* The summary has them as floats, and `squares` comes in as the further triples of a member. */
WITH_AVX2 static void round_degrees(Norms degrees, size_t count) {
  for (size_t i = 0; i < count; i++) {
    degrees.holders[i] = whole_part(degrees.holders[i]);
    degrees.sum[i] = whole_part(degrees.sum[i]);
    degrees.squares[i] = degrees.sum[i] * (1 + degrees.squares[i] * SCALE_SLACK);
    degrees.most[i] = whole_part(degrees.most[i] * FLOAT_SLACK);
  }
}

/* Makes the half-edge's degrees the next factor. */
static void list_degrees(const Model *model, const HalfEdge *half, const Ceiling *ceiling) {
  const EdgeMatrix matrix = *half->matrix;
  const uint32_t *sizes = model->summary->bucket_sizes;
  const double pooled = edge_relation(model, half->query_edge)->pooled * FLOAT_SLACK;
  const Norms factor = ceiling->factor;
  for (size_t i = 0, count = ceiling->count; i < count; i++) {
    const RowDegrees *row = &matrix.degrees[matrix_find_row(&matrix, ceiling->buckets[i])];
    const double owners = sizes[ceiling->buckets[i]] * pooled;
    factor.holders[i] = row->support * owners;
    factor.sum[i] = row->mean * owners;
    factor.squares[i] = row->further[0];
    factor.most[i] = row->most;
  }
  round_degrees(factor, ceiling->count);
}

void ceiling_multiply_by_degrees(const Model *model, const HalfEdge *half, const Ceiling *ceiling) {
  list_degrees(model, half, ceiling);
  multiply(ceiling->norms, ceiling->factor, ceiling->count);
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
        whole_part(density * sizes[known->buckets[i]] * FLOAT_SLACK);
  }
}

void ceiling_multiply_by_end(Model *model, const HalfEdge *half, SingleEnd end, Ceiling *ceiling) {
  const Norms factor = ceiling->factor;
  list_degrees(model, half, ceiling);
  if (end.known) {
    spread_neighbours(model, half, end.known);
  }
  for (size_t i = 0, count = ceiling->count; i < count; i++) {
    const double most = factor.most[i] = least(end.parallel, factor.most[i]);
    factor.sum[i] =
        least(end.known ? model->dense[ceiling->buckets[i]].count : factor.holders[i] * most,
              end.triples);
    factor.squares[i] = factor.sum[i] * most;
  }
  for (uint32_t i = 0; end.known && i < end.known->count; i++) {
    model->dense[end.known->buckets[i]].count = 0;
  }
  ceiling->holders = MIN(ceiling->holders, end.triples);
  multiply_and_drop_zeros(ceiling);
}

/* Turns the degrees in the next factor into sums over the neighbours, and gives their total. The
 * square of such a sum is at most the degree times the neighbours' squares, by Cauchy and Schwarz.
 * `far` has a place past the end for the buckets that contribute nothing. */
WITH_AVX2 static double sum_over_neighbours(const Model *model, const HalfEdge *half,
                                            const FarBucket *far, uint32_t far_count,
                                            const Ceiling *ceiling) {
  const EdgeMatrix matrix = *half->matrix;
  const Norms factor = ceiling->factor;
  const double pooled = edge_relation(model, half->query_edge)->pooled;
  double total = 0;
  for (size_t i = 0, count = ceiling->count; i < count; i++) {
    const uint32_t row = matrix_find_row(&matrix, ceiling->buckets[i]);
    const double owners = model->summary->bucket_sizes[ceiling->buckets[i]] * pooled;
    RealPair to_all = {0};
    RealPair to_one = {0};
    double largest = 0;
    for (uint32_t edge = matrix.starts[row]; edge < matrix.starts[row + 1]; edge++) {
      const FarBucket *end = &far[MIN(model->slots[matrix.columns[edge]], far_count)];
      /* The estimate has just read the densities, so they are quicker to get than the weights. */
      const RealPair through = matrix.densities[edge] * owners * end->if_full;
      to_all += least_of_each(through, end->to_all);
      to_one += least_of_each(through, end->to_one);
      largest = largest > end->most ? largest : end->most;
    }
    const double degree = factor.most[i];
    const double sum = factor.sum[i] = least(to_all[SUM], factor.holders[i] * to_one[SUM]);
    const double squares = least(factor.squares[i] * largest * largest, degree * to_all[SQUARES]);
    factor.most[i] = least(least(to_one[SUM], degree * largest), sqrt(degree * to_one[SQUARES]));
    factor.squares[i] = least(squares, sum * factor.most[i]);
    total += sum;
  }
  return total;
}

rdfcard_status ceiling_multiply_by_child(Model *model, const HalfEdge *half, const Ceiling *child,
                                         Ceiling *ceiling, double *loss) {
  FarBucket *far = ARENA_ARRAY(&model->arena, FarBucket, (size_t)child->count + 1);
  TRY_MEMORY(far);
  const EdgeMatrix back = *half->opposite->matrix;
  const Norms norms = child->norms;
  const double parallel = parallel_triples(model, half->query_edge);
  double widest = 0;
  double if_even = 0;
  for (uint32_t slot = 0, count = child->count; slot < count; slot++) {
    const uint32_t bucket = child->buckets[slot];
    const RowDegrees *degrees = &back.degrees[matrix_find_row(&back, bucket)];
    const double degree = exact_or_above(degrees->most);
    const double most = norms.most[slot];
    const double room = most * model->summary->bucket_sizes[bucket];
    const RealPair own = {norms.sum[slot], norms.squares[slot]};
    far[slot] = (FarBucket){{room, room * most}, own * parallel, own * degree, most};
    if_even += norms.sum[slot] * degrees->mean;
    widest = MAX(widest, degree);
    model->slots[bucket] = slot;
  }
  far[child->count] = (FarBucket){.most = 0};
  list_degrees(model, half, ceiling);
  const double passed = sum_over_neighbours(model, half, far, child->count, ceiling);
  for (uint32_t slot = 0; slot < child->count; slot++) {
    model->slots[child->buckets[slot]] = NONE;
  }
  *loss = if_even > 0 ? passed / if_even : 1;
  ceiling->holders = MIN(ceiling->holders, bound_product(child->holders, widest));
  multiply_and_drop_zeros(ceiling);
  return RDFCARD_OK;
}

/* With few holders in all, only the best members of the best buckets count. */
static rdfcard_status add_up_best(Arena *arena, const Ceiling *ceiling, double *total) {
  const Norms norms = ceiling->norms;
  Keyed *ranked = ARENA_ARRAY(arena, Keyed, ceiling->count);
  TRY_MEMORY(ranked);
  for (uint32_t i = 0; i < ceiling->count; i++) {
    ranked[i] = (Keyed){key_descending(norms.most[i]), i};
  }
  sort_keyed(ranked, ceiling->count);
  double left = ceiling->holders;
  *total = 0;
  for (const Keyed *next = ranked; next < ranked + ceiling->count && left > 0; next++) {
    *total += MIN(norms.sum[next->value], left * norms.most[next->value]);
    left -= norms.sum[next->value] / norms.most[next->value];
  }
  return RDFCARD_OK;
}

rdfcard_status ceiling_add_up(Arena *arena, const Ceiling *ceiling, double *total) {
  double sum = 0;
  double holders = 0;
  for (uint32_t i = 0; i < ceiling->count; i++) {
    sum += ceiling->norms.sum[i];
    holders += ceiling->norms.sum[i] / ceiling->norms.most[i];
  }
  TRY(holders > ceiling->holders ? add_up_best(arena, ceiling, &sum) : RDFCARD_OK);
  *total = floor(sum * DOUBLE_SLACK);
  return RDFCARD_OK;
}
