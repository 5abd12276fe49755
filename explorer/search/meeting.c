#include "explorer/search/meeting.h"

enum {
  MOST_WEIGHED = 512
};

rdfcard_status meeting_start(Meeting *meeting, size_t items, uint32_t keyword_count,
                             size_t wanted) {
  if (items * keyword_count >= meeting->capacity) {
    free(meeting->labels);
    meeting->capacity = meeting->seen.count = 0;
    TRY_MEMORY(meeting->labels = NEW_ZEROED(uint32_t, items * keyword_count + 1));
    meeting->capacity = items * keyword_count + 1;
  }
  for (size_t i = 0; i < meeting->seen.count; i++) {
    memset(meeting_labels(meeting, meeting->seen.items[i]), 0,
           meeting->keyword_count * sizeof *meeting->labels);
  }
  for (Wave *wave = meeting->waves; wave < meeting->waves + keyword_count; wave++) {
    wave->cost = wave->front.count = wave->radius = 0;
  }
  meeting->keyword_count = keyword_count;
  meeting->wanted = wanted;
  meeting->seen.count = meeting->settled = meeting->best.count = 0;
  return RDFCARD_OK;
}

static Keyed inverted(Keyed root) {
  return (Keyed){~root.key, ~root.value};
}

static bool has_enough(const Meeting *meeting) {
  return meeting->best.count == meeting->wanted;
}

rdfcard_status meeting_reach(Meeting *meeting, uint32_t keyword, uint32_t item) {
  uint32_t *labels = meeting_labels(meeting, item);
  Wave *wave = &meeting->waves[keyword];
  uint32_t others = 0;
  Keyed root = {wave->radius, item};
  for (uint32_t i = 0; i < meeting->keyword_count; i++) {
    others += labels[i] != 0;
    root.key += labels[i] - (labels[i] != 0);
  }
  TRY(others ? RDFCARD_OK : VECTOR_PUSH(meeting->seen, item));
  TRY(VECTOR_PUSH(wave->front, item));
  labels[keyword] = wave->radius + 1;
  if (others + 1 < meeting->keyword_count) {
    return RDFCARD_OK;
  }
  if (!has_enough(meeting)) {
    return heap_push(&meeting->best, inverted(root));
  }
  if (keyed_precedes(root, inverted(meeting->best.items[0]))) {
    heap_replace_least(&meeting->best, inverted(root));
  }
  return RDFCARD_OK;
}

TermList meeting_step(Meeting *meeting, uint32_t keyword) {
  Wave *wave = &meeting->waves[keyword];
  SWAP(U32Vector, wave->front, meeting->behind);
  wave->front.count = 0;
  wave->radius++;
  return (TermList){meeting->behind.items, meeting->behind.count};
}

uint64_t meeting_worst_score(const Meeting *meeting) {
  return has_enough(meeting) ? ~meeting->best.items[0].key : ANY_SCORE;
}

/* Whether the item is no root yet, and could be one that beats the bound. To stop at the first
 * roots is wrong: one that is next to most keywords may still be waiting for a far one. */
static bool is_open(const Meeting *meeting, uint32_t item, Keyed bound) {
  Keyed least = {0, item};
  bool is_root = true;
  for (uint32_t keyword = 0; keyword < meeting->keyword_count; keyword++) {
    least.key += meeting_least_distance(meeting, keyword, item);
    is_root &= meeting_has(meeting, keyword, item);
  }
  return !is_root && keyed_precedes(least, bound);
}

static bool unseen_are_open(const Meeting *meeting, Keyed bound) {
  Keyed least = {0, 0};
  for (const Wave *wave = meeting->waves; wave < meeting->waves + meeting->keyword_count; wave++) {
    least.key += wave->front.count ? (uint64_t)wave->radius + 1 : UNREACHABLE;
  }
  return keyed_precedes(least, bound);
}

uint32_t meeting_choose(Meeting *meeting, uint64_t limit, bool is_ranked) {
  Keyed bound = {limit, UINT64_MAX};
  if (is_ranked && has_enough(meeting) && meeting_worst_score(meeting) <= limit) {
    bound = inverted(meeting->best.items[0]);
  }
  while (meeting->settled < meeting->seen.count &&
         !is_open(meeting, meeting->seen.items[meeting->settled], bound)) {
    meeting->settled++;
  }
  const bool has_open_item = meeting->settled < meeting->seen.count;
  if (!has_open_item && !unseen_are_open(meeting, bound)) {
    return NONE;
  }
  /* Any step may help to find the first roots. After that, only those that decide the open item. */
  uint32_t cheapest = NONE;
  for (uint32_t keyword = 0; keyword < meeting->keyword_count; keyword++) {
    const Wave *wave = &meeting->waves[keyword];
    const bool is_useful = wave->front.count && wave->radius < bound.key &&
                           !(has_enough(meeting) && has_open_item &&
                             meeting_has(meeting, keyword, meeting->seen.items[meeting->settled]));
    if (is_useful && (cheapest == NONE || wave->cost < meeting->waves[cheapest].cost)) {
      cheapest = keyword;
    }
  }
  return cheapest;
}

void meeting_weigh_front(Meeting *meeting, uint32_t keyword,
                         uint64_t (*weigh)(const void *context, uint32_t item),
                         const void *context) {
  Wave *wave = &meeting->waves[keyword];
  const size_t stride = wave->front.count / MOST_WEIGHED + 1;
  wave->cost = 0;
  for (size_t i = 0; i < wave->front.count; i += stride) {
    wave->cost += stride * weigh(context, wave->front.items[i]);
  }
}

rdfcard_status meeting_list_roots(const Meeting *meeting, uint64_t limit, KeyedVector *roots) {
  roots->count = 0;
  for (size_t i = 0; i < meeting->best.count; i++) {
    const Keyed root = inverted(meeting->best.items[i]);
    TRY(root.key <= limit ? VECTOR_PUSH(*roots, root) : RDFCARD_OK);
  }
  sort_keyed(roots->items, roots->count);
  return RDFCARD_OK;
}

void meeting_free(Meeting *meeting) {
  for (size_t i = 0; i < MOST_KEYWORDS; i++) {
    VECTOR_FREE(meeting->waves[i].front);
  }
  free(meeting->labels);
  VECTOR_FREE(meeting->seen);
  VECTOR_FREE(meeting->behind);
  VECTOR_FREE(meeting->best);
}
