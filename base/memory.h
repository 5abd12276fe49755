/* Allocation with checked sizes, growable arrays, and the public structs that grow. */
#ifndef RDFCARD_BASE_MEMORY_H
#define RDFCARD_BASE_MEMORY_H

#include "base/status.h"

#include <stdlib.h>
#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define SWAP(type, a, b)                                                                           \
  do {                                                                                             \
    type swapped = (a);                                                                            \
    (a) = (b);                                                                                     \
    (b) = swapped;                                                                                 \
  } while (0)

/* No term, bucket, variable or other 32-bit index. */
#define NONE UINT32_MAX

/* Both give NULL only on failure, even for a count of 0. */
void *memory_array(size_t count, size_t item_size);
void *memory_zeroed(size_t count, size_t item_size);
char *memory_string(const char *text);

/* Returns what has been freed to the system, where the allocator would keep it. */
void memory_give_back(void);

#define NEW_ARRAY(type, count) ((type *)memory_array((count), sizeof(type)))
#define NEW_ZEROED(type, count) ((type *)memory_zeroed((count), sizeof(type)))

static inline void fill_none(uint32_t *values, size_t count) {
  memset(values, 0xFF, count * sizeof *values);
}

typedef struct {
  uint64_t start;
  uint64_t end;
} Range;

static inline uint64_t range_length(Range range) {
  return range.end - range.start;
}

#define VECTOR(type)                                                                               \
  struct {                                                                                         \
    type *items;                                                                                   \
    size_t count;                                                                                  \
    size_t capacity;                                                                               \
  }

typedef VECTOR(uint32_t) U32Vector;
typedef VECTOR(uint64_t) U64Vector;

/* `items` is the address of the array's pointer. On failure the array is unchanged. */
bool memory_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Both give a status. */
#define VECTOR_RESERVE(vector, needed)                                                             \
  ((needed) < (vector).capacity ||                                                                 \
           memory_grow(&(vector).items, &(vector).capacity, (needed), sizeof *(vector).items)      \
       ? RDFCARD_OK                                                                                \
       : RDFCARD_ERR_MEMORY)
#define VECTOR_PUSH(vector, ...)                                                                   \
  (VECTOR_RESERVE(vector, (vector).count) == RDFCARD_OK                                            \
       ? ((vector).items[(vector).count] = (__VA_ARGS__), (vector).count++, RDFCARD_OK)            \
       : RDFCARD_ERR_MEMORY)
#define VECTOR_FREE(vector) (free((vector).items), memset(&(vector), 0, sizeof(vector)))

/* Copies a caller's options, which may be NULL or of another version's size, into ours. Refuses
 * options that we do not know and that are set. */
rdfcard_status sized_read(void *ours, size_t our_size, const void *theirs, rdfcard_error *error);

/* Fills a caller's struct as far as its size goes. */
rdfcard_status sized_write(void *theirs, const void *ours, size_t our_size, rdfcard_error *error);

/* Starts a function that only prefetches. GCC would drop a call, which seems to it to do nothing.
 */
#define PREFETCHER __attribute__((always_inline)) static inline void

#endif
