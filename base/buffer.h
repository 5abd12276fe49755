/* Byte strings: borrowed (Text) and growing (Buffer). */
#ifndef RDFCARD_BASE_BUFFER_H
#define RDFCARD_BASE_BUFFER_H

#include "base/memory.h"

typedef struct {
  const char *bytes;
  size_t length;
} Text;

#define TEXT(literal) ((Text){(literal), sizeof(literal) - 1})

/* For "%.*s" in a message, cut to a length that a person reads. */
#define TEXT_EXCERPT(text) (int)MIN((text).length, 200), (text).bytes

static inline Text text_of(const char *string) {
  return (Text){string, strlen(string)};
}

static inline Text text_slice(Text text, size_t start, size_t end) {
  return (Text){text.bytes + start, end - start};
}

static inline bool text_equal(Text a, Text b) {
  return a.length == b.length && (!a.length || !memcmp(a.bytes, b.bytes, a.length));
}

static inline bool text_starts_with(Text text, Text prefix) {
  return text.length >= prefix.length && text_equal(text_slice(text, 0, prefix.length), prefix);
}

static inline int text_compare(Text a, Text b) {
  const int order = memcmp(a.bytes, b.bytes, MIN(a.length, b.length));
  return order ? order : (a.length > b.length) - (a.length < b.length);
}

/* The first place of a byte, or the length. */
static inline size_t text_find(Text text, char byte) {
  const char *found = text.length ? memchr(text.bytes, byte, text.length) : NULL;
  return found ? (size_t)(found - text.bytes) : text.length;
}

/* All zeros is an empty buffer. A failed allocation is remembered, and later appends do nothing, so
 * one buffer_status after a series of appends is enough. */
typedef struct {
  char *bytes;
  size_t length;
  size_t capacity;
  bool failed;
} Buffer;

/* Makes room for `extra` more bytes and a NUL. */
static inline bool buffer_reserve(Buffer *buffer, size_t extra) {
  if (extra >= buffer->capacity - buffer->length && !buffer->failed) {
    buffer->failed = !memory_grow(&buffer->bytes, &buffer->capacity, buffer->length + extra, 1);
  }
  return !buffer->failed;
}

static inline void buffer_append(Buffer *buffer, const void *bytes, size_t length) {
  if (length && buffer_reserve(buffer, length)) {
    memcpy(buffer->bytes + buffer->length, bytes, length);
    buffer->length += length;
  }
}

static inline void buffer_append_text(Buffer *buffer, Text text) {
  buffer_append(buffer, text.bytes, text.length);
}

static inline void buffer_append_char(Buffer *buffer, char c) {
  buffer_append(buffer, &c, 1);
}

void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* Removes the first bytes. */
static inline void buffer_drop(Buffer *buffer, size_t length) {
  if (length) {
    buffer->length -= length;
    memmove(buffer->bytes, buffer->bytes + length, buffer->length);
  }
}

static inline void buffer_clear(Buffer *buffer) {
  buffer->length = 0;
  buffer->failed = false;
}

static inline rdfcard_status buffer_status(const Buffer *buffer) {
  return buffer->failed ? RDFCARD_ERR_MEMORY : RDFCARD_OK;
}

static inline Text buffer_text(const Buffer *buffer) {
  return (Text){buffer->bytes ? buffer->bytes : "", buffer->length};
}

/* The content with a terminating NUL, valid until the next append. */
const char *buffer_string(Buffer *buffer);

void buffer_free(Buffer *buffer);

#endif
