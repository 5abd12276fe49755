/* Lines 8 to 16 of Algorithm 1. A bucket's vicinity is its (predicate, neighbour) pairs in both
 * directions, without rdf:type. */
#include "rdf/term.h"
#include "summarizer/typed/merger.h"

enum {
  BANDS = 20,
  HASHES_PER_BAND = 2,
  HASHES = BANDS * HASHES_PER_BAND
};

typedef struct {
  uint32_t minima[HASHES];
} Signature;

typedef struct {
  const Merger *merger;
  const uint32_t *type_of;
  uint32_t type_bucket; /* of rdf:type */
  uint32_t multipliers[HASHES];
  uint32_t offsets[HASHES];
  uint32_t *slot_of; /* by bucket; NONE unless it has a signature */
  Signature *signatures;
  uint32_t slices;
  Keyed *candidates; /* value: type and bucket */
  size_t candidate_count;
} Signer;

static void observe(const Signer *signer, Signature *restrict signature, uint64_t element) {
  const uint64_t hash = hash_mix(element + signer->merger->build->options.seed * GOLDEN_RATIO_64);
  for (size_t i = 0; i < HASHES; i++) {
    const uint32_t value =
        (pair_low(hash) ^ signer->offsets[i]) * signer->multipliers[i] + pair_high(hash);
    signature->minima[i] = MIN(signature->minima[i], value);
  }
}

/* Each task has its own share of the signatures, so none is written by two threads. */
static rdfcard_status sign_slice(void *context, size_t slice, unsigned worker) {
  const Signer *signer = context;
  const KeyedVector *edges = &signer->merger->edges;
  const size_t first = signer->candidate_count * slice / signer->slices;
  const size_t count = signer->candidate_count * (slice + 1) / signer->slices - first;
  (void)worker;
  for (size_t i = 0; i < edges->count; i++) {
    const uint32_t subject = pair_high(edges->items[i].key);
    const uint32_t predicate = pair_low(edges->items[i].key);
    const uint32_t object = (uint32_t)edges->items[i].value;
    if (predicate == signer->type_bucket) {
      continue;
    }
    if (signer->slot_of[subject] - first < count) {
      observe(signer, &signer->signatures[signer->slot_of[subject]], pack_pair(predicate, object));
    }
    if (signer->slot_of[object] - first < count) {
      observe(signer, &signer->signatures[signer->slot_of[object]], pack_pair(subject, predicate));
    }
  }
  return RDFCARD_OK;
}

/* A bucket that is alone in its type has nothing to merge with. */
static rdfcard_status list_candidates(Signer *signer, uint32_t type_count) {
  const uint32_t buckets = signer->merger->buckets->count;
  TRY_MEMORY(signer->slot_of = NEW_ARRAY(uint32_t, buckets));
  TRY_MEMORY(signer->candidates = NEW_ARRAY(Keyed, buckets));
  uint32_t *sizes = NEW_ZEROED(uint32_t, type_count);
  TRY_MEMORY(sizes);
  for (uint32_t bucket = 0; bucket < buckets; bucket++) {
    if (signer->type_of[bucket] != NONE) {
      sizes[signer->type_of[bucket]]++;
    }
  }
  for (uint32_t bucket = 0; bucket < buckets; bucket++) {
    const uint32_t type = signer->type_of[bucket];
    signer->slot_of[bucket] = NONE;
    if (type != NONE && sizes[type] > 1) {
      signer->slot_of[bucket] = (uint32_t)signer->candidate_count;
      signer->candidates[signer->candidate_count++].value = pack_pair(type, bucket);
    }
  }
  free(sizes);
  return RDFCARD_OK;
}

static rdfcard_status sign(Signer *signer, uint32_t type_count) {
  const Build *build = signer->merger->build;
  const uint32_t type_predicate = graph_find_term(build->graph, RDF_TERM("type"));
  signer->type_bucket =
      type_predicate == NONE ? NONE : signer->merger->buckets->bucket_of[type_predicate];
  Random random = random_seeded(build->options.seed);
  for (size_t i = 0; i < HASHES; i++) {
    signer->multipliers[i] = pair_high(random_next(&random)) | 1;
    signer->offsets[i] = pair_high(random_next(&random));
  }
  TRY(list_candidates(signer, type_count));
  TRY_MEMORY(signer->signatures = NEW_ARRAY(Signature, signer->candidate_count));
  memset(signer->signatures, 0xFF, signer->candidate_count * sizeof(Signature));
  signer->slices = build->options.threads;
  return parallel_for(signer->slices, signer->slices, sign_slice, signer);
}

/* Brings together the candidates that agree in a band and in their type. */
static void sort_by_band(Signer *signer, size_t band) {
  for (size_t i = 0; i < signer->candidate_count; i++) {
    Keyed *candidate = &signer->candidates[i];
    const uint32_t *minima = signer->signatures[signer->slot_of[pair_low(candidate->value)]].minima;
    candidate->key = pack_pair(minima[HASHES_PER_BAND * band], minima[HASHES_PER_BAND * band + 1]);
  }
  sort_keyed(signer->candidates, signer->candidate_count);
}

static rdfcard_status queue_bins(Signer *signer, U64Vector *queue) {
  Keyed *candidates = signer->candidates;
  for (size_t band = 0; band < BANDS; band++) {
    sort_by_band(signer, band);
    size_t kept = 0;
    for (size_t i = 0; i < signer->candidate_count; i++) {
      if (kept && candidates[kept - 1].key == candidates[i].key &&
          pair_high(candidates[kept - 1].value) == pair_high(candidates[i].value)) {
        TRY(VECTOR_PUSH(*queue, pack_pair(pair_low(candidates[kept - 1].value),
                                          pair_low(candidates[i].value))));
      } else {
        candidates[kept++] = candidates[i];
      }
    }
    signer->candidate_count = kept;
  }
  return RDFCARD_OK;
}

static rdfcard_status queue_neighbours(Signer *signer, U64Vector *queue) {
  sort_by_band(signer, 0);
  for (size_t i = 1; i < signer->candidate_count; i += 2) {
    TRY(VECTOR_PUSH(*queue, pack_pair(pair_low(signer->candidates[i - 1].value),
                                      pair_low(signer->candidates[i].value))));
  }
  return RDFCARD_OK;
}

static rdfcard_status sign_and_queue(Merger *merger, const uint32_t *type_of, uint32_t type_count,
                                     rdfcard_status (*queue)(Signer *, U64Vector *)) {
  Signer signer = {.merger = merger, .type_of = type_of};
  rdfcard_status status = sign(&signer, type_count);
  status = status != RDFCARD_OK ? status : queue(&signer, &merger->queue);
  free(signer.slot_of);
  free(signer.signatures);
  free(signer.candidates);
  return status;
}

rdfcard_status queue_similar_buckets(Merger *merger, const uint32_t *type_of, uint32_t type_count) {
  return sign_and_queue(merger, type_of, type_count, queue_bins);
}

rdfcard_status queue_nearest_buckets(Merger *merger, const uint32_t *type_of, uint32_t type_count) {
  return sign_and_queue(merger, type_of, type_count, queue_neighbours);
}
