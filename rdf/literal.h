/* The datatypes whose values are known. Nothing here depends on the locale. */
#ifndef RDFCARD_RDF_LITERAL_H
#define RDFCARD_RDF_LITERAL_H

#include "base/buffer.h"

/* The numeric ones are in the order in which they are promoted. A summary's histograms name those
 * up to TYPE_YEAR by these numbers. */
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
  TYPE_TIME,
  TYPE_YEAR_MONTH,
  TYPE_MONTH,
  TYPE_MONTH_DAY,
  TYPE_DAY,
  TYPE_DURATION,
  TYPE_DAY_TIME_DURATION,
  TYPE_YEAR_MONTH_DURATION,
  TYPE_OTHER,
} LiteralType;

enum {
  HISTOGRAM_TYPES = TYPE_YEAR + 1
};

static inline bool type_is_numeric(LiteralType type) {
  return type >= TYPE_INTEGER && type <= TYPE_DOUBLE;
}

static inline bool type_is_exact(LiteralType type) {
  return type == TYPE_INTEGER || type == TYPE_DECIMAL;
}

static inline bool type_is_moment(LiteralType type) {
  return type >= TYPE_DATE && type <= TYPE_DAY;
}

static inline bool type_is_duration(LiteralType type) {
  return type >= TYPE_DURATION && type <= TYPE_YEAR_MONTH_DURATION;
}

/* For moment_parse or duration_parse. */
unsigned type_parts(LiteralType type);

/* `datatype` is an IRI, or empty for a string. A derived type such as xsd:byte gives its base. */
LiteralType literal_type(Text datatype);
Text literal_datatype(LiteralType type);

/* The nearest double to a number, to a moment's seconds since 1970, or to a duration's seconds.
 * False if the form is not one of the type. */
bool literal_value(LiteralType type, Text lexical_form, double *value);

/* Whether a form that is one of the base type also keeps to the derived type's bounds. */
bool literal_keeps_bounds(Text datatype, Text lexical_form);

/* The inverse of literal_value, for the types that histograms have. */
void literal_append_form(Buffer *out, LiteralType type, double value);

#endif
