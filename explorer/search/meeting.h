/* The books of a backward search. From each keyword a wave spreads a link at a time, and an item
 * that all waves have reached is a root. The items are resources, or stand for some. */
#ifndef RDFCARD_EXPLORER_SEARCH_MEETING_H
#define RDFCARD_EXPLORER_SEARCH_MEETING_H

#include "base/heap.h"
#include "explorer/search/keyword.h"

/* A distance that cannot be gone, and the highest score of all that can. */
#define UNREACHABLE ((uint64_t)1 << 40)
#define ANY_SCORE (UNREACHABLE - 1)

typedef struct {
  uint32_t radius; /* it has reached everything this near */
  U32Vector front; /* the items at just that distance */
  uint64_t cost;   /* of the next step, as the caller reckons it */
} Wave;

/* All zeros is unused. The memory is kept from search to search. */
typedef struct {
  uint32_t keyword_count;
  size_t wanted;
  Wave waves[MOST_KEYWORDS];
  uint32_t *labels; /* by item, then keyword: its distance and 1, or 0 if it is not reached */
  size_t capacity;
  U32Vector seen; /* the items that have a label */
  size_t settled; /* so many of them need no more steps, unless the limit rises */
  U32Vector behind;
  Heap best; /* the wanted roots so far, as ~score and ~item so that the worst comes first */
} Meeting;

rdfcard_status meeting_start(Meeting *meeting, size_t items, uint32_t keyword_count, size_t wanted);

static inline uint32_t *meeting_labels(const Meeting *meeting, uint32_t item) {
  return meeting->labels + (size_t)item * meeting->keyword_count;
}

static inline bool meeting_has(const Meeting *meeting, uint32_t keyword, uint32_t item) {
  return meeting_labels(meeting, item)[keyword] != 0;
}

/* Exact if the wave has reached the item. */
static inline uint64_t meeting_least_distance(const Meeting *meeting, uint32_t keyword,
                                              uint32_t item) {
  const uint32_t label = meeting_labels(meeting, item)[keyword];
  const Wave *wave = &meeting->waves[keyword];
  return label ? label - 1 : wave->front.count ? (uint64_t)wave->radius + 1 : UNREACHABLE;
}

/* Adds an item that the wave has not reached to its front. */
rdfcard_status meeting_reach(Meeting *meeting, uint32_t keyword, uint32_t item);

/* Begins a step, and gives the front that it starts from. That lasts until the next step. */
TermList meeting_step(Meeting *meeting, uint32_t keyword);

/* That of the worst root that is wanted, or ANY_SCORE while there are too few. */
uint64_t meeting_worst_score(const Meeting *meeting);

/* The keyword whose wave should step next, or NONE once no root can turn up that scores within the
 * limit and, if `is_ranked`, beats a wanted one. */
uint32_t meeting_choose(Meeting *meeting, uint64_t limit, bool is_ranked);

/* Sets the wave's cost to about the sum of `weigh` over its front. */
void meeting_weigh_front(Meeting *meeting, uint32_t keyword,
                         uint64_t (*weigh)(const void *context, uint32_t item),
                         const void *context);

/* Lists score and item of the wanted roots within the limit, the best first. */
rdfcard_status meeting_list_roots(const Meeting *meeting, uint64_t limit, KeyedVector *roots);

void meeting_free(Meeting *meeting);

#endif
