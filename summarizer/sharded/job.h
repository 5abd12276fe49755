/* A build that keeps to a memory limit: docs/large-graphs.md. It goes in steps. A step starts with
 * some serial work, which *advances* the job, and then has tasks that may run anywhere and in any
 * order. All of them talk through the files of one folder, and write each file whole or not at
 * all, with the same bytes each time. So any may be repeated until the next step has begun. */
#ifndef RDFCARD_SUMMARIZER_SHARDED_JOB_H
#define RDFCARD_SUMMARIZER_SHARDED_JOB_H

#include "rdf/read/folders.h"
#include "summarizer/build.h"

enum {
  LEAST_MEMORY = 64 << 20
};

/* All zeros is closed. */
typedef struct {
  const char *folder;
  const char *output;
  bool wants_summary;    /* else the index */
  bool has_index;        /* the only file is one */
  const char *projected; /* if not NULL, the data is the projection of this index */
  FileList files;        /* its arena has the other strings too */
  U32Vector batches;     /* the first file of each that one task reads, and one more */
  rdfcard_load_options load;
  Build build;
  uint64_t memory;
  uint64_t room;      /* the memory less what is needed whatever the graph */
  uint64_t part_room; /* that pieces and shards are cut for: the room, or less for more of them */
} Job;

/* `build` is NULL for an index. Free the job also after a failure. */
rdfcard_status job_plan(Job *job, const char *const *paths, size_t path_count,
                        const rdfcard_load_options *load, const rdfcard_build_options *build,
                        uint64_t memory, const char *output, rdfcard_error *error);

/* For other processes; saving makes the folder. With 0 threads, each uses its own processors. */
rdfcard_status job_save(Job *job, const char *folder, unsigned threads);
rdfcard_status job_load(Job *job, const char *folder, rdfcard_error *error);

void job_free(Job *job);

/* Steps count from 0. No tasks means that the output has been written. */
rdfcard_status job_advance(const Job *job, uint32_t step, uint32_t *tasks);
rdfcard_status job_run_task(const Job *job, uint32_t step, uint32_t task);

/* Runs all steps, in a new folder within `scratch` that it then removes. */
rdfcard_status job_run(Job *job, const char *scratch);

/* With NULL for `within` or `scratch`, it is beside the output. The caller frees the path. */
rdfcard_status scratch_make(const Job *job, const char *within, char **folder);

/* With its files, and those of its folders. */
void scratch_remove(const char *folder);

#endif
