#include "summarizer/sharded/work.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

enum {
  SMALLEST_CHUNK = 1 << 10,
  LARGEST_CHUNK = 1 << 18
};

const char *work_path(Work *work, WorkFile file) {
  buffer_clear(&work->path);
  buffer_printf(&work->path, "%s/%s.%" PRIu32 ".%" PRIu32, work->job->folder, file.kind, file.stamp,
                file.part);
  const char *path = buffer_string(&work->path);
  return work->path.failed ? NULL : path;
}

rdfcard_status work_fail_memory(const Work *work, uint64_t needed, const char *cause) {
  const Job *job = work->job;
  /* Part of each further byte is kept spare. */
  const uint64_t memory = job->memory + (needed - MIN(needed, job->room)) * 5 / 4;
  return FAIL(work->error, RDFCARD_ERR_LIMIT,
              "%s; the memory limit must be %" PRIu64 " MiB or more", cause, (memory >> 20) + 1);
}

rdfcard_status work_share_room(const Work *work, size_t streams, size_t *bytes) {
  /* A buffer may grow to twice its chunk, and half of the room is for other things. */
  *bytes = MAX(MIN(work->job->room / 4 / MAX(streams, 1), LARGEST_CHUNK), SMALLEST_CHUNK);
  return *bytes * streams * 4 <= work->job->room
             ? RDFCARD_OK
             : work_fail_memory(work, *bytes * streams * 4, "there are too many parts to merge");
}

rdfcard_status work_read(Work *work, WorkFile file, size_t streams, Stream **reader) {
  size_t chunk = 0;
  TRY(work_share_room(work, streams, &chunk));
  const char *path = work_path(work, file);
  TRY_MEMORY(path && (*reader = ARENA_ZEROED(&work->memory, Stream, 1)));
  TRY(VECTOR_PUSH(work->readers, *reader));
  return stream_open(*reader, path, chunk, work->error);
}

rdfcard_status work_write(Work *work, WorkFile file, Spool **writer) {
  const char *path = work_path(work, file);
  TRY_MEMORY(path && (*writer = ARENA_ZEROED(&work->memory, Spool, 1)));
  TRY(VECTOR_PUSH(work->writers, *writer));
  return output_open(&(*writer)->output, path, work->error);
}

rdfcard_status work_save(Work *work, WorkFile file, const void *bytes, size_t length) {
  Spool *writer = NULL;
  TRY(work_write(work, file, &writer));
  TRY(spool_append(writer, bytes, length));
  return spool_commit(writer);
}

rdfcard_status work_save_bytes(Work *work, WorkFile file) {
  TRY(buffer_status(&work->bytes));
  TRY(work_save(work, file, work->bytes.bytes, work->bytes.length));
  buffer_free(&work->bytes);
  return RDFCARD_OK;
}

rdfcard_status work_load(Work *work, WorkFile file, Decoder *in) {
  Stream *reader = NULL;
  TRY(work_read(work, file, 1, &reader));
  const size_t length = stream_left(reader);
  buffer_free(&work->bytes);
  TRY_MEMORY(buffer_reserve(&work->bytes, length));
  TRY(stream_copy(reader, length, work->bytes.bytes));
  stream_close(reader);
  *in = (Decoder){.rest = {(const uint8_t *)work->bytes.bytes, length}};
  return RDFCARD_OK;
}

rdfcard_status work_check(Work *work, WorkFile file, const Decoder *in) {
  if (decoder_finished(in)) {
    return RDFCARD_OK;
  }
  return FAIL_AT(work->error, RDFCARD_ERR_CORRUPT, (Place){.name = work_path(work, file)},
                 "this working file is corrupt");
}

rdfcard_status work_load_exactly(Work *work, WorkFile file, void *bytes, size_t length) {
  Stream *reader = NULL;
  TRY(work_read(work, file, 1, &reader));
  TRY(work_check(work, file, &(Decoder){.failed = stream_left(reader) != length}));
  TRY(stream_copy(reader, length, bytes));
  stream_close(reader);
  return RDFCARD_OK;
}

rdfcard_status work_copy(Stream *reader, ContainerWriter *writer) {
  while (stream_left(reader)) {
    Span bytes = {NULL, MIN(stream_left(reader), reader->chunk)};
    TRY(stream_take(reader, bytes.length, &bytes.bytes));
    TRY(container_append(writer, bytes));
  }
  stream_close(reader);
  return RDFCARD_OK;
}

typedef struct {
  Work *work;
  ContainerMaker write;
  void *context;
} ContainerOrder;

static rdfcard_status write_container(const void *content, Output *output) {
  const ContainerOrder *order = content;
  ContainerWriter writer = {.output = output};
  rdfcard_status status = order->write(order->work, &writer, order->context);
  status = status != RDFCARD_OK ? status : container_end(&writer);
  container_writer_free(&writer);
  return status;
}

rdfcard_status work_make_container(Work *work, const char *path, ContainerMaker write,
                                   void *context) {
  TRY_MEMORY(path);
  const FileToSave file = {path, write_container, &(ContainerOrder){work, write, context}};
  return output_save(&file, 1, path == work->job->output, work->error);
}

void work_sweep(Work *work, const char *kind, uint32_t stamp) {
  DIR *folder = opendir(work->job->folder);
  const size_t length = strlen(kind);
  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    if (!strncmp(entry->d_name, kind, length) && entry->d_name[length] == '.' &&
        strtoul(entry->d_name + length + 1, NULL, 10) < stamp) {
      (void)unlinkat(dirfd(folder), entry->d_name, 0);
    }
  }
  if (folder) {
    closedir(folder);
  }
}

rdfcard_status work_save_borders(Work *work, const char *kind) {
  work->step.shards = (uint32_t)work->borders.count - 1;
  return work_save(work, (WorkFile){kind, 0, 0}, work->borders.items,
                   work->borders.count * sizeof(uint32_t));
}

rdfcard_status work_load_borders(Work *work, const char *kind) {
  TRY(VECTOR_RESERVE(work->borders, (size_t)work->step.shards + 1));
  work->borders.count = (size_t)work->step.shards + 1;
  return work_load_exactly(work, (WorkFile){kind, 0, 0}, work->borders.items,
                           work->borders.count * sizeof(uint32_t));
}

void work_free(Work *work) {
  for (size_t i = 0; i < work->readers.count; i++) {
    stream_close(work->readers.items[i]);
  }
  for (size_t i = 0; i < work->writers.count; i++) {
    spool_close(work->writers.items[i]);
  }
  VECTOR_FREE(work->readers);
  VECTOR_FREE(work->writers);
  buffer_free(&work->path);
  buffer_free(&work->bytes);
  VECTOR_FREE(work->heap);
  VECTOR_FREE(work->borders);
  view_close(&work->analysis.view);
  analysis_free(&work->analysis);
  profile_codes_free(&work->codes);
  index_file_close(&work->index);
  rdfcard_graph_close(work->shard);
  free(work->bucket_of);
  VECTOR_FREE(work->edges);
  arena_free(&work->memory);
}
