#include "cli/json.h"

#include "base/unicode.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* Anything deeper shares its parent's line, so that a row of a table is a line. */
enum {
  DEEPEST_OWN_LINE = 2
};

Decimal decimal_of(double value) {
  Decimal decimal;
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
    (void)snprintf(decimal.text, sizeof decimal.text, "%.*g", digits, value);
    if (strtod(decimal.text, NULL) == value) {
      break;
    }
  }
  return decimal;
}

static void print_string(const char *value) {
  putchar('"');
  for (Text rest = text_of(value); rest.length;) {
    uint32_t character = 0;
    const size_t length = utf8_decode(rest, &character);
    if (!length || character < ' ') {
      printf("\\u%04x", length ? character : 0xFFFDU);
    } else {
      printf("%s%.*s", character == '"' || character == '\\' ? "\\" : "", (int)length, rest.bytes);
    }
    rest = text_slice(rest, MAX(length, 1), rest.length);
  }
  putchar('"');
}

static void begin_item(Json *json, const char *key) {
  if (json->depth > DEEPEST_OWN_LINE) {
    printf("%s", json->has_items ? ", " : "");
  } else if (json->depth) {
    printf("%s\n%*s", json->has_items ? "," : "", (int)(2 * json->depth), "");
  }
  if (key) {
    printf("\"%s\": ", key);
  }
  json->has_items = true;
}

void json_open(Json *json, const char *key, char bracket) {
  begin_item(json, key);
  putchar(bracket);
  *json = (Json){json->depth + 1, false};
}

void json_close(Json *json, char bracket) {
  if (json->depth <= DEEPEST_OWN_LINE && json->has_items) {
    printf("\n%*s", (int)(2 * json->depth - 2), "");
  }
  *json = (Json){json->depth - 1, true};
  printf("%c%s", bracket, json->depth ? "" : "\n");
}

void json_string(Json *json, const char *key, const char *value) {
  begin_item(json, key);
  print_string(value);
}

void json_strings(Json *json, const char *key, const char *const *values, size_t count) {
  json_open(json, key, '[');
  for (size_t i = 0; i < count; i++) {
    json_string(json, NULL, values[i]);
  }
  json_close(json, ']');
}

void json_number(Json *json, const char *key, double value) {
  begin_item(json, key);
  printf("%s", isfinite(value) ? decimal_of(value).text : "null");
}

void json_integer(Json *json, const char *key, uint64_t value) {
  begin_item(json, key);
  printf("%" PRIu64, value);
}

void json_boolean(Json *json, const char *key, bool value) {
  begin_item(json, key);
  printf("%s", value ? "true" : "false");
}

void json_digits(Json *json, const char *key, const char *digits) {
  begin_item(json, key);
  while (digits[0] == '0' && digits[1]) {
    digits++;
  }
  printf("%s", digits);
}
