/* NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): pthread_getattr_np */
#define _GNU_SOURCE
#include "base/guard.h"

#include "base/memory.h"

#include <pthread.h>

#ifdef __SANITIZE_ADDRESS__
#define FRAME_GROWTH 3
#else
#define FRAME_GROWTH 1
#endif

enum {
  PROMISED_STACK = FRAME_GROWTH * (96 << 10), /* by rdfcard.h; asking for more can take 0.1 ms */
  LEAF_STACK = FRAME_GROWTH * (56 << 10),     /* for sorting, PCRE2 and the caller's callbacks */
  STACK_PER_LEVEL = FRAME_GROWTH * 128
};

static void keep_room(Guard *guard, uint32_t tree_height) {
  const size_t reserve = LEAF_STACK + (size_t)STACK_PER_LEVEL * tree_height;
  if (reserve > guard->reserve && !guard->is_out_of_stack) {
    guard->floor += reserve - guard->reserve;
    guard->reserve = reserve;
  }
}

Guard guard_start(const rdfcard_cancellation *cancellation, uint32_t tree_height) {
  Guard guard = {cancellation, .floor = (uintptr_t)__builtin_frame_address(0) - PROMISED_STACK};
  keep_room(&guard, tree_height);
  return guard;
}

rdfcard_status guard_reserve(Guard *guard, uint32_t tree_height) {
  keep_room(guard, tree_height);
  return guard_check(guard);
}

rdfcard_status guard_find_room(Guard *guard) {
  const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
  pthread_attr_t thread;
  if (!guard->knows_stack && !pthread_getattr_np(pthread_self(), &thread)) {
    void *lowest = NULL;
    size_t size = 0;
    /* A coroutine runs elsewhere, on a stack whose end is not known. */
    if (!pthread_attr_getstack(&thread, &lowest, &size) && here - (uintptr_t)lowest < size) {
      guard->floor = (uintptr_t)lowest + guard->reserve;
    }
    pthread_attr_destroy(&thread);
  }
  guard->knows_stack = true;
  guard->is_out_of_stack = here < guard->floor;
  guard->floor = guard->is_out_of_stack ? UINTPTR_MAX : guard->floor;
  return guard->is_out_of_stack ? RDFCARD_ERR_CANCELLED : guard_check_cancelled(guard);
}

rdfcard_status guard_finish(const Guard *guard, rdfcard_error *error, rdfcard_status status) {
  TRY(guard->is_out_of_stack
          ? FAIL(error, RDFCARD_ERR_LIMIT, "the query is too deep for this thread's stack")
          : RDFCARD_OK);
  return error_finish(error, status);
}

rdfcard_status rdfcard_cancellation_new(rdfcard_cancellation **cancellation, rdfcard_error *error) {
  error_clear(error);
  if (!cancellation) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  *cancellation = NEW_ZEROED(rdfcard_cancellation, 1);
  return error_finish(error, *cancellation ? RDFCARD_OK : RDFCARD_ERR_MEMORY);
}

void rdfcard_cancellation_request(rdfcard_cancellation *cancellation) {
  if (cancellation) {
    atomic_store(&cancellation->is_requested, true);
  }
}

void rdfcard_cancellation_reset(rdfcard_cancellation *cancellation) {
  if (cancellation) {
    atomic_store(&cancellation->is_requested, false);
  }
}

void rdfcard_cancellation_free(rdfcard_cancellation *cancellation) {
  free(cancellation);
}
