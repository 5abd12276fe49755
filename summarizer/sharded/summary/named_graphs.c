/* The projection of the named graphs is summarized by a job inside this one. Its steps are ours, so
 * that they run on a cluster too. */
#include "summarizer/sharded/passes.h"
#include "summary/dataset.h"

#include <errno.h>
#include <sys/stat.h>

enum {
  ONE_PART_CACHE_IN = 4 /* of the room, for the pages of the index while it is projected */
};

static const WorkFile INNER_SUMMARY = {"named", 0, 0};

static const char *keep_path(Work *work, const char *path) {
  return path ? arena_string(&work->memory, path, strlen(path)) : NULL;
}

static rdfcard_status make_inner_job(Work *work, Job *inner) {
  *inner = *work->job;
  inner->has_index = false;
  inner->build.index_name = NULL;
  inner->batches.count = 1;
  inner->part_room = MIN(inner->part_room, inner->room - inner->room / ONE_PART_CACHE_IN);
  TRY_MEMORY(inner->projected = keep_path(work, work_index_path(work)));
  TRY_MEMORY(inner->output = keep_path(work, work_path(work, INNER_SUMMARY)));
  TRY_MEMORY(inner->folder = keep_path(work, work_path(work, (WorkFile){"projection", 0, 0})));
  return RDFCARD_OK;
}

static rdfcard_status advance_inner_job(Work *work) {
  Job inner;
  uint32_t tasks = 0;
  TRY(make_inner_job(work, &inner));
  if (mkdir(inner.folder, 0777) && errno != EEXIST) {
    return FAIL_ERRNO(work->error, inner.folder, "create");
  }
  TRY(job_advance(&inner, work->step.inner_step, &tasks));
  work_begin_pass(work, PASS_PROJECTION, tasks);
  return tasks ? RDFCARD_OK : plan_shards(work);
}

rdfcard_status start_summary(Work *work) {
  const char *path = work_index_path(work);
  TRY_MEMORY(path);
  TRY(index_file_open(&work->index, path, work->error));
  const Dataset dataset = work->index.header->dataset;
  const rdfcard_default_graph wanted = work->job->load.default_graph;
  index_file_close(&work->index);
  if (work->job->has_index && wanted &&
      (wanted == RDFCARD_DEFAULT_GRAPH_UNNAMED) != (dataset.kind == DEFAULT_UNNAMED)) {
    return FAIL_AT(work->error, RDFCARD_ERR_UNSUPPORTED, (Place){.name = path},
                   "under a memory limit, an index keeps the default graph that it was made with");
  }
  return dataset.quad_count ? advance_inner_job(work) : plan_shards(work);
}

rdfcard_status run_projection_task(Work *work) {
  Job inner;
  TRY(make_inner_job(work, &inner));
  return job_run_task(&inner, work->step.inner_step, work->task);
}

rdfcard_status advance_projection(Work *work) {
  work->step.inner_step++;
  return advance_inner_job(work);
}

rdfcard_status load_projection(Work *work, Stream **named) {
  const Dataset *dataset = &work->index.header->dataset;
  KeyedVector factors = {0};
  if (dataset->quad_count) {
    Stream *reader = NULL;
    TRY(work_read(work, INNER_SUMMARY, 1, named));
    TRY(work_read(work, (WorkFile){"projection.0.0/factors", 0, 0}, 1, &reader));
    factors.count = stream_left(reader) / sizeof(Keyed);
    TRY_MEMORY(factors.items = ARENA_ARRAY(&work->memory, Keyed, factors.count));
    TRY(stream_copy(reader, factors.count * sizeof(Keyed), factors.items));
  }
  put_dataset(dataset, &factors, &work->analysis.parts.sections[SECTION_DATASET]);
  return RDFCARD_OK;
}
