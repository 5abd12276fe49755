/* A stack of allocations that are released together. Released memory is kept for reuse. */
#ifndef RDFCARD_BASE_ARENA_H
#define RDFCARD_BASE_ARENA_H

#include "base/memory.h"

typedef struct ArenaChunk ArenaChunk;

typedef struct {
  ArenaChunk *chunk;
  char *next;
  size_t room;
  size_t used; /* bytes handed out */
} ArenaMark;

/* All zeros is an empty arena. */
typedef struct {
  ArenaMark top;
  ArenaChunk *first;
} Arena;

bool arena_grow(Arena *arena, size_t bytes);

static inline void *arena_array(Arena *arena, size_t count, size_t item_size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, item_size, &bytes) || bytes > SIZE_MAX / 2) {
    return NULL;
  }
  bytes = (bytes + 7) & ~(size_t)7;
  if (bytes >= arena->top.room && !arena_grow(arena, bytes)) {
    return NULL;
  }
  void *memory = arena->top.next;
  arena->top.next += bytes;
  arena->top.room -= bytes;
  arena->top.used += bytes;
  return memory;
}

/* `byte` is 0 for zeros, or 0xFF for NONE. */
static inline void *arena_filled(Arena *arena, size_t count, size_t item_size, int byte) {
  void *memory = arena_array(arena, count, item_size);
  return memory ? memset(memory, byte, count * item_size) : NULL;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size);

/* A copy with a terminating NUL. */
char *arena_string(Arena *arena, const char *text, size_t length);

#define ARENA_ARRAY(arena, type, count) ((type *)arena_array((arena), (count), sizeof(type)))
#define ARENA_ZEROED(arena, type, count) ((type *)arena_filled((arena), (count), sizeof(type), 0))
#define ARENA_NONES(arena, count) ((uint32_t *)arena_filled((arena), (count), 4, 0xFF))
#define ARENA_COPY(arena, type, items, count)                                                      \
  ((type *)arena_copy((arena), (items), (count), sizeof(type)))

static inline ArenaMark arena_mark(const Arena *arena) {
  return arena->top;
}

static inline void arena_release(Arena *arena, ArenaMark mark) {
  arena->top = mark;
}

/* Releases everything, and keeps at most `keep` bytes for reuse. */
void arena_reset(Arena *arena, size_t keep);

static inline void arena_free(Arena *arena) {
  arena_reset(arena, 0);
}

#endif
