#include "base/file/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  SPARE_BYTES = 8
};

rdfcard_status file_read_at(int descriptor, const char *path, uint64_t offset, size_t length,
                            void *bytes, rdfcard_error *error) {
  for (size_t done = 0; done < length;) {
    const ssize_t got =
        pread(descriptor, (char *)bytes + done, length - done, (off_t)(offset + done));
    if (got < 0 && errno != EINTR) {
      return FAIL_ERRNO(error, path, "read");
    }
    if (got == 0) {
      return FAIL_AT(error, RDFCARD_ERR_TRUNCATED, (Place){.name = path},
                     "the file was truncated while it was open");
    }
    done += (size_t)MAX(got, 0);
  }
  return RDFCARD_OK;
}

rdfcard_status stream_open(Stream *stream, const char *path, size_t chunk, rdfcard_error *error) {
  struct stat facts;
  *stream = (Stream){.path = memory_string(path), .chunk = chunk, .error = error};
  TRY_MEMORY(stream->path);
  if (stat(path, &facts)) {
    return FAIL_ERRNO(error, path, "open");
  }
  stream->unread.end = (uint64_t)facts.st_size;
  return RDFCARD_OK;
}

static rdfcard_status read_next(Stream *stream, size_t length, void *bytes) {
  if (length > range_length(stream->unread)) {
    return FAIL_AT(stream->error, RDFCARD_ERR_TRUNCATED, (Place){.name = stream->path},
                   "the file is truncated");
  }
  const int descriptor = open(stream->path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    return FAIL_ERRNO(stream->error, stream->path, "open");
  }
  const rdfcard_status status =
      file_read_at(descriptor, stream->path, stream->unread.start, length, bytes, stream->error);
  close(descriptor);
  stream->unread.start += length;
  return status;
}

rdfcard_status stream_refill(Stream *stream, size_t needed) {
  Buffer *window = &stream->window;
  TRY_MEMORY(buffer_reserve(window, 0) && window->bytes);
  buffer_drop(window, stream->taken);
  stream->taken = 0;
  const size_t length =
      MAX(needed - window->length, MIN(stream->chunk, range_length(stream->unread)));
  TRY_MEMORY(buffer_reserve(window, length + SPARE_BYTES));
  TRY(read_next(stream, length, window->bytes + window->length));
  window->length += length;
  memset(window->bytes + window->length, 0, SPARE_BYTES);
  return RDFCARD_OK;
}

rdfcard_status stream_copy_slowly(Stream *stream, size_t length, void *bytes) {
  const size_t at_hand = stream->window.length - stream->taken;
  const size_t buffered = length > at_hand + stream->chunk ? at_hand : length;
  const uint8_t *start = NULL;
  if (buffered) {
    TRY(stream_take(stream, buffered, &start));
    memcpy(bytes, start, buffered);
  }
  return buffered < length ? read_next(stream, length - buffered, (char *)bytes + buffered)
                           : RDFCARD_OK;
}

void stream_close(Stream *stream) {
  free(stream->path);
  buffer_free(&stream->window);
  *stream = (Stream){0};
}

rdfcard_status spool_flush(Spool *spool) {
  TRY(buffer_status(&spool->pending));
  TRY(output_append(&spool->output, buffer_span(&spool->pending)));
  spool->pending.length = 0;
  return RDFCARD_OK;
}

rdfcard_status spool_append(Spool *spool, const void *bytes, size_t length) {
  TRY(spool_flush(spool));
  return output_append(&spool->output, (Span){bytes, length});
}

rdfcard_status spool_commit(Spool *spool) {
  TRY(spool_flush(spool));
  TRY(output_commit(&spool->output));
  spool_close(spool);
  return RDFCARD_OK;
}

void spool_close(Spool *spool) {
  output_close(&spool->output);
  buffer_free(&spool->pending);
}
