/* Takes the pieces of a lexical form off its front. */
#ifndef RDFCARD_RDF_XSD_LEXICAL_H
#define RDFCARD_RDF_XSD_LEXICAL_H

#include "base/unicode.h"

static inline bool take_char(Text *text, char c) {
  const bool found = text->length && text->bytes[0] == c;
  *text = text_slice(*text, found, text->length);
  return found;
}

/* Whether it was a minus. */
static inline bool take_sign(Text *text) {
  return !take_char(text, '+') && take_char(text, '-');
}

static inline Text take_digits(Text *text) {
  size_t length = 0;
  while (length < text->length && is_digit((uint8_t)text->bytes[length])) {
    length++;
  }
  const Text digits = text_slice(*text, 0, length);
  *text = text_slice(*text, length, text->length);
  return digits;
}

static inline Text without_leading_zeros(Text digits) {
  while (take_char(&digits, '0')) {
  }
  return digits;
}

static inline Text without_trailing_zeros(Text digits) {
  while (digits.length && digits.bytes[digits.length - 1] == '0') {
    digits.length--;
  }
  return digits;
}

/* INT64_MAX for more than 18 digits. */
static inline int64_t digits_value(Text digits) {
  digits = without_leading_zeros(digits);
  int64_t value = digits.length > 18 ? INT64_MAX : 0;
  for (size_t i = 0; i < digits.length && digits.length <= 18; i++) {
    value = 10 * value + (digits.bytes[i] - '0');
  }
  return value;
}

#endif
