#include "base/interner.h"

#include "base/hash.h"

enum {
  SMALLEST_SLOT_BITS = 5
};

static size_t home_slot(const Interner *interner, uint32_t tag) {
  return tag >> (32 - interner->slot_bits);
}

static size_t next_slot(const Interner *interner, size_t slot) {
  return (slot + 1) & (((size_t)1 << interner->slot_bits) - 1);
}

static InternerSlot *probe(const Interner *interner, Text text, uint32_t tag) {
  for (size_t i = home_slot(interner, tag);; i = next_slot(interner, i)) {
    InternerSlot *slot = &interner->slots[i];
    if (slot->id == NONE ||
        (slot->tag == tag && text_equal(interner_text(interner, slot->id), text))) {
      return slot;
    }
  }
}

static rdfcard_status grow(Interner *interner) {
  InternerSlot *old_slots = interner->slots;
  const size_t old_count = old_slots ? (size_t)1 << interner->slot_bits : 0;
  const unsigned bits = old_slots ? interner->slot_bits + 1 : SMALLEST_SLOT_BITS;
  InternerSlot *slots = NEW_ARRAY(InternerSlot, (size_t)1 << bits);
  TRY_MEMORY(slots);
  memset(slots, 0xFF, sizeof *slots << bits);
  interner->slots = slots;
  interner->slot_bits = bits;
  for (size_t old = 0; old < old_count; old++) {
    if (old_slots[old].id != NONE) {
      size_t i = home_slot(interner, old_slots[old].tag);
      while (slots[i].id != NONE) {
        i = next_slot(interner, i);
      }
      slots[i] = old_slots[old];
    }
  }
  free(old_slots);
  return RDFCARD_OK;
}

rdfcard_status interner_add_hashed(Interner *interner, Text text, uint64_t hash, uint32_t *id) {
  const uint32_t count = interner_count(interner);
  if (!interner->slots || count >= (size_t)1 << (interner->slot_bits - 1)) {
    TRY(grow(interner));
  }
  InternerSlot *slot = probe(interner, text, pair_high(hash));
  if (slot->id == NONE) {
    if (count == INTERNER_CAPACITY) {
      return RDFCARD_ERR_LIMIT;
    }
    TRY(VECTOR_RESERVE(interner->ends, count));
    buffer_append_text(&interner->bytes, text);
    TRY(buffer_status(&interner->bytes));
    interner->ends.items[interner->ends.count++] = interner->bytes.length;
    *slot = (InternerSlot){pair_high(hash), count};
  }
  *id = slot->id;
  return RDFCARD_OK;
}

rdfcard_status interner_add(Interner *interner, Text text, uint32_t *id) {
  return interner_add_hashed(interner, text, hash_text(text, 0), id);
}

uint32_t interner_find(const Interner *interner, Text text) {
  return interner->slots ? probe(interner, text, pair_high(hash_text(text, 0)))->id : NONE;
}

void interner_clear(Interner *interner) {
  const uint32_t count = interner_count(interner);
  if (count >= ((size_t)1 << interner->slot_bits) / 64 && interner->slots) {
    memset(interner->slots, 0xFF, sizeof *interner->slots << interner->slot_bits);
  } else if (interner->slots) {
    for (uint32_t id = 0; id < count; id++) {
      size_t i = home_slot(interner, pair_high(hash_text(interner_text(interner, id), 0)));
      while (interner->slots[i].id != id) {
        i = next_slot(interner, i);
      }
      interner->slots[i].id = NONE;
    }
  }
  interner->ends.count = 0;
  buffer_clear(&interner->bytes);
}

void interner_free(Interner *interner) {
  buffer_free(&interner->bytes);
  VECTOR_FREE(interner->ends);
  free(interner->slots);
  *interner = (Interner){0};
}
