/* Numbers distinct byte strings 0, 1, 2, ... in order of first appearance. */
#ifndef RDFCARD_BASE_INTERNER_H
#define RDFCARD_BASE_INTERNER_H

#include "base/buffer.h"

typedef struct {
  uint32_t tag; /* the high half of the hash, whose top bits are the home slot */
  uint32_t id;
} InternerSlot;

/* All zeros is an empty interner. */
typedef struct {
  Buffer bytes;
  U64Vector ends;
  InternerSlot *slots;
  unsigned slot_bits;
} Interner;

/* Gives RDFCARD_ERR_LIMIT past this many strings. */
#define INTERNER_CAPACITY 2147483647U

/* `hash` is hash_text(text, 0), for callers that compute it ahead. */
rdfcard_status interner_add_hashed(Interner *interner, Text text, uint64_t hash, uint32_t *id);
rdfcard_status interner_add(Interner *interner, Text text, uint32_t *id);

/* The number of a string, or NONE. */
uint32_t interner_find(const Interner *interner, Text text);

PREFETCHER interner_prefetch(const Interner *interner, uint64_t hash) {
  if (interner->slots) {
    __builtin_prefetch(&interner->slots[hash >> (64 - interner->slot_bits)]);
  }
}

static inline uint32_t interner_count(const Interner *interner) {
  return (uint32_t)interner->ends.count;
}

/* Valid until the next addition. Strings whose lengths are all multiples of 8 stay aligned. */
static inline Text interner_text(const Interner *interner, uint32_t id) {
  const size_t start = id ? interner->ends.items[id - 1] : 0;
  return text_slice(buffer_text(&interner->bytes), start, interner->ends.items[id]);
}

/* Takes time in proportion to the number of strings, and keeps the memory. */
void interner_clear(Interner *interner);

void interner_free(Interner *interner);

#endif
