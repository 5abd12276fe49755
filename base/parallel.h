/* Running independent tasks on several threads. */
#ifndef RDFCARD_BASE_PARALLEL_H
#define RDFCARD_BASE_PARALLEL_H

#include "base/status.h"

enum {
  MOST_THREADS = 256
};

/* The number of threads to use when the user asked for `requested`, where 0 means all. */
unsigned parallel_threads(unsigned requested);

/* `worker` is below the number of threads; worker 0 is the calling thread. */
typedef rdfcard_status (*Task)(void *context, size_t index, unsigned worker);

/* Runs tasks 0..count-1 and gives the status of the first that failed. If threads cannot be
 * started, fewer do the work. */
rdfcard_status parallel_for(unsigned threads, size_t count, Task task, void *context);

/* How many tasks of `per_task` items cover `items`. */
static inline size_t task_count(size_t items, size_t per_task) {
  return (items + per_task - 1) / per_task;
}

#endif
