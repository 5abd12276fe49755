/* What is to be built, and the file that tells other processes. */
#include "summarizer/sharded/job.h"

#include "base/file/stream.h"
#include "rdf/read/load.h"

#include <sys/stat.h>

enum {
  MEMORY_PER_THREAD = 128 << 20, /* so that their buffers are a small part of it */
  FIXED_MEMORY = 16 << 20,
  ONE_PART_SPARE_IN = 8
};

static void share_memory(Job *job, uint64_t memory) {
  const unsigned threads = (unsigned)MIN(MAX(memory / MEMORY_PER_THREAD, 1), MOST_THREADS);
  job->memory = memory;
  job->room = job->part_room = memory - FIXED_MEMORY - memory / ONE_PART_SPARE_IN;
  job->load.threads = MIN(job->load.threads, threads);
  job->build.options.threads = MIN(job->build.options.threads, threads);
}

static bool is_index(const char *path) {
  struct stat facts;
  uint8_t magic[CONTAINER_MAGIC_SIZE];
  Stream reader = {0};
  const bool found = !stat(path, &facts) && S_ISREG(facts.st_mode) &&
                     stream_open(&reader, path, sizeof magic, NULL) == RDFCARD_OK &&
                     stream_copy(&reader, sizeof magic, magic) == RDFCARD_OK &&
                     container_kind_of((Span){magic, sizeof magic}) == &INDEX_FILE;
  stream_close(&reader);
  return found;
}

/* Small files are read together, as each task leaves at least one piece to merge. */
static rdfcard_status batch_files(Job *job) {
  uint64_t bytes = job->room;
  for (uint32_t i = 0; i < job->files.paths.count; i++) {
    struct stat facts;
    const char *path = job->files.paths.items[i];
    if (bytes >= job->room) {
      TRY(VECTOR_PUSH(job->batches, i));
      bytes = 0;
    }
    bytes += stat(path, &facts) ? 0 : (uint64_t)facts.st_size;
  }
  return VECTOR_PUSH(job->batches, (uint32_t)job->files.paths.count);
}

rdfcard_status job_plan(Job *job, const char *const *paths, size_t path_count,
                        const rdfcard_load_options *load, const rdfcard_build_options *build,
                        uint64_t memory, const char *output, rdfcard_error *error) {
  *job = (Job){.output = output, .wants_summary = build != NULL};
  TRY(load_options_read(&job->load, load, error));
  TRY(build_start(&job->build, NULL, build, error));
  if (job->build.method->choose != buckets_by_splitting) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "only the method split keeps to a memory limit");
  }
  if (memory < LEAST_MEMORY) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "a memory limit is at least %d MiB",
                LEAST_MEMORY >> 20);
  }
  if (!build) {
    job->build.options = (rdfcard_build_options){
        .threads = job->load.threads, .progress = job->load.progress, .context = job->load.context};
  }
  share_memory(job, memory);
  TRY(file_list_make(&job->files, paths, path_count, &job->load, error));
  job->has_index = build && job->files.paths.count == 1 && !job->files.graph_names.items[0] &&
                   is_index(job->files.paths.items[0]);
  job->build.index_name = job->has_index ? job->files.paths.items[0] : NULL;
  return batch_files(job);
}

static void put_string(Buffer *out, const char *string) {
  put_varint(out, string != NULL);
  put_text(out, text_of(string ? string : ""));
}

/* The others have their own working folders. */
static rdfcard_status put_path(Buffer *out, const char *path, rdfcard_error *error) {
  if (!strcmp(path, "-")) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "other processes cannot read our standard input");
  }
  char *here = realpath(".", NULL);
  if (!here) {
    return FAIL_ERRNO(error, ".", "resolve");
  }
  Buffer whole = {0};
  buffer_printf(&whole, "%s%s%s", *path == '/' ? "" : here, *path == '/' ? "" : "/", path);
  put_string(out, buffer_string(&whole));
  const rdfcard_status status = buffer_status(&whole);
  buffer_free(&whole);
  free(here);
  return status;
}

static rdfcard_status put_job(const Job *job, unsigned threads, Buffer *out) {
  put_string(out, RDFCARD_VERSION);
  TRY(put_path(out, job->output, job->build.error));
  put_string(out, job->load.syntax);
  put_string(out, job->load.base_iri);
  const uint64_t numbers[] = {job->wants_summary,
                              job->has_index,
                              job->load.lenient,
                              job->load.default_graph,
                              job->build.options.edges,
                              job->build.options.seed,
                              job->build.options.no_text,
                              threads,
                              job->memory,
                              job->files.paths.count,
                              job->batches.count};
  for (size_t i = 0; i < COUNT_OF(numbers); i++) {
    put_varint(out, numbers[i]);
  }
  for (size_t i = 0; i < job->files.paths.count; i++) {
    TRY(put_path(out, job->files.paths.items[i], job->build.error));
    put_string(out, job->files.graph_names.items[i]);
  }
  for (size_t i = 0; i < job->batches.count; i++) {
    put_varint(out, job->batches.items[i]);
  }
  return buffer_status(out);
}

static const FileKind JOB_FILE = {"\x89RCJ\r\n\x1A\n", "a job", 1, false};

static const char *job_path(Job *job, const char *folder) {
  const size_t size = strlen(folder) + sizeof "/job";
  char *path = ARENA_ARRAY(&job->files.memory, char, size);
  job->folder = folder;
  return path && snprintf(path, size, "%s/job", folder) > 0 ? path : NULL;
}

static rdfcard_status write_job(const void *bytes, Output *output) {
  return container_write(&JOB_FILE, &(Section){"job", buffer_span(bytes)}, 1, output);
}

rdfcard_status job_save(Job *job, const char *folder, unsigned threads) {
  const char *path = job_path(job, folder);
  TRY_MEMORY(path);
  Buffer bytes = {0};
  rdfcard_status status = put_job(job, threads, &bytes);
  if (status == RDFCARD_OK && mkdir(folder, 0777)) {
    status = FAIL_ERRNO(job->build.error, folder, "create");
  }
  if (status == RDFCARD_OK) {
    status = output_save(&(FileToSave){path, write_job, &bytes}, 1, true, job->build.error);
  }
  buffer_free(&bytes);
  return status;
}

static rdfcard_status take_string(Job *job, Decoder *in, const char **string) {
  const bool is_there = take_varint(in);
  const Text text = take_text(in);
  TRY_MEMORY(*string = arena_string(&job->files.memory, text.bytes, text.length));
  *string = is_there ? *string : NULL;
  return RDFCARD_OK;
}

static rdfcard_status take_job(Job *job, Decoder *in, rdfcard_error *error) {
  rdfcard_build_options options = {.size = sizeof options};
  TRY(take_string(job, in, &job->output));
  TRY(take_string(job, in, &job->load.syntax));
  TRY(take_string(job, in, &job->load.base_iri));
  job->wants_summary = take_varint(in);
  job->has_index = take_varint(in);
  job->load.lenient = take_varint(in);
  job->load.default_graph =
      (rdfcard_default_graph)take_below(in, RDFCARD_DEFAULT_GRAPH_UNNAMED + 1);
  options.edges = take_varint(in);
  options.seed = take_varint(in);
  options.no_text = take_varint(in);
  options.threads = job->load.threads =
      parallel_threads((unsigned)take_below(in, MOST_THREADS + 1));
  TRY(build_start(&job->build, NULL, &options, error));
  const uint64_t memory = take_varint(in);
  share_memory(job, MAX(memory, LEAST_MEMORY));
  const uint32_t files = take_count(in);
  const uint32_t batches = take_count(in);
  for (uint32_t i = 0; i < files; i++) {
    const char *path = NULL;
    TRY(take_string(job, in, &path));
    TRY(VECTOR_PUSH(job->files.paths, path));
    TRY(take_string(job, in, &path));
    TRY(VECTOR_PUSH(job->files.graph_names, path));
  }
  for (uint32_t i = 0; i < batches; i++) {
    TRY(VECTOR_PUSH(job->batches, (uint32_t)take_below(in, (uint64_t)files + 1)));
  }
  job->build.index_name = job->has_index && files ? job->files.paths.items[0] : NULL;
  return RDFCARD_OK;
}

static rdfcard_status read_job(Job *job, Container *file, rdfcard_error *error) {
  Decoder in = {0};
  const char *version = NULL;
  TRY(container_section(file, "job", &in.rest, error));
  TRY(take_string(job, &in, &version));
  if (!version || strcmp(version, RDFCARD_VERSION) != 0) {
    return FAIL_AT(error, RDFCARD_ERR_FOREIGN_FILE, (Place){.name = file->name},
                   "another version of rdfcard prepared this job; this one is " RDFCARD_VERSION);
  }
  TRY(take_job(job, &in, error));
  return decoder_finished(&in) ? RDFCARD_OK : FAIL_CORRUPT(error, file, "it is inconsistent");
}

rdfcard_status job_load(Job *job, const char *folder, rdfcard_error *error) {
  Container *file = NULL;
  *job = (Job){0};
  const char *path = job_path(job, folder);
  TRY_MEMORY(path);
  TRY(container_open(&JOB_FILE, path, &file, error));
  const rdfcard_status status = read_job(job, file, error);
  container_close(file);
  return status;
}

void job_free(Job *job) {
  file_list_free(&job->files);
  VECTOR_FREE(job->batches);
}
