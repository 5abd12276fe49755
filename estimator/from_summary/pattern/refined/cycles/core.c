#include "estimator/from_summary/pattern/refined/cycles/core.h"

#include "base/simd.h"
#include "estimator/from_summary/pattern/model/fold_discount.h"

enum {
  LANES = sizeof(RealQuad) / sizeof(double), /* the pivot's buckets that are followed at once */
  LEAST_STARTS = LANES,
  THINNING_ROUNDS = 4,
  STEPS_PER_HOP = 5,
  STEPS_PER_SLOT = 12,
};

typedef struct {
  RealQuad counts;
  RealQuad chances;
} Lanes;

/* Values for some of a node's slots, which are the places in its message. */
typedef struct {
  uint32_t *place_of; /* by slot; NONE for those that are 0 */
  uint32_t *slots;
  Lanes *values;
  uint32_t count;
} SparseLanes;

typedef struct {
  const Message *message;
  uint32_t *slot_of; /* by bucket */
  double *totals;    /* by slot, and 0 past the end; for the far end of a spoke */
  SparseLanes product;
  bool is_started;
} NodeState;

typedef struct {
  uint32_t slot;
  double weight;
} Start;

typedef struct {
  uint32_t edge;
  uint32_t slot;
} Hop;

typedef struct {
  const Propagation *propagation;
  const Core *core;
  const QueryVertex *pivot;
  NodeState *states;
  uint32_t *spoke_ends; /* by half-edge of the pivot: a place in the core, or NONE */
  SparseLanes arriving;
  Hop *hops;
} Summation;

static rdfcard_status allocate_lanes(Arena *arena, uint32_t slots, SparseLanes *lanes) {
  *lanes = (SparseLanes){ARENA_NONES(arena, slots), ARENA_ARRAY(arena, uint32_t, (size_t)slots + 1),
                         ARENA_ARRAY(arena, Lanes, (size_t)slots + 1), 0};
  TRY_MEMORY(lanes->place_of && lanes->slots && lanes->values);
  return RDFCARD_OK;
}

static rdfcard_status list_totals(Model *model, NodeState *state) {
  const Message *message = state->message;
  TRY_MEMORY(state->totals = ARENA_ARRAY(&model->arena, double, (size_t)message->count + 1));
  for (uint32_t slot = 0; slot < message->count; slot++) {
    state->totals[slot] =
        message->contributions[slot].count * model->summary->bucket_sizes[message->buckets[slot]];
  }
  state->totals[message->count] = 0;
  return RDFCARD_OK;
}

static rdfcard_status prepare(Summation *work) {
  Model *model = work->propagation->model;
  const Core *core = work->core;
  TRY_MEMORY(work->states = ARENA_ZEROED(&model->arena, NodeState, core->node_count));
  TRY_MEMORY(work->spoke_ends = ARENA_NONES(&model->arena, work->pivot->degree));
  uint32_t most_slots = 0;
  for (uint32_t place = 0; place < core->node_count; place++) {
    NodeState *state = &work->states[place];
    state->message = &work->propagation->vertices[core->nodes[place].variable].message;
    most_slots = MAX(most_slots, state->message->count);
    TRY(allocate_lanes(&model->arena, state->message->count, &state->product));
    TRY_MEMORY(state->slot_of = ARENA_NONES(&model->arena, model->summary->bucket_count));
    for (uint32_t slot = 0; slot < state->message->count; slot++) {
      state->slot_of[state->message->buckets[slot]] = slot;
    }
    for (uint32_t i = 0; i < work->pivot->degree; i++) {
      const bool ends_here = work->pivot->halves[i].far == core->nodes[place].variable;
      work->spoke_ends[i] = ends_here ? place : work->spoke_ends[i];
      TRY(ends_here && !state->totals ? list_totals(model, state) : RDFCARD_OK);
    }
  }
  TRY_MEMORY(work->hops = ARENA_ARRAY(&model->arena, Hop, (size_t)most_slots + 1));
  return allocate_lanes(&model->arena, most_slots, &work->arriving);
}

static inline void lanes_add(Lanes *sum, const Lanes *added, double factor) {
  sum->counts += added->counts * factor;
  sum->chances += added->chances * factor;
}

static inline bool lanes_are_zero(const Lanes *lanes) {
  double sum = 0;
  for (int lane = 0; lane < LANES; lane++) {
    sum += lanes->counts[lane];
  }
  return sum == 0;
}

static void lanes_forget_places(const SparseLanes *sparse) {
  for (uint32_t i = 0; i < sparse->count; i++) {
    sparse->place_of[sparse->slots[i]] = NONE;
  }
}

/* Lists the edges of a row that lead to a slot. No branch depends on the data. */
static uint32_t list_hops(const EdgeMatrix *matrix, uint32_t row, const uint32_t *slot_of,
                          Hop *restrict hops) {
  const uint32_t *columns = matrix->columns;
  uint32_t count = 0;
  for (uint32_t edge = matrix->starts[row], end = matrix->starts[row + 1]; edge < end; edge++) {
    const uint32_t slot = slot_of[columns[edge]];
    hops[count] = (Hop){edge, slot};
    count += slot != NONE;
  }
  return count;
}

/* Adds values along one bucket's edges to the next factor of a node. */
WITH_AVX2 static void send(Summation *work, const HalfEdge *half, uint32_t bucket,
                           const Lanes *sent, NodeState *to) {
  const EdgeMatrix *matrix = half->matrix;
  const uint32_t row = matrix_find_row(matrix, bucket);
  const bool is_folded = half_is_folded(half);
  const bool only_support = work->propagation->only_support;
  const FoldDiscount discount = is_folded ? fold_discount_of(half, row) : (FoldDiscount){0};
  SparseLanes *target = to->is_started ? &work->arriving : &to->product;
  SparseLanes factor = *target;
  const Lanes value = *sent;
  const Hop *end = work->hops + list_hops(matrix, row, to->slot_of, work->hops);
  for (const Hop *hop = work->hops; hop < end; hop++) {
    double density = only_support ? 1 : matrix->densities[hop->edge];
    if (is_folded && !only_support) {
      density = discount_density(discount, matrix->columns[hop->edge], density);
    }
    /* The place past the end is made ready in any case, which spares a branch. */
    const uint32_t place = MIN(factor.place_of[hop->slot], factor.count);
    factor.values[factor.count].counts = factor.values[factor.count].chances = (RealQuad){0};
    factor.slots[factor.count] = hop->slot;
    factor.place_of[hop->slot] = place;
    factor.count += place == factor.count;
    lanes_add(&factor.values[place], &value, density);
  }
  target->count = factor.count;
  work->propagation->model->work +=
      STEPS_PER_SLOT +
      (uint64_t)(STEPS_PER_HOP << is_folded) * (matrix->starts[row + 1] - matrix->starts[row]);
}

/* Multiplies in the factor that has been sent. */
static void receive(Summation *work, NodeState *state) {
  SparseLanes *product = &state->product;
  SparseLanes *arriving = &work->arriving;
  if (!state->is_started) {
    lanes_forget_places(product);
    state->is_started = true;
    return;
  }
  uint32_t kept = 0;
  for (uint32_t i = 0; i < product->count; i++) {
    const uint32_t place = arriving->place_of[product->slots[i]];
    if (place != NONE) {
      product->values[kept].counts = product->values[i].counts * arriving->values[place].counts;
      product->values[kept].chances = product->values[i].chances * arriving->values[place].chances;
    }
    product->slots[kept] = product->slots[i];
    kept += place != NONE && !lanes_are_zero(&product->values[kept]);
  }
  product->count = kept;
  lanes_forget_places(arriving);
  arriving->count = 0;
}

static void send_from_pivot(Summation *work, const Start *starts, uint32_t count) {
  for (uint32_t i = 0; i < work->pivot->degree; i++) {
    if (work->spoke_ends[i] != NONE) {
      NodeState *end = &work->states[work->spoke_ends[i]];
      for (uint32_t lane = 0; lane < count; lane++) {
        Lanes one = {0};
        one.counts[lane] = one.chances[lane] = 1;
        send(work, &work->pivot->halves[i], work->pivot->message.buckets[starts[lane].slot], &one,
             end);
      }
      receive(work, end);
    }
  }
}

/* Passes a node's values to its parent, or for a root adds them to `total`. */
WITH_AVX2 static void send_up(Summation *work, uint32_t place, Lanes *total) {
  const CoreNode *node = &work->core->nodes[place];
  NodeState *state = &work->states[place];
  const Message *message = state->message;
  const uint32_t count = state->is_started ? state->product.count : message->count;
  for (uint32_t i = 0; i < count; i++) {
    Lanes value =
        state->is_started ? state->product.values[i] : (Lanes){{1, 1, 1, 1}, {1, 1, 1, 1}};
    const uint32_t slot = state->is_started ? state->product.slots[i] : i;
    const double size = work->propagation->model->summary->bucket_sizes[message->buckets[slot]];
    value.counts *= message->contributions[slot].count * size;
    value.chances *= message->contributions[slot].chance * size;
    if (node->up) {
      send(work, node->up, message->buckets[slot], &value, &work->states[node->parent]);
    } else {
      lanes_add(total, &value, 1);
    }
  }
  if (node->up) {
    receive(work, &work->states[node->parent]);
  }
  state->is_started = false;
  state->product.count = 0;
  work->propagation->model->work += STEPS_PER_SLOT * (uint64_t)(count + 1);
}

static void follow_starts(Summation *work, const Start *starts, uint32_t count, Contribution *sum) {
  const Message *pivot = &work->pivot->message;
  Contribution products[LANES];
  for (uint32_t lane = 0; lane < count; lane++) {
    const uint32_t slot = starts[lane].slot;
    const double weight =
        starts[lane].weight * work->propagation->model->summary->bucket_sizes[pivot->buckets[slot]];
    products[lane] = (Contribution){pivot->contributions[slot].count * weight,
                                    pivot->contributions[slot].chance * weight};
  }
  send_from_pivot(work, starts, count);
  for (uint32_t place = work->core->node_count; place-- > 0;) {
    Lanes total = {0};
    send_up(work, place, &total);
    for (uint32_t lane = 0; lane < count && !work->core->nodes[place].up; lane++) {
      products[lane].count *= total.counts[lane];
      products[lane].chance *= total.chances[lane];
    }
  }
  for (uint32_t lane = 0; lane < count; lane++) {
    sum->count += products[lane].count;
    sum->chance += products[lane].chance;
  }
}

/* What a bucket of the pivot promises, by what is one edge away. */
static double promise_of(const Summation *work, uint32_t slot) {
  const QueryVertex *pivot = work->pivot;
  const uint32_t *sizes = work->propagation->model->summary->bucket_sizes;
  double promise = pivot->message.contributions[slot].count * sizes[pivot->message.buckets[slot]];
  for (uint32_t i = 0; i < pivot->degree && promise > 0; i++) {
    if (work->spoke_ends[i] != NONE) {
      const NodeState *far = &work->states[work->spoke_ends[i]];
      const EdgeMatrix *matrix = pivot->halves[i].matrix;
      const uint32_t row = matrix_find_row(matrix, pivot->message.buckets[slot]);
      double sum = 0;
      for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
        sum += matrix->densities[edge] *
               far->totals[MIN(far->slot_of[matrix->columns[edge]], far->message->count)];
      }
      promise = work->propagation->only_support ? sum > 0 : saturate(promise * saturate(sum));
    }
  }
  return promise;
}

/* Systematic sampling in proportion to the promises, which come in as the weights. */
static uint32_t thin_out(Start *starts, uint32_t count, uint32_t wanted) {
  double step = INFINITY;
  for (uint32_t round = 0, certain = 0; round < THINNING_ROUNDS && certain < wanted; round++) {
    double rest = 0;

    certain = 0;
    for (uint32_t i = 0; i < count; i++) {
      certain += starts[i].weight >= step;
      rest += starts[i].weight >= step ? 0 : starts[i].weight;
    }

    step = certain < wanted ? rest / (wanted - certain) : step;
  }
  uint32_t kept = 0;
  double place = 0.5;
  for (uint32_t i = 0; i < count; i++) {
    const double chance = starts[i].weight < step ? starts[i].weight / step : 1;
    place += chance;
    if (place >= 1) {
      place -= 1;
      starts[kept++] = (Start){starts[i].slot, 1 / chance};
    }
  }
  return kept;
}

rdfcard_status core_sum(const Propagation *propagation, const Core *core, CoreEffort effort,
                        Contribution *sum, bool *sampled) {
  Summation work = {
      .propagation = propagation, .core = core, .pivot = &propagation->vertices[core->pivot]};
  Model *model = propagation->model;
  const uint32_t slots = work.pivot->message.count;
  Start *starts = ARENA_ARRAY(&model->arena, Start, slots);
  TRY_MEMORY(starts);
  TRY(prepare(&work));
  uint32_t count = 0;
  double promised = 0;
  for (uint32_t slot = 0; slot < slots; slot++) {
    starts[count] = (Start){slot, promise_of(&work, slot)};
    promised += starts[count].weight;
    count += starts[count].weight > 0;
  }

  /* The most promising go first, and show what a batch costs. */
  const uint32_t first = MIN(count, LANES);
  double share = 0;
  for (uint32_t i = 0; i < first; i++) {
    for (uint32_t j = i + 1; j < count; j++) {
      if (starts[j].weight > starts[i].weight) {
        SWAP(Start, starts[i], starts[j]);
      }
    }
    share += starts[i].weight / promised;
    starts[i].weight = 1;
  }
  const uint64_t before = model->work;
  *sum = (Contribution){0, 0};
  follow_starts(&work, starts, first, sum);
  if (sum->count > 0 && sum->count < effort.negligible * share) {
    *sum = (Contribution){sum->count / share, saturate(sum->chance / share)};
    *sampled |= count > first;
    return RDFCARD_OK;
  }
  const uint64_t affordable = MAX(effort.steps / (model->work - before + 1) * LANES, LEAST_STARTS);
  starts += first;
  count -= first;
  if (count > affordable) {
    *sampled = true;
    count = thin_out(starts, count, (uint32_t)affordable);
  } else {
    for (uint32_t i = 0; i < count; i++) {
      starts[i].weight = 1;
    }
  }
  for (uint32_t i = 0; i < count; i += LANES) {
    follow_starts(&work, starts + i, MIN(count - i, LANES), sum);
  }
  *sum = (Contribution){saturate(sum->count), saturate(sum->chance)};
  return RDFCARD_OK;
}
