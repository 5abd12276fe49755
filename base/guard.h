/* Ends a call early when its caller cancels it, or before it overflows the thread's stack. */
#ifndef RDFCARD_BASE_GUARD_H
#define RDFCARD_BASE_GUARD_H

#include "base/status.h"

#include <stdatomic.h>

struct rdfcard_cancellation {
  atomic_bool is_requested;
};

static inline rdfcard_status cancellation_check(const rdfcard_cancellation *cancellation) {
  return cancellation && atomic_load_explicit(&cancellation->is_requested, memory_order_relaxed)
             ? RDFCARD_ERR_CANCELLED
             : RDFCARD_OK;
}

/* Belongs to one call of the API. All zeros checks nothing. */
typedef struct {
  const rdfcard_cancellation *cancellation;
  uintptr_t floor; /* a frame below it may not go on */
  size_t reserve;
  bool knows_stack;
  bool is_out_of_stack;
} Guard;

/* Small walkers of a syntax tree go unchecked, so room is kept for a tree of this height. */
Guard guard_start(const rdfcard_cancellation *cancellation, uint32_t tree_height);

/* The same for a tree that is growing, with a check. */
rdfcard_status guard_reserve(Guard *guard, uint32_t tree_height);

rdfcard_status guard_find_room(Guard *guard);

static inline rdfcard_status guard_check_cancelled(const Guard *guard) {
  return cancellation_check(guard->cancellation);
}

/* For each level of a recursion. Either cause gives RDFCARD_ERR_CANCELLED, from which nothing tries
 * to recover, as it might from RDFCARD_ERR_LIMIT. Once it has failed, it always does. */
static inline rdfcard_status guard_check(Guard *guard) {
  return (uintptr_t)__builtin_frame_address(0) < guard->floor ? guard_find_room(guard)
                                                              : guard_check_cancelled(guard);
}

/* error_finish, with the true cause. */
rdfcard_status guard_finish(const Guard *guard, rdfcard_error *error, rdfcard_status status);

#endif
