/* Dates, times and their parts, as in XML Schema 1.1. */
#ifndef RDFCARD_RDF_XSD_MOMENT_H
#define RDFCARD_RDF_XSD_MOMENT_H

#include "base/buffer.h"

enum {
  SECONDS_PER_DAY = 86400
};

/* So that a moment's seconds fit 64 bits. */
#define LATEST_YEAR INT64_C(99999999999)

/* What a lexical form has; a type of moment is a set of these. */
enum {
  HAS_YEAR = 1,
  HAS_MONTH = 2,
  HAS_DAY = 4,
  HAS_DATE = HAS_YEAR | HAS_MONTH | HAS_DAY,
  HAS_TIME = 8
};

/* Parts that it does not have are those of the first instant of 1972, a leap year. */
typedef struct {
  int64_t year;
  unsigned parts;
  int month;
  int day;
  int hours;
  int minutes;
  int seconds;
  Text fraction; /* the digits after the seconds' point, without trailing zeros */
  bool has_zone;
  int zone_minutes;
} Moment8601;

/* What a comparison gives when neither comes first, nor are they equal. */
enum {
  UNORDERED = 2
};

bool moment_parse(unsigned parts, Text text, Moment8601 *moment);
void moment_append(Buffer *out, const Moment8601 *moment);
void moment_append_zone(Buffer *out, const Moment8601 *moment);

/* Whole seconds since 1970. A moment without a zone is taken to be in UTC. */
int64_t moment_seconds(const Moment8601 *moment);

/* The inverse, in the moment's own zone. */
void moment_set_seconds(Moment8601 *moment, int64_t seconds);

/* A day that the new month lacks becomes its last. False if the year gets out of range. */
bool moment_add_months(Moment8601 *moment, int64_t months);

/* -1, 0 or 1. If only one has a zone and the other's could decide, that is UNORDERED, unless UTC is
 * assumed. */
int moment_compare(const Moment8601 *a, const Moment8601 *b, bool assumes_utc);

#endif
