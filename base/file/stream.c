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
    const ssize_t got = pread(descriptor, (char *)bytes + done, length - done, (off_t)(offset + done));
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

rdfcard_status reader_open(FileReader *reader, const char *path, size_t chunk, rdfcard_error *error) {
  struct stat facts;
  *reader = (FileReader){.path = memory_string(path), .chunk = chunk, .error = error};
  TRY_MEMORY(reader->path);
  if (stat(path, &facts)) {
    return FAIL_ERRNO(error, path, "open");
  }
  reader->unread.end = (uint64_t)facts.st_size;
  return RDFCARD_OK;
}

static rdfcard_status read_next(FileReader *reader, size_t length, void *bytes) {
  if (length > range_length(reader->unread)) {
    return FAIL_AT(reader->error, RDFCARD_ERR_TRUNCATED, (Place){.name = reader->path},
                   "the file is truncated");
  }
  const int descriptor = open(reader->path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    return FAIL_ERRNO(reader->error, reader->path, "open");
  }
  const rdfcard_status status =
      file_read_at(descriptor, reader->path, reader->unread.start, length, bytes, reader->error);
  close(descriptor);
  reader->unread.start += length;
  return status;
}

rdfcard_status reader_refill(FileReader *reader, size_t needed) {
  Buffer *window = &reader->window;
  buffer_drop(window, reader->taken);
  reader->taken = 0;
  const size_t length =
      MAX(needed - window->length, MIN(reader->chunk, range_length(reader->unread)));
  TRY_MEMORY(buffer_reserve(window, length + SPARE_BYTES));
  TRY(read_next(reader, length, window->bytes + window->length));
  window->length += length;
  memset(window->bytes + window->length, 0, SPARE_BYTES);
  return RDFCARD_OK;
}

rdfcard_status reader_copy(FileReader *reader, size_t length, void *bytes) {
  const size_t at_hand = reader->window.length - reader->taken;
  const size_t buffered = length > at_hand + reader->chunk ? at_hand : length;
  const uint8_t *start = NULL;
  TRY(reader_take(reader, buffered, &start));
  memcpy(bytes, start, buffered);
  return buffered < length ? read_next(reader, length - buffered, (char *)bytes + buffered)
                           : RDFCARD_OK;
}

void reader_close(FileReader *reader) {
  free(reader->path);
  buffer_free(&reader->window);
  *reader = (FileReader){0};
}

rdfcard_status writer_flush(FileWriter *writer) {
  TRY(buffer_status(&writer->pending));
  TRY(output_append(&writer->output, buffer_span(&writer->pending)));
  writer->pending.length = 0;
  return RDFCARD_OK;
}

rdfcard_status writer_append(FileWriter *writer, const void *bytes, size_t length) {
  TRY(writer_flush(writer));
  return output_append(&writer->output, (Span){bytes, length});
}

rdfcard_status writer_commit(FileWriter *writer) {
  TRY(writer_flush(writer));
  return output_commit(&writer->output, false);
}

void writer_close(FileWriter *writer) {
  output_close(&writer->output);
  buffer_free(&writer->pending);
}
