#include "estimator/from_summary/pattern/refined/cycles/closing.h"

#include "base/union_find.h"
#include "estimator/from_summary/pattern/model/half_edge.h"
#include "estimator/from_summary/pattern/refined/evaluate.h"
#include "summary/statistics/cycles.h"

enum {
  BARE_CYCLE_EFFORT = 200 * 1000,
  MOST_LINKS = 64, /* a larger skeleton is not searched */
  MOST_REMEMBERED = 1 << 16
};

/* A constant's profile already shows some of what makes its cycles close. */
static const double EXPONENT_AT_CONSTANT = 0.75;

typedef struct {
  const Arm *arms[LONGEST_CYCLE];
  uint32_t length;
} Cycle;

typedef struct {
  Web web;
  const Arm **reached_by; /* by term */
  uint32_t *depths;       /* NONE between searches */
  uint32_t *queue;
} CycleFinder;

static bool is_surveyed(const Model *model, const Link *link) {
  return model->summary->synonyms[label_of(link->relation, OUT)] != NONE &&
         link->ends[OUT] != link->ends[IN];
}

static bool has_cycle(const Model *model, const Skeleton *skeleton, uint32_t *parents) {
  sets_reset(parents, model->query->term_count);
  for (const Link *link = skeleton->links; link < skeleton->links + skeleton->link_count; link++) {
    if (is_surveyed(model, link) && !sets_join(parents, link->ends[OUT], link->ends[IN])) {
      return true;
    }
  }
  return false;
}

/* The shortest cycle that starts with the arm; of length 0 if there is no short one. */
static Cycle shortest_cycle(const CycleFinder *finder, const Arm *first) {
  const uint32_t goal = first->twin->far;
  uint32_t count = 1;
  finder->queue[0] = first->far;
  finder->depths[first->far] = 1;
  finder->reached_by[first->far] = first;
  for (uint32_t i = 0; i < count && finder->depths[goal] == NONE; i++) {
    const uint32_t depth = finder->depths[finder->queue[i]];
    const Junction *junction = &finder->web.junctions[finder->queue[i]];
    FOR_ARMS (arm, junction) {
      if (depth < LONGEST_CYCLE && arm != first->twin && finder->depths[arm->far] == NONE &&
          is_surveyed(finder->web.model, arm->link)) {
        finder->depths[arm->far] = depth + 1;
        finder->reached_by[arm->far] = arm;
        finder->queue[count++] = arm->far;
      }
    }
  }
  Cycle cycle = {.length = finder->depths[goal] == NONE ? 0 : finder->depths[goal]};
  for (uint32_t place = cycle.length, term = goal; place-- > 0;) {
    cycle.arms[place] = finder->reached_by[term];
    term = cycle.arms[place]->twin->far;
  }
  for (uint32_t i = 0; i < count; i++) {
    finder->depths[finder->queue[i]] = NONE;
  }
  return cycle;
}

/* What the model makes of the cycle on its own, with variables all round. */
static rdfcard_status model_count(Model *model, const CycleWord *word, double *count) {
  const uint32_t length = word->length;
  Link links[LONGEST_CYCLE];
  uint64_t apart[LONGEST_CYCLE];
  for (uint32_t i = 0; i < length; i++) {
    const Direction direction = word->labels[i] % 2;
    links[i] = (Link){.relation = word->labels[i] / 2};
    links[i].ends[direction] = i;
    links[i].ends[reverse(direction)] = (i + 1) % length;
    apart[i] = pack_pair(i, (i + 2) % length);
  }
  const Skeleton bare = {links, length, length > 2 ? length : 0, apart, 1};
  Model variables_only = *model;
  variables_only.query = &(Conjunction){.term_count = length};
  Evaluation evaluation = {.effort = BARE_CYCLE_EFFORT, .work_limit = UINT64_MAX};
  const rdfcard_status status = skeleton_evaluate(&variables_only, &bare, &evaluation);
  model->arena = variables_only.arena;
  *count = evaluation.share.count;
  return status;
}

/* 0 if the summary has no count. */
static rdfcard_status lift_of(Model *model, const Cycle *cycle, double *lift) {
  CycleWord word = {.length = cycle->length};
  uint64_t reading = 0;
  for (uint32_t i = 0; i < cycle->length; i++) {
    word.labels[i] = arm_label(cycle->arms[i]);
    reading = hash_combine(reading, word.labels[i]) >> 1;
  }
  const uint64_t *known = map_find(&model->lifts, reading);
  if (known) {
    memcpy(lift, known, sizeof *lift);
    return RDFCARD_OK;
  }
  *lift = cycle_count(model->summary, cycle_key(model->summary, &word, NULL));
  if (*lift > 0) {
    double count = 0;
    TRY(model_count(model, &word, &count));
    *lift = count > 0 ? MAX(*lift / count, 1) : 1;
    if (model->lifts.count >= MOST_REMEMBERED) {
      map_clear(&model->lifts);
    }
    uint64_t *kept = map_insert(&model->lifts, reading);
    TRY_MEMORY(kept);
    memcpy(kept, lift, sizeof *lift);
  }
  return RDFCARD_OK;
}

/* Takes a cycle if it has a link that no earlier one has. */
static rdfcard_status apply_cycle(const Web *web, const Cycle *cycle, uint64_t *covered,
                                  Closing *closing) {
  uint64_t links = 0;
  uint32_t constants = 0;
  for (uint32_t i = 0; i < cycle->length; i++) {
    links |= (uint64_t)1 << (cycle->arms[i]->link - web->skeleton->links);
    constants += is_constant(web->model->query, cycle->arms[i]->far);
  }
  if (links & ~*covered) {
    double lift = 0;
    TRY(lift_of(web->model, cycle, &lift));
    *covered |= links;
    closing->cycles++;
    closing->counted += lift > 0;
    closing->lift *= pow(MAX(lift, 1), pow(EXPONENT_AT_CONSTANT, constants));
  }
  return RDFCARD_OK;
}

static rdfcard_status apply_cycles(Model *model, const Skeleton *skeleton, Closing *closing) {
  const uint32_t terms = model->query->term_count;
  CycleFinder finder = {.queue = ARENA_ARRAY(&model->arena, uint32_t, terms)};
  TRY_MEMORY(finder.queue);
  if (skeleton->link_count > MOST_LINKS || !has_cycle(model, skeleton, finder.queue)) {
    return RDFCARD_OK;
  }
  TRY_MEMORY(finder.reached_by = ARENA_ARRAY(&model->arena, const Arm *, terms));
  TRY_MEMORY(finder.depths = ARENA_NONES(&model->arena, terms));
  TRY(web_build(&finder.web, model, skeleton));
  Cycle cycles[MOST_LINKS];
  uint32_t count = 0;
  for (const Junction *at = finder.web.junctions; at < finder.web.junctions + terms; at++) {
    FOR_ARMS (arm, at) {
      if (arm->direction == OUT && is_surveyed(model, arm->link)) {
        cycles[count++] = shortest_cycle(&finder, arm);
      }
    }
  }
  uint64_t covered = 0;
  for (uint32_t length = 2; length <= LONGEST_CYCLE; length++) {
    for (const Cycle *cycle = cycles; cycle < cycles + count; cycle++) {
      TRY(cycle->length == length ? apply_cycle(&finder.web, cycle, &covered, closing)
                                  : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status closure_lift(Model *model, const Skeleton *skeleton, Closing *closing) {
  const ArenaMark mark = arena_mark(&model->arena);
  *closing = (Closing){.lift = 1};
  const rdfcard_status status = apply_cycles(model, skeleton, closing);
  arena_release(&model->arena, mark);
  return status;
}
