/* Hashes and seeded random numbers. Files depend on their values, so they must never change. */
#ifndef RDFCARD_BASE_HASH_H
#define RDFCARD_BASE_HASH_H

#include "base/buffer.h"

#include <xxhash.h>

__extension__ typedef unsigned __int128 uint128;

static inline uint64_t hash_text(Text text, uint64_t seed) {
  return XXH3_64bits_withSeed(text.bytes, text.length, seed);
}

/* The finalizer of SplitMix64 (Steele, Lea and Flood), a bijection. */
static inline uint64_t hash_mix(uint64_t value) {
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9U;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EBU;
  return value ^ (value >> 31);
}

#define GOLDEN_RATIO_64 0x9E3779B97F4A7C15U

static inline uint64_t hash_combine(uint64_t hash, uint64_t value) {
  return hash_mix(hash * GOLDEN_RATIO_64 + value + 1);
}

static inline uint64_t pack_pair(uint32_t high, uint32_t low) {
  return (uint64_t)high << 32 | low;
}

static inline uint32_t pair_high(uint64_t pair) {
  return (uint32_t)(pair >> 32);
}

static inline uint32_t pair_low(uint64_t pair) {
  return (uint32_t)pair;
}

typedef struct {
  uint64_t state;
} Random;

static inline Random random_seeded(uint64_t seed) {
  return (Random){hash_mix(seed)};
}

static inline uint64_t random_next(Random *random) {
  random->state += GOLDEN_RATIO_64;
  return hash_mix(random->state);
}

static inline uint64_t random_below(Random *random, uint64_t bound) {
  return (uint64_t)((uint128)random_next(random) * bound >> 64);
}

/* Uniform in [0, 1). */
static inline double random_unit(Random *random) {
  return (double)(random_next(random) >> 11) * 0x1p-53;
}

#endif
