/* The values of literals. Nothing here depends on the locale. */
#ifndef RDFCARD_RDF_LITERAL_H
#define RDFCARD_RDF_LITERAL_H

#include "base/buffer.h"

/* The numeric ones are in the order in which they are promoted. */
typedef enum {
  TYPE_STRING,
  TYPE_INTEGER,
  TYPE_DECIMAL,
  TYPE_FLOAT,
  TYPE_DOUBLE,
  TYPE_BOOLEAN,
  TYPE_DATE,
  TYPE_DATE_TIME,
  TYPE_YEAR,
  TYPE_OTHER,
} LiteralType;

static inline bool type_is_numeric(LiteralType type) {
  return type >= TYPE_INTEGER && type <= TYPE_DOUBLE;
}

static inline bool type_is_temporal(LiteralType type) {
  return type >= TYPE_DATE && type <= TYPE_YEAR;
}

/* `datatype` is an IRI, or empty for a string. */
LiteralType literal_type(Text datatype);
Text literal_datatype(LiteralType type);

/* A number; or seconds since 1970, in UTC unless the text has a zone. False if it is ill-formed. */
bool literal_value(LiteralType type, Text lexical_form, double *value);

void literal_append_form(Buffer *out, LiteralType type, double value);

typedef struct {
  int64_t year;
  int month;
  int day;
  int hours;
  int minutes;
  double seconds;
  int zone_minutes;
} Moment8601;

bool literal_moment(LiteralType type, Text lexical_form, Moment8601 *moment);

#endif
