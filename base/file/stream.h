/* Reading and writing files front to back through a small buffer. */
#ifndef RDFCARD_BASE_FILE_STREAM_H
#define RDFCARD_BASE_FILE_STREAM_H

#include "base/file/output.h"

/* The bytes must all be there. */
rdfcard_status file_read_at(int descriptor, const char *path, uint64_t offset, size_t length,
                            void *bytes, rdfcard_error *error);

/* It holds no descriptor between reads, so thousands can be open at once. All zeros is closed. */
typedef struct {
  char *path;
  Range unread;
  Buffer window;
  size_t taken; /* of the window */
  size_t chunk;
  rdfcard_error *error;
} FileReader;

/* Reads all of the file, unless `unread` is narrowed. Close the reader also after a failure. */
rdfcard_status reader_open(FileReader *reader, const char *path, size_t chunk, rdfcard_error *error);

static inline uint64_t reader_left(const FileReader *reader) {
  return range_length(reader->unread) + reader->window.length - reader->taken;
}

rdfcard_status reader_refill(FileReader *reader, size_t needed);

/* The bytes last until the next call, and are followed by 8 that may be read. */
static inline rdfcard_status reader_take(FileReader *reader, size_t length, const uint8_t **bytes) {
  if (length > reader->window.length - reader->taken || !reader->window.bytes) {
    TRY(reader_refill(reader, length));
  }
  *bytes = (const uint8_t *)reader->window.bytes + reader->taken;
  reader->taken += length;
  return RDFCARD_OK;
}

rdfcard_status reader_copy(FileReader *reader, size_t length, void *bytes);
void reader_close(FileReader *reader);

/* Append to `pending`, and drain it now and then. All zeros is closed. */
typedef struct {
  Output output;
  Buffer pending;
} FileWriter;

enum {
  WRITER_CHUNK = 1 << 18
};

rdfcard_status writer_flush(FileWriter *writer);

static inline rdfcard_status writer_drain(FileWriter *writer) {
  return writer->pending.length < WRITER_CHUNK ? RDFCARD_OK : writer_flush(writer);
}

/* For a large array, which is not copied. */
rdfcard_status writer_append(FileWriter *writer, const void *bytes, size_t length);

/* The file need not outlive a crash of the machine. */
rdfcard_status writer_commit(FileWriter *writer);
void writer_close(FileWriter *writer);

#endif
