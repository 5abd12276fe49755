#include "rdf/read/reading.h"

void loading_note(const rdfcard_load_options *options, const char *format, ...) {
  char note[sizeof((rdfcard_error *)0)->message];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(note, sizeof note, format, arguments);
  va_end(arguments);
  if (options->note) {
    options->note(options->context, note);
  }
}

void reading_skip(Reading *reading, uint64_t count, uint64_t line, const char *cause) {
  if (!reading->skipped) {
    reading->first_skipped = line;
    (void)snprintf(reading->first_cause, sizeof reading->first_cause, "%s", cause);
  }
  reading->skipped += count;
}
