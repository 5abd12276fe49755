/* SUMM: the waves first spread over the partitions' shapes, which bounds all distances without a
 * look at the graph. BACKWARD then runs only where the bounds leave room for a path to a root. */

#include "explorer/search/search.h"

enum {
  MOST_GUESSES = 4 /* at the limit, before the upper bound is taken */
};

/* Its items are the terms, for portals and for resources without links, and after them the cells,
 * for their other members. A link of the graph is always a step between items. */
typedef struct {
  Search *search;
  const Partitions *partitions;
  Meeting *meeting;
  uint32_t *entered;        /* by cell: the bits of the keywords that have stepped into it */
  uint32_t *root_distances; /* by partition, then keyword: an upper bound, or NONE */

  /* A path from a keyword to a root within the limit is no longer, at an item, than its budget. */
  uint64_t limit;
  uint32_t *budgets;  /* by keyword, then item: the budget and 1, or 0 for none */
  uint32_t *returned; /* like `entered`, for the way back */
  KeyedVector starts;
  U32Vector queue;
} Summ;

typedef struct {
  uint32_t keyword;
  uint32_t budget; /* only on the way back */
} Step;

typedef rdfcard_status (*Arrival)(Summ *work, Step step, uint32_t cell_or_item);

static size_t item_count(const Partitions *partitions) {
  return partitions->term_count + partitions->partition_of.count;
}

static uint32_t item_of(const Partitions *partitions, uint32_t term) {
  const TermList homes = grouping_list(&partitions->homes, term);
  return homes.count == 1 ? partitions->term_count + homes.items[0] : term;
}

static inline rdfcard_status step_from(Summ *work, uint32_t item, Step step, Arrival arrive) {
  const Partitions *partitions = work->partitions;
  const uint32_t own = item - partitions->term_count;
  const TermList cells =
      item < partitions->term_count ? grouping_list(&partitions->homes, item) : (TermList){&own, 1};
  for (const uint32_t *cell = cells.items; cell < cells.items + cells.count; cell++) {
    const Partition partition = partitions->list.items[partitions->partition_of.items[*cell]];
    const Shape shape = partitions_shape(partitions, partition.shape);
    const uint32_t *starts = shape.starts + (*cell - partition.first_cell);
    for (uint32_t link = starts[0]; link < starts[1]; link++) {
      TRY(arrive(work, step, partition.first_cell + shape.links[link]));
    }
  }
  return RDFCARD_OK;
}

/* Arrives at the cell's items, unless the keyword's bit says that it has been there. */
static inline rdfcard_status visit_cell(Summ *work, Step step, uint32_t cell, uint32_t *visited,
                                        Arrival arrive) {
  const Partitions *partitions = work->partitions;
  if (visited[cell] >> step.keyword & 1) {
    return RDFCARD_OK;
  }
  visited[cell] |= 1U << step.keyword;
  const TermList portals = grouping_list(&partitions->portals, cell);
  for (size_t i = 0; i < portals.count; i++) {
    TRY(arrive(work, step, portals.items[i]));
  }
  return partitions->has_inner[cell] ? arrive(work, step, partitions->term_count + cell)
                                     : RDFCARD_OK;
}

static rdfcard_status reach(Summ *work, Step step, uint32_t item) {
  return meeting_has(work->meeting, step.keyword, item)
             ? RDFCARD_OK
             : meeting_reach(work->meeting, step.keyword, item);
}

static rdfcard_status enter(Summ *work, Step step, uint32_t cell) {
  return visit_cell(work, step, cell, work->entered, reach);
}

/* There is a path from a partition's root to each member, as long as the member's depth. So a term
 * that is at most `distance` from the keyword passes a bound on to all its partitions. */
static void bound_roots(const Summ *work, uint32_t keyword, uint32_t term, uint64_t distance) {
  const Partitions *partitions = work->partitions;
  const TermList homes = grouping_list(&partitions->homes, term);
  for (int passes_on = !distance; passes_on < 2; passes_on++) {
    for (const uint32_t *cell = homes.items; cell < homes.items + homes.count; cell++) {
      const size_t partition = partitions->partition_of.items[*cell];
      uint32_t *bound = &work->root_distances[partition * work->meeting->keyword_count + keyword];
      const uint64_t depth = partitions->depths[*cell];
      if (passes_on) {
        *bound = (uint32_t)MIN(*bound, distance + depth);
      } else {
        distance = MIN(distance, *bound + depth);
      }
    }
  }
}

static uint64_t cost_of(const void *context, uint32_t item) {
  const Partitions *partitions = context;
  return item < partitions->term_count ? grouping_list(&partitions->homes, item).count : 1;
}

static rdfcard_status spread(Summ *work, uint64_t limit, bool is_ranked) {
  work->meeting->settled = 0;
  for (uint32_t keyword; (keyword = meeting_choose(work->meeting, limit, is_ranked)) != NONE;) {
    const TermList front = meeting_step(work->meeting, keyword);
    for (size_t i = 0; i < front.count; i++) {
      if (front.items[i] < work->partitions->term_count) {
        bound_roots(work, keyword, front.items[i], NONE);
      }
      TRY(step_from(work, front.items[i], (Step){keyword, 0}, enter));
    }
    meeting_weigh_front(work->meeting, keyword, cost_of, work->partitions);
  }
  return RDFCARD_OK;
}

static rdfcard_status start(Summ *work) {
  Search *search = work->search;
  const Partitions *partitions = work->partitions;
  const size_t bounds = partitions->list.count * search->keyword_count;
  TRY(meeting_start(work->meeting, item_count(partitions), search->keyword_count, search->wanted));
  TRY_MEMORY(work->entered = NEW_ZEROED(uint32_t, partitions->partition_of.count));
  TRY_MEMORY(work->returned = NEW_ARRAY(uint32_t, partitions->partition_of.count));
  TRY_MEMORY(work->budgets = NEW_ARRAY(uint32_t, search->keyword_count * item_count(partitions)));
  TRY_MEMORY(work->root_distances = NEW_ARRAY(uint32_t, bounds));
  fill_none(work->root_distances, bounds);
  for (uint32_t keyword = 0; keyword < search->keyword_count; keyword++) {
    const U32Vector *holders = &search->keywords[keyword].holders;
    for (size_t i = 0; i < holders->count; i++) {
      const uint32_t item = item_of(partitions, holders->items[i]);
      if (!meeting_has(work->meeting, keyword, item)) {
        bound_roots(work, keyword, holders->items[i], 0);
        TRY(meeting_reach(work->meeting, keyword, item));
      }
    }
    meeting_weigh_front(work->meeting, keyword, cost_of, partitions);
  }
  return RDFCARD_OK;
}

/* The partitions have distinct roots, so enough roots score at most the bound. */
static rdfcard_status tighten_upper_bound(const Summ *work, uint64_t *bound) {
  const Search *search = work->search;
  KeyedVector *scores = &work->search->roots;
  scores->count = 0;
  for (size_t i = 0; i < work->partitions->list.count; i++) {
    uint64_t score = 0;
    for (uint32_t keyword = 0; keyword < search->keyword_count; keyword++) {
      const uint32_t distance = work->root_distances[i * search->keyword_count + keyword];
      score += distance == NONE ? UNREACHABLE : distance;
    }
    TRY(score < *bound ? VECTOR_PUSH(*scores, (Keyed){score, 0}) : RDFCARD_OK);
  }
  if (scores->count >= search->wanted) {
    sort_keyed(scores->items, scores->count);
    *bound = scores->items[search->wanted - 1].key;
  }
  return RDFCARD_OK;
}

static uint32_t *budgets_of(const Summ *work, uint32_t keyword) {
  return work->budgets + keyword * item_count(work->partitions);
}

/* The highest budgets are offered first. */
static rdfcard_status offer(Summ *work, Step step, uint32_t item) {
  uint32_t *budget = &budgets_of(work, step.keyword)[item];
  if (*budget || meeting_least_distance(work->meeting, step.keyword, item) > step.budget) {
    return RDFCARD_OK;
  }
  *budget = step.budget + 1;
  return VECTOR_PUSH(work->queue, item);
}

static rdfcard_status return_to(Summ *work, Step step, uint32_t cell) {
  return visit_cell(work, step, cell, work->returned, offer);
}

/* The items that could be roots, by descending budget. */
static rdfcard_status list_starts(Summ *work, uint32_t keyword) {
  const Meeting *meeting = work->meeting;
  work->starts.count = 0;
  for (size_t i = 0; i < meeting->seen.count; i++) {
    const uint32_t item = meeting->seen.items[i];
    uint64_t score = 0;
    for (uint32_t other = 0; other < meeting->keyword_count; other++) {
      score += meeting_least_distance(meeting, other, item);
    }
    const Keyed start = {score - meeting_least_distance(meeting, keyword, item), item};
    TRY(score <= work->limit ? VECTOR_PUSH(work->starts, start) : RDFCARD_OK);
  }
  sort_keyed(work->starts.items, work->starts.count);
  return RDFCARD_OK;
}

/* Goes back from those items, level by level. */
static rdfcard_status set_budgets(Summ *work, uint32_t keyword) {
  TRY(list_starts(work, keyword));
  work->queue.count = 0;
  for (size_t spent = 0, started = 0, left = 0;
       started < work->starts.count || left < work->queue.count; spent++) {
    spent = left < work->queue.count ? spent : work->starts.items[started].key;
    const uint32_t budget = (uint32_t)(work->limit - spent);
    for (; started < work->starts.count && work->starts.items[started].key == spent; started++) {
      TRY(offer(work, (Step){keyword, budget}, (uint32_t)work->starts.items[started].value));
    }
    for (const size_t end = work->queue.count; left < end; left++) {
      TRY(budget ? step_from(work, work->queue.items[left], (Step){keyword, budget - 1}, return_to)
                 : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

static bool rules_out(const void *context, uint32_t keyword, uint32_t term, uint64_t distance) {
  const Summ *work = context;
  return distance >= budgets_of(work, keyword)[item_of(work->partitions, term)];
}

static rdfcard_status search_within_limit(Summ *work) {
  Search *search = work->search;
  if (work->limit > INT32_MAX) {
    return search_backward(search, work->limit, NULL);
  }
  TRY(spread(work, work->limit, false));
  memset(work->budgets, 0,
         search->keyword_count * item_count(work->partitions) * sizeof *work->budgets);
  memset(work->returned, 0, work->partitions->partition_of.count * sizeof *work->returned);
  for (uint32_t keyword = 0; keyword < search->keyword_count; keyword++) {
    TRY(set_budgets(work, keyword));
  }
  return search_backward(search, work->limit, &(Pruning){rules_out, work});
}

/* The lower the limit, the more is pruned. It starts at the lower bounds, and rises until enough
 * roots are within it. */
static rdfcard_status deepen(Summ *work) {
  const Search *search = work->search;
  TRY(start(work));
  TRY(spread(work, ANY_SCORE, true));
  const uint64_t lower = meeting_worst_score(work->meeting);
  uint64_t upper = ANY_SCORE;
  for (unsigned guess = 0;; guess++) {
    TRY(tighten_upper_bound(work, &upper));
    work->limit = guess < MOST_GUESSES ? MIN(lower + guess, upper) : upper;
    TRY(search_within_limit(work));
    if (search->roots.count == search->wanted || work->limit == upper) {
      return RDFCARD_OK;
    }
    upper = MIN(upper, meeting_worst_score(&search->in_graph));
  }
}

rdfcard_status search_summ(Search *search, const Partitions *partitions) {
  Summ work = {search, partitions, .meeting = &search->in_shapes};
  const rdfcard_status status = deepen(&work);
  free(work.entered);
  free(work.root_distances);
  free(work.budgets);
  free(work.returned);
  VECTOR_FREE(work.starts);
  VECTOR_FREE(work.queue);
  return status;
}
