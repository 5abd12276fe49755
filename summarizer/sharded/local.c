/* Runs a whole job in this process. */
#include "summarizer/sharded/job.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

enum {
  DEFAULT_MEMORY = 1 << 30
};

static rdfcard_status make_within(const char *within, char **folder, rdfcard_error *error) {
  Buffer path = {0};
  buffer_printf(&path, "%s/rdfcard-work-XXXXXX", within);
  *folder = path.failed ? NULL : memory_string(buffer_string(&path));
  buffer_free(&path);
  TRY_MEMORY(*folder);
  if (!mkdtemp(*folder)) {
    const rdfcard_status status = FAIL_ERRNO(error, within, "make a working folder in");
    free(*folder);
    *folder = NULL;
    return status;
  }
  return RDFCARD_OK;
}

rdfcard_status scratch_make(const Job *job, const char *within, char **folder) {
  Buffer beside = {0};
  path_append_folder(&beside, job->output);
  const rdfcard_status status =
      beside.failed
          ? RDFCARD_ERR_MEMORY
          : make_within(within ? within : buffer_string(&beside), folder, job->build.error);
  buffer_free(&beside);
  return status;
}

static void remove_within(int parent, const char *name) {
  const int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  DIR *folder = descriptor < 0 ? NULL : fdopendir(descriptor);
  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
        unlinkat(descriptor, entry->d_name, 0)) {
      remove_within(descriptor, entry->d_name);
    }
  }
  if (folder) {
    closedir(folder);
  } else if (descriptor >= 0) {
    close(descriptor);
  }
  (void)unlinkat(parent, name, AT_REMOVEDIR);
}

void scratch_remove(const char *folder) {
  remove_within(AT_FDCWD, folder);
}

static rdfcard_status run_steps(const Job *job) {
  for (uint32_t step = 0, tasks = 1; tasks; step++) {
    TRY(job_advance(job, step, &tasks));
    for (uint32_t task = 0; task < tasks; task++) {
      TRY(cancellation_check(job->load.cancellation));
      TRY(build_check_cancelled(&job->build));
      TRY(job_run_task(job, step, task));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status job_run(Job *job, const char *scratch) {
  char *folder = NULL;
  TRY(scratch_make(job, scratch, &folder));
  job->folder = folder;
  const rdfcard_status status = run_steps(job);
  scratch_remove(folder);
  free(folder);
  job->folder = NULL;
  return status;
}

static rdfcard_status build_file(const char *const *paths, size_t path_count,
                                 const rdfcard_load_options *load,
                                 const rdfcard_build_options *build,
                                 const rdfcard_disk_options *disk, const char *output,
                                 rdfcard_error *error) {
  rdfcard_disk_options own;
  error_clear(error);
  TRY(output && (paths || !path_count) ? RDFCARD_OK : RDFCARD_ERR_ARGUMENT);
  TRY(sized_read(&own, sizeof own, disk, error));
  Job job;
  rdfcard_status status = job_plan(&job, paths, path_count, load, build,
                                   own.memory ? own.memory : DEFAULT_MEMORY, output, error);
  if (status == RDFCARD_OK) {
    status = job_run(&job, own.scratch);
  }
  job_free(&job);
  return status;
}

rdfcard_status rdfcard_graph_build_file(const char *const *paths, size_t path_count,
                                        const rdfcard_load_options *load,
                                        const rdfcard_disk_options *disk, const char *output,
                                        rdfcard_error *error) {
  return error_finish(error, build_file(paths, path_count, load, NULL, disk, output, error));
}

rdfcard_status rdfcard_summary_build_file(const char *const *paths, size_t path_count,
                                          const rdfcard_load_options *load,
                                          const rdfcard_build_options *build,
                                          const rdfcard_disk_options *disk, const char *output,
                                          rdfcard_error *error) {
  const rdfcard_build_options defaults = RDFCARD_INIT(rdfcard_build_options);
  return error_finish(
      error, build_file(paths, path_count, load, build ? build : &defaults, disk, output, error));
}
