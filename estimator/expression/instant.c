#include "estimator/expression/instant.h"

#include "rdf/xsd/moment.h"

#include <stdio.h>
#include <time.h>

Instant instant_now(void) {
  struct timespec clock = {0};
  Moment8601 at = {0};
  Instant instant;
  (void)clock_gettime(CLOCK_REALTIME, &clock);
  moment_set_seconds(&at, clock.tv_sec);
  (void)snprintf(instant.text, sizeof instant.text,
                 "%04d-%02hhu-%02hhuT%02hhu:%02hhu:%02hhu.%03huZ", (int)at.year, (uint8_t)at.month,
                 (uint8_t)at.day, (uint8_t)at.hours, (uint8_t)at.minutes, (uint8_t)at.seconds,
                 (uint16_t)(clock.tv_nsec / 1000000));
  return instant;
}

rdfcard_status instant_check(const char *text, rdfcard_error *error) {
  Moment8601 moment;
  return !text || moment_parse(HAS_DATE | HAS_TIME, text_of(text), &moment)
             ? RDFCARD_OK
             : FAIL(error, RDFCARD_ERR_ARGUMENT,
                    "now must be a date and time such as 2026-01-31T12:00:00Z, not \"%.100s\"",
                    text);
}
