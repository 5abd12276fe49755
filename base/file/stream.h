/* Reading and writing files front to back through a small buffer. */
#ifndef RDFCARD_BASE_FILE_STREAM_H
#define RDFCARD_BASE_FILE_STREAM_H

#include "base/file/output.h"

/* The bytes must all be there. */
rdfcard_status file_read_at(int descriptor, const char *path, uint64_t offset, size_t length,
                            void *bytes, rdfcard_error *error);

/* A file being read. It holds no descriptor between reads, so thousands can be open at once. All
 * zeros is closed. */
typedef struct {
  char *path;
  Range unread;
  Buffer window;
  size_t taken; /* of the window */
  size_t chunk;
  rdfcard_error *error;
} Stream;

/* Reads all of the file, unless `unread` is narrowed. Close the stream also after a failure. */
rdfcard_status stream_open(Stream *stream, const char *path, size_t chunk, rdfcard_error *error);

static inline uint64_t stream_left(const Stream *stream) {
  return range_length(stream->unread) + stream->window.length - stream->taken;
}

rdfcard_status stream_refill(Stream *stream, size_t needed);

/* The bytes last until the next call, and are followed by 8 that may be read. */
static inline rdfcard_status stream_take(Stream *stream, size_t length, const uint8_t **bytes) {
  if (length > stream->window.length - stream->taken || !stream->window.bytes) {
    TRY(stream_refill(stream, length));
  }
  *bytes = (const uint8_t *)stream->window.bytes + stream->taken;
  stream->taken += length;
  return RDFCARD_OK;
}

rdfcard_status stream_copy_slowly(Stream *stream, size_t length, void *bytes);

static inline rdfcard_status stream_copy(Stream *stream, size_t length, void *bytes) {
  if (length >= stream->window.length - stream->taken) {
    return stream_copy_slowly(stream, length, bytes);
  }
  memcpy(bytes, stream->window.bytes + stream->taken, length);
  stream->taken += length;
  return RDFCARD_OK;
}
void stream_close(Stream *stream);

/* A file being written: append to `pending`, and drain it now and then. All zeros is closed. */
typedef struct {
  Output output;
  Buffer pending;
} Spool;

enum {
  SPOOL_CHUNK = 1 << 18
};

rdfcard_status spool_flush(Spool *spool);

static inline rdfcard_status spool_drain(Spool *spool) {
  return spool->pending.length < SPOOL_CHUNK ? RDFCARD_OK : spool_flush(spool);
}

/* For a large array, which is not copied. */
rdfcard_status spool_append(Spool *spool, const void *bytes, size_t length);

/* Also closes it. The file need not outlive a crash of the machine. */
rdfcard_status spool_commit(Spool *spool);
void spool_close(Spool *spool);

#endif
