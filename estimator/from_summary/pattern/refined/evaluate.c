#include "estimator/from_summary/pattern/refined/evaluate.h"

#include "estimator/from_summary/pattern/model/fold_discount.h"
#include "estimator/from_summary/pattern/refined/cycles/core.h"

enum {
  LEAST_STEPS_PER_CORE_EDGE = 4
};

/* With more ways to an answer than this, no single outcome is likely to rule the mean. */
static const double MANY_WAYS = 30;

typedef struct {
  Propagation propagation;
  Evaluation *result;
  uint32_t *part; /* the variables of one connected part */
  uint32_t part_size;
  bool *is_listed;
  uint32_t *open_halves; /* by variable: to others that have not been peeled off */
  bool *is_placed;       /* in a tree, or in the core */
} Evaluator;

static void multiply_result(Evaluator *work, Contribution factor) {
  Contribution *contribution = &work->result->contribution;
  contribution->count = saturate(contribution->count * saturate(factor.count));
  contribution->count =
      work->propagation.only_support ? contribution->count > 0 : contribution->count;
  /* Parts are independent, and the one with the fewest ways limits the whole. */
  contribution->chance = contribution->chance < 1 && factor.chance < 1
                             ? contribution->chance * factor.chance
                             : MIN(contribution->chance, factor.chance);
}

/* An edge between constants. Each end's profile scales the density of their edge. */
static rdfcard_status weigh_ground_edge(Evaluator *work, const QueryEdge *query_edge) {
  Model *model = work->propagation.model;
  double chance = 1;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Neighbours *known = NULL;
    TRY(model_neighbours(model, query_edge->ends[direction],
                         label_of(query_edge->relation, direction), &known));
    const uint32_t bucket = model->query->constants[query_edge->ends[reverse(direction)]].bucket;
    const size_t at = lower_bound_u32(known->buckets, known->count, bucket);
    if (at == known->count || known->buckets[at] != bucket) {
      chance = 0;
      break;
    }
    chance *= known->chances[at] / (direction == OUT ? 1 : known->usual[at]);
  }
  const Relation *relation = edge_relation(model, query_edge);
  chance = query_edge->ends[OUT] == query_edge->ends[IN] && !relation->loops ? 0 : chance;
  chance = relation->predicate == NONE ? chance : MIN(chance, 1);
  multiply_result(work, (Contribution){chance, chance});
  return RDFCARD_OK;
}

/* Edges of a constant that must take distinct triples. */
static rdfcard_status weigh_constant(Evaluator *work, uint32_t constant) {
  QueryVertex *vertex = &work->propagation.vertices[constant];
  vertex_rank_halves(&work->propagation, vertex);
  FOR_HALF_EDGES (half, vertex) {
    if (half->rank && half->rank != NONE && half->role != HALF_CONSTANT) {
      const Neighbours *known = NULL;
      TRY(model_neighbours(work->propagation.model, constant, half_label(half->base), &known));
      const double factor =
          known->count ? degrees_apart(&known->degrees, half->rank) / known->degrees.mean : 1;
      work->result->contribution.count = saturate(work->result->contribution.count * factor);
      work->result->contribution.chance *= factor > 0;
    }
  }
  return RDFCARD_OK;
}

static void list_part(Evaluator *work, uint32_t first) {
  work->part[0] = first;
  work->part_size = 1;
  work->is_listed[first] = true;
  for (uint32_t i = 0; i < work->part_size; i++) {
    FOR_HALF_EDGES (half, &work->propagation.vertices[work->part[i]]) {
      work->open_halves[work->part[i]] += half->role == HALF_OPEN;
      if (half->role == HALF_OPEN && !work->is_listed[half->far]) {
        work->is_listed[half->far] = true;
        work->part[work->part_size++] = half->far;
      }
    }
  }
}

/* Hangs leaves on their neighbours until only the core is left. */
static void peel(Evaluator *work) {
  for (uint32_t i = 0; i < work->part_size; i++) {
    for (uint32_t leaf = work->part[i]; work->open_halves[leaf] == 1;) {
      HalfEdge *half = work->propagation.vertices[leaf].halves;
      while (half->role != HALF_OPEN) {
        half++;
      }
      half_adopt(half->opposite);
      work->open_halves[leaf] = 0;
      work->is_placed[leaf] = true;
      leaf = half->far;
      work->open_halves[leaf]--;
    }
  }
}

/* Next to the most selective constant, as all else is conditional on it; failing that, the variable
 * with most edges. */
static rdfcard_status choose_root(const Evaluator *work, uint32_t *root) {
  double best = INFINITY;
  for (uint32_t i = 0; i < work->part_size; i++) {
    const QueryVertex *vertex = &work->propagation.vertices[work->part[i]];
    double rank = 0x1p50 - vertex->degree;
    FOR_HALF_EDGES (half, vertex) {
      if (half->role == HALF_CONSTANT) {
        const Neighbours *known = NULL;
        TRY(model_neighbours(work->propagation.model, half->far, half_label(half->opposite),
                             &known));
        rank = MIN(rank, known->degree);
      }
    }
    const bool *is_kept = work->result->is_kept;
    rank += is_kept && !is_kept[work->part[i]] ? 0x1p51 : 0;
    if (rank < best) {
      best = rank;
      *root = work->part[i];
    }
  }
  return RDFCARD_OK;
}

/* An edge that is still open closes a cycle. Its ends meet as those of two random triples would. */
static double chance_of_closing(const Evaluator *work) {
  double chance = 1;
  for (uint32_t i = 0;
       i < work->part_size && !work->propagation.only_support && !work->result->leaves_cycles_open;
       i++) {
    FOR_HALF_EDGES (half, &work->propagation.vertices[work->part[i]]) {
      const bool closes = half->role == HALF_OPEN && half->direction == OUT;
      chance /= closes ? edge_triples(work->propagation.model, half->query_edge) : 1;
    }
  }
  return chance;
}

/* Hangs the whole part on the root, breadth first. */
static void span_tree(Evaluator *work, uint32_t root) {
  work->part[0] = root;
  work->is_placed[root] = true;
  for (uint32_t i = 0, count = 1; i < count; i++) {
    FOR_HALF_EDGES (half, &work->propagation.vertices[work->part[i]]) {
      if (half->role == HALF_OPEN && !work->is_placed[half->far]) {
        work->is_placed[half->far] = true;
        work->part[count++] = half->far;
        half_adopt(half);
      }
    }
  }
}

/* Hides the half-edges that lead to no kept variable, and says whether there is one here or below.
 */
static bool hide_halves(const Evaluator *work, uint32_t variable) {
  const bool *is_kept = work->result->is_kept;
  if (!is_kept || guard_check(work->propagation.model->guard) != RDFCARD_OK) {
    return true;
  }
  bool has_kept = is_kept[variable];
  FOR_HALF_EDGES (half, &work->propagation.vertices[variable]) {
    if (half->role == HALF_CHILD) {
      half->is_hidden = !hide_halves(work, half->far);
      has_kept |= !half->is_hidden;
    }
    half->is_hidden |= half->role == HALF_OPEN && work->result->leaves_cycles_open;
  }
  return has_kept;
}

static rdfcard_status weigh_tree(Evaluator *work) {
  uint32_t root = work->part[0];
  TRY(choose_root(work, &root));
  span_tree(work, root);
  const bool has_kept = hide_halves(work, root);
  TRY(propagate(&work->propagation, root));
  const Message *message = &work->propagation.vertices[root].message;
  Contribution sum = {0, 0};
  for (uint32_t i = 0; i < message->count; i++) {
    const double size = work->propagation.model->summary->bucket_sizes[message->buckets[i]];
    sum.count += size * message->contributions[i].count;
    sum.chance += size * message->contributions[i].chance;
  }
  const double closing = chance_of_closing(work);
  multiply_result(work,
                  (Contribution){has_kept ? sum.count * closing : MIN(sum.chance * closing, 1),
                                 sum.chance * closing});
  Skew skew = {.kept = 1, .spread = sum.chance >= MANY_WAYS ? 1 / sum.chance : 0};
  if (!work->propagation.only_support && !work->result->is_kept && sum.count > 0 &&
      sum.chance > 0 && sum.chance < MANY_WAYS) {
    TRY(skew_measure(&work->propagation, root, sum, &skew));
  }
  work->result->skew.kept *= skew.kept;
  work->result->skew.spread += skew.spread;
  return RDFCARD_OK;
}

/* About how many buckets a variable has, by its half-edges and by the constants below it. */
static rdfcard_status guess_buckets(const Evaluator *work, uint32_t variable, double *buckets) {
  *buckets = INFINITY;
  TRY(guard_check(work->propagation.model->guard));
  FOR_HALF_EDGES (half, &work->propagation.vertices[variable]) {
    double own = INFINITY;
    if (half->role == HALF_CONSTANT) {
      const Neighbours *known = NULL;
      TRY(model_neighbours(work->propagation.model, half->far, half_label(half->opposite), &known));
      own = known->count;
    } else if (half->role == HALF_CHILD) {
      TRY(guess_buckets(work, half->far, &own));
      own *= (double)edge_relation(work->propagation.model, half->query_edge)->edge_count /
             half->opposite->matrix->row_count;
    }
    *buckets = fmin(*buckets, fmin(own, half->matrix->row_count));
  }
  return RDFCARD_OK;
}

/* The variable with most edges in the core, and of those the one with the fewest buckets. */
static rdfcard_status choose_pivot(const Evaluator *work, uint32_t *pivot) {
  double best = -INFINITY;
  for (const uint32_t *variable = work->part; variable < work->part + work->part_size; variable++) {
    double buckets = 0;
    TRY(work->open_halves[*variable] ? guess_buckets(work, *variable, &buckets) : RDFCARD_OK);
    const double merit = work->open_halves[*variable] - buckets * 0x1p-32;
    if (merit > best) {
      best = merit;
      *pivot = *variable;
    }
  }
  return RDFCARD_OK;
}

static void give(HalfEdge *half) {
  half->role = half->opposite->role = HALF_GIVEN;
}

/* Adds a breadth-first tree. Without `keeps_edges`, it only leaves the nodes behind, to be read. */
static uint32_t grow_tree(Evaluator *work, Core *core, uint32_t root, bool keeps_edges) {
  uint32_t end = core->node_count;
  core->nodes[end++] = (CoreNode){root, NULL, NONE};
  work->is_placed[root] = true;
  for (uint32_t place = core->node_count; place < end; place++) {
    FOR_HALF_EDGES (half, &work->propagation.vertices[core->nodes[place].variable]) {
      if (half->role == HALF_OPEN && !work->is_placed[half->far]) {
        work->is_placed[half->far] = true;
        core->nodes[end++] = (CoreNode){half->far, half->opposite, place};
        if (keeps_edges) {
          give(half);
        }
      }
    }
  }
  for (uint32_t place = core->node_count; place < end && !keeps_edges; place++) {
    work->is_placed[core->nodes[place].variable] = false;
  }
  return end;
}

/* Values spread over more buckets with each edge, so they travel least to the middle of a tree. */
static void add_centred_tree(Evaluator *work, Core *core, uint32_t member) {
  const uint32_t tip = core->nodes[grow_tree(work, core, member, false) - 1].variable;
  uint32_t middle = grow_tree(work, core, tip, false) - 1;
  for (uint32_t runner = middle, steps = 0; core->nodes[runner].up; steps++) {
    runner = core->nodes[runner].parent;
    middle = steps % 2 ? core->nodes[middle].parent : middle;
  }
  core->node_count = grow_tree(work, core, core->nodes[middle].variable, true);
}

/* Goes on from the variable with the fewest buckets, so that its neighbours need only theirs. */
static rdfcard_status propagate_core(Evaluator *work, const Core *core) {
  const Propagation *propagation = &work->propagation;
  TRY(propagate(propagation, core->pivot));
  for (uint32_t left = core->node_count; left; left--) {
    const HalfEdge *best = NULL;
    for (uint32_t place = 0; place < core->node_count; place++) {
      const QueryVertex *vertex = &propagation->vertices[core->nodes[place].variable];
      FOR_HALF_EDGES (half, vertex) {
        const Message *from = &propagation->vertices[half->far].message;
        if (!vertex->message.buckets && half->role == HALF_GIVEN && from->buckets &&
            (!best || from->count < propagation->vertices[best->far].message.count)) {
          best = half;
        }
      }
    }
    if (best) {
      TRY(propagate_beyond(propagation, best->opposite));
    }
  }
  return RDFCARD_OK;
}

static bool is_last_part(const Evaluator *work) {
  const Conjunction *query = work->propagation.model->query;
  bool is_last = true;
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    is_last &= work->is_listed[term] || !work->propagation.vertices[term].degree;
  }
  return is_last;
}

static rdfcard_status weigh_cyclic_part(Evaluator *work) {
  Model *model = work->propagation.model;
  peel(work);
  Core core = {work->part[0], ARENA_ARRAY(&model->arena, CoreNode, work->part_size), 0};
  TRY_MEMORY(core.nodes);
  TRY(choose_pivot(work, &core.pivot));
  work->is_placed[core.pivot] = true;
  FOR_HALF_EDGES (half, &work->propagation.vertices[core.pivot]) {
    if (half->role == HALF_OPEN) {
      give(half);
    }
  }
  for (uint32_t i = 0; i < work->part_size; i++) {
    if (!work->is_placed[work->part[i]]) {
      add_centred_tree(work, &core, work->part[i]);
    }
  }
  bool has_kept = hide_halves(work, core.pivot);
  for (uint32_t place = 0; place < core.node_count; place++) {
    has_kept |= hide_halves(work, core.nodes[place].variable);
  }
  TRY(propagate_core(work, &core));
  const double closing = chance_of_closing(work);
  work->result->is_cut |= closing < 1;
  Contribution sum;
  const double so_far = work->result->contribution.count * closing;
  const CoreEffort effort = {work->result->effort,
                             is_last_part(work) ? work->result->negligible / so_far : 0};
  TRY(core_sum(&work->propagation, &core, effort, &sum, &work->result->sampled));
  multiply_result(work,
                  (Contribution){has_kept ? sum.count * closing : MIN(sum.chance * closing, 1),
                                 sum.chance * closing});
  return RDFCARD_OK;
}

static rdfcard_status weigh_part(Evaluator *work, uint32_t first) {
  list_part(work, first);
  uint32_t halves = 0;
  uint64_t edges = 0;
  for (uint32_t i = 0; i < work->part_size; i++) {
    halves += work->open_halves[work->part[i]];
    FOR_HALF_EDGES (half, &work->propagation.vertices[work->part[i]]) {
      edges += edge_relation(work->propagation.model, half->query_edge)->edge_count;
    }
  }
  const QueryVertex *vertex = &work->propagation.vertices[first];
  const QueryEdge *query_edge = vertex->halves->query_edge;
  if (!work->result->is_kept && vertex->degree == 1 &&
      half_is_bare(&work->propagation, vertex->halves) && !half_is_folded(vertex->halves)) {
    const double triples = edge_triples(work->propagation.model, query_edge);
    multiply_result(work, (Contribution){triples, triples});
    return RDFCARD_OK;
  }
  const uint32_t cycles = halves / 2 + 1 - work->part_size;
  const bool is_affordable = edges * LEAST_STEPS_PER_CORE_EDGE <= work->result->work_limit;
  work->result->cycles += cycles;
  work->result->is_cut |= cycles && !is_affordable;
  return cycles && is_affordable ? weigh_cyclic_part(work) : weigh_tree(work);
}

static rdfcard_status evaluate(Evaluator *work, Model *model, const QueryGraph *graph) {
  const Conjunction *query = model->query;
  TRY(propagation_start(&work->propagation, model, graph));
  work->propagation.only_support = work->result->only_support;
  TRY_MEMORY(work->part = ARENA_ARRAY(&model->arena, uint32_t, query->term_count));
  TRY_MEMORY(work->open_halves = ARENA_ZEROED(&model->arena, uint32_t, query->term_count));
  TRY_MEMORY(work->is_listed = ARENA_ZEROED(&model->arena, bool, query->term_count));
  TRY_MEMORY(work->is_placed = ARENA_ZEROED(&model->arena, bool, query->term_count));
  FOR_QUERY_EDGES (query_edge, graph) {
    if (is_constant(query, query_edge->ends[OUT]) && is_constant(query, query_edge->ends[IN])) {
      TRY(weigh_ground_edge(work, query_edge));
    }
  }
  for (uint32_t term = 0; term < query->term_count && work->result->contribution.count > 0;
       term++) {
    if (is_constant(query, term)) {
      TRY(graph->apart_count ? weigh_constant(work, term) : RDFCARD_OK);
    } else if (work->propagation.vertices[term].degree && !work->is_listed[term]) {
      TRY(weigh_part(work, term));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status query_graph_evaluate(Model *model, const QueryGraph *graph, Evaluation *evaluation) {
  const ArenaMark mark = arena_mark(&model->arena);
  Evaluator work = {.result = evaluation};
  evaluation->contribution = (Contribution){graph->scale, LARGEST_COUNT};
  evaluation->skew = (Skew){.kept = 1};
  const rdfcard_status status = evaluate(&work, model, graph);
  evaluation->contribution.chance *= evaluation->contribution.count > 0 ? graph->scale : 0;
  arena_release(&model->arena, mark);
  return status;
}
