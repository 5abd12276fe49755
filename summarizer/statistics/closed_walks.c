#include "summarizer/statistics/closed_walks.h"

enum {
  NEAR_DEPTH = 2,
  FAR_DEPTH = 3,
  LEVEL_WALKS = 256, /* a level with more is sampled */
  STEPS_PER_WALK = 4,
};

typedef struct {
  WalkFinder *finder;
  uint32_t least_step;
  uint32_t far_step; /* along the triple, towards the end whose walks are the longer */
} Search;

typedef struct {
  size_t start;
  size_t end;
} Level;

static bool turns_back(const Alphabet *alphabet, uint32_t first, uint32_t second) {
  return alphabet->turns_back[first % STEP_LIMIT * alphabet->step_count + second];
}

/* The step along a group, or 0 if it is not to be taken. */
static uint32_t step_of(const Search *search, uint64_t group, Direction direction) {
  const uint32_t predicate = view_predicate(search->finder->view, group, direction);
  const Alphabet *alphabet = search->finder->alphabet;
  const uint32_t step = alphabet->steps[alphabet->analysis->bucket_of[predicate]] + direction;
  return step >= search->least_step && alphabet->is_taken[step] ? step : 0;
}

static size_t count_groups(const Search *search, const Walk *walks, Level level) {
  size_t count = 0;
  for (const Walk *walk = walks + level.start; walk < walks + level.end; walk++) {
    for (Direction direction = OUT; direction <= IN; direction++) {
      const Range groups = view_groups(search->finder->view, walk->node, direction);
      for (uint64_t group = groups.start; group < groups.end; group++) {
        count += step_of(search, group, direction) != 0;
      }
      search->finder->work += range_length(groups);
    }
  }
  return count;
}

/* Takes `share` of the neighbours on average, evenly spaced from a random place. `last` is the step
 * that led to the walk's node. */
static rdfcard_status follow_group(const Search *search, WalkVector *walks, Walk from,
                                   uint32_t last, uint32_t step, Range ends, double share) {
  WalkFinder *finder = search->finder;
  const uint32_t barred = turns_back(finder->alphabet, last, step) ? from.previous : NONE;
  const double stride = MAX((double)range_length(ends) / share, 1);
  const double first = stride > 1 ? random_unit(&finder->random) * stride : 0;
  for (size_t i = 0; first + (double)i * stride < (double)range_length(ends); i++) {
    const uint32_t node =
        view_end(finder->view, ends.start + (size_t)(first + (double)i * stride), step % 2);
    if (node != barred && node >= finder->alphabet->literal_count) {
      TRY(VECTOR_PUSH(*walks, (Walk){node, from.node, from.word << STEP_BITS | step,
                                     from.weight * (float)stride}));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status extend_level(const Search *search, WalkVector *walks, uint32_t first_step,
                                   double room, Level *level) {
  const GraphView *view = search->finder->view;
  const double share = room / (double)(count_groups(search, walks->items, *level) + 1);
  for (size_t i = level->start; i < level->end; i++) {
    const Walk from = walks->items[i];
    for (Direction direction = OUT; direction <= IN; direction++) {
      const Range groups = view_groups(view, from.node, direction);
      for (uint64_t group = groups.start; group < groups.end; group++) {
        const uint32_t step = step_of(search, group, direction);
        TRY(step ? follow_group(search, walks, from, from.word ? from.word : first_step, step,
                                view_ends(view, group, direction), share)
                 : RDFCARD_OK);
      }
    }
  }
  *level = (Level){level->end, walks->count};
  search->finder->work += STEPS_PER_WALK * (level->end - level->start);
  return RDFCARD_OK;
}

/* `previous` is NONE for all walks that end at the node. */
static uint64_t arrival_key(uint32_t node, uint32_t previous, uint32_t depth) {
  return hash_combine(pack_pair(node, previous), depth) >> 1;
}

static rdfcard_status note_arrival(WalkFinder *finder, uint64_t key, const Walk *walk) {
  uint64_t *first = map_insert(&finder->first_arrival, key);
  TRY_MEMORY(first);
  uint32_t at = (uint32_t)*first - 1;
  while (at != NONE && finder->arrivals.items[at].word != walk->word) {
    at = finder->arrivals.items[at].next;
  }
  if (at == NONE) {
    at = (uint32_t)finder->arrivals.count;
    TRY(VECTOR_PUSH(finder->arrivals, (Arrival){walk->word, (uint32_t)*first - 1, 0, 0}));
    *first = at + 1;
  }
  finder->arrivals.items[at].weight += walk->weight;
  finder->arrivals.items[at].hits++;
  return RDFCARD_OK;
}

static uint32_t first_arrival(const WalkFinder *finder, uint64_t key) {
  const uint64_t *first = map_find(&finder->first_arrival, key);
  return first ? (uint32_t)*first - 1 : NONE;
}

static rdfcard_status note_closing(WalkFinder *finder, Arrival near, const Walk *far) {
  uint64_t *place = map_insert(&finder->closing_of, pack_pair(near.word, far->word));
  TRY_MEMORY(place);
  if (!*place) {
    TRY(VECTOR_PUSH(finder->closings, (Closing){.word = pack_pair(near.word, far->word)}));
    *place = finder->closings.count;
  }
  finder->closings.items[*place - 1].weight += (double)near.weight * far->weight;
  finder->closings.items[*place - 1].hits += near.hits;
  return RDFCARD_OK;
}

static rdfcard_status meet(const Search *search, const Walk *far, uint32_t near_depth) {
  WalkFinder *finder = search->finder;
  const Arrival *arrivals = finder->arrivals.items;
  uint32_t at = first_arrival(finder, arrival_key(far->node, NONE, near_depth));
  const uint32_t same_way =
      at == NONE ? NONE : first_arrival(finder, arrival_key(far->node, far->previous, near_depth));
  for (; at != NONE; at = arrivals[at].next) {
    Arrival near = arrivals[at];
    const uint32_t last = near.word ? near.word : search->far_step ^ 1;
    if (same_way != NONE && turns_back(finder->alphabet, last, far->word % STEP_LIMIT ^ 1)) {
      for (uint32_t same = same_way; same != NONE; same = arrivals[same].next) {
        near.weight -= arrivals[same].word == near.word ? arrivals[same].weight : 0;
        near.hits -= arrivals[same].word == near.word ? arrivals[same].hits : 0;
      }
    }
    TRY(near.hits > 0 ? note_closing(finder, near, far) : RDFCARD_OK);
    finder->work += STEPS_PER_WALK / 2;
  }
  return RDFCARD_OK;
}

static uint64_t append_steps(uint64_t word, uint32_t steps) {
  return steps ? append_steps(word, steps >> STEP_BITS) << STEP_BITS | steps % STEP_LIMIT : word;
}

/* Turns the two halves into one word. */
static uint64_t join_halves(const Search *search, uint64_t halves) {
  const bool far_is_object = search->far_step == search->least_step;
  uint64_t word =
      append_steps(search->least_step, far_is_object ? pair_low(halves) : pair_high(halves));
  for (uint32_t back = far_is_object ? pair_high(halves) : pair_low(halves); back;
       back >>= STEP_BITS) {
    word = word << STEP_BITS | (back % STEP_LIMIT ^ 1);
  }
  return word;
}

static rdfcard_status list_arrivals(const Search *search, uint32_t start, uint32_t other_end) {
  WalkFinder *finder = search->finder;
  TRY(VECTOR_PUSH(finder->near, (Walk){start, other_end, 0, 1}));
  Level level = {0, 1};
  for (uint32_t depth = 0; depth <= (finder->wants_long ? NEAR_DEPTH : NEAR_DEPTH - 1); depth++) {
    TRY(depth ? extend_level(search, &finder->near, search->far_step ^ 1, LEVEL_WALKS, &level)
              : RDFCARD_OK);
    for (size_t i = level.start; i < level.end && (depth == NEAR_DEPTH) == finder->wants_long;
         i++) {
      const Walk *walk = &finder->near.items[i];
      TRY(note_arrival(finder, arrival_key(walk->node, NONE, depth), walk));
      TRY(note_arrival(finder, arrival_key(walk->node, walk->previous, depth), walk));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status find_closed_walks(WalkFinder *finder, uint32_t subject, uint32_t step,
                                 uint32_t object) {
  const GraphView *view = finder->view;
  const bool far_is_object = view_degree(view, object, OUT) + view_degree(view, object, IN) <
                             view_degree(view, subject, OUT) + view_degree(view, subject, IN);
  const Search search = {finder, step, far_is_object ? step : step ^ 1};
  const uint32_t near = far_is_object ? subject : object;
  const uint32_t far = far_is_object ? object : subject;
  finder->near.count = finder->far.count = finder->arrivals.count = finder->closings.count = 0;
  map_clear(&finder->first_arrival);
  map_clear(&finder->closing_of);
  TRY(list_arrivals(&search, near, far));
  TRY(VECTOR_PUSH(finder->far, (Walk){far, near, 0, 1}));
  Level level = {0, 1};
  /* Each length of cycle is made up in one way: the far half is the near one's length, or 1 more.
   */
  for (uint32_t depth = 1; depth <= (finder->wants_long ? FAR_DEPTH : FAR_DEPTH - 1); depth++) {
    TRY(extend_level(&search, &finder->far, search.far_step, LEVEL_WALKS * depth, &level));
    for (uint32_t near_depth = depth - 1; near_depth <= MIN(depth, NEAR_DEPTH); near_depth++) {
      for (size_t i = level.start;
           i < level.end && (near_depth == NEAR_DEPTH) == finder->wants_long; i++) {
        TRY(meet(&search, &finder->far.items[i], near_depth));
      }
    }
  }
  for (size_t i = 0; i < finder->closings.count; i++) {
    finder->closings.items[i].word = join_halves(&search, finder->closings.items[i].word);
  }
  return RDFCARD_OK;
}

void walk_finder_free(WalkFinder *finder) {
  VECTOR_FREE(finder->closings);
  VECTOR_FREE(finder->near);
  VECTOR_FREE(finder->far);
  VECTOR_FREE(finder->arrivals);
  map_free(&finder->first_arrival);
  map_free(&finder->closing_of);
}
