/* One advance or one task of a job, with all that it has open. */
#ifndef RDFCARD_SUMMARIZER_SHARDED_WORK_H
#define RDFCARD_SUMMARIZER_SHARDED_WORK_H

#include "base/file/stream.h"
#include "summarizer/sharded/job.h"
#include "summarizer/split/first_buckets.h"
#include "summarizer/statistics/profiles.h"

/* What the tasks of a step do. */
typedef enum {
  PASS_NONE,
  PASS_READ,
  PASS_RENUMBER,
  PASS_MERGE,
  PASS_PROJECTION, /* a step of the job that summarizes the named graphs */
  PASS_CENSUS,
  PASS_SAMPLE,
  PASS_EDGES,
  PASS_MOVE,
  PASS_DEGREES,
  PASS_PAIRS,
  PASS_PROFILES,
  PASS_DONE
} Pass;

/* An advance starts with the step before, changes it, and saves it as it lies in memory. */
typedef struct {
  Pass pass;
  uint32_t tasks;
  uint32_t pieces;
  uint32_t shards;
  uint32_t inner_step;   /* of PASS_PROJECTION */
  DatasetCounts dataset; /* while the index is made */
  uint64_t digest;       /* of the index, once there is one */
  uint64_t shard_room;   /* the room less what the terms' buckets and the summary take */
  uint32_t round;        /* the stamp of the latest buckets */
  uint32_t draft;        /* that of the latest parts of the summary */
  uint32_t bucket_count;
  uint32_t first_buckets; /* their number, once that is settled */
  uint32_t predicate_buckets;
  uint32_t fingerprint_bits;
  float least_priority;
  Quotas quotas;
  ProfilePlan plan;
} Step;

/* A file of the job. The stamp tells apart those of several rounds, or of several arrays. */
typedef struct {
  const char *kind;
  uint32_t stamp;
  uint32_t part;
} WorkFile;

typedef struct {
  const Job *job;
  rdfcard_error *error;
  Step step;
  uint32_t task;

  Arena memory;
  Buffer path;
  VECTOR(Stream *) readers;
  VECTOR(Spool *) writers;
  Buffer bytes;
  KeyedVector heap;
  U32Vector borders; /* the first node of each shard, and one more */

  IndexFile index;
  Graph *shard;
  uint32_t *bucket_of;
  EdgeVector edges;
  Analysis analysis;
  ProfileCodes codes;
} Work;

/* The path lasts until the next call. */
const char *work_path(Work *work, WorkFile file);

static inline const char *work_index_path(Work *work) {
  return work->job->has_index ? work->job->files.paths.items[0]
                              : work_path(work, (WorkFile){"index", 0, 0});
}

/* Both last as long as the work. `streams` is the number of readers that share the room. */
rdfcard_status work_read(Work *work, WorkFile file, size_t streams, Stream **reader);
rdfcard_status work_write(Work *work, WorkFile file, Spool **writer);

/* The bytes of buffer for each of so many streams. Errors: LIMIT. */
rdfcard_status work_share_room(const Work *work, size_t streams, size_t *bytes);

/* A whole file. Loading leaves it in `bytes`. */
rdfcard_status work_save(Work *work, WorkFile file, const void *bytes, size_t length);
rdfcard_status work_save_bytes(Work *work, WorkFile file);
rdfcard_status work_load(Work *work, WorkFile file, Decoder *in);

/* Fails unless the decoder has taken the whole file. */
rdfcard_status work_check(Work *work, WorkFile file, const Decoder *in);

/* The file must have just this length. */
rdfcard_status work_load_exactly(Work *work, WorkFile file, void *bytes, size_t length);

/* Adds the rest of a reader to a section. */
rdfcard_status work_copy(Stream *reader, ContainerWriter *writer);

/* Writes the job's output, or its own index, through `write`. */
typedef rdfcard_status (*ContainerMaker)(Work *work, ContainerWriter *writer, void *context);
rdfcard_status work_make_container(Work *work, const char *path, ContainerMaker write,
                                   void *context);

/* Removes the files of a kind whose stamps are below `stamp`. */
void work_sweep(Work *work, const char *kind, uint32_t stamp);

rdfcard_status work_save_borders(Work *work, const char *kind);
rdfcard_status work_load_borders(Work *work, const char *kind);

static inline Range work_nodes(const Work *work, uint32_t shard) {
  return (Range){work->borders.items[shard], work->borders.items[shard + 1]};
}

static inline void work_begin_pass(Work *work, Pass pass, uint32_t tasks) {
  work->step.pass = pass;
  work->step.tasks = tasks;
}

/* `needed` is the room that it would take. */
rdfcard_status work_fail_memory(const Work *work, uint64_t needed, const char *cause);

void work_free(Work *work);

#endif
