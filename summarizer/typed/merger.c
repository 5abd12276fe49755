#include "summarizer/typed/merger.h"

#include "base/union_find.h"

enum {
  CLOSE_ENOUGH = 50 /* within one part in so many of the budget */
};

rdfcard_status merger_start(Merger *merger, const Build *build, Buckets *buckets) {
  const Graph *graph = build->graph;
  const Adjacency *out = &graph->sides[OUT];
  *merger = (Merger){.build = build, .buckets = buckets};
  if (graph->triple_count >= NONE) {
    return FAIL(build->error, RDFCARD_ERR_LIMIT, "the typed method takes fewer than 2^32 triples");
  }
  buckets->count = graph->term_count;
  sets_reset(buckets->bucket_of, graph->term_count);
  TRY_MEMORY(merger->sample_of = NEW_ARRAY(uint32_t, graph->term_count));
  TRY_MEMORY(merger->targets = NEW_ARRAY(uint32_t, graph->term_count));
  sets_reset(merger->sample_of, graph->term_count);
  TRY(VECTOR_RESERVE(merger->edges, graph->triple_count));
  TRY(VECTOR_RESERVE(merger->trial, graph->triple_count));
  for (uint32_t node = 0; node < graph->term_count; node++) {
    for (uint64_t group = out->first_group[node]; group < out->first_group[node + 1]; group++) {
      const TermList objects = group_neighbours(out, group);
      for (size_t i = 0; i < objects.count; i++) {
        merger->edges.items[merger->edges.count++] =
            (Keyed){pack_pair(node, out->predicates[group]), objects.items[i]};
      }
    }
  }
  return RDFCARD_OK;
}

/* Makes the targets and the trial edges of the first `merges` of the queue, and counts the latter.
 */
static size_t try_merges(Merger *merger, size_t merges) {
  uint32_t *targets = merger->targets;
  sets_reset(targets, merger->buckets->count);
  for (size_t i = 0; i < merges; i++) {
    sets_join(targets, pair_high(merger->queue.items[i]), pair_low(merger->queue.items[i]));
  }
  /* A parent comes before its children, so it already has its new number. */
  for (uint32_t bucket = 0, count = 0; bucket < merger->buckets->count; bucket++) {
    targets[bucket] = targets[bucket] == bucket ? count++ : targets[targets[bucket]];
  }
  Keyed *trial = merger->trial.items;
  for (size_t i = 0; i < merger->edges.count; i++) {
    const Keyed edge = merger->edges.items[i];
    trial[i] = (Keyed){pack_pair(targets[pair_high(edge.key)], targets[pair_low(edge.key)]),
                       targets[edge.value]};
  }
  sort_keyed(trial, merger->edges.count);
  size_t count = 0;
  for (size_t i = 0; i < merger->edges.count; i++) {
    if (!count || memcmp(&trial[count - 1], &trial[i], sizeof *trial) != 0) {
      trial[count++] = trial[i];
    }
  }
  return merger->trial.count = count;
}

void merger_apply(Merger *merger) {
  const uint64_t budget = merger->build->options.edges;
  size_t too_few = 0;
  size_t enough = merger->queue.count;
  size_t tried = enough;
  size_t reached = try_merges(merger, enough);
  while (reached < budget - budget / CLOSE_ENOUGH && enough - too_few > 1) {
    tried = too_few + (enough - too_few) / 2;
    if (try_merges(merger, tried) <= budget) {
      enough = tried;
      reached = merger->trial.count;
    } else {
      too_few = tried;
    }
  }
  if (tried != enough) {
    try_merges(merger, enough);
  }
  SWAP(KeyedVector, merger->edges, merger->trial);
  Buckets *buckets = merger->buckets;
  buckets->count = 0;
  for (uint32_t term = 0; term < merger->build->graph->term_count; term++) {
    buckets->bucket_of[term] = merger->targets[buckets->bucket_of[term]];
    if (buckets->bucket_of[term] == buckets->count) {
      merger->sample_of[buckets->count++] = term;
    }
  }
  merger->queue.count = 0;
}

void merger_free(Merger *merger) {
  free(merger->sample_of);
  free(merger->targets);
  VECTOR_FREE(merger->edges);
  VECTOR_FREE(merger->trial);
  VECTOR_FREE(merger->queue);
}
