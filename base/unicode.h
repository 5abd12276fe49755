/* UTF-8, and ASCII classes that do not depend on the host program's locale. */
#ifndef RDFCARD_BASE_UNICODE_H
#define RDFCARD_BASE_UNICODE_H

#include "base/buffer.h"

static inline bool is_digit(uint32_t c) {
  return c >= '0' && c <= '9';
}

static inline bool is_letter(uint32_t c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool is_space(uint32_t c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

static inline char to_lower(char c) {
  return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* The value of a hexadecimal digit, or -1. */
static inline int hex_value(char c) {
  c = to_lower(c);
  if (c >= 'a' && c <= 'f') {
    return c - 'a' + 10;
  }
  return c >= '0' && c <= '9' ? c - '0' : -1;
}

static inline bool is_scalar_value(uint32_t c) {
  return c <= 0x10FFFF && (c < 0xD800 || c > 0xDFFF);
}

#define UTF8_BYTE_ORDER_MARK TEXT("\xEF\xBB\xBF")

bool text_equal_ignoring_case(Text a, Text b);
bool text_has_extension(Text name, const char *extension); /* in either case */
Text text_trim(Text text);

/* The length of the character that `text` starts with, or 0 if it is not valid UTF-8. */
size_t utf8_decode(Text text, uint32_t *character);

/* The length of the longest valid prefix. */
size_t utf8_valid_length(Text text);

void utf8_append(Buffer *buffer, uint32_t character);

/* The place of a byte in a text that begins on `start.line`; columns count characters. */
Place text_place(Text text, size_t offset, Place start);

#endif
