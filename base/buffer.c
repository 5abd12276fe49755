#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>

void buffer_printf(Buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  if (length <= 0 || !buffer_reserve(buffer, (size_t)length)) {
    return;
  }
  va_start(arguments, format);
  (void)vsnprintf(buffer->bytes + buffer->length, (size_t)length + 1, format, arguments);
  va_end(arguments);
  buffer->length += (size_t)length;
}

const char *buffer_string(Buffer *buffer) {
  if (!buffer->bytes) {
    return "";
  }
  buffer->bytes[buffer->length] = '\0';
  return buffer->bytes;
}

void buffer_free(Buffer *buffer) {
  free(buffer->bytes);
  *buffer = (Buffer){0};
}
