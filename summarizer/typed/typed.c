/* The summarizer of the SumRDF paper, and what keeps to the budget where its rules stall: see
 * docs/summarizing.md. */
#include "base/union_find.h"
#include "summarizer/schema.h"
#include "summarizer/typed/merger.h"
#include "summarizer/typed/types.h"

enum {
  SLOW_PROGRESS = 100 /* less than one part in so many of what is left */
};

typedef struct {
  const Build *build;
  uint8_t *roles;
  TypeSet types;
  uint32_t *type_of_term;
  uint32_t *type_of_bucket;
  Merger merger;
  Random random;
  uint64_t schema_quota; /* the buckets that classes may have, and predicates too */
} Summarizer;

static rdfcard_status try_typed_summary(const Summarizer *work, Buckets *buckets, bool *fits) {
  const Graph *graph = work->build->graph;
  buckets->count = (uint32_t)work->types.types.count;
  for (uint32_t term = 0; term < graph->term_count; term++) {
    const uint32_t type = work->type_of_term[term];
    buckets->bucket_of[term] = type == NONE ? buckets->count++ : type;
  }
  EdgeVector edges = {0};
  const rdfcard_status status = quotient_edges(graph, *buckets, work->build->options.edges, &edges);
  *fits = edges.count <= work->build->options.edges;
  VECTOR_FREE(edges);
  return status;
}

static const uint32_t *types_by_bucket(Summarizer *work) {
  for (uint32_t bucket = 0; bucket < work->merger.buckets->count; bucket++) {
    const uint32_t type = work->type_of_term[work->merger.sample_of[bucket]];
    work->type_of_bucket[bucket] = type == NONE ? NONE : sets_find(work->types.parents, type);
  }
  return work->type_of_bucket;
}

static rdfcard_status queue_pools(Summarizer *work, const KeyedVector *ranked) {
  const uint32_t *bucket_of = work->merger.buckets->bucket_of;
  for (size_t rank = 0; rank < ranked->count; rank++) {
    const uint32_t leader = bucket_of[schema_leader(ranked, work->schema_quota, rank)];
    const uint32_t own = bucket_of[ranked->items[rank].value];
    TRY(leader == own ? RDFCARD_OK : VECTOR_PUSH(work->merger.queue, pack_pair(leader, own)));
  }
  return RDFCARD_OK;
}

/* Queues the merges that bring classes and predicates within their quota. */
static rdfcard_status queue_schema(Summarizer *work) {
  Schema schema;
  rdfcard_status status = schema_rank(&(GraphView){work->build->graph, NULL}, &schema, NULL);
  status = status != RDFCARD_OK ? status : queue_pools(work, &schema.classes);
  status = status != RDFCARD_OK ? status : queue_pools(work, &schema.predicates);
  schema_free(&schema);
  return status;
}

/* Takes the first of ever harsher steps that is possible. The last leaves one edge. */
static rdfcard_status force_progress(Summarizer *work) {
  Merger *merger = &work->merger;
  uint32_t type_merges = 0;
  TRY(queue_schema(work));
  if (!merger->queue.count) {
    TRY(types_merge_similar(&work->types, true, &work->random, &type_merges));
    if (type_merges) {
      return RDFCARD_OK;
    }
    TRY(queue_nearest_buckets(merger, types_by_bucket(work), (uint32_t)work->types.types.count));
  }
  while (!merger->queue.count && work->schema_quota > 1) {
    work->schema_quota /= 2;
    TRY(queue_schema(work));
  }
  const bool exhausted = !merger->queue.count;
  for (uint32_t bucket = 1; exhausted && bucket < merger->buckets->count; bucket++) {
    TRY(VECTOR_PUSH(merger->queue, pack_pair(0, bucket)));
  }
  merger_apply(merger);
  return RDFCARD_OK;
}

/* Algorithm 1. */
static rdfcard_status merge_to_budget(Summarizer *work, Buckets *buckets) {
  const uint64_t budget = work->build->options.edges;
  Merger *merger = &work->merger;
  TRY_MEMORY(work->type_of_bucket = NEW_ARRAY(uint32_t, work->build->graph->term_count));
  TRY(merger_start(merger, work->build, buckets));
  while (merger->edges.count > budget) {
    const size_t before = merger->edges.count;
    TRY(build_report(work->build, "merging", before, "edges"));
    TRY(queue_similar_buckets(merger, types_by_bucket(work), (uint32_t)work->types.types.count));
    merger_apply(merger);
    const size_t after = merger->edges.count;
    if (after > budget && (before - after) * SLOW_PROGRESS <= after - budget) {
      uint32_t type_merges = 0;
      TRY(types_merge_similar(&work->types, false, &work->random, &type_merges));
      TRY(type_merges ? RDFCARD_OK : force_progress(work));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status summarize(Summarizer *work, Buckets *buckets) {
  const Graph *graph = work->build->graph;
  TRY_MEMORY(work->roles = term_roles(graph));
  TRY_MEMORY(work->type_of_term = NEW_ARRAY(uint32_t, graph->term_count));
  TRY(types_assign(work->build, work->roles, &work->types, work->type_of_term));
  bool fits = false;
  TRY(try_typed_summary(work, buckets, &fits));
  return fits ? RDFCARD_OK : merge_to_budget(work, buckets);
}

rdfcard_status buckets_by_type(const Build *build, Buckets *buckets) {
  Summarizer work = {.build = build,
                     .random = random_seeded(build->options.seed),
                     .schema_quota = MAX(build->options.edges / 2, 1)};
  const rdfcard_status status = summarize(&work, buckets);
  free(work.roles);
  free(work.type_of_term);
  free(work.type_of_bucket);
  types_free(&work.types);
  merger_free(&work.merger);
  return status;
}
