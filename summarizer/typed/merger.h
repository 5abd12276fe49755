/* A summary graph without weights whose buckets are merged step by step. */
#ifndef RDFCARD_SUMMARIZER_TYPED_MERGER_H
#define RDFCARD_SUMMARIZER_TYPED_MERGER_H

#include "summarizer/build.h"

typedef struct {
  const Build *build;
  Buckets *buckets;
  uint32_t *sample_of; /* by bucket: its first term */
  KeyedVector edges;   /* key: subject and predicate; value: object */
  KeyedVector trial;
  uint32_t *targets; /* by bucket */
  U64Vector queue;   /* pairs of buckets to merge, the most alike first */
} Merger;

/* Starts with a bucket for each term. Free the merger in any case. */
rdfcard_status merger_start(Merger *merger, const Build *build, Buckets *buckets);

/* Carries out and empties the queue; if fewer merges reach the edge budget, only those. */
void merger_apply(Merger *merger);

void merger_free(Merger *merger);

/* Queues buckets of the same type whose vicinities are alike, by MinHash and LSH. `type_of` is by
 * bucket, and NONE for those to leave alone. */
rdfcard_status queue_similar_buckets(Merger *merger, const uint32_t *type_of, uint32_t type_count);

/* Queues every other such bucket with the one whose signature sorts next to its own. */
rdfcard_status queue_nearest_buckets(Merger *merger, const uint32_t *type_of, uint32_t type_count);

#endif
