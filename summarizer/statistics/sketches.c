/* Sketches the sets of neighbours that the buckets describe worst: those that are a small part of
 * the buckets they lie in, as the instances of a rare class are. */
#include "summary/statistics/sketches.h"

#include "summarizer/statistics/traits.h"

enum {
  SMALLEST_SET = 4,
  LARGEST_SET = 2000, /* the sketch of a larger one seldom meets that of a small one */
  PROBES = 6,
  BYTES_PER_KEY = 6,
  TRAITS_SHARE = 3 /* they may have one in so many of the bytes */
};

/* Queries name classes more often than other terms. */
static const double MERIT_OF_CLASS = 3;
static const double MOST_FILLED = 0.5;

typedef struct {
  const Analysis *analysis;
  uint32_t instances; /* their label */
  size_t most;
  uint64_t bar;     /* a key that is too poor to be kept */
  KeyedVector sets; /* the best so far, as a node and a label */
  U32Vector codes;
  TraitFinder traits;
} Sketcher;

/* The mean share of a neighbour's bucket that the set has, from a few of them. */
static double find_filling(const Analysis *analysis, Range ends, Direction direction) {
  const uint64_t degree = range_length(ends);
  const uint32_t count = (uint32_t)MIN(degree, PROBES);
  uint32_t buckets[PROBES];
  for (uint32_t i = 0; i < count; i++) {
    buckets[i] =
        analysis->bucket_of[view_end(&analysis->view, ends.start + i * degree / count, direction)];
  }
  double sum = 0;
  for (uint32_t i = 0; i < count; i++) {
    double mates = -1;
    for (uint32_t j = 0; j < count; j++) {
      mates += buckets[j] == buckets[i];
    }
    sum += fmin((1 + mates * (double)(degree - 1) / (count - 1)) /
                    analysis->summary->bucket_sizes[buckets[i]],
                1);
  }
  return sum / count;
}

static size_t sketch_bytes(uint64_t degree) {
  return BYTES_PER_KEY + sizeof(uint16_t) * MIN(degree, SKETCH_SIZE);
}

/* A set gains by the error that a twin of it would cause, and by how often it is asked for. */
static rdfcard_status rank_group(Sketcher *work, uint32_t node, uint64_t group,
                                 Direction direction) {
  const Analysis *analysis = work->analysis;
  const Range ends = view_ends(&analysis->view, group, direction);
  const double degree = (double)range_length(ends);
  if (degree < SMALLEST_SET || degree > LARGEST_SET) {
    return RDFCARD_OK;
  }
  uint32_t label = 0;
  TRY(analysis_group_label(analysis, group, direction, &label));
  const Relation *relation = summary_relation(analysis->summary, label);
  const bool is_class = label == work->instances;
  const double demand = sqrt(degree / (is_class ? 1 : sqrt(sqrt((double)relation->triples)))) *
                        (is_class ? MERIT_OF_CLASS : 1) / (double)sketch_bytes(range_length(ends));
  if (relation->pooled > 1 || key_descending(demand * log(degree)) >= work->bar) {
    return RDFCARD_OK;
  }
  const double filling = find_filling(analysis, ends, direction);
  const uint64_t key = key_descending(demand * log(fmin(degree, 1 / filling)));
  TRY(filling > MOST_FILLED || key >= work->bar
          ? RDFCARD_OK
          : VECTOR_PUSH(work->sets, (Keyed){key, pack_pair(node, label)}));
  if (work->sets.count > 2 * work->most) {
    sort_keyed(work->sets.items, work->sets.count);
    work->bar = work->sets.items[work->sets.count = work->most].key;
  }
  return RDFCARD_OK;
}

static Range find_set(const Analysis *analysis, uint64_t set) {
  const Direction direction = pair_low(set) % 2;
  const Range groups = view_groups(&analysis->view, pair_high(set), direction);
  for (uint64_t group = groups.start; group < groups.end; group++) {
    uint32_t label = 0;
    if (analysis_group_label(analysis, group, direction, &label) == RDFCARD_OK &&
        label == pair_low(set)) {
      return view_ends(&analysis->view, group, direction);
    }
  }
  return (Range){0};
}

static rdfcard_status put_sketch(Sketcher *work, uint64_t set, Buffer *out) {
  const Range ends = find_set(work->analysis, set);
  work->codes.count = 0;
  for (uint64_t place = ends.start; place < ends.end; place++) {
    TRY(VECTOR_PUSH(work->codes,
                    sketch_code(view_end(&work->analysis->view, place, pair_low(set) % 2))));
  }
  sort_u32(work->codes.items, work->codes.count);
  const size_t count = MIN(work->codes.count, SKETCH_SIZE);
  put_varint(out, count * sizeof(uint16_t));
  for (size_t i = 0; i < count; i++) {
    buffer_append(out, &(uint16_t){(uint16_t)work->codes.items[i]}, sizeof(uint16_t));
  }
  return RDFCARD_OK;
}

static rdfcard_status sketch_sets(Sketcher *work, size_t room, Buffer *out) {
  const Analysis *analysis = work->analysis;
  for (uint32_t node = 0; node < analysis->summary->term_count && work->most; node++) {
    for (Direction direction = OUT; direction <= IN; direction++) {
      const Range groups = view_groups(&analysis->view, node, direction);
      for (uint64_t group = groups.start; group < groups.end; group++) {
        TRY(rank_group(work, node, group, direction));
      }
    }
  }
  sort_keyed(work->sets.items, work->sets.count);
  size_t count = 0;
  for (size_t i = 0, used = BYTES_PER_KEY + room / TRAITS_SHARE;
       i < work->sets.count && used <= room; i++) {
    const uint64_t set = work->sets.items[i].value;
    const Text term = view_term(&analysis->view, pair_high(set));
    /* A query cannot name a blank node. */
    if (term.length && term.bytes[0] != '_') {
      work->sets.items[count] = (Keyed){group_key(term, pair_low(set)), set};
      used += sketch_bytes(range_length(find_set(analysis, set)));
      count += used <= room;
    }
  }
  sort_keyed(work->sets.items, count);
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t set = work->sets.items[i].value;
    const Range ends = find_set(analysis, set);
    const double demand = sqrt(sqrt((double)range_length(ends))) *
                          (pair_low(set) == work->instances ? MERIT_OF_CLASS : 1);
    TRY(traits_find(&work->traits, i, ends, pair_low(set), demand));
  }
  traits_choose(&work->traits, room / TRAITS_SHARE);
  put_varint(out, count);
  for (uint32_t i = 0; i < count; i++) {
    put_u32(out, (uint32_t)work->sets.items[i].key);
    TRY(put_sketch(work, work->sets.items[i].value, out));
    put_traits(&work->traits, i, out);
  }
  return RDFCARD_OK;
}

rdfcard_status put_sketches(const Analysis *analysis, size_t room, Buffer *out) {
  Sketcher work = {analysis, analysis_label_of_instances(analysis),
                   room / sketch_bytes(SMALLEST_SET), .bar = UINT64_MAX,
                   .traits.analysis = analysis};
  const rdfcard_status status = sketch_sets(&work, room, out);
  VECTOR_FREE(work.sets);
  VECTOR_FREE(work.codes);
  traits_free(&work.traits);
  return status;
}
