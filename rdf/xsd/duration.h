/* Durations, as in XML Schema 1.1: a number of months and a number of seconds. */
#ifndef RDFCARD_RDF_XSD_DURATION_H
#define RDFCARD_RDF_XSD_DURATION_H

#include "rdf/xsd/moment.h"

/* So that a moment plus a duration fits 64 bits. */
#define MOST_MONTHS (12 * LATEST_YEAR / 2)
#define MOST_SECONDS INT64_C(999999999999999999)

typedef struct {
  bool is_negative; /* never for 0 */
  int64_t months;
  int64_t seconds;
  Text fraction; /* without trailing zeros */
} Duration;

/* `parts` says what it may have: HAS_MONTH for years and months, HAS_TIME for days and time. */
bool duration_parse(unsigned parts, Text text, Duration *duration);
void duration_append(Buffer *out, unsigned parts, const Duration *duration);

/* Whole seconds, without the sign, from one of four starts whose months differ most in length. */
int64_t duration_length(const Duration *duration, size_t start);

/* -1, 0 or 1; or UNORDERED, as a month and 30 days are. */
int duration_compare(const Duration *a, const Duration *b);

#endif
