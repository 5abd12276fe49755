#include "base/unicode.h"

bool text_equal_ignoring_case(Text a, Text b) {
  if (a.length != b.length) {
    return false;
  }
  for (size_t i = 0; i < a.length; i++) {
    if (to_lower(a.bytes[i]) != to_lower(b.bytes[i])) {
      return false;
    }
  }
  return true;
}

Text text_trim(Text text) {
  while (text.length && is_space((uint8_t)text.bytes[0])) {
    text = text_slice(text, 1, text.length);
  }
  while (text.length && is_space((uint8_t)text.bytes[text.length - 1])) {
    text.length--;
  }
  return text;
}

size_t utf8_decode(Text text, uint32_t *character) {
  static const uint32_t smallest_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
  const uint8_t *bytes = (const uint8_t *)text.bytes;
  *character = text.length ? bytes[0] : 0;
  if (*character < 0x80) {
    return text.length > 0;
  }
  const size_t length = (size_t)__builtin_clz(~(*character << 24));
  if (length < 2 || length > 4 || length > text.length) {
    return 0;
  }
  *character &= 0x7FU >> length;
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xC0) != 0x80) {
      return 0;
    }
    *character = *character << 6 | (bytes[i] & 0x3FU);
  }
  return *character >= smallest_of_length[length] && is_scalar_value(*character) ? length : 0;
}

size_t utf8_valid_length(Text text) {
  size_t at = 0;
  while (at < text.length) {
    uint64_t word = UINT64_MAX;
    if (text.length - at >= sizeof word) {
      memcpy(&word, text.bytes + at, sizeof word);
    }
    uint32_t character = 0;
    const size_t length = word & 0x8080808080808080U
                              ? utf8_decode(text_slice(text, at, text.length), &character)
                              : sizeof word;
    if (!length) {
      break;
    }
    at += length;
  }
  return at;
}

void utf8_append(Buffer *buffer, uint32_t character) {
  if (character < 0x80) {
    buffer_append_char(buffer, (char)character);
    return;
  }
  const unsigned trailing = 1U + (character >= 0x800) + (character >= 0x10000);
  buffer_append_char(buffer, (char)(0xFF80U >> trailing | character >> (6 * trailing)));
  for (unsigned i = trailing; i-- > 0;) {
    buffer_append_char(buffer, (char)(0x80 | (character >> (6 * i) & 0x3F)));
  }
}

Place text_place(Text text, size_t offset, Place start) {
  Place place = {start.name, start.line, 1};
  for (size_t i = 0; i < offset; i++) {
    const bool lone_return =
        text.bytes[i] == '\r' && (i + 1 == text.length || text.bytes[i + 1] != '\n');
    if (text.bytes[i] == '\n' || lone_return) {
      place.line++;
      place.column = 1;
    } else {
      place.column += (text.bytes[i] & 0xC0) != 0x80;
    }
  }
  return place;
}

bool text_has_extension(Text name, const char *extension) {
  const Text ending = text_of(extension);
  return name.length >= ending.length &&
         text_equal_ignoring_case(text_slice(name, name.length - ending.length, name.length),
                                  ending);
}
