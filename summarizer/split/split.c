/* The default summarizer: starts from a few buckets, and in rounds makes the splits that gain most
 * for the edges that they add. */
#include "summarizer/split/split.h"

#include "summarizer/split/proposal.h"

enum {
  ONE_SPLIT_IN = 4, /* of the buckets, in a round */

  SCORE_RANGE = 2, /* a split this much worse than a round's best waits for a later round */
  ONE_OUTLIER_IN = 16,
  MOST_ROUNDS = 200,
  TERMS_PER_TASK = 1 << 13,
  EDGES_PER_BUCKET = 4,

  /* On a chain or a list, each split peels one node off a large bucket and suggests the next. So
   * the entries of all samples are limited, to far more than other graphs need. */
  ENTRIES_PER_EDGE = 400,
  ENTRIES_PER_TRIPLE = 10,
};

/* A score goes stale as the neighbours are split: when there are so many times more buckets. */
static const double STALE_GROWTH = 2;

typedef struct {
  const Build *build;
  Division division;
  Proposer *proposers; /* by thread */

  KeyedVector queue;
  SplitRule *rules;  /* by place in the queue, while it is being split; else NULL */
  uint32_t *rule_of; /* by bucket: that place, if its members are yet to be marked */
  U32Vector scratch;
  EdgeVector edges;
  double edge_guess;
  RuleVector *kept; /* for a sample: the rule of each split */
} Splitter;

static rdfcard_status examine(void *context, size_t index, unsigned worker) {
  Splitter *work = context;
  const uint32_t bucket = (uint32_t)work->queue.items[index].value;
  Cell *cell = &work->division.cells.items[bucket];
  TRY(build_check_cancelled(work->build));
  if (work->rules && cell->is_marked && !work->kept) {
    return RDFCARD_OK;
  }
  cell->examined = (uint32_t)work->division.cells.count;
  return propose_split(&work->proposers[worker], &work->division, bucket,
                       work->rules ? &work->rules[index] : NULL);
}

static rdfcard_status examine_queue(Splitter *work) {
  return parallel_for(work->build->options.threads, work->queue.count, examine, work);
}

static rdfcard_status refresh_scores(Splitter *work, double growth) {
  work->queue.count = 0;
  for (uint32_t bucket = 0; bucket < work->division.cells.count; bucket++) {
    const uint32_t examined = work->division.cells.items[bucket].examined;
    if (examined * growth < (double)work->division.cells.count) {
      TRY(VECTOR_PUSH(work->queue, (Keyed){0, bucket}));
    }
  }
  return examine_queue(work);
}

static rdfcard_status queue_best(Splitter *work) {
  const Cell *cells = work->division.cells.items;
  KeyedVector *queue = &work->queue;
  queue->count = 0;
  for (uint32_t bucket = 0; bucket < work->division.cells.count; bucket++) {
    if (cells[bucket].score > 0) {
      TRY(VECTOR_PUSH(*queue, (Keyed){key_descending(cells[bucket].score), bucket}));
    }
  }
  sort_keyed(queue->items, queue->count);
  const size_t most = (queue->count + ONE_SPLIT_IN - 1) / ONE_SPLIT_IN;
  size_t count = 0;
  while (count < most && cells[queue->items[count].value].score * SCORE_RANGE >=
                             cells[queue->items[queue->count / ONE_OUTLIER_IN].value].score) {
    count++;
  }
  queue->count = count;
  return RDFCARD_OK;
}

/* In the order of the terms, since a bucket's members lie scattered. */
static rdfcard_status mark_terms(void *context, size_t task, unsigned worker) {
  const Splitter *work = context;
  const Division *division = &work->division;
  const uint32_t end = (uint32_t)MIN((task + 1) * TERMS_PER_TASK, division->graph->term_count);
  (void)worker;
  for (uint32_t term = (uint32_t)(task * TERMS_PER_TASK); term < end; term++) {
    const uint32_t place = work->rule_of[division->bucket_of[term]];
    if (place != NONE) {
      const SplitRule *rule = &work->rules[place];
      division->moves[term] =
          rule->slopes.count
              ? rule_moves(rule, division->graph, division->degrees, term, division->target_of)
              : division->communities[term] >= rule->threshold;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status follow_rules(Splitter *work) {
  const Division *division = &work->division;
  TRY_MEMORY(work->rules && work->rule_of);
  TRY(examine_queue(work));
  fill_none(work->rule_of, division->cells.count);
  size_t tasks = 0;
  for (uint32_t i = 0; i < work->queue.count; i++) {
    const Cell *cell = &division->cells.items[work->queue.items[i].value];
    if (cell->score > 0 && !cell->is_marked) {
      work->rule_of[work->queue.items[i].value] = i;
      tasks = task_count(division->graph->term_count, TERMS_PER_TASK);
    }
  }
  return parallel_for(work->build->options.threads, tasks, mark_terms, work);
}

/* All members are marked before any moves, since a rule speaks of the neighbours' buckets. */
static rdfcard_status mark_and_split(Splitter *work) {
  TRY(follow_rules(work));
  for (size_t i = 0; i < work->queue.count; i++) {
    const uint32_t bucket = (uint32_t)work->queue.items[i].value;
    const Cell cell = work->division.cells.items[bucket];
    bool done = false;
    TRY(cell.score > 0 ? division_split(&work->division, bucket, &work->scratch, &done)
                       : RDFCARD_OK);
    if (done) {
      work->edge_guess += cell.added_edges;
    } else {
      work->division.cells.items[bucket].score = 0;
    }
    if (done && work->kept) {
      TRY(VECTOR_PUSH(*work->kept, work->rules[i]));
      work->rules[i] = (SplitRule){0};
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status split_queue(Splitter *work) {
  work->rules = NEW_ZEROED(SplitRule, work->queue.count);
  work->rule_of = NEW_ARRAY(uint32_t, work->division.cells.count);
  const rdfcard_status status = mark_and_split(work);
  for (size_t i = 0; work->rules && i < work->queue.count; i++) {
    map_free(&work->rules[i].slopes);
  }
  free(work->rules);
  free(work->rule_of);
  work->rules = NULL;
  return status;
}

static rdfcard_status count_edges(Splitter *work) {
  const Buckets buckets = {work->division.bucket_of, (uint32_t)work->division.cells.count};
  TRY(quotient_edges(work->build->graph, buckets, SIZE_MAX, &work->edges));
  work->edge_guess = (double)work->edges.count;
  return RDFCARD_OK;
}

static rdfcard_status keep_to_budget(Splitter *work) {
  Division *division = &work->division;
  TRY(VECTOR_RESERVE(work->scratch, division->cells.count));
  uint32_t *ancestors = work->scratch.items;
  TRY(division_fit_budget(division, &work->edges, work->build->options.edges, ancestors));
  for (uint32_t term = 0; term < division->graph->term_count; term++) {
    division->bucket_of[term] = ancestors[division->bucket_of[term]];
  }
  return RDFCARD_OK;
}

size_t split_most_buckets(size_t first_buckets, uint64_t edge_budget) {
  return first_buckets + edge_budget / EDGES_PER_BUCKET;
}

static bool has_work_left(const Splitter *work) {
  double entries = 0;
  for (unsigned i = 0; i < work->build->options.threads; i++) {
    entries += (double)work->proposers[i].entries;
  }
  return entries < ENTRIES_PER_EDGE * (double)MAX(work->build->options.edges,
                                                  work->build->method->default_edges) +
                       ENTRIES_PER_TRIPLE * (double)work->build->graph->triple_count;
}

/* Samples tell only roughly how many edges there are. They are counted each time the guess comes
 * much nearer to the budget, and what goes over it is undone at the end. */
static rdfcard_status split_to_budget(Splitter *work) {
  const size_t budget = work->build->options.edges;
  const size_t most_buckets = split_most_buckets(work->division.cells.count, budget);
  double next_count = (work->edge_guess + (double)budget) / 2;
  for (int round = 0;
       round < MOST_ROUNDS && work->division.cells.count < most_buckets && has_work_left(work);
       round++) {
    TRY(build_report(work->build, "splitting", work->division.cells.count, "buckets"));
    TRY(refresh_scores(work, STALE_GROWTH));
    TRY(queue_best(work));
    if (!work->queue.count) {
      TRY(refresh_scores(work, 1));
      TRY(queue_best(work));
    }
    if (!work->queue.count) {
      break;
    }
    TRY(split_queue(work));
    if (work->edge_guess > next_count) {
      TRY(count_edges(work));
      if (work->edges.count > budget) {
        return keep_to_budget(work);
      }
      next_count = (work->edge_guess + (double)budget) / 2;
    }
  }
  TRY(count_edges(work));
  return keep_to_budget(work);
}

static void splitter_free(Splitter *work) {
  for (unsigned i = 0; i < work->build->options.threads; i++) {
    proposer_free(&work->proposers[i]);
  }
  free(work->proposers);
  VECTOR_FREE(work->queue);
  VECTOR_FREE(work->scratch);
  VECTOR_FREE(work->edges);
}

rdfcard_status buckets_by_splitting(const Build *build, Buckets *buckets) {
  Splitter work = {.build = build, .proposers = NEW_ZEROED(Proposer, build->options.threads)};
  TRY_MEMORY(work.proposers);
  size_t edge_count = 0;
  rdfcard_status status = division_start(&work.division, build, buckets->bucket_of, &edge_count);
  work.edge_guess = (double)edge_count;
  status = status != RDFCARD_OK ? status : split_to_budget(&work);
  buckets->count = (uint32_t)work.division.cells.count;
  division_free(&work.division);
  splitter_free(&work);
  return status;
}

/* The neighbours' buckets stay as they are, so no score goes stale. */
static rdfcard_status split_frozen(Splitter *work, size_t most_cells) {

  while (work->division.cells.count < most_cells &&
         work->edge_guess < (double)work->build->options.edges) {
    TRY(refresh_scores(work, (double)UINT32_MAX));
    TRY(queue_best(work));
    if (!work->queue.count) {
      break;
    }
    work->queue.count = MIN(work->queue.count, most_cells - work->division.cells.count);
    TRY(split_queue(work));
  }
  return RDFCARD_OK;
}

rdfcard_status split_sample(const Build *build, Division *division, size_t most_cells,
                            size_t edge_count, RuleVector *rules) {
  Splitter work = {build, *division, NEW_ZEROED(Proposer, build->options.threads),
                   .edge_guess = (double)edge_count, .kept = rules};
  TRY_MEMORY(work.proposers);
  const rdfcard_status status = split_frozen(&work, most_cells);
  *division = work.division;
  splitter_free(&work);
  return status;
}
