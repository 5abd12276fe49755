#include "explorer/search/index/words.h"

#include "base/unicode.h"
#include "rdf/term.h"

#include <utf8proc.h>

enum {
  LONGEST_DECOMPOSITION = 32,
  ASCII_END = 0x80
};

typedef enum {
  KIND_GAP,
  KIND_LOWER,
  KIND_UPPER,
  KIND_DIGIT,
  KIND_UNSPACED, /* of a script that does not set words apart */
  KIND_MARK,
  KIND_ACCENT
} Kind;

typedef enum {
  SEAMS_NONE,
  SEAMS_OF_SCRIPTS,
  SEAMS_OF_NAMES /* also at changes of case, and around digits */
} Seams;

typedef struct {
  Buffer *out;
  Seams seams;
  Kind last;
  size_t last_start;
  bool has_two_uppers;
} Folder;

static bool is_unspaced(uint32_t c) {
  static const uint32_t ranges[][2] = {{0x0E00, 0x0EFF}, /* Thai and Lao */
                                       {0x3040, 0x30FF}, /* kana */
                                       {0x3400, 0x9FFF}, /* ideographs */
                                       {0x20000, 0x3FFFF}};
  bool is_within = false;
  for (size_t i = 0; i < COUNT_OF(ranges); i++) {
    is_within |= c >= ranges[i][0] && c <= ranges[i][1];
  }
  return is_within;
}

/* Overlays, Hebrew and Arabic points, and accents proper. Other marks, such as the vowels of Indic
 * scripts, tell words apart. */
static bool is_accent(int combining_class) {
  return combining_class == 1 || (combining_class >= 10 && combining_class <= 35) ||
         combining_class >= 200;
}

static Kind kind_of(uint32_t c) {
  const utf8proc_property_t *property = utf8proc_get_property((utf8proc_int32_t)c);
  const int category = property->category;
  if (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) {
    return is_unspaced(c) ? KIND_UNSPACED : KIND_LOWER;
  }
  if (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME) {
    return is_accent(property->combining_class) ? KIND_ACCENT : KIND_MARK;
  }
  return category >= UTF8PROC_CATEGORY_ND && category <= UTF8PROC_CATEGORY_NO ? KIND_DIGIT
                                                                              : KIND_GAP;
}

static bool has_seam_before(const Folder *folder, Kind kind) {
  if (kind == KIND_UNSPACED || folder->last == KIND_UNSPACED) {
    return folder->seams != SEAMS_NONE;
  }
  return folder->seams == SEAMS_OF_NAMES && kind != folder->last &&
         !(folder->last == KIND_UPPER && kind == KIND_LOWER);
}

/* Writes what comes before a character, and tells whether that is to be written. */
static bool begin_character(Folder *folder, Kind kind) {
  Buffer *out = folder->out;
  if (kind == KIND_GAP || kind == KIND_MARK || kind == KIND_ACCENT) {
    folder->last = kind == KIND_GAP ? KIND_GAP : folder->last;
    return kind == KIND_MARK && folder->last != KIND_GAP;
  }
  if (folder->last == KIND_GAP ? out->length > 0 : has_seam_before(folder, kind)) {
    buffer_append_char(out, folder->last == KIND_GAP ? WORD_GAP : WORD_SEAM);
  } else if (folder->seams == SEAMS_OF_NAMES && folder->last == KIND_UPPER &&
             folder->has_two_uppers && kind == KIND_LOWER && buffer_reserve(out, 1)) {
    /* Only now does it show that the S of "HTTPServer" began a word. */
    char *start = out->bytes + folder->last_start;
    memmove(start + 1, start, out->length++ - folder->last_start);
    *start = WORD_SEAM;
  }
  folder->has_two_uppers = kind == KIND_UPPER && folder->last == KIND_UPPER;
  folder->last = kind;
  folder->last_start = out->length;
  return true;
}

/* Unicode takes these for letters of their own, but people type them plain. */
static void append_plain(Buffer *out, uint32_t c) {
  static const struct {
    uint32_t letter;
    const char *plain;
  } letters[] = {{0xE6, "ae"}, {0xF8, "o"},  {0x111, "d"}, {0x127, "h"},
                 {0x131, "i"}, {0x142, "l"}, {0x153, "oe"}};
  for (size_t i = 0; i < COUNT_OF(letters); i++) {
    if (c == letters[i].letter) {
      buffer_append_text(out, text_of(letters[i].plain));
      return;
    }
  }
  utf8_append(out, c);
}

static void fold_beyond_ascii(Folder *folder, uint32_t c) {
  utf8proc_int32_t pieces[LONGEST_DECOMPOSITION];
  const utf8proc_ssize_t count = utf8proc_decompose_char(
      (utf8proc_int32_t)c, pieces, LONGEST_DECOMPOSITION,
      UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE, &(int){0});
  const bool is_upper = utf8proc_category((utf8proc_int32_t)c) == UTF8PROC_CATEGORY_LU;
  for (utf8proc_ssize_t i = 0; i < MIN(count, LONGEST_DECOMPOSITION); i++) {
    const Kind kind = kind_of((uint32_t)pieces[i]);
    if (begin_character(folder, kind == KIND_LOWER && is_upper ? KIND_UPPER : kind)) {
      append_plain(folder->out, (uint32_t)pieces[i]);
    }
  }
}

static void fold_character(Folder *folder, uint32_t c) {
  if (c >= ASCII_END) {
    fold_beyond_ascii(folder, c);
  } else if (begin_character(folder, is_digit(c)     ? KIND_DIGIT
                                     : !is_letter(c) ? KIND_GAP
                                     : c < 'a'       ? KIND_UPPER
                                                     : KIND_LOWER)) {
    buffer_append_char(folder->out, to_lower((char)c));
  }
}

/* The length of the escapes %XX that spell one character, or 0. */
static size_t decode_percents(Text text, uint32_t *c) {
  char bytes[4];
  size_t count = 0;
  for (; count < sizeof bytes && 3 * count + 2 < text.length; count++) {
    const char *at = text.bytes + 3 * count;
    if (*at != '%' || hex_value(at[1]) < 0 || hex_value(at[2]) < 0) {
      break;
    }
    bytes[count] = (char)(16 * hex_value(at[1]) + hex_value(at[2]));
  }
  return count ? 3 * utf8_decode((Text){bytes, count}, c) : 0;
}

static rdfcard_status fold(Text text, Seams seams, Buffer *out) {
  Folder folder = {.out = out, .seams = seams};
  buffer_clear(out);
  for (size_t at = 0, length = 0; at < text.length; at += MAX(length, 1)) {
    const Text rest = text_slice(text, at, text.length);
    uint32_t c = (uint8_t)*rest.bytes;
    length = 1;
    if (c == '\\' && seams != SEAMS_NONE) {
      /* A term escapes nothing that belongs to a word. */
      length = text_starts_with(rest, TEXT("\\u")) ? sizeof "\\u0000" - 1 : 2;
    } else if (c == '%' && seams == SEAMS_OF_NAMES) {
      length = decode_percents(rest, &c);
    } else if (c >= ASCII_END) {
      length = utf8_decode(rest, &c);
    }
    fold_character(&folder, length ? c : ' ');
  }
  return buffer_status(out);
}

rdfcard_status fold_keyword(Text keyword, Buffer *folded) {
  return fold(keyword, SEAMS_NONE, folded);
}

static bool ends_namespace(char c) {
  return c == '/' || c == '#';
}

static Text local_name(Text iri) {
  while (iri.length && ends_namespace(iri.bytes[iri.length - 1])) {
    iri.length--;
  }
  size_t start = iri.length;
  while (start && !ends_namespace(iri.bytes[start - 1])) {
    start--;
  }
  const bool has_namespace = start > 0;
  for (start = has_namespace ? start : iri.length;
       !has_namespace && start && iri.bytes[start - 1] != ':';) {
    start--;
  }
  return text_slice(iri, start, iri.length);
}

rdfcard_status fold_term(Text term, Buffer *folded) {
  if (term_is_literal(term)) {
    return fold(text_slice(term, 0, term.length - term_literal_suffix(term).length),
                SEAMS_OF_SCRIPTS, folded);
  }
  const bool is_iri = term.length > 2 && term_is_iri(term);
  return fold(is_iri ? local_name(text_slice(term, 1, term.length - 1)) : TEXT(""), SEAMS_OF_NAMES,
              folded);
}

static bool starts_with_keyword(Text text, Text keyword) {
  size_t at = 0;
  for (size_t i = 0; i < keyword.length; i++, at++) {
    const bool has_seam = at < text.length && text.bytes[at] == WORD_SEAM;
    if (has_seam && keyword.bytes[i] == WORD_GAP) {
      continue;
    }
    at += has_seam;
    if (at >= text.length || text.bytes[at] != keyword.bytes[i]) {
      return false;
    }
  }
  return is_part_end(text, at);
}

bool folded_has(Text text, Text keyword) {
  for (size_t at = 0; at < text.length && keyword.length; at++) {
    if ((!at || is_part_end(text, at - 1)) &&
        starts_with_keyword(text_slice(text, at, text.length), keyword)) {
      return true;
    }
  }
  return false;
}
