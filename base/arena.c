#include "base/arena.h"

enum {
  SMALLEST_CHUNK = 4096,
  LARGEST_SHARED_CHUNK = 4 << 20
};

struct ArenaChunk {
  ArenaChunk *next;
  size_t capacity;
  char bytes[];
};

bool arena_grow(Arena *arena, size_t bytes) {
  ArenaChunk **link = arena->top.chunk ? &arena->top.chunk->next : &arena->first;
  while (*link && (*link)->capacity <= bytes) {
    ArenaChunk *too_small = *link;
    *link = too_small->next;
    free(too_small);
  }
  if (!*link) {
    const size_t usual = MIN(arena->top.used + SMALLEST_CHUNK, LARGEST_SHARED_CHUNK);
    const size_t capacity = MAX(bytes + 8, usual);
    *link = malloc(sizeof(ArenaChunk) + capacity);
    if (!*link) {
      return false;
    }
    **link = (ArenaChunk){.capacity = capacity};
  }
  arena->top.chunk = *link;
  arena->top.next = (*link)->bytes;
  arena->top.room = (*link)->capacity;
  return true;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size) {
  void *copy = arena_array(arena, count, item_size);
  return copy && count ? memcpy(copy, items, count * item_size) : copy;
}

char *arena_string(Arena *arena, const char *text, size_t length) {
  char *copy = ARENA_ZEROED(arena, char, length + 1);
  return copy && length ? memcpy(copy, text, length) : copy;
}

void arena_reset(Arena *arena, size_t keep) {
  ArenaChunk **link = &arena->first;
  while (*link && (*link)->capacity <= keep) {
    keep -= (*link)->capacity;
    link = &(*link)->next;
  }
  while (*link) {
    ArenaChunk *chunk = *link;
    *link = chunk->next;
    free(chunk);
  }
  arena->top = (ArenaMark){0};
}
