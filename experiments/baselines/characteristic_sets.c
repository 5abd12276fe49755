#include "experiments/baselines/characteristic_sets.h"

#include "rdf/term.h"

#include <math.h>

typedef struct {
  uint32_t predicate;
  uint32_t direction;
  uint32_t class; /* or NONE */
} Label;

static Text label_key(const Label *label) {
  return (Text){(const char *)label, sizeof *label};
}

static TermList labels_of(const CharacteristicSets *sets, uint32_t set) {
  const Text key = interner_text(&sets->sets, set);
  return (TermList){(const uint32_t *)(const void *)key.bytes, key.length / sizeof(uint32_t)};
}

static size_t first_count(const CharacteristicSets *sets, uint32_t set) {
  return (size_t)(labels_of(sets, set).items - labels_of(sets, 0).items);
}

static rdfcard_status note_label(CharacteristicSets *sets, Label label, size_t triples,
                                 KeyedVector *own) {
  uint32_t number = 0;
  TRY(interner_add(&sets->labels, label_key(&label), &number));
  return VECTOR_PUSH(*own, (Keyed){number, triples});
}

static rdfcard_status list_labels(const Graph *graph, CharacteristicSets *sets, uint32_t node,
                                  Direction direction, KeyedVector *own) {
  const Adjacency *side = &graph->sides[direction];
  own->count = 0;
  for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
    const uint32_t predicate = side->predicates[group];
    const TermList ends = group_neighbours(side, group);
    TRY(note_label(sets, (Label){predicate, direction, NONE}, ends.count, own));
    for (size_t i = 0; predicate == sets->type && direction == OUT && i < ends.count; i++) {
      TRY(note_label(sets, (Label){predicate, OUT, ends.items[i]}, 1, own));
    }
  }
  sort_keyed(own->items, own->count);
  return RDFCARD_OK;
}

static rdfcard_status add_node(CharacteristicSets *sets, const KeyedVector *own, U32Vector *key) {
  uint32_t set = 0;
  key->count = 0;
  for (size_t i = 0; i < own->count; i++) {
    TRY(VECTOR_PUSH(*key, (uint32_t)own->items[i].key));
  }
  TRY(interner_add(&sets->sets, (Text){(const char *)key->items, key->count * sizeof *key->items},
                   &set));
  for (size_t i = 0; i < own->count && set == sets->nodes.count; i++) {
    TRY(VECTOR_PUSH(sets->triples, 0));
    TRY(VECTOR_PUSH(sets->holders, pack_pair(key->items[i], set)));
  }
  TRY(set == sets->nodes.count ? VECTOR_PUSH(sets->nodes, 0) : RDFCARD_OK);
  sets->nodes.items[set]++;
  for (size_t i = 0; i < own->count; i++) {
    sets->triples.items[first_count(sets, set) + i] += own->items[i].value;
  }
  return RDFCARD_OK;
}

rdfcard_status characteristic_sets_build(const Graph *graph, CharacteristicSets *sets) {
  KeyedVector own = {0};
  U32Vector key = {0};
  rdfcard_status status = RDFCARD_OK;
  sets->type = graph_find_term(graph, RDF_TERM("type"));
  for (size_t i = 0; i < (size_t)DIRECTIONS * graph->term_count && status == RDFCARD_OK; i++) {
    status = list_labels(graph, sets, (uint32_t)(i / DIRECTIONS), i % DIRECTIONS, &own);
    status = status != RDFCARD_OK || !own.count ? status : add_node(sets, &own, &key);
  }
  sort_u64(sets->holders.items, sets->holders.count);
  VECTOR_FREE(own);
  VECTOR_FREE(key);
  return status;
}

void characteristic_sets_free(CharacteristicSets *sets) {
  interner_free(&sets->sets);
  interner_free(&sets->labels);
  VECTOR_FREE(sets->nodes);
  VECTOR_FREE(sets->triples);
  VECTOR_FREE(sets->holders);
}

typedef struct {
  uint32_t label;
  double selectivity; /* of a constant at the far end, or 0 */
} StarArm;

typedef struct {
  double rows;
  double centres;
} StarSize;

static void add_set(const CharacteristicSets *sets, uint32_t set, const StarArm *arms, size_t count,
                    StarSize *size) {
  const TermList labels = labels_of(sets, set);
  const double nodes = (double)sets->nodes.items[set];
  double multiplicity = 1;
  double selectivity = 1;
  for (const StarArm *arm = arms; arm < arms + count; arm++) {
    const size_t place = lower_bound_u32(labels.items, labels.count, arm->label);
    if (place == labels.count || labels.items[place] != arm->label) {
      return;
    }
    const double each = (double)sets->triples.items[first_count(sets, set) + place] / nodes;
    multiplicity *= arm->selectivity > 0 ? 1 : each;
    selectivity = arm->selectivity > 0 ? fmin(selectivity, arm->selectivity * each) : selectivity;
  }
  size->rows += nodes * multiplicity * selectivity;
  size->centres += nodes * selectivity;
}

static size_t first_holder(const CharacteristicSets *sets, uint32_t label) {
  size_t low = 0;
  for (size_t high = sets->holders.count; low < high;) {
    const size_t middle = (low + high) / 2;
    *(pair_high(sets->holders.items[middle]) < label ? &low : &high) =
        middle + (pair_high(sets->holders.items[middle]) < label);
  }
  return low;
}

static StarSize measure_star(const Graph *graph, const CharacteristicSets *sets,
                             const PlainQuery *query, uint64_t star, Direction side) {
  StarArm arms[PLAIN_MOST_PATTERNS];
  size_t count = 0;
  size_t start = 0;
  size_t end = sets->holders.count;
  for (; star; star &= star - 1, count++) {
    const PlainPattern *pattern = &query->patterns[__builtin_ctzll(star)];
    const uint32_t far = query->constants[pattern->ends[reverse(side)]];
    const Label label = {pattern->predicate, side,
                         pattern->predicate == sets->type && side == OUT ? far : NONE};
    const double triples =
        (double)graph->predicate_triples[graph_predicate_rank(graph, pattern->predicate)];
    arms[count] = (StarArm){interner_find(&sets->labels, label_key(&label)),
                            far == label.class ? 0 : pattern->matches / triples};
    const size_t own[] = {first_holder(sets, arms[count].label),
                          first_holder(sets, arms[count].label + 1)};
    if (own[1] - own[0] < end - start) {
      start = own[0];
      end = own[1];
    }
  }
  StarSize size = {0};
  for (; start < end; start++) {
    add_set(sets, pair_low(sets->holders.items[start]), arms, count, &size);
  }
  return size;
}

/* The largest star among the patterns that are left; subjects win a tie. */
static uint64_t find_star(const PlainQuery *query, uint64_t left, Direction *side) {
  uint64_t best = 0;
  for (uint32_t i = 0; i < DIRECTIONS * query->count; i++) {
    const Direction own = i < query->count ? OUT : IN;
    const uint32_t centre = query->patterns[i % query->count].ends[own];
    uint64_t star = 0;
    for (uint32_t j = 0; j < query->count && query->constants[centre] == NONE; j++) {
      star |= (uint64_t)(query->patterns[j].ends[own] == centre) << j & left;
    }
    if (__builtin_popcountll(star) > MAX(__builtin_popcountll(best), 1)) {
      best = star;
      *side = own;
    }
  }
  return best;
}

typedef struct {
  double rows;
  double values[PLAIN_MOST_TERMS]; /* by variable; 0 until a part has it */
} Joined;

/* Of two sides' values, the fewer are taken to be among the others. */
static void join_on(Joined *joined, const PlainQuery *query, uint32_t term, double values) {
  if (query->constants[term] == NONE) {
    values = fmax(values, 1);
    joined->rows /= joined->values[term] > 0 ? fmax(joined->values[term], values) : 1;
    joined->values[term] = joined->values[term] > 0 ? fmin(joined->values[term], values) : values;
  }
}

double estimate_by_independence(const Graph *graph, const CharacteristicSets *sets,
                                const PlainQuery *query) {
  Joined joined = {.rows = !query->is_empty};
  uint64_t left =
      query->count && !query->is_empty ? UINT64_MAX >> (PLAIN_MOST_PATTERNS - query->count) : 0;
  Direction side = OUT;
  for (uint64_t star; sets && (star = find_star(query, left, &side));) {
    const StarSize size = measure_star(graph, sets, query, star, side);
    joined.rows *= size.rows;
    join_on(&joined, query, query->patterns[__builtin_ctzll(star)].ends[side], size.centres);
    for (left &= ~star; star; star &= star - 1) {
      const PlainPattern *pattern = &query->patterns[__builtin_ctzll(star)];
      join_on(&joined, query, pattern->ends[reverse(side)],
              fmin(pattern->values[reverse(side)], size.rows));
    }
  }
  for (; left; left &= left - 1) {
    const PlainPattern *pattern = &query->patterns[__builtin_ctzll(left)];
    joined.rows *= pattern->matches;
    join_on(&joined, query, pattern->ends[OUT], pattern->values[OUT]);
    join_on(&joined, query, pattern->ends[IN], pattern->values[IN]);
  }
  return joined.rows;
}
