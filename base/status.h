/* Reporting failures. Code that has nothing to add to a status (a failed allocation, say) just
 * returns it; the public entry point supplies the message with error_finish. */
#ifndef RDFCARD_BASE_STATUS_H
#define RDFCARD_BASE_STATUS_H

#include "rdfcard.h"

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

#define TRY(expression)                                                                            \
  do {                                                                                             \
    const rdfcard_status try_status = (expression);                                                \
    if (try_status != RDFCARD_OK) {                                                                \
      return try_status;                                                                           \
    }                                                                                              \
  } while (0)

#define TRY_MEMORY(pointer)                                                                        \
  do {                                                                                             \
    if (!(pointer)) {                                                                              \
      return RDFCARD_ERR_MEMORY;                                                                   \
    }                                                                                              \
  } while (0)

/* A place in a text; a line or column of 0 is unknown. */
typedef struct {
  const char *name;
  uint64_t line;
  uint32_t column;
} Place;

/* These are macros so that static analysis sees which status comes back. */
#define FAIL(error, status, ...)                                                                   \
  (error_describe((error), (status), (Place){0}, __VA_ARGS__), (status))
#define FAIL_AT(error, status, place, ...)                                                         \
  (error_describe((error), (status), (place), __VA_ARGS__), (status))
#define FAIL_ERRNO(error, path, action)                                                            \
  (error_from_errno((error), (path), (action)), (rdfcard_status)RDFCARD_ERR_IO)

void error_describe(rdfcard_error *error, rdfcard_status status, Place place, const char *format,
                    ...) PRINTF_LIKE(4);
void error_from_errno(rdfcard_error *error, const char *path, const char *action);

static inline void error_clear(rdfcard_error *error) {
  if (error) {
    error->status = RDFCARD_OK;
    error->line = 0;
    error->column = 0;
    error->message[0] = '\0';
  }
}

/* So that a caller may free the result of a function that failed. */
#define CLEAR_RESULT(result) ((result) ? (void)(*(result) = NULL) : (void)0)

static inline rdfcard_status error_finish(rdfcard_error *error, rdfcard_status status) {
  if (error && error->status != status) {
    error_describe(error, status, (Place){0}, "%s", rdfcard_status_describe(status));
  }
  return status;
}

#endif
