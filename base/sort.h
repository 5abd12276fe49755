/* Sorting and searching integers. The results never depend on the C library's qsort. */
#ifndef RDFCARD_BASE_SORT_H
#define RDFCARD_BASE_SORT_H

#include "base/memory.h"

typedef struct {
  uint64_t key;
  uint64_t value;
} Keyed;

typedef VECTOR(Keyed) KeyedVector;

static inline bool keyed_precedes(Keyed a, Keyed b) {
  return a.key < b.key || (a.key == b.key && a.value < b.value);
}

/* In place and ascending. */
void sort_u64(uint64_t *items, size_t count);
void sort_u32(uint32_t *items, size_t count);

/* These also drop repeats, and give the number of items that are left. */
size_t sort_distinct_u64(uint64_t *items, size_t count);
size_t sort_distinct_u32(uint32_t *items, size_t count);

/* By key, then by value. */
void sort_keyed(Keyed *items, size_t count);

/* Keys that order doubles as numbers do, and the reverse. */
static inline uint64_t key_ascending(double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits >> 63 ? ~bits : bits | (uint64_t)1 << 63;
}

static inline uint64_t key_descending(double value) {
  return ~key_ascending(value);
}

/* The inverse of key_ascending. */
static inline double key_value(uint64_t key) {
  const uint64_t bits = key >> 63 ? key & ~((uint64_t)1 << 63) : ~key;
  double value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* The first place in a sorted array whose item is not below `value`. */
static inline size_t lower_bound_u32(const uint32_t *items, size_t count, uint32_t value) {
  size_t low = 0;
  while (count > 1) {
    const size_t half = count / 2;
    low += items[low + half - 1] < value ? half : 0;
    count -= half;
  }
  return low + (count && items[low] < value);
}

static inline bool sorted_contains(const uint32_t *items, size_t count, uint32_t value) {
  const size_t at = lower_bound_u32(items, count, value);
  return at < count && items[at] == value;
}

#endif
