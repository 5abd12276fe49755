#include "cli/console.h"

#include "evaluation/evaluation.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static const double MICROS_BETWEEN_UPDATES = 1e5;

static bool progress_is_shown;

void console_clear_progress(void) {
  if (progress_is_shown) {
    (void)fputs("\r\033[K", stderr);
    progress_is_shown = false;
  }
}

static void print_line(const char *prefix, const char *format, va_list arguments) {
  console_clear_progress();
  (void)fputs(prefix, stderr);
  (void)vfprintf(stderr, format, arguments);
  (void)fputc('\n', stderr);
}

void console_message(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_line("rdfcard: ", format, arguments);
  va_end(arguments);
}

void console_report(const char *format, ...) {
  if (isatty(STDERR_FILENO)) {
    va_list arguments;
    va_start(arguments, format);
    print_line("", format, arguments);
    va_end(arguments);
  }
}

void console_note(void *context, const char *note) {
  (void)context;
  console_message("note: %s", note);
}

void console_progress(void *context, const char *phase, uint64_t done, const char *unit) {
  static const char *last_phase;
  static double last_update;
  (void)context;
  const double now = clock_micros();
  if ((phase != last_phase || now - last_update > MICROS_BETWEEN_UPDATES) &&
      isatty(STDERR_FILENO)) {
    (void)fprintf(stderr, "\r%s: %" PRIu64 " %s\033[K", phase, done, unit);
    progress_is_shown = true;
    last_phase = phase;
    last_update = now;
  }
}
