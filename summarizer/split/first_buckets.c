#include "summarizer/split/first_buckets.h"

enum {
  LEAST_EDGES_PER_CLASS = 16
};

Quotas quotas_at_first(uint32_t predicate_count, uint64_t budget) {
  return (Quotas){MIN(budget / LEAST_EDGES_PER_CLASS + 1, CLASS_QUOTA),
                  MAX(MIN(predicate_count, budget), 1)};
}

bool quotas_settle(Quotas *quotas, size_t edge_count, uint64_t budget) {
  if (edge_count <= (quotas->classes > 1 ? budget / 2 : budget)) {
    return true;
  }
  if (quotas->classes > 1) {
    quotas->classes = (quotas->classes + 3) / 4;
  } else {
    quotas->predicates /= 2;
  }
  return false;
}

static void assign_ranked(const KeyedVector *ranked, uint64_t quota, Buckets *buckets) {
  for (size_t rank = 0; rank < ranked->count; rank++) {
    uint32_t *bucket = &buckets->bucket_of[schema_leader(ranked, quota, rank)];
    *bucket = *bucket == NONE ? buckets->count++ : *bucket;
    buckets->bucket_of[ranked->items[rank].value] = *bucket;
  }
}

static void assign_others(uint32_t first, uint32_t end, Buckets *buckets) {
  const uint32_t bucket = buckets->count;
  for (uint32_t term = first; term < end; term++) {
    if (buckets->bucket_of[term] == NONE) {
      buckets->bucket_of[term] = bucket;
      buckets->count = bucket + 1;
    }
  }
}

uint32_t assign_first_buckets(const Schema *schema, Quotas quotas, Buckets *buckets) {
  fill_none(buckets->bucket_of, schema->term_count);
  buckets->count = 0;
  if (!quotas.predicates) {
    assign_others(0, schema->term_count, buckets);
    return buckets->count;
  }
  assign_ranked(&schema->predicates, quotas.predicates, buckets);
  const uint32_t predicate_buckets = buckets->count;
  assign_ranked(&schema->classes, quotas.classes, buckets);
  assign_others(0, schema->literal_count, buckets);
  assign_others(schema->literal_count, schema->term_count, buckets);
  return predicate_buckets;
}
