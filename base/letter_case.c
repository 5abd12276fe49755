#include "base/letter_case.h"

#include "base/unicode.h"

#include <utf8proc.h>

enum {
  CAPITAL_I_WITH_DOT = 0x130,
  CAPITAL_SIGMA = 0x3A3,
  FINAL_SIGMA = 0x3C2,
  LONGEST_FOLDING = 3
};

/* utf8proc maps only letter to letter, but its folding has the others: ß is ss, and so SS. */
static void append_folded(Buffer *out, uint32_t character,
                          utf8proc_int32_t (*map)(utf8proc_int32_t)) {
  utf8proc_int32_t letters[LONGEST_FOLDING];
  const utf8proc_ssize_t count = utf8proc_decompose_char((utf8proc_int32_t)character, letters,
                                                         LONGEST_FOLDING, UTF8PROC_CASEFOLD, NULL);
  if (count <= 1 || count > LONGEST_FOLDING) {
    utf8_append(out, (uint32_t)map((utf8proc_int32_t)character));
    return;
  }
  for (utf8proc_ssize_t i = 0; i < count; i++) {
    utf8_append(out, (uint32_t)map(letters[i]));
  }
}

void append_upper_case(Buffer *out, Text text) {
  for (size_t at = 0, length = 0; at < text.length; at += MAX(length, 1)) {
    const char c = text.bytes[at];
    uint32_t character = 0;
    length = c & 0x80 ? utf8_decode(text_slice(text, at, text.length), &character) : 0;
    if (!length) {
      buffer_append_char(out, (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c));
    } else if (utf8proc_category((utf8proc_int32_t)character) == UTF8PROC_CATEGORY_LU) {
      utf8_append(out, character);
    } else {
      append_folded(out, character, utf8proc_toupper);
    }
  }
}

/* Whether a letter with case comes next in this direction, past any marks and apostrophes. */
static bool meets_cased_letter(Text text, size_t at, bool forwards) {
  while (forwards ? ++at < text.length : at-- > 0) {
    uint32_t character = 0;
    if (!utf8_decode(text_slice(text, at, text.length), &character)) {
      continue;
    }
    const utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
    if (category != UTF8PROC_CATEGORY_MN && category != UTF8PROC_CATEGORY_ME &&
        category != UTF8PROC_CATEGORY_CF && category != UTF8PROC_CATEGORY_LM &&
        category != UTF8PROC_CATEGORY_SK && character != '\'' && character != '.' &&
        character != ':' && character != 0x2019) {
      return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LT;
    }
  }
  return false;
}

void append_lower_case(Buffer *out, Text text) {
  for (size_t at = 0, length = 0; at < text.length; at += MAX(length, 1)) {
    uint32_t character = 0;
    length = text.bytes[at] & 0x80 ? utf8_decode(text_slice(text, at, text.length), &character) : 0;
    if (!length) {
      buffer_append_char(out, to_lower(text.bytes[at]));
    } else if (character == CAPITAL_I_WITH_DOT) {
      append_folded(out, character, utf8proc_tolower);
    } else if (character == CAPITAL_SIGMA && meets_cased_letter(text, at, false) &&
               !meets_cased_letter(text, at, true)) {
      utf8_append(out, FINAL_SIGMA);
    } else {
      utf8_append(out, (uint32_t)utf8proc_tolower((utf8proc_int32_t)character));
    }
  }
}
