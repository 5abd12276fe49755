#include "base/memory.h"

#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* No struct will grow to this: a larger `size` is uninitialized memory. */
enum {
  LARGEST_STRUCT = 4096
};

enum {
  HUGE_PAGE = 1 << 21
};

/* Large arrays are read at random, where looking up small pages takes much of the time. */
static void *prefer_huge_pages(void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
  if (memory && bytes >= skipped + HUGE_PAGE) {
    (void)madvise((char *)memory + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE,
                  MADV_HUGEPAGE);
  }
#endif
  return memory;
}

void *memory_array(size_t count, size_t item_size) {
  size_t bytes = 0;
  return __builtin_mul_overflow(count, item_size, &bytes)
             ? NULL
             : prefer_huge_pages(malloc(MAX(bytes, 1)), bytes);
}

void *memory_zeroed(size_t count, size_t item_size) {
  return prefer_huge_pages(calloc(MAX(count, 1), MAX(item_size, 1)), count * item_size);
}

char *memory_string(const char *text) {
  const size_t size = strlen(text) + 1;
  char *copy = malloc(size);
  return copy ? memcpy(copy, text, size) : NULL;
}

void memory_give_back(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

bool memory_grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
  if (needed >= SIZE_MAX / 4 / item_size) {
    return false;
  }
  const size_t grown = MAX(needed + 8, *capacity + *capacity / 2);
  void *array = NULL;
  memcpy(&array, items, sizeof array);
  array = realloc(array, grown * item_size);
  if (!array) {
    return false;
  }
  memcpy(items, &array, sizeof array);
  *capacity = grown;
  return true;
}

static rdfcard_status read_size(const void *theirs, size_t *size, rdfcard_error *error) {
  memcpy(size, theirs, sizeof *size);
  if (*size < sizeof *size || *size > LARGEST_STRUCT) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "a struct's size is not set: use RDFCARD_INIT");
  }
  return RDFCARD_OK;
}

rdfcard_status sized_read(void *ours, size_t our_size, const void *theirs, rdfcard_error *error) {
  memset(ours, 0, our_size);
  if (!theirs) {
    return RDFCARD_OK;
  }
  size_t size = 0;
  TRY(read_size(theirs, &size, error));
  for (size_t i = our_size; i < size; i++) {
    if (((const char *)theirs)[i]) {
      return FAIL(error, RDFCARD_ERR_ARGUMENT, "an option needs a later version of rdfcard");
    }
  }
  memcpy(ours, theirs, MIN(size, our_size));
  return RDFCARD_OK;
}

rdfcard_status sized_write(void *theirs, const void *ours, size_t our_size, rdfcard_error *error) {
  size_t size = 0;
  TRY(read_size(theirs, &size, error));
  memset(theirs, 0, size);
  memcpy(theirs, ours, MIN(size, our_size));
  memcpy(theirs, &size, sizeof size);
  return RDFCARD_OK;
}
