/* The default summarizer: starts from a few buckets, and in rounds makes the splits that gain most
 * for the edges that they add. */
#include "base/parallel.h"
#include "summarizer/split/proposal.h"

enum {
  ONE_SPLIT_IN = 4, /* of the buckets, in a round */

  SCORE_RANGE = 2, /* a split this much worse than a round's best waits for a later round */
  ONE_OUTLIER_IN = 16,
  MOST_ROUNDS = 200,
  EDGES_PER_BUCKET = 4, /* estimates take time for each bucket, so they have a budget too */
};

/* A score goes stale as the neighbours are split: when there are so many times more buckets. */
static const double STALE_GROWTH = 2;

typedef struct {
  const Build *build;
  Division division;
  Proposer *proposers; /* by thread */

  bool marks;
  KeyedVector queue;
  U32Vector scratch;
  EdgeVector edges;
  double edge_guess;
} Splitter;

static rdfcard_status examine(void *context, size_t index, unsigned worker) {
  Splitter *work = context;
  const uint32_t bucket = (uint32_t)work->queue.items[index].value;
  Cell *cell = &work->division.cells.items[bucket];
  if (work->marks && cell->is_marked) {
    return RDFCARD_OK;
  }
  cell->examined = (uint32_t)work->division.cells.count;
  return propose_split(&work->proposers[worker], &work->division, bucket, work->marks);
}

static rdfcard_status examine_queue(Splitter *work, bool marks) {
  work->marks = marks;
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
  return examine_queue(work, false);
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

/* All members are marked before any moves, since a rule speaks of the neighbours' buckets. */
static rdfcard_status split_queue(Splitter *work) {
  TRY(examine_queue(work, true));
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
  }
  return RDFCARD_OK;
}

static rdfcard_status count_edges(Splitter *work) {
  const Buckets buckets = {work->division.bucket_of, (uint32_t)work->division.cells.count};
  TRY(quotient_edges(work->build->graph, buckets, SIZE_MAX, &work->edges));
  work->edge_guess = (double)work->edges.count;
  return RDFCARD_OK;
}

/* Samples tell only roughly how many edges there are. They are counted each time the guess comes
 * much nearer to the budget, and what goes over it is undone at the end. */
static rdfcard_status split_to_budget(Splitter *work) {
  const size_t budget = work->build->options.edges;
  const size_t most_buckets = work->division.cells.count + budget / EDGES_PER_BUCKET;
  double next_count = (work->edge_guess + (double)budget) / 2;
  for (int round = 0; round < MOST_ROUNDS && work->division.cells.count < most_buckets; round++) {
    build_report(work->build, "splitting", work->division.cells.count, "buckets");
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
        return division_roll_back(&work->division, &work->edges, budget);
      }
      next_count = (work->edge_guess + (double)budget) / 2;
    }
  }
  TRY(count_edges(work));
  return work->edges.count > budget ? division_roll_back(&work->division, &work->edges, budget)
                                    : RDFCARD_OK;
}

rdfcard_status buckets_by_splitting(const Build *build, Buckets *buckets) {
  Splitter work = {.build = build, .proposers = NEW_ZEROED(Proposer, build->options.threads)};
  TRY_MEMORY(work.proposers);
  size_t edge_count = 0;
  rdfcard_status status = division_start(&work.division, build, buckets->bucket_of, &edge_count);
  work.edge_guess = (double)edge_count;
  status = status != RDFCARD_OK ? status : split_to_budget(&work);
  buckets->count = (uint32_t)work.division.cells.count;
  for (unsigned i = 0; i < build->options.threads; i++) {
    proposer_free(&work.proposers[i]);
  }
  free(work.proposers);
  division_free(&work.division);
  VECTOR_FREE(work.queue);
  VECTOR_FREE(work.scratch);
  VECTOR_FREE(work.edges);
  return status;
}
