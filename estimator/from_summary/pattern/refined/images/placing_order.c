#include "estimator/from_summary/pattern/refined/images/placing_order.h"

#include "estimator/from_summary/pattern/model/buckets.h"

enum {
  STEPS_PER_ROW = 6,
  STEPS_PER_POWER = 12
};

/* Against the best bucket. It keeps a long product from vanishing. */
static const float LEAST_PROMISE = 1e-12F;

typedef struct {
  double members; /* about how many terms it can take */
  double growth;  /* the images for each image, were it to come next */
  uint32_t core_edges;
  uint32_t parents;
  uint32_t step; /* NONE until it has one */
} Variable;

typedef struct {
  const Imaging *imaging;
  Model *model;
  QueryVertex *vertices;
  Variable *variables; /* by term */
  PlacingOrder *order;
} Planner;

static rdfcard_status describe(const Planner *work, uint32_t term) {
  Variable *variable = &work->variables[term];
  *variable = (Variable){.members = INFINITY, .step = NONE};
  FOR_HALF_EDGES (half, &work->vertices[term]) {
    const Neighbours *known = NULL;
    TRY(half->role == HALF_CONSTANT
            ? model_neighbours(work->model, half->far, half_label(half->opposite), &known)
            : RDFCARD_OK);
    variable->members = MIN(variable->members, known ? known->degree : half->matrix->holders);
    variable->core_edges += half->role == HALF_OPEN;
  }
  variable->growth = variable->members;
  return RDFCARD_OK;
}

/* Leaves `core_edges` above 0 only on cycles, and between them. */
static void find_core(const Planner *work) {
  const Conjunction *query = work->model->query;
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    for (uint32_t leaf = term; work->variables[leaf].core_edges == 1;) {
      const HalfEdge *half = work->vertices[leaf].halves;
      while (half->role != HALF_OPEN || !work->variables[half->far].core_edges) {
        half++;
      }
      work->variables[leaf].core_edges = 0;
      leaf = half->far;
      work->variables[leaf].core_edges--;
    }
  }
}

/* Cycles come before trees, and among them what adds few images and narrows many variables. */
static bool goes_before(const Variable *a, const Variable *b) {
  if (!a->parents != !b->parents) {
    return a->parents;
  }
  if (!a->core_edges != !b->core_edges) {
    return a->core_edges;
  }
  if (a->parents != b->parents) {
    return a->parents > b->parents;
  }
  return a->growth * (b->core_edges + 1) * (b->core_edges + 1) <
         b->growth * (a->core_edges + 1) * (a->core_edges + 1);
}

/* Its buckets are among those that its earlier neighbour with the fewest leads to. */
static rdfcard_status add_step(const Planner *work, uint32_t term) {
  Placing *step = &work->order->steps[work->order->count];
  const HalfEdge *narrowest = NULL;
  const Placing *from = NULL;
  *step = (Placing){.variable = term, .parent_count = work->variables[term].parents};
  work->variables[term].step = work->order->count++;
  FOR_HALF_EDGES (half, &work->vertices[term]) {
    Variable *far = &work->variables[half->far];
    if (half->role == HALF_OPEN) {
      half_adopt(half);
      far->parents++;
      far->growth *= half->matrix->fan_out / half->opposite->matrix->holders;
    } else if (half->role == HALF_GIVEN &&
               (!from || work->order->steps[far->step].bucket_count < from->bucket_count)) {
      from = &work->order->steps[far->step];
      narrowest = half->opposite;
    }
  }
  TermList reached = ALL_BUCKETS;
  TRY(from ? half_reach(work->model, narrowest, (TermList){from->buckets, from->bucket_count},
                        &reached)
           : RDFCARD_OK);
  return vertex_list_buckets(work->model, &work->vertices[term], reached, &step->buckets,
                             &step->bucket_count);
}

static rdfcard_status order_variables(const Planner *work) {
  const Conjunction *query = work->model->query;
  for (;;) {
    uint32_t best = NONE;
    for (uint32_t term = query->constant_count; term < query->term_count; term++) {
      if (work->vertices[term].degree && work->variables[term].step == NONE &&
          (best == NONE || goes_before(&work->variables[term], &work->variables[best]))) {
        best = term;
      }
    }
    if (best == NONE) {
      return RDFCARD_OK;
    }
    TRY(guard_check(work->model->guard));
    TRY(add_step(work, best));
  }
}

static void normalize(const Placing *step, float *values) {
  float most = 0;
  for (uint32_t i = 0; i < step->bucket_count; i++) {
    most = MAX(most, values[step->buckets[i]]);
  }
  for (uint32_t i = 0; i < step->bucket_count; i++) {
    float *value = &values[step->buckets[i]];
    *value = *value > 0 ? MAX(*value / most, LEAST_PROMISE) : 0;
  }
}

static rdfcard_status weigh_constants(const Planner *work, Placing *step) {
  Model *model = work->model;
  for (uint32_t i = 0; i < step->bucket_count; i++) {
    step->promises[step->buckets[i]] = step->futures[step->buckets[i]];
  }
  FOR_HALF_EDGES (half, &work->vertices[step->variable]) {
    if (half->role == HALF_CONSTANT) {
      const Neighbours *known = NULL;
      TRY(model_neighbours(model, half->far, half_label(half->opposite), &known));
      for (uint32_t i = 0; i < known->count; i++) {
        model->dense[known->buckets[i]].count = known->chances[i];
      }
      for (uint32_t i = 0; i < step->bucket_count; i++) {
        step->promises[step->buckets[i]] *= (float)model->dense[step->buckets[i]].count;
      }
      for (uint32_t i = 0; i < known->count; i++) {
        model->dense[known->buckets[i]].count = 0;
      }
      normalize(step, step->promises);
      model->work += 2 * ((uint64_t)known->count + step->bucket_count);
    }
  }
  return RDFCARD_OK;
}

/* Whether a node will have a triple like this one before it gets it, and so a larger degree. */
static bool has_earlier_twin(const Planner *work, const HalfEdge *half) {
  bool has = false;
  FOR_HALF_EDGES (other, &work->vertices[half->opposite->far]) {
    has |= other != half &&
           (other->role != HALF_CHILD ||
            work->variables[other->far].step < work->variables[half->far].step) &&
           kinds_share(work->imaging, half_kind(work->imaging, half),
                       half_kind(work->imaging, other)) > 0;
  }
  return has;
}

/* As in from_data/pattern/beam/levels.c, each of k earlier neighbours gets a k-th root. */
static rdfcard_status forecast(const Planner *work, const Placing *step, const HalfEdge *half,
                               float **forecasts) {
  Model *model = work->model;
  const Placing *earlier = &work->order->steps[work->variables[half->opposite->far].step];
  const EdgeMatrix *matrix = half->matrix;
  const uint32_t *sizes = model->summary->bucket_sizes;
  const bool is_further = has_earlier_twin(work, half);
  const float exponent = 1 / (float)step->parent_count;
  TRY_MEMORY(*forecasts = ARENA_ARRAY(&model->arena, float, matrix->row_count));
  for (const uint32_t *bucket = earlier->buckets; bucket < earlier->buckets + earlier->bucket_count;
       bucket++) {
    const uint32_t row = matrix_find_row(matrix, *bucket);
    double sum = 0;
    for (uint32_t edge = matrix->starts[row];
         earlier->futures[*bucket] > 0 && edge < matrix->starts[row + 1]; edge++) {
      const uint32_t far = matrix->columns[edge];
      sum += matrix->densities[edge] * sizes[far] * step->promises[far];
    }
    sum *= is_further ? (1 + matrix->degrees[row].further[0]) / matrix->degrees[row].mean : 1;
    const float factor = sum > 0 ? (float)MAX(sum, 1e-20) : 0;
    (*forecasts)[row] = exponent < 1 ? powf(factor, exponent) : factor;
    earlier->futures[*bucket] *= (*forecasts)[row];
    model->work += STEPS_PER_ROW + (uint64_t)(exponent < 1) * STEPS_PER_POWER +
                   matrix->starts[row + 1] - matrix->starts[row];
  }
  normalize(earlier, earlier->futures);
  return RDFCARD_OK;
}

static rdfcard_status weigh_steps(const Planner *work) {
  Model *model = work->model;
  const PlacingOrder *order = work->order;
  for (Placing *step = order->steps; step < order->steps + order->count; step++) {
    step->futures = ARENA_ZEROED(&model->arena, float, model->summary->bucket_count);
    step->promises = ARENA_ZEROED(&model->arena, float, model->summary->bucket_count);
    step->forecasts = ARENA_ZEROED(&model->arena, float *, work->vertices[step->variable].degree);
    TRY_MEMORY(step->futures && step->promises && step->forecasts);
    for (uint32_t i = 0; i < step->bucket_count; i++) {
      step->futures[step->buckets[i]] = 1;
    }
    model->work += model->summary->bucket_count / 4;
  }
  for (Placing *step = order->steps + order->count; step-- > order->steps;) {
    const QueryVertex *vertex = &work->vertices[step->variable];
    TRY(guard_check(model->guard));
    TRY(weigh_constants(work, step));
    FOR_HALF_EDGES (half, vertex) {
      TRY(half->role == HALF_GIVEN
              ? forecast(work, step, half->opposite, &step->forecasts[half - vertex->halves])
              : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status placing_order_plan(const Imaging *imaging, uint32_t first, PlacingOrder *order) {
  Model *model = imaging->model;
  const Conjunction *query = model->query;
  *order = (PlacingOrder){ARENA_ARRAY(&model->arena, Placing, query->term_count), 0};
  const Planner work = {imaging, model, imaging->propagation->vertices,
                        ARENA_ZEROED(&model->arena, Variable, query->term_count), order};
  TRY_MEMORY(order->steps && work.variables);
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    TRY(describe(&work, term));
  }
  find_core(&work);
  TRY(first != NONE ? add_step(&work, first) : RDFCARD_OK);
  TRY(order_variables(&work));
  return weigh_steps(&work);
}
