#include "summarizer/statistics/traits.h"

#include "summary/statistics/sketches.h"

enum {
  MOST_MEMBERS = 128, /* of a set, that are looked at */
  HOLDER_BITS = 8,
  CODE_BITS = 9,
  LABEL_BITS = 33
};

static const double LEAST_LIFT = 1.5;
static const double LEAST_SUPPORT = 0.08;

static rdfcard_status tally_member(TraitFinder *work, uint32_t node) {
  const GraphView *view = &work->analysis->view;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Range groups = view_groups(view, node, direction);
    for (uint64_t group = groups.start; group < groups.end; group++) {
      uint32_t label = 0;
      TRY(analysis_group_label(work->analysis, group, direction, &label));
      uint64_t *tally = map_insert(&work->tallies, label);
      TRY_MEMORY(tally);
      *tally += summary_relation(work->analysis->summary, label)->pooled == 1
                    ? range_length(view_ends(view, group, direction)) << HOLDER_BITS | 1
                    : 0;
    }
  }
  return RDFCARD_OK;
}

static double triples_by_buckets(const Summary *summary, const uint32_t *buckets, uint32_t count,
                                 uint32_t label) {
  const EdgeMatrix *matrix = summary_matrix(summary, label);
  double triples = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t row = matrix_find_row(matrix, buckets[i]);
    triples += row == NONE ? 0 : matrix->degrees[row].mean;
  }
  return triples;
}

rdfcard_status traits_find(TraitFinder *work, uint32_t set, Range ends, uint32_t label,
                           double demand) {
  const Analysis *analysis = work->analysis;
  const uint32_t count = (uint32_t)MIN(range_length(ends), MOST_MEMBERS);
  uint32_t buckets[MOST_MEMBERS];
  map_clear(&work->tallies);
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t node =
        view_end(&analysis->view, ends.start + i * range_length(ends) / count, label % 2);
    buckets[i] = analysis->bucket_of[node];
    TRY(tally_member(work, node));
  }
  for (const MapEntry *entry = work->tallies.entries;
       entry && entry < work->tallies.entries + work->tallies.capacity; entry++) {
    const double holders = (double)(entry->value % (1 << HOLDER_BITS));
    const double triples = (double)(entry->value >> HOLDER_BITS);
    if (entry->key == MAP_NO_KEY || entry->key == (label ^ 1) ||
        holders < fmax(LEAST_SUPPORT * count, 2)) {
      continue;
    }
    const double modelled =
        triples_by_buckets(analysis->summary, buckets, count, (uint32_t)entry->key);
    const double lift = triples / fmax(modelled, (double)count / (double)range_length(ends));
    const uint64_t trait = ((uint64_t)set << LABEL_BITS | entry->key) << CODE_BITS |
                           trait_code(holders / count, triples / holders);
    TRY(lift < LEAST_LIFT
            ? RDFCARD_OK
            : VECTOR_PUSH(work->traits,
                          (Keyed){key_descending(demand * holders / count * log(lift)), trait}));
  }
  return RDFCARD_OK;
}

static uint64_t label_in(uint64_t trait) {
  return (trait >> CODE_BITS) % ((uint64_t)1 << LABEL_BITS);
}

static size_t varint_length(uint64_t value) {
  return 1 + (bits_for(value + 1) - (value > 0)) / 7;
}

void traits_choose(TraitFinder *work, size_t room) {
  Keyed *traits = work->traits.items;
  sort_keyed(traits, work->traits.count);
  size_t count = 0;
  for (size_t used = 0; count < work->traits.count; count++) {
    const uint64_t trait = traits[count].value;
    used += varint_length(label_in(trait)) + varint_length(trait % (1 << CODE_BITS));
    if (used > room) {
      break;
    }
    traits[count].key = trait;
  }
  sort_keyed(traits, work->traits.count = count);
}

void put_traits(TraitFinder *work, uint32_t set, Buffer *out) {
  size_t end = work->written;
  while (end < work->traits.count &&
         work->traits.items[end].key >> (LABEL_BITS + CODE_BITS) == set) {
    end++;
  }
  put_varint(out, end - work->written);
  for (uint64_t next = 0; work->written < end; work->written++) {
    const uint64_t trait = work->traits.items[work->written].key;
    put_varint(out, label_in(trait) - next);
    put_varint(out, trait % (1 << CODE_BITS));
    next = label_in(trait) + 1;
  }
}

void traits_free(TraitFinder *work) {
  VECTOR_FREE(work->traits);
  map_free(&work->tallies);
}
