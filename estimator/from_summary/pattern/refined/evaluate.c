#include "estimator/from_summary/pattern/refined/evaluate.h"

#include "estimator/from_summary/pattern/refined/cycles/core.h"

enum {
  LEAST_STEPS_PER_CORE_EDGE = 4
};

/* With more ways to an answer than this, no single outcome is likely to rule the mean. */
static const double MANY_WAYS = 30;

typedef struct {
  Web web;
  Evaluation *result;
  uint32_t *part; /* the variables of one connected part */
  uint32_t part_size;
  bool *is_listed;
  uint32_t *open_arms; /* by variable: to others that have not been peeled off */
  bool *is_placed;     /* in a tree, or in the core */
} Evaluator;

static void multiply_result(Evaluator *work, Share factor) {
  Share *share = &work->result->share;
  share->count = saturate(share->count * saturate(factor.count));
  share->count = work->web.only_support ? share->count > 0 : share->count;
  /* Parts are independent, and the one with the fewest ways limits the whole. */
  share->chance = share->chance < 1 && factor.chance < 1 ? share->chance * factor.chance
                                                         : MIN(share->chance, factor.chance);
}

/* A link between constants. Each end's profile scales the density of their edge. */
static rdfcard_status weigh_ground_link(Evaluator *work, const Link *link) {
  Model *model = work->web.model;
  double chance = 1;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Neighbours *known = NULL;
    TRY(model_neighbours(model, link->ends[direction], label_of(link->relation, direction),
                         &known));
    const uint32_t bucket = model->query->constants[link->ends[reverse(direction)]].bucket;
    const size_t at = lower_bound_u32(known->buckets, known->count, bucket);
    if (at == known->count || known->buckets[at] != bucket) {
      chance = 0;
      break;
    }
    chance *= known->chances[at] / (direction == OUT ? 1 : known->usual[at]);
  }
  const Relation *relation = link_relation(model, link);
  chance = link->ends[OUT] == link->ends[IN] && !relation->loops ? 0 : chance;
  chance = relation->predicate == NONE ? chance : MIN(chance, 1);
  multiply_result(work, (Share){chance, chance});
  return RDFCARD_OK;
}

/* Links of a constant that must take distinct triples. */
static rdfcard_status weigh_constant(Evaluator *work, uint32_t constant) {
  Junction *junction = &work->web.junctions[constant];
  junction_rank_arms(&work->web, junction);
  FOR_ARMS (arm, junction) {
    if (arm->rank && arm->rank != NONE && arm->role != ARM_CONSTANT) {
      const Neighbours *known = NULL;
      TRY(model_neighbours(work->web.model, constant, arm_label(arm->base), &known));
      const double factor =
          known->count ? degrees_apart(&known->degrees, arm->rank) / known->degrees.mean : 1;
      work->result->share.count = saturate(work->result->share.count * factor);
      work->result->share.chance *= factor > 0;
    }
  }
  return RDFCARD_OK;
}

static void list_part(Evaluator *work, uint32_t first) {
  work->part[0] = first;
  work->part_size = 1;
  work->is_listed[first] = true;
  for (uint32_t i = 0; i < work->part_size; i++) {
    FOR_ARMS (arm, &work->web.junctions[work->part[i]]) {
      work->open_arms[work->part[i]] += arm->role == ARM_OPEN;
      if (arm->role == ARM_OPEN && !work->is_listed[arm->far]) {
        work->is_listed[arm->far] = true;
        work->part[work->part_size++] = arm->far;
      }
    }
  }
}

/* Hangs leaves on their neighbours until only the core is left. */
static void peel(Evaluator *work) {
  for (uint32_t i = 0; i < work->part_size; i++) {
    for (uint32_t leaf = work->part[i]; work->open_arms[leaf] == 1;) {
      Arm *arm = work->web.junctions[leaf].arms;
      while (arm->role != ARM_OPEN) {
        arm++;
      }
      arm_adopt(arm->twin);
      work->open_arms[leaf] = 0;
      work->is_placed[leaf] = true;
      leaf = arm->far;
      work->open_arms[leaf]--;
    }
  }
}

/* Next to the most selective constant, as all else is conditional on it; failing that, the variable
 * with most links. */
static rdfcard_status choose_root(const Evaluator *work, uint32_t *root) {
  double best = INFINITY;
  for (uint32_t i = 0; i < work->part_size; i++) {
    const Junction *junction = &work->web.junctions[work->part[i]];
    double rank = 0x1p50 - junction->arm_count;
    FOR_ARMS (arm, junction) {
      if (arm->role == ARM_CONSTANT) {
        const Neighbours *known = NULL;
        TRY(model_neighbours(work->web.model, arm->far, arm_label(arm->twin), &known));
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

/* A link that is still open closes a cycle. Its ends meet as those of two random triples would. */
static double chance_of_closing(const Evaluator *work) {
  double chance = 1;
  for (uint32_t i = 0;
       i < work->part_size && !work->web.only_support && !work->result->leaves_cycles_open; i++) {
    FOR_ARMS (arm, &work->web.junctions[work->part[i]]) {
      const bool closes = arm->role == ARM_OPEN && arm->direction == OUT;
      chance /= closes ? link_triples(work->web.model, arm->link) : 1;
    }
  }
  return chance;
}

/* Hangs the whole part on the root, breadth first. */
static void span_tree(Evaluator *work, uint32_t root) {
  work->part[0] = root;
  work->is_placed[root] = true;
  for (uint32_t i = 0, count = 1; i < count; i++) {
    FOR_ARMS (arm, &work->web.junctions[work->part[i]]) {
      if (arm->role == ARM_OPEN && !work->is_placed[arm->far]) {
        work->is_placed[arm->far] = true;
        work->part[count++] = arm->far;
        arm_adopt(arm);
      }
    }
  }
}

/* Hides the arms that lead to no kept variable, and says whether there is one here or below. */
static bool hide_arms(const Evaluator *work, uint32_t variable) {
  const bool *is_kept = work->result->is_kept;
  if (!is_kept || guard_check(work->web.model->guard) != RDFCARD_OK) {
    return true;
  }
  bool has_kept = is_kept[variable];
  FOR_ARMS (arm, &work->web.junctions[variable]) {
    if (arm->role == ARM_CHILD) {
      arm->is_hidden = !hide_arms(work, arm->far);
      has_kept |= !arm->is_hidden;
    }
    arm->is_hidden |= arm->role == ARM_OPEN && work->result->leaves_cycles_open;
  }
  return has_kept;
}

static rdfcard_status weigh_tree(Evaluator *work) {
  uint32_t root = work->part[0];
  TRY(choose_root(work, &root));
  span_tree(work, root);
  const bool has_kept = hide_arms(work, root);
  TRY(propagate(&work->web, root));
  const Message *message = &work->web.junctions[root].message;
  Share sum = {0, 0};
  for (uint32_t i = 0; i < message->count; i++) {
    const double size = work->web.model->summary->bucket_sizes[message->buckets[i]];
    sum.count += size * message->shares[i].count;
    sum.chance += size * message->shares[i].chance;
  }
  const double closing = chance_of_closing(work);
  multiply_result(work, (Share){has_kept ? sum.count * closing : MIN(sum.chance * closing, 1),
                                sum.chance * closing});
  Skew skew = {.kept = 1, .spread = sum.chance >= MANY_WAYS ? 1 / sum.chance : 0};
  if (!work->web.only_support && !work->result->is_kept && sum.count > 0 && sum.chance > 0 &&
      sum.chance < MANY_WAYS) {
    TRY(skew_measure(&work->web, root, sum, &skew));
  }
  work->result->skew.kept *= skew.kept;
  work->result->skew.spread += skew.spread;
  return RDFCARD_OK;
}

/* About how many buckets a variable has, by its arms and by the constants below it. */
static rdfcard_status guess_buckets(const Evaluator *work, uint32_t variable, double *buckets) {
  *buckets = INFINITY;
  TRY(guard_check(work->web.model->guard));
  FOR_ARMS (arm, &work->web.junctions[variable]) {
    double own = INFINITY;
    if (arm->role == ARM_CONSTANT) {
      const Neighbours *known = NULL;
      TRY(model_neighbours(work->web.model, arm->far, arm_label(arm->twin), &known));
      own = known->count;
    } else if (arm->role == ARM_CHILD) {
      TRY(guess_buckets(work, arm->far, &own));
      own *= (double)link_relation(work->web.model, arm->link)->edge_count /
             arm->twin->matrix->row_count;
    }
    *buckets = fmin(*buckets, fmin(own, arm->matrix->row_count));
  }
  return RDFCARD_OK;
}

/* The variable with most links in the core, and of those the one with the fewest buckets. */
static rdfcard_status choose_pivot(const Evaluator *work, uint32_t *pivot) {
  double best = -INFINITY;
  for (const uint32_t *variable = work->part; variable < work->part + work->part_size; variable++) {
    double buckets = 0;
    TRY(work->open_arms[*variable] ? guess_buckets(work, *variable, &buckets) : RDFCARD_OK);
    const double merit = work->open_arms[*variable] - buckets * 0x1p-32;
    if (merit > best) {
      best = merit;
      *pivot = *variable;
    }
  }
  return RDFCARD_OK;
}

static void give(Arm *arm) {
  arm->role = arm->twin->role = ARM_GIVEN;
}

/* Adds a breadth-first tree. Without `keeps_links`, it only leaves the nodes behind, to be read. */
static uint32_t grow_tree(Evaluator *work, Core *core, uint32_t root, bool keeps_links) {
  uint32_t end = core->node_count;
  core->nodes[end++] = (CoreNode){root, NULL, NONE};
  work->is_placed[root] = true;
  for (uint32_t place = core->node_count; place < end; place++) {
    FOR_ARMS (arm, &work->web.junctions[core->nodes[place].variable]) {
      if (arm->role == ARM_OPEN && !work->is_placed[arm->far]) {
        work->is_placed[arm->far] = true;
        core->nodes[end++] = (CoreNode){arm->far, arm->twin, place};
        if (keeps_links) {
          give(arm);
        }
      }
    }
  }
  for (uint32_t place = core->node_count; place < end && !keeps_links; place++) {
    work->is_placed[core->nodes[place].variable] = false;
  }
  return end;
}

/* Values spread over more buckets with each link, so they travel least to the middle of a tree. */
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
  const Web *web = &work->web;
  TRY(propagate(web, core->pivot));
  for (uint32_t left = core->node_count; left; left--) {
    const Arm *best = NULL;
    for (uint32_t place = 0; place < core->node_count; place++) {
      const Junction *junction = &web->junctions[core->nodes[place].variable];
      FOR_ARMS (arm, junction) {
        const Message *from = &web->junctions[arm->far].message;
        if (!junction->message.buckets && arm->role == ARM_GIVEN && from->buckets &&
            (!best || from->count < web->junctions[best->far].message.count)) {
          best = arm;
        }
      }
    }
    if (best) {
      TRY(propagate_beyond(web, best->twin));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status weigh_cyclic_part(Evaluator *work) {
  Model *model = work->web.model;
  peel(work);
  Core core = {work->part[0], ARENA_ARRAY(&model->arena, CoreNode, work->part_size), 0};
  TRY_MEMORY(core.nodes);
  TRY(choose_pivot(work, &core.pivot));
  work->is_placed[core.pivot] = true;
  FOR_ARMS (arm, &work->web.junctions[core.pivot]) {
    if (arm->role == ARM_OPEN) {
      give(arm);
    }
  }
  for (uint32_t i = 0; i < work->part_size; i++) {
    if (!work->is_placed[work->part[i]]) {
      add_centred_tree(work, &core, work->part[i]);
    }
  }
  bool has_kept = hide_arms(work, core.pivot);
  for (uint32_t place = 0; place < core.node_count; place++) {
    has_kept |= hide_arms(work, core.nodes[place].variable);
  }
  TRY(propagate_core(work, &core));
  const double closing = chance_of_closing(work);
  Share sum;
  TRY(core_sum(&work->web, &core, work->result->effort, &sum, &work->result->sampled));
  multiply_result(work, (Share){has_kept ? sum.count * closing : MIN(sum.chance * closing, 1),
                                sum.chance * closing});
  return RDFCARD_OK;
}

static rdfcard_status weigh_part(Evaluator *work, uint32_t first) {
  list_part(work, first);
  uint32_t arms = 0;
  uint64_t edges = 0;
  for (uint32_t i = 0; i < work->part_size; i++) {
    arms += work->open_arms[work->part[i]];
    FOR_ARMS (arm, &work->web.junctions[work->part[i]]) {
      edges += link_relation(work->web.model, arm->link)->edge_count;
    }
  }
  const Junction *junction = &work->web.junctions[first];
  const Link *link = junction->arms->link;
  if (!work->result->is_kept && junction->arm_count == 1 &&
      arm_is_bare(&work->web, junction->arms) && !link->folds[OUT] && !link->folds[IN]) {
    const double triples = link_triples(work->web.model, link);
    multiply_result(work, (Share){triples, triples});
    return RDFCARD_OK;
  }
  const uint32_t cycles = arms / 2 + 1 - work->part_size;
  const bool is_affordable = edges * LEAST_STEPS_PER_CORE_EDGE <= work->result->work_limit;
  work->result->cycles += cycles;
  work->result->is_cut |= cycles && !is_affordable;
  return cycles && is_affordable ? weigh_cyclic_part(work) : weigh_tree(work);
}

static rdfcard_status evaluate(Evaluator *work, Model *model, const Skeleton *skeleton) {
  const Conjunction *query = model->query;
  TRY(web_build(&work->web, model, skeleton));
  work->web.only_support = work->result->only_support;
  TRY_MEMORY(work->part = ARENA_ARRAY(&model->arena, uint32_t, query->term_count));
  TRY_MEMORY(work->open_arms = ARENA_ZEROED(&model->arena, uint32_t, query->term_count));
  TRY_MEMORY(work->is_listed = ARENA_ZEROED(&model->arena, bool, query->term_count));
  TRY_MEMORY(work->is_placed = ARENA_ZEROED(&model->arena, bool, query->term_count));
  for (const Link *link = skeleton->links; link < skeleton->links + skeleton->link_count; link++) {
    if (is_constant(query, link->ends[OUT]) && is_constant(query, link->ends[IN])) {
      TRY(weigh_ground_link(work, link));
    }
  }
  for (uint32_t term = 0; term < query->term_count && work->result->share.count > 0; term++) {
    if (is_constant(query, term)) {
      TRY(skeleton->apart_count ? weigh_constant(work, term) : RDFCARD_OK);
    } else if (work->web.junctions[term].arm_count && !work->is_listed[term]) {
      TRY(weigh_part(work, term));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status skeleton_evaluate(Model *model, const Skeleton *skeleton, Evaluation *evaluation) {
  const ArenaMark mark = arena_mark(&model->arena);
  Evaluator work = {.result = evaluation};
  evaluation->share = (Share){skeleton->scale, LARGEST_COUNT};
  evaluation->skew = (Skew){.kept = 1};
  const rdfcard_status status = evaluate(&work, model, skeleton);
  evaluation->share.chance *= evaluation->share.count > 0 ? skeleton->scale : 0;
  arena_release(&model->arena, mark);
  return status;
}
