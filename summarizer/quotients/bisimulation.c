/* Forward and backward bisimulation, in time m log n. A node's signature is a hash of the buckets
 * that each of its properties leads to, and is kept up to date as its neighbours move. A bucket
 * splits by signature; its largest part keeps its number, so a node moves at most log n times. */
#include "summarizer/quotients/quotients.h"

enum {
  LARGEST_RESCANNED = 8 /* a larger group counts its neighbours by bucket */
};

typedef struct {
  uint32_t start; /* in `order` */
  uint32_t size;
} Slice;

typedef struct {
  Quotient *quotient;
  uint32_t *bucket_of;
  VECTOR(Slice) ranges;  /* by bucket; empty for those of closed nodes */
  uint32_t *order;       /* the nodes by bucket */
  uint32_t *places;      /* by node: in `order` */
  uint64_t *differences; /* by node: of its signature, since it was last compared */
  bool *is_queued;
  uint64_t *hashes[DIRECTIONS]; /* by small group */
  Map counts[DIRECTIONS];       /* by large group and bucket */
  KeyedVector queue;
  U64Vector moves; /* a node and the bucket that it has left */
} Refiner;

static uint64_t hash_of(uint32_t predicate, Direction direction, uint32_t bucket) {
  return hash_combine(hash_mix(2 * (uint64_t)predicate + direction), bucket);
}

static void rescan_group(Refiner *work, uint32_t node, Direction direction, uint64_t group) {
  const Adjacency *side = &work->quotient->graph->sides[direction];
  const TermList ends = group_neighbours(side, group);
  uint64_t hash = 0;
  for (size_t i = 0; i < ends.count; i++) {
    size_t same = 0;
    while (work->bucket_of[ends.items[same]] != work->bucket_of[ends.items[i]]) {
      same++;
    }
    hash +=
        same == i ? hash_of(side->predicates[group], direction, work->bucket_of[ends.items[i]]) : 0;
  }
  work->differences[node] += hash - work->hashes[direction][group];
  work->hashes[direction][group] = hash;
}

/* A large group goes by the place of its first neighbour over that size, which takes fewer bits. */
static rdfcard_status count_neighbour(Refiner *work, uint32_t node, Direction direction,
                                      uint64_t group, uint32_t bucket, bool arrives) {
  const Adjacency *side = &work->quotient->graph->sides[direction];
  uint64_t *count = map_insert(&work->counts[direction],
                               side->first_neighbour[group] / LARGEST_RESCANNED << 31 | bucket);
  TRY_MEMORY(count);
  const uint64_t hash = hash_of(side->predicates[group], direction, bucket);
  work->differences[node] += arrives ? (*count)++ ? 0 : hash : --*count ? 0 : -hash;
  return RDFCARD_OK;
}

static bool may_split(const Refiner *work, uint32_t node) {
  return work->ranges.items[work->bucket_of[node]].size > 1;
}

static rdfcard_status enqueue(Refiner *work, uint32_t node) {
  TRY(work->is_queued[node] ? RDFCARD_OK : VECTOR_PUSH(work->queue, (Keyed){node, 0}));
  work->is_queued[node] = true;
  return RDFCARD_OK;
}

static rdfcard_status sign_node(Refiner *work, uint32_t node) {
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &work->quotient->graph->sides[direction];
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      const TermList ends = quotient_is_data(work->quotient, side->predicates[group])
                                ? group_neighbours(side, group)
                                : (TermList){0};
      if (ends.count && ends.count <= LARGEST_RESCANNED) {
        rescan_group(work, node, direction, group);
      }
      for (size_t i = 0; ends.count > LARGEST_RESCANNED && i < ends.count; i++) {
        TRY(count_neighbour(work, node, direction, group, work->bucket_of[ends.items[i]], true));
      }
    }
  }
  return enqueue(work, node);
}

static rdfcard_status tell_neighbour(Refiner *work, uint32_t node, uint32_t predicate,
                                     Direction direction, uint64_t move) {
  const Adjacency *side = &work->quotient->graph->sides[direction];
  const TermList predicates = graph_predicates_of(work->quotient->graph, node, direction);
  const size_t place = lower_bound_u32(predicates.items, predicates.count, predicate);
  const uint64_t group = side->first_group[node] + place;
  if (place == predicates.count) {
    return build_fail_graph(work->quotient->build);
  }
  if (group_neighbours(side, group).count <= LARGEST_RESCANNED) {
    rescan_group(work, node, direction, group);
  } else {
    TRY(count_neighbour(work, node, direction, group, pair_low(move), false));
    TRY(count_neighbour(work, node, direction, group, work->bucket_of[pair_high(move)], true));
  }
  return enqueue(work, node);
}

static rdfcard_status announce(Refiner *work, uint64_t move) {
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &work->quotient->graph->sides[direction];
    for (uint64_t group = side->first_group[pair_high(move)];
         group < side->first_group[pair_high(move) + 1]; group++) {
      const TermList ends = group_neighbours(side, group);
      for (size_t i = 0;
           quotient_is_data(work->quotient, side->predicates[group]) && i < ends.count; i++) {
        TRY(may_split(work, ends.items[i])
                ? tell_neighbour(work, ends.items[i], side->predicates[group], reverse(direction),
                                 move)
                : RDFCARD_OK);
      }
    }
  }
  return RDFCARD_OK;
}

/* Of two parts, the smaller gets a new bucket, and the larger is left in `kept`. */
static rdfcard_status settle_part(Refiner *work, uint32_t bucket, Slice *kept, Slice part) {
  if (part.size > kept->size) {
    SWAP(Slice, part, *kept);
  }
  for (uint32_t i = part.start; i < part.start + part.size; i++) {
    work->bucket_of[work->order[i]] = (uint32_t)work->ranges.count;
    TRY(VECTOR_PUSH(work->moves, pack_pair(work->order[i], bucket)));
  }
  return part.size ? VECTOR_PUSH(work->ranges, part) : RDFCARD_OK;
}

/* `changed` has nodes of the bucket by the difference of their signature, which is not 0. */
static rdfcard_status split_bucket(Refiner *work, uint32_t bucket, const Keyed *changed,
                                   uint32_t count) {
  Slice kept = work->ranges.items[bucket];
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t node = (uint32_t)changed[i].value;
    const uint32_t place = kept.start + --kept.size;
    work->places[work->order[place]] = work->places[node];
    work->order[work->places[node]] = work->order[place];
    work->order[place] = node;
    work->places[node] = place;
  }
  for (uint32_t start = 0, end = 0; start < count; start = end) {
    while (end < count && changed[end].key == changed[start].key) {
      end++;
    }
    TRY(settle_part(work, bucket, &kept,
                    (Slice){work->places[changed[end - 1].value], end - start}));
  }
  work->ranges.items[bucket] = kept;
  return RDFCARD_OK;
}

static rdfcard_status split_queued(Refiner *work) {
  Keyed *queue = work->queue.items;
  size_t count = 0;
  for (size_t i = 0; i < work->queue.count; i++) {
    const uint32_t node = (uint32_t)queue[i].key;
    work->is_queued[node] = false;
    queue[count] = (Keyed){work->bucket_of[node], node};
    count += work->differences[node] != 0;
  }
  sort_keyed(queue, count);
  for (size_t start = 0, end = 0; start < count; start = end) {
    const uint32_t bucket = (uint32_t)queue[start].key;
    for (; end < count && queue[end].key == bucket; end++) {
      queue[end].key = work->differences[queue[end].value];
      work->differences[queue[end].value] = 0;
    }
    sort_keyed(queue + start, end - start);
    TRY(split_bucket(work, bucket, queue + start, (uint32_t)(end - start)));
  }
  work->queue.count = 0;
  return RDFCARD_OK;
}

static rdfcard_status refine(Refiner *work) {
  const Graph *graph = work->quotient->graph;
  const uint32_t first = work->quotient->buckets->count;
  TRY_MEMORY(work->order && work->places && work->differences && work->is_queued &&
             work->hashes[OUT] && work->hashes[IN]);
  for (uint32_t bucket = 0; bucket <= first; bucket++) {
    TRY(VECTOR_PUSH(work->ranges, (Slice){0}));
  }
  uint32_t open = 0;
  for (uint32_t node = 0; node < graph->term_count; node++) {
    if (work->bucket_of[node] == NONE) {
      work->bucket_of[node] = first;
      work->order[work->places[node] = open++] = node;
    }
  }
  work->ranges.items[first].size = open;
  for (uint32_t i = 0; i < open; i++) {
    TRY(sign_node(work, work->order[i]));
  }
  while (work->queue.count) {
    TRY(split_queued(work));
    for (; work->moves.count; work->moves.count--) {
      TRY(announce(work, work->moves.items[work->moves.count - 1]));
    }
  }
  work->quotient->buckets->count = (uint32_t)work->ranges.count;
  return RDFCARD_OK;
}

rdfcard_status group_by_bisimulation(Quotient *quotient) {
  const Graph *graph = quotient->graph;
  Refiner work = {.quotient = quotient,
                  .bucket_of = quotient->buckets->bucket_of,
                  .order = NEW_ARRAY(uint32_t, graph->term_count),
                  .places = NEW_ARRAY(uint32_t, graph->term_count),
                  .differences = NEW_ZEROED(uint64_t, graph->term_count),
                  .is_queued = NEW_ZEROED(bool, graph->term_count),
                  .hashes = {NEW_ZEROED(uint64_t, graph->sides[OUT].group_count),
                             NEW_ZEROED(uint64_t, graph->sides[IN].group_count)}};
  const rdfcard_status status = refine(&work);
  for (Direction direction = OUT; direction <= IN; direction++) {
    free(work.hashes[direction]);
    map_free(&work.counts[direction]);
  }
  free(work.order);
  free(work.places);
  free(work.differences);
  free(work.is_queued);
  VECTOR_FREE(work.ranges);
  VECTOR_FREE(work.queue);
  VECTOR_FREE(work.moves);
  return status;
}
