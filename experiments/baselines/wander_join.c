#include "experiments/baselines/wander_join.h"

#include "evaluation/evaluation.h"

#include <math.h>

enum {
  WALKS_PER_LOOK_AT_CLOCK = 32
};

rdfcard_status wander_index_build(const Graph *graph, WanderIndex *index) {
  *index = (WanderIndex){graph, NEW_ARRAY(uint64_t, graph->predicate_count),
                         NEW_ARRAY(uint64_t, graph->triple_count)};
  TRY_MEMORY(index->starts && index->pairs);
  uint64_t next = 0;
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    const TermList subjects = graph_members(graph, graph->predicates[rank], OUT);
    index->starts[rank] = next;
    for (size_t i = 0; i < subjects.count; i++) {
      const TermList objects =
          graph_neighbours(graph, subjects.items[i], graph->predicates[rank], OUT);
      for (size_t j = 0; j < objects.count; j++) {
        index->pairs[next++] = pack_pair(subjects.items[i], objects.items[j]);
      }
    }
  }
  return RDFCARD_OK;
}

void wander_index_free(WanderIndex *index) {
  free(index->starts);
  free(index->pairs);
}

typedef enum {
  STEP_DRAW,
  STEP_FOLLOW,
  STEP_COUNT,
  STEP_CHECK
} StepKind;

typedef struct {
  StepKind kind;
  Direction from;
  const PlainPattern *pattern;
  const uint64_t *pairs; /* to draw from */
} WalkStep;

/* What a step is likely to multiply the walk's weight by. */
static double choose_step(const PlainQuery *query, const bool *is_bound,
                          const PlainPattern *pattern, bool is_first, WalkStep *step) {
  const bool bound[] = {is_bound[pattern->ends[OUT]], is_bound[pattern->ends[IN]]};
  const bool from_object =
      bound[IN] && (!bound[OUT] || query->constants[pattern->ends[OUT]] != NONE);
  *step = (WalkStep){bound[OUT] && bound[IN]   ? STEP_CHECK
                     : bound[OUT] || bound[IN] ? STEP_FOLLOW
                                               : STEP_DRAW,
                     from_object ? IN : OUT, pattern, NULL};
  if (step->kind == STEP_CHECK) {
    return 0;
  }
  const bool is_connected =
      step->kind == STEP_FOLLOW && query->constants[pattern->ends[step->from]] == NONE;
  const double unconnected = is_first ? 1 : 1e30;
  return is_connected ? pattern->matches / pattern->values[step->from]
                      : pattern->matches * unconnected;
}

static void order_steps(const WanderIndex *index, const PlainQuery *query, WalkStep *steps) {
  bool is_bound[PLAIN_MOST_TERMS];
  bool is_taken[PLAIN_MOST_PATTERNS] = {0};
  uint32_t uses[PLAIN_MOST_TERMS] = {0};
  for (uint32_t term = 0; term < query->term_count; term++) {
    is_bound[term] = query->constants[term] != NONE;
  }
  for (uint32_t i = 0; i < DIRECTIONS * query->count; i++) {
    uses[query->patterns[i / DIRECTIONS].ends[i % DIRECTIONS]]++;
  }
  for (WalkStep *step = steps; step < steps + query->count; step++) {
    double least = INFINITY;
    *step = (WalkStep){.pattern = query->patterns};
    for (uint32_t i = 0; i < query->count; i++) {
      WalkStep next;
      const double growth =
          is_taken[i] ? INFINITY
                      : choose_step(query, is_bound, &query->patterns[i], step == steps, &next);
      if (growth < least) {
        *step = next;
        least = growth;
      }
    }
    const PlainPattern *pattern = step->pattern;
    is_taken[pattern - query->patterns] = is_bound[pattern->ends[OUT]] =
        is_bound[pattern->ends[IN]] = true;
    step->kind = step->kind == STEP_FOLLOW && uses[pattern->ends[reverse(step->from)]] == 1
                     ? STEP_COUNT
                     : step->kind;
    step->pairs =
        index->pairs + index->starts[graph_predicate_rank(index->graph, pattern->predicate)];
  }
}

static double take_step(const Graph *graph, const WalkStep *step, uint32_t *values,
                        Random *random) {
  const PlainPattern *pattern = step->pattern;
  if (step->kind == STEP_DRAW) {
    const uint64_t pair = step->pairs[random_below(random, (uint64_t)pattern->matches)];
    values[pattern->ends[OUT]] = pair_high(pair);
    values[pattern->ends[IN]] = pair_low(pair);
    return values[pattern->ends[OUT]] == pair_high(pair) ? pattern->matches : 0;
  }
  const TermList ends =
      graph_neighbours(graph, values[pattern->ends[step->from]], pattern->predicate, step->from);
  uint32_t *far = &values[pattern->ends[reverse(step->from)]];
  if (step->kind == STEP_CHECK) {
    return sorted_contains(ends.items, ends.count, *far);
  }
  if (step->kind == STEP_FOLLOW && ends.count) {
    *far = ends.items[random_below(random, ends.count)];
  }
  return (double)ends.count;
}

double wander_join(const WanderIndex *index, const PlainQuery *query, uint64_t walks,
                   double until_micros) {
  WalkStep steps[PLAIN_MOST_PATTERNS];
  uint32_t values[PLAIN_MOST_TERMS];
  Random random = random_seeded(0);
  if (query->is_empty) {
    return 0;
  }
  order_steps(index, query, steps);
  memcpy(values, query->constants, query->term_count * sizeof *values);
  double sum = 0;
  uint64_t taken = 0;
  for (; taken < walks ||
         (until_micros > 0 && (taken % WALKS_PER_LOOK_AT_CLOCK || clock_micros() < until_micros));
       taken++) {
    double weight = 1;
    for (uint32_t i = 0; i < query->count && weight > 0; i++) {
      weight *= take_step(index->graph, &steps[i], values, &random);
    }
    sum += weight;
  }
  return sum / (double)taken;
}
