#include "summarizer/split/rule.h"

/* The low half of a value is the slope. A degree's high half is not 0 if its label has targets. */
static float slope_in(const uint64_t *value) {
  const uint32_t bits = value ? pair_low(*value) : 0;
  float slope = 0;
  memcpy(&slope, &bits, sizeof slope);
  return slope;
}

rdfcard_status rule_add_slope(SplitRule *rule, uint32_t label, uint32_t target, float slope) {
  uint32_t bits = 0;
  memcpy(&bits, &slope, sizeof bits);
  uint64_t *value = map_insert(&rule->slopes, pack_pair(label, target));
  TRY_MEMORY(value);
  *value |= bits;
  TRY_MEMORY(value = map_insert(&rule->slopes, pack_pair(label, NONE)));
  *value |= pack_pair(target != NONE, 0);
  return RDFCARD_OK;
}

bool rule_moves(const SplitRule *rule, const Graph *graph, uint32_t *const *degrees, uint32_t node,
                const uint32_t *bucket_of) {
  double sum = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &graph->sides[direction];
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      const uint32_t label = 2 * bucket_of[side->predicates[group]] + direction;
      const uint64_t *degree = map_find(&rule->slopes, pack_pair(label, NONE));
      if (!degree) {
        continue;
      }
      const TermList neighbours = group_neighbours(side, group);
      const double count =
          degrees && *degrees ? degrees[direction][group] : (double)neighbours.count;
      const double share = count / (double)neighbours.count;
      sum += slope_in(degree) * count;
      for (size_t i = 0; pair_high(*degree) && i < neighbours.count; i++) {
        sum += share *
               slope_in(map_find(&rule->slopes, pack_pair(label, bucket_of[neighbours.items[i]])));
      }
    }
  }
  return sum >= rule->threshold;
}

void rule_save(const SplitRule *rule, Buffer *out) {
  buffer_append(out, &rule->threshold, sizeof rule->threshold);
  put_varint(out, rule->slopes.count);
  for (size_t i = 0; i < rule->slopes.capacity; i++) {
    if (rule->slopes.entries[i].key != MAP_NO_KEY) {
      buffer_append(out, &rule->slopes.entries[i], sizeof(MapEntry));
    }
  }
}

rdfcard_status rule_load(SplitRule *rule, Decoder *in) {
  take_bytes(in, &rule->threshold, sizeof rule->threshold);
  for (uint32_t left = take_count(in); left; left--) {
    MapEntry entry;
    take_bytes(in, &entry, sizeof entry);
    uint64_t *value = map_insert(&rule->slopes, entry.key);
    TRY_MEMORY(value);
    *value = entry.value;
  }
  return RDFCARD_OK;
}

void rules_free(RuleVector *rules) {
  for (size_t i = 0; i < rules->count; i++) {
    map_free(&rules->items[i].slopes);
  }
  VECTOR_FREE(*rules);
}
