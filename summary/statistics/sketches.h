/* MinHash sketches of a term's neighbours by one label: the smallest of their hashes. All sketches
 * hash a node alike, so they show what two sets share. */
#ifndef RDFCARD_SUMMARY_STATISTICS_SKETCHES_H
#define RDFCARD_SUMMARY_STATISTICS_SKETCHES_H

#include "summary/summary.h"

/* Hashes are stored as logarithms, so that the small ones of a large set are still told apart. */
enum {
  SKETCH_SIZE = 16,
  SKETCH_LIMIT = 1 << 16,
  SKETCH_STEPS_PER_OCTAVE = 1 << 12
};

/* A label that the neighbours have more often than the other members of their buckets. */
typedef struct {
  uint32_t label;
  float support; /* the share of the neighbours that have it */
  float degree;  /* their mean */
} Trait;

/* Both are stored in half octaves. */
enum {
  TRAIT_SUPPORTS = 8,
  TRAIT_DEGREES = 64
};

static inline uint32_t trait_code(double support, double degree) {
  return (uint32_t)(fmin(round(2 * log2(degree)), TRAIT_DEGREES - 1) * TRAIT_SUPPORTS +
                    fmin(round(-2 * log2(support)), TRAIT_SUPPORTS - 1));
}

struct Sketch {
  uint32_t count;       /* below SKETCH_SIZE, it has all neighbours */
  const uint8_t *codes; /* 16 bits each, ascending */
  uint32_t trait_count;
  Trait *traits;
};

static inline uint32_t sketch_code(uint32_t node) {
  const uint64_t hash = hash_mix((uint64_t)node + 1);
  const unsigned zeros = (unsigned)__builtin_clzll(hash | (uint64_t)1 << 48);
  return (15 - zeros) * SKETCH_STEPS_PER_OCTAVE + (uint32_t)(hash << zeros << 1 >> 52);
}

rdfcard_status read_sketches(Summary *summary, Decoder *in);

/* Each may be NULL. */
const Sketch *summary_sketch(const Summary *summary, Text term, uint32_t label);
const Trait *sketch_find_trait(const Sketch *sketch, uint32_t label);

typedef struct {
  uint32_t shared; /* nodes that all the sketches have */
  double rate;     /* the share of all nodes that they could have had */
} SketchOverlap;

SketchOverlap sketches_intersect(const Sketch *const *sketches, size_t count);

#endif
