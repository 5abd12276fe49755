#include "base/status.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *rdfcard_version(void) {
  return RDFCARD_VERSION;
}

const char *rdfcard_status_describe(rdfcard_status status) {
  switch (status) {
  case RDFCARD_OK:
    return "success";
  case RDFCARD_ERR_MEMORY:
    return "out of memory";
  case RDFCARD_ERR_ARGUMENT:
    return "invalid argument";
  case RDFCARD_ERR_IO:
    return "input or output failed";
  case RDFCARD_ERR_SYNTAX:
    return "syntax error";
  case RDFCARD_ERR_UNSUPPORTED:
    return "not supported";
  case RDFCARD_ERR_LIMIT:
    return "a limit was passed";
  case RDFCARD_ERR_FOREIGN_FILE:
    return "wrong kind of file";
  case RDFCARD_ERR_NEWER_VERSION:
    return "file of a newer version";
  case RDFCARD_ERR_TRUNCATED:
    return "truncated file";
  case RDFCARD_ERR_CORRUPT:
    return "corrupt file";
  case RDFCARD_ERR_CANCELLED:
    return "cancelled";
  }
  return "unknown status";
}

/* A long name is cut, so that it leaves room for the cause. */
static int write_place(char *out, size_t capacity, Place place) {
  if (!place.name) {
    return 0;
  }
  if (!place.line) {
    return snprintf(out, capacity, "%.500s: ", place.name);
  }
  if (!place.column) {
    return snprintf(out, capacity, "%.500s:%" PRIu64 ": ", place.name, place.line);
  }
  return snprintf(out, capacity, "%.500s:%" PRIu64 ":%" PRIu32 ": ", place.name, place.line,
                  place.column);
}

void error_describe(rdfcard_error *error, rdfcard_status status, Place place, const char *format,
                    ...) {
  if (!error) {
    return;
  }
  error->status = status;
  error->line = place.line;
  error->column = place.column;
  const size_t used = (size_t)write_place(error->message, sizeof error->message, place);
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
  va_end(arguments);

  /* Messages quote input, which must not be able to steer a terminal. */
  for (char *c = error->message; *c; c++) {
    if (((unsigned char)*c < ' ' && *c != '\n') || *c == 0x7F) {
      *c = '?';
    }
  }
}

void error_from_errno(rdfcard_error *error, const char *path, const char *action) {
  char cause[128] = "unknown error";
  (void)strerror_r(errno, cause, sizeof cause);
  error_describe(error, RDFCARD_ERR_IO, (Place){.name = path}, "cannot %s: %s", action, cause);
}
