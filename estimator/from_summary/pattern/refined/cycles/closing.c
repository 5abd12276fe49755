#include "estimator/from_summary/pattern/refined/cycles/closing.h"

#include "base/union_find.h"
#include "estimator/from_summary/pattern/refined/evaluate.h"

enum {
  BARE_CYCLE_EFFORT = 60 * 1000,
  MOST_EDGES = 64, /* a larger query graph is not searched */
  MOST_REMEMBERED = 1 << 16
};

/* A constant's profile already shows some of what makes its cycles close. Fit it with
 * `scripts/study --fit`. */
static const double EXPONENT_AT_CONSTANT = 0.75;

typedef struct {
  const HalfEdge *halves[LONGEST_CYCLE];
  uint32_t length;
} Cycle;

typedef struct {
  Propagation propagation;
  const HalfEdge **reached_by; /* by term */
  uint32_t *depths;            /* NONE between searches */
  uint32_t *queue;
} CycleFinder;

static bool has_cycle_counts(const Model *model, const QueryEdge *query_edge) {
  return model->summary->synonyms[label_of(query_edge->relation, OUT)] != NONE &&
         query_edge->ends[OUT] != query_edge->ends[IN];
}

static bool has_cycle(const Model *model, const QueryGraph *graph, uint32_t *parents) {
  sets_reset(parents, model->query->term_count);
  FOR_QUERY_EDGES (query_edge, graph) {
    if (has_cycle_counts(model, query_edge) &&
        !sets_join(parents, query_edge->ends[OUT], query_edge->ends[IN])) {
      return true;
    }
  }
  return false;
}

/* The shortest cycle that starts with the half-edge; of length 0 if there is no short one. */
static Cycle shortest_cycle(const CycleFinder *finder, const HalfEdge *first) {
  const uint32_t goal = first->opposite->far;
  uint32_t count = 1;
  finder->queue[0] = first->far;
  finder->depths[first->far] = 1;
  finder->reached_by[first->far] = first;
  for (uint32_t i = 0; i < count && finder->depths[goal] == NONE; i++) {
    const uint32_t depth = finder->depths[finder->queue[i]];
    const QueryVertex *vertex = &finder->propagation.vertices[finder->queue[i]];
    FOR_HALF_EDGES (half, vertex) {
      if (depth < LONGEST_CYCLE && half != first->opposite && finder->depths[half->far] == NONE &&
          has_cycle_counts(finder->propagation.model, half->query_edge)) {
        finder->depths[half->far] = depth + 1;
        finder->reached_by[half->far] = half;
        finder->queue[count++] = half->far;
      }
    }
  }
  Cycle cycle = {.length = finder->depths[goal] == NONE ? 0 : finder->depths[goal]};
  for (uint32_t place = cycle.length, term = goal; place-- > 0;) {
    cycle.halves[place] = finder->reached_by[term];
    term = cycle.halves[place]->opposite->far;
  }
  for (uint32_t i = 0; i < count; i++) {
    finder->depths[finder->queue[i]] = NONE;
  }
  return cycle;
}

/* What the model makes of the cycle on its own, with variables all round. */
static rdfcard_status model_count(Model *model, const CycleWord *word, double *count) {
  const uint32_t length = word->length;
  QueryEdge edges[LONGEST_CYCLE];
  uint64_t apart[LONGEST_CYCLE];
  for (uint32_t i = 0; i < length; i++) {
    const Direction direction = word->labels[i] % 2;
    edges[i] = (QueryEdge){.relation = word->labels[i] / 2};
    edges[i].ends[direction] = i;
    edges[i].ends[reverse(direction)] = (i + 1) % length;
    apart[i] = pack_pair(i, (i + 2) % length);
  }
  const QueryGraph bare = {edges, length, length > 2 ? length : 0, apart, 1};
  Model variables_only = *model;
  variables_only.query = &(Conjunction){.term_count = length};
  Evaluation evaluation = {.effort = BARE_CYCLE_EFFORT, .work_limit = UINT64_MAX};
  const rdfcard_status status = query_graph_evaluate(&variables_only, &bare, &evaluation);
  model->arena = variables_only.arena;
  *count = evaluation.contribution.count;
  return status;
}

rdfcard_status closing_lift_of_word(Model *model, const CycleWord *word, double *lift) {
  const uint64_t reading = cycle_reading(word);
  const uint64_t *known = map_find(&model->lifts, reading);
  if (known) {
    memcpy(lift, known, sizeof *lift);
    return RDFCARD_OK;
  }
  *lift = cycle_count(model->summary, cycle_key(model->summary, word, NULL));
  if (*lift > 0) {
    double count = 0;
    TRY(model_count(model, word, &count));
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

/* Takes a cycle if it has an edge that no earlier one has. */
static rdfcard_status apply_cycle(const Propagation *propagation, const Cycle *cycle,
                                  uint64_t *covered, Closing *closing) {
  uint64_t edges = 0;
  uint32_t constants = 0;
  CycleWord word = {.length = cycle->length};
  for (uint32_t i = 0; i < cycle->length; i++) {
    word.labels[i] = cycle_label(propagation->model, cycle->halves[i]);
    edges |= (uint64_t)1 << (cycle->halves[i]->query_edge - propagation->graph->edges);
    constants += is_constant(propagation->model->query, cycle->halves[i]->far);
  }
  if (edges & ~*covered) {
    double lift = 0;
    TRY(closing_lift_of_word(propagation->model, &word, &lift));
    *covered |= edges;
    closing->cycles++;
    closing->counted += lift > 0;
    closing->lift *= pow(MAX(lift, 1), pow(EXPONENT_AT_CONSTANT, constants));
  }
  return RDFCARD_OK;
}

static rdfcard_status apply_cycles(Model *model, const QueryGraph *graph, Closing *closing) {
  const uint32_t terms = model->query->term_count;
  CycleFinder finder = {.queue = ARENA_ARRAY(&model->arena, uint32_t, terms)};
  TRY_MEMORY(finder.queue);
  if (graph->edge_count > MOST_EDGES || !has_cycle(model, graph, finder.queue)) {
    return RDFCARD_OK;
  }
  TRY_MEMORY(finder.reached_by = ARENA_ARRAY(&model->arena, const HalfEdge *, terms));
  TRY_MEMORY(finder.depths = ARENA_NONES(&model->arena, terms));
  TRY(propagation_start(&finder.propagation, model, graph));
  Cycle cycles[MOST_EDGES];
  uint32_t count = 0;
  for (const QueryVertex *at = finder.propagation.vertices;
       at < finder.propagation.vertices + terms; at++) {
    FOR_HALF_EDGES (half, at) {
      if (half->direction == OUT && has_cycle_counts(model, half->query_edge)) {
        cycles[count++] = shortest_cycle(&finder, half);
      }
    }
  }
  uint64_t covered = 0;
  for (uint32_t length = 2; length <= LONGEST_CYCLE; length++) {
    for (const Cycle *cycle = cycles; cycle < cycles + count; cycle++) {
      TRY(cycle->length == length ? apply_cycle(&finder.propagation, cycle, &covered, closing)
                                  : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status closing_lift(Model *model, const QueryGraph *graph, Closing *closing) {
  const ArenaMark mark = arena_mark(&model->arena);
  *closing = (Closing){.lift = 1};
  const rdfcard_status status = apply_cycles(model, graph, closing);
  arena_release(&model->arena, mark);
  return status;
}
