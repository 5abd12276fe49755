/* Writes JSON to standard output. A key is NULL at the top and inside an array. */
#ifndef RDFCARD_CLI_JSON_H
#define RDFCARD_CLI_JSON_H

#include "base/buffer.h"

/* All zeros is the start of a document. */
typedef struct {
  unsigned depth;
  bool has_items;
} Json;

void json_open(Json *json, const char *key, char bracket);
void json_close(Json *json, char bracket);
void json_string(Json *json, const char *key, const char *value);
void json_strings(Json *json, const char *key, const char *const *values, size_t count);
void json_number(Json *json, const char *key, double value);
void json_integer(Json *json, const char *key, uint64_t value);
void json_boolean(Json *json, const char *key, bool value);

/* A whole number of any size. */
void json_digits(Json *json, const char *key, const char *digits);

/* The shortest text that reads back as the same double. */
typedef struct {
  char text[32];
} Decimal;

Decimal decimal_of(double value);

#endif
