#include "base/sort.h"

enum {
  INSERTION_SORT_LIMIT = 40,
  RADIX = 256
};

/* An in-place radix sort (American flag) that takes, at each level, the highest eight bits in which
 * the items differ. Its time is linear whatever the input, which hostile files could otherwise
 * exploit. */
#define DEFINE_SORT(name, Item, Key, key_of)                                                       \
  static void name##_by_insertion(Item items[], size_t count) {                                    \
    for (size_t i = 1; i < count; i++) {                                                           \
      const Item item = items[i];                                                                  \
      size_t j = i;                                                                                \
      for (; j > 0 && key_of(item) < key_of(items[j - 1]); j--) {                                  \
        items[j] = items[j - 1];                                                                   \
      }                                                                                            \
      items[j] = item;                                                                             \
    }                                                                                              \
  }                                                                                                \
                                                                                                   \
  void name(Item items[], size_t count) {                                                          \
    if (count <= INSERTION_SORT_LIMIT) {                                                           \
      name##_by_insertion(items, count);                                                           \
      return;                                                                                      \
    }                                                                                              \
    Key differing = 0;                                                                             \
    for (size_t i = 1; i < count; i++) {                                                           \
      differing |= key_of(items[i]) ^ key_of(items[0]);                                            \
    }                                                                                              \
    if (!differing) {                                                                              \
      return;                                                                                      \
    }                                                                                              \
    const unsigned shift = digit_shift(differing);                                                 \
    size_t next[RADIX];                                                                            \
    size_t end[RADIX] = {0};                                                                       \
    for (size_t i = 0; i < count; i++) {                                                           \
      end[(uint8_t)(key_of(items[i]) >> shift)]++;                                                 \
    }                                                                                              \
    for (size_t digit = 0, total = 0; digit < RADIX; digit++) {                                    \
      next[digit] = total;                                                                         \
      total = end[digit] += total;                                                                 \
    }                                                                                              \
    for (size_t digit = 0; digit < RADIX; digit++) {                                               \
      while (next[digit] < end[digit]) {                                                           \
        Item item = items[next[digit]];                                                            \
        for (size_t home; (home = (uint8_t)(key_of(item) >> shift)) != digit; next[home]++) {      \
          SWAP(Item, item, items[next[home]]);                                                     \
        }                                                                                          \
        items[next[digit]++] = item;                                                               \
      }                                                                                            \
    }                                                                                              \
    for (size_t digit = 0, start = 0; shift && digit < RADIX; start = end[digit++]) {              \
      if (end[digit] - start > 1) {                                                                \
        name(items + start, end[digit] - start);                                                   \
      }                                                                                            \
    }                                                                                              \
  }

__extension__ typedef unsigned __int128 WideKey;

static unsigned digit_shift(WideKey differing) {
  const uint64_t high = (uint64_t)(differing >> 64);
  const int bits = high ? 128 - __builtin_clzll(high) : 64 - __builtin_clzll((uint64_t)differing);
  return (unsigned)MAX(bits - 8, 0);
}

#define PLAIN_KEY(item) (item)
#define WIDE_KEY(item) ((WideKey)(item).key << 64 | (item).value)

DEFINE_SORT(sort_u64, uint64_t, uint64_t, PLAIN_KEY)
DEFINE_SORT(sort_u32, uint32_t, uint32_t, PLAIN_KEY)
DEFINE_SORT(sort_keyed, Keyed, WideKey, WIDE_KEY)

#define DEFINE_DISTINCT(name, Item, sort)                                                          \
  size_t name(Item items[], size_t count) {                                                        \
    size_t kept = 0;                                                                               \
    sort(items, count);                                                                            \
    for (size_t i = 0; i < count; i++) {                                                           \
      if (!kept || items[i] != items[kept - 1]) {                                                  \
        items[kept++] = items[i];                                                                  \
      }                                                                                            \
    }                                                                                              \
    return kept;                                                                                   \
  }

DEFINE_DISTINCT(sort_distinct_u64, uint64_t, sort_u64)
DEFINE_DISTINCT(sort_distinct_u32, uint32_t, sort_u32)
