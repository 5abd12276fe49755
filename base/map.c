#include "base/map.h"

enum {
  SMALLEST_CAPACITY = 64
};

bool map_grow(Map *map) {
  Map grown = {.count = map->count, .capacity = MAX(map->capacity * 2, SMALLEST_CAPACITY)};
  grown.entries = NEW_ARRAY(MapEntry, grown.capacity);
  if (!grown.entries) {
    return false;
  }
  memset(grown.entries, 0xFF, grown.capacity * sizeof(MapEntry));
  for (size_t i = 0; i < map->capacity; i++) {
    if (map->entries[i].key != MAP_NO_KEY) {
      *map_probe(&grown, map->entries[i].key) = map->entries[i];
    }
  }
  free(map->entries);
  *map = grown;
  return true;
}

void map_clear(Map *map) {
  if (!map->count) {
    return;
  }
  if (map->capacity > map->count * SMALLEST_CAPACITY) {
    map_free(map);
    return;
  }
  memset(map->entries, 0xFF, map->capacity * sizeof(MapEntry));
  map->count = 0;
}

void map_free(Map *map) {
  free(map->entries);
  *map = (Map){0};
}
