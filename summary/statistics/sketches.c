#include "summary/statistics/sketches.h"

static rdfcard_status read_traits(Summary *summary, Decoder *in, Sketch *sketch) {
  sketch->trait_count = take_count(in);
  TRY_MEMORY(sketch->traits = ARENA_ARRAY(&summary->memory, Trait, sketch->trait_count));
  for (uint32_t i = 0, label = 0; i < sketch->trait_count; i++, label++) {
    label += (uint32_t)take_below(in, 2 * summary->relation_count - label);
    const int code = (int)take_below(in, (uint64_t)TRAIT_SUPPORTS * TRAIT_DEGREES);
    const int degree = code / TRAIT_SUPPORTS;
    sketch->traits[i] =
        (Trait){label, exp2f((float)(code % TRAIT_SUPPORTS) / -2), exp2f((float)degree / 2)};
  }
  return RDFCARD_OK;
}

rdfcard_status read_sketches(Summary *summary, Decoder *in) {
  const uint32_t count = summary->sketch_count = take_count(in);
  TRY_MEMORY(summary->sketch_keys = ARENA_ARRAY(&summary->memory, uint32_t, count));
  TRY_MEMORY(summary->sketches = ARENA_ARRAY(&summary->memory, Sketch, count));
  for (uint32_t i = 0; i < count; i++) {
    take_bytes(in, &summary->sketch_keys[i], sizeof(uint32_t));
    const Text codes = take_text(in);
    summary->sketches[i] =
        (Sketch){(uint32_t)(codes.length / 2), (const uint8_t *)codes.bytes, 0, NULL};
    TRY(read_traits(summary, in, &summary->sketches[i]));
    in->failed |= codes.length < 2 || codes.length / 2 > SKETCH_SIZE ||
                  (i && summary->sketch_keys[i] < summary->sketch_keys[i - 1]);
  }
  return RDFCARD_OK;
}

const Sketch *summary_sketch(const Summary *summary, Text term, uint32_t label) {
  const uint32_t key = group_key(term, label);
  const size_t at = lower_bound_u32(summary->sketch_keys, summary->sketch_count, key);
  return at < summary->sketch_count && summary->sketch_keys[at] == key ? &summary->sketches[at]
                                                                       : NULL;
}

const Trait *sketch_find_trait(const Sketch *sketch, uint32_t label) {
  for (const Trait *trait = sketch->traits; trait < sketch->traits + sketch->trait_count; trait++) {
    if (trait->label == label) {
      return trait;
    }
  }
  return NULL;
}

static uint32_t code_at(const Sketch *sketch, uint32_t place) {
  uint16_t code = 0;
  memcpy(&code, sketch->codes + place * sizeof code, sizeof code);
  return code;
}

static bool has_code(const Sketch *sketch, uint32_t code) {
  uint32_t place = 0;
  while (place < sketch->count && code_at(sketch, place) != code) {
    place++;
  }
  return place < sketch->count;
}

SketchOverlap sketches_intersect(const Sketch *const *sketches, size_t count) {
  uint32_t limit = SKETCH_LIMIT;
  for (size_t i = 0; i < count; i++) {
    limit = sketches[i]->count == SKETCH_SIZE ? MIN(limit, code_at(sketches[i], SKETCH_SIZE - 1))
                                              : limit;
  }
  const double within = (double)(limit % SKETCH_STEPS_PER_OCTAVE) / SKETCH_STEPS_PER_OCTAVE;
  SketchOverlap overlap = {0, ldexp(1 + within, (int)(limit / SKETCH_STEPS_PER_OCTAVE) - 16)};
  for (uint32_t place = 0; place < sketches[0]->count; place++) {
    const uint32_t code = code_at(sketches[0], place);
    bool is_shared = code < limit;
    for (size_t i = 1; i < count && is_shared; i++) {
      is_shared = has_code(sketches[i], code);
    }
    overlap.shared += is_shared;
  }
  return overlap;
}
