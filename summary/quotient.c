#include "summary/quotient.h"

typedef struct {
  Grouping members;
  Map weights; /* of one subject bucket, by predicate and object */
  U64Vector keys;
} Tally;

rdfcard_status grouping_build(Grouping *grouping, const uint32_t *group_of, uint32_t item_count,
                              uint32_t group_count) {
  grouping->starts = NEW_ZEROED(uint32_t, (size_t)group_count + 2);
  grouping->items = NEW_ZEROED(uint32_t, item_count);
  TRY_MEMORY(grouping->starts && grouping->items);
  for (uint32_t item = 0; item < item_count; item++) {
    if (group_of[item] != NONE) {
      grouping->starts[group_of[item] + 2]++;
    }
  }
  for (size_t group = 1; group <= group_count; group++) {
    grouping->starts[group + 1] += grouping->starts[group];
  }
  for (uint32_t item = 0; item < item_count; item++) {
    if (group_of[item] != NONE) {
      grouping->items[grouping->starts[group_of[item] + 1]++] = item;
    }
  }
  return RDFCARD_OK;
}

void grouping_free(Grouping *grouping) {
  free(grouping->starts);
  free(grouping->items);
  *grouping = (Grouping){0};
}

rdfcard_status buckets_put_by_key(Buckets *buckets, Map *by_key, uint64_t key, uint32_t term) {
  uint64_t *bucket = map_insert(by_key, key);
  TRY_MEMORY(bucket);
  *bucket = *bucket ? *bucket : ++buckets->count;
  buckets->bucket_of[term] = (uint32_t)*bucket - 1;
  return RDFCARD_OK;
}

rdfcard_status buckets_compact(Buckets *buckets, uint32_t term_count) {
  uint32_t *numbers = NEW_ARRAY(uint32_t, buckets->count);
  TRY_MEMORY(numbers);
  fill_none(numbers, buckets->count);
  buckets->count = 0;
  for (uint32_t term = 0; term < term_count; term++) {
    uint32_t *number = &numbers[buckets->bucket_of[term]];
    if (*number == NONE) {
      *number = buckets->count++;
    }
    buckets->bucket_of[term] = *number;
  }
  free(numbers);
  return RDFCARD_OK;
}

static rdfcard_status tally_node(const Graph *graph, const uint32_t *bucket_of, uint32_t node,
                                 Tally *tally) {
  const Adjacency *out = &graph->sides[OUT];
  for (uint64_t group = out->first_group[node]; group < out->first_group[node + 1]; group++) {
    const TermList objects = group_neighbours(out, group);
    for (size_t i = 0; i < objects.count; i++) {
      const uint64_t key =
          pack_pair(bucket_of[out->predicates[group]], bucket_of[objects.items[i]]);
      uint64_t *weight = map_insert(&tally->weights, key);
      TRY_MEMORY(weight);
      if ((*weight)++ == 0) {
        TRY(VECTOR_PUSH(tally->keys, key));
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status collect_edges(const Graph *graph, Buckets buckets, size_t most, Tally *tally,
                                    EdgeVector *edges) {
  TRY(grouping_build(&tally->members, buckets.bucket_of + graph->first_node, graph->term_count,
                     buckets.count));
  for (uint32_t bucket = 0; bucket < buckets.count && edges->count <= most; bucket++) {
    const TermList nodes = grouping_list(&tally->members, bucket);
    for (size_t i = 0; i < nodes.count; i++) {
      TRY(tally_node(graph, buckets.bucket_of, nodes.items[i], tally));
    }
    sort_u64(tally->keys.items, tally->keys.count);
    for (size_t i = 0; i < tally->keys.count; i++) {
      const uint64_t key = tally->keys.items[i];
      const uint64_t weight = map_probe(&tally->weights, key)->value;
      TRY(VECTOR_PUSH(*edges, (Edge){{bucket, pair_high(key), pair_low(key)}, weight}));
    }
    map_clear(&tally->weights);
    tally->keys.count = 0;
  }
  return RDFCARD_OK;
}

rdfcard_status quotient_edges(const Graph *graph, Buckets buckets, size_t most, EdgeVector *edges) {
  Tally tally = {0};
  edges->count = 0;
  const rdfcard_status status = collect_edges(graph, buckets, most, &tally, edges);
  grouping_free(&tally.members);
  map_free(&tally.weights);
  VECTOR_FREE(tally.keys);
  return status;
}

rdfcard_status edges_combine(EdgeVector *edges) {
  Keyed *order = NEW_ARRAY(Keyed, edges->count);
  Edge *sums = NEW_ARRAY(Edge, edges->count);
  size_t count = 0;
  if (!order || !sums || edges->count > UINT32_MAX) {
    free(order);
    free(sums);
    return RDFCARD_ERR_MEMORY;
  }
  for (uint32_t i = 0; i < edges->count; i++) {
    const uint32_t *at = edges->items[i].at;
    order[i] = (Keyed){pack_pair(at[SUBJECT], at[PREDICATE]), pack_pair(at[OBJECT], i)};
  }
  sort_keyed(order, edges->count);
  for (size_t i = 0; i < edges->count; i++) {
    const Edge *edge = &edges->items[pair_low(order[i].value)];
    if (count && !memcmp(sums[count - 1].at, edge->at, sizeof edge->at)) {
      sums[count - 1].weight += edge->weight;
      count -= !sums[count - 1].weight;
    } else {
      sums[count++] = *edge;
    }
  }
  free(order);
  free(edges->items);
  *edges = (EdgeVector){sums, count, edges->count};
  return RDFCARD_OK;
}

rdfcard_status edges_rename(EdgeVector *edges, const uint32_t *new_bucket) {
  for (size_t i = 0; i < POSITIONS * edges->count; i++) {
    uint32_t *bucket = &edges->items[i / POSITIONS].at[i % POSITIONS];
    *bucket = new_bucket[*bucket];
  }
  return edges_combine(edges);
}
