/* A hash map from 64-bit keys to 64-bit values. */
#ifndef RDFCARD_BASE_MAP_H
#define RDFCARD_BASE_MAP_H

#include "base/hash.h"

/* The one key that cannot be stored. */
#define MAP_NO_KEY UINT64_MAX

typedef struct {
  uint64_t key;
  uint64_t value;
} MapEntry;

/* All zeros is an empty map. */
typedef struct {
  MapEntry *entries;
  size_t count;
  size_t capacity; /* a power of two */
} Map;

bool map_grow(Map *map);

static inline MapEntry *map_probe(const Map *map, uint64_t key) {
  size_t i = hash_mix(key) & (map->capacity - 1);
  while (map->entries[i].key != key && map->entries[i].key != MAP_NO_KEY) {
    i = (i + 1) & (map->capacity - 1);
  }
  return &map->entries[i];
}

/* The key's value, or NULL. */
static inline uint64_t *map_find(const Map *map, uint64_t key) {
  MapEntry *entry = map->count ? map_probe(map, key) : NULL;
  return entry && entry->key == key ? &entry->value : NULL;
}

/* The key's value, which starts at 0; NULL when out of memory. Valid until the next insertion. */
static inline uint64_t *map_insert(Map *map, uint64_t key) {
  if (map->count * 2 >= map->capacity && !map_grow(map)) {
    return NULL;
  }
  MapEntry *entry = map_probe(map, key);
  if (entry->key != key) {
    *entry = (MapEntry){key, 0};
    map->count++;
  }
  return &entry->value;
}

/* Takes time in proportion to the number of keys. */
void map_clear(Map *map);

void map_free(Map *map);

#endif
