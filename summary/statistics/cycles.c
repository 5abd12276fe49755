#include "summary/statistics/cycles.h"

static const double LEAST_SYNONYM_SHARE = 0.95;

uint64_t cycle_key(const Summary *summary, const CycleWord *word, uint32_t *readings) {
  const uint32_t length = word->length;
  uint64_t hashes[2 * LONGEST_CYCLE];
  uint32_t count = 0;
  uint64_t key = UINT64_MAX;
  for (uint32_t reading = 0; reading < 2 * length; reading++) {
    uint64_t hash = length;
    uint32_t first = NONE;
    for (uint32_t i = 0; i < length; i++) {
      const uint32_t label = reading < length ? word->labels[(reading + i) % length]
                                              : word->labels[(reading - i) % length] ^ 1;
      first = i ? first : summary->synonyms[label];
      hash = hash * GOLDEN_RATIO_64 + summary->synonyms[label];
    }
    uint32_t same = 0;
    for (hashes[count] = hash; hashes[same] != hash;) {
      same++;
    }
    count += same == count && first == summary->synonyms[word->labels[0]];
    key = MIN(key, hash);
  }
  if (readings) {
    *readings = count;
  }
  return hash_mix(key) >> 1;
}

double cycle_count(const Summary *summary, uint64_t key) {
  for (size_t low = 0, high = summary->cycles.length / CYCLE_RECORD_SIZE; low < high;) {
    const size_t middle = low + (high - low) / 2;
    const uint8_t *record = summary->cycles.bytes + middle * CYCLE_RECORD_SIZE;
    if (load_u32(record) == pair_low(key)) {
      return scale_decode((record[4] | (uint64_t)record[5] << 8) % SCALE_LIMIT);
    }
    if (load_u32(record) < pair_low(key)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return 0;
}

static void join_synonyms(Summary *summary, const Overlap *overlap) {
  const uint32_t first = pair_high(overlap->key);
  const uint32_t second = pair_low(overlap->key);
  const uint64_t larger =
      MAX(summary_relation(summary, first)->triples, summary_relation(summary, second)->triples);
  if ((double)overlap->shared >= LEAST_SYNONYM_SHARE * (double)larger &&
      summary->synonyms[first] != NONE && summary->synonyms[second] == second) {
    summary->synonyms[second] = summary->synonyms[first];
    summary->synonyms[second ^ 1] = summary->synonyms[first ^ 1];
  }
}

rdfcard_status read_cycle_relations(Summary *summary, Decoder *in) {
  const size_t labels = 2 * ((size_t)summary->relation_count + 1);
  TRY_MEMORY(summary->synonyms = ARENA_NONES(&summary->memory, labels));
  for (uint32_t count = take_count(in); count && !in->failed; count--) {
    const uint32_t label = label_of((uint32_t)take_below(in, summary->relation_count), OUT);
    summary->synonyms[label] = label;
    summary->synonyms[label + 1] = label + 1;
  }
  for (uint32_t i = 0; i < summary->overlap_count; i++) {
    join_synonyms(summary, &summary->overlaps[i]);
  }
  return RDFCARD_OK;
}

rdfcard_status read_cycles(Summary *summary, Decoder *in) {
  summary->cycles = in->rest;
  in->rest.length %= CYCLE_RECORD_SIZE;
  return RDFCARD_OK;
}
