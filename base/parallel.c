#include "base/parallel.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

typedef struct {
  Task task;
  void *context;
  size_t count;
  atomic_size_t next;
} Job;

typedef struct {
  Job *job;
  pthread_t thread;
  size_t failed_index;
  unsigned number;
  rdfcard_status status;
} Worker;

unsigned parallel_threads(unsigned requested) {
  const long wanted = requested ? (long)requested : sysconf(_SC_NPROCESSORS_ONLN);
  return (unsigned)MIN(MAX(wanted, 1), MOST_THREADS);
}

static void *work(void *argument) {
  Worker *worker = argument;
  Job *job = worker->job;
  for (size_t index; (index = atomic_fetch_add(&job->next, 1)) < job->count;) {
    worker->status = job->task(job->context, index, worker->number);
    if (worker->status != RDFCARD_OK) {
      worker->failed_index = index;
      atomic_store(&job->next, job->count);
    }
  }
  return NULL;
}

rdfcard_status parallel_for(unsigned threads, size_t count, Task task, void *context) {
  Job job = {.task = task, .context = context, .count = count};
  Worker workers[MOST_THREADS];
  workers[0] = (Worker){.job = &job, .failed_index = SIZE_MAX};
  unsigned started = 1;
  for (; started < threads && started < count; started++) {
    workers[started] = (Worker){.job = &job, .failed_index = SIZE_MAX, .number = started};
    if (pthread_create(&workers[started].thread, NULL, work, &workers[started])) {
      break;
    }
  }
  work(&workers[0]);
  const Worker *first_failed = &workers[0];
  for (unsigned i = 1; i < started; i++) {
    pthread_join(workers[i].thread, NULL);
    if (workers[i].failed_index < first_failed->failed_index) {
      first_failed = &workers[i];
    }
  }
  return first_failed->status;
}
