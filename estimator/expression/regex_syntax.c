#include "estimator/expression/regex_syntax.h"

#include "rdf/xsd/lexical.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
  DEEPEST_SUBTRACTION = 8
};

/* A set of characters, as ranges in ascending order. */
typedef struct {
  const char *name;
  uint32_t ranges[40]; /* first and last of each; a last of 0 ends the list */
} CharacterSet;

static const CharacterSet SPACES = {"s", {0x9, 0xA, 0xD, 0xD, ' ', ' '}};

/* NameStartChar and NameChar of XML 1.0. */
static const CharacterSet NAME_STARTS = {
    "i", {':',    ':',    'A',    'Z',    '_',    '_',    'a',    'z',    0xC0,    0xD6,   0xD8,
          0xF6,   0xF8,   0x2FF,  0x370,  0x37D,  0x37F,  0x1FFF, 0x200C, 0x200D,  0x2070, 0x218F,
          0x2C00, 0x2FEF, 0x3001, 0xD7FF, 0xF900, 0xFDCF, 0xFDF0, 0xFFFD, 0x10000, 0xEFFFF}};
static const CharacterSet NAME_PARTS = {
    "c", {'-',    '.',    '0',    ':',    'A',    'Z',    '_',    '_',     'a',
          'z',    0xB7,   0xB7,   0xC0,   0xD6,   0xD8,   0xF6,   0xF8,    0x37D,
          0x37F,  0x1FFF, 0x200C, 0x200D, 0x203F, 0x2040, 0x2070, 0x218F,  0x2C00,
          0x2FEF, 0x3001, 0xD7FF, 0xF900, 0xFDCF, 0xFDF0, 0xFFFD, 0x10000, 0xEFFFF}};

/* PCRE2 knows no blocks. These are the ones in common use. */
static const struct {
  const char *name;
  uint32_t first;
  uint32_t last;
} BLOCKS[] = {{"{IsBasicLatin}", 0, 0x7F},
              {"{IsLatin-1Supplement}", 0x80, 0xFF},
              {"{IsLatinExtended-A}", 0x100, 0x17F},
              {"{IsLatinExtended-B}", 0x180, 0x24F},
              {"{IsCombiningDiacriticalMarks}", 0x300, 0x36F},
              {"{IsGreek}", 0x370, 0x3FF},
              {"{IsCyrillic}", 0x400, 0x4FF},
              {"{IsArmenian}", 0x530, 0x58F},
              {"{IsHebrew}", 0x590, 0x5FF},
              {"{IsArabic}", 0x600, 0x6FF},
              {"{IsDevanagari}", 0x900, 0x97F},
              {"{IsThai}", 0xE00, 0xE7F},
              {"{IsLatinExtendedAdditional}", 0x1E00, 0x1EFF},
              {"{IsGeneralPunctuation}", 0x2000, 0x206F},
              {"{IsHiragana}", 0x3040, 0x309F},
              {"{IsKatakana}", 0x30A0, 0x30FF},
              {"{IsCJKUnifiedIdeographs}", 0x4E00, 0x9FFF},
              {"{IsHangulSyllables}", 0xAC00, 0xD7AF}};

typedef struct {
  Text rest;
  Buffer *out;
  bool drops_spaces;
  bool is_multiline;
  bool spells_dots;
  bool groups_repeats;
} Translator;

static bool take_text(Text *text, Text prefix) {
  const bool found = text_starts_with(*text, prefix);
  *text = text_slice(*text, found ? prefix.length : 0, text->length);
  return found;
}

static void copy_bytes(Translator *work, size_t count) {
  count = MIN(count, work->rest.length);
  buffer_append(work->out, work->rest.bytes, count);
  work->rest = text_slice(work->rest, count, work->rest.length);
}

/* PCRE2 refuses a range that starts with a surrogate. */
static void append_range(Buffer *out, uint32_t first, uint32_t last) {
  buffer_printf(out, "\\x{%X}-\\x{%X}", is_scalar_value(first) ? first : 0xE000, last);
}

static void append_set(Buffer *out, const CharacterSet *set, bool is_negated) {
  uint32_t next = 0;
  for (const uint32_t *range = set->ranges; range[1]; next = range[1] + 1, range += 2) {
    if (!is_negated) {
      append_range(out, range[0], range[1]);
    } else if (next < range[0]) {
      append_range(out, next, range[0] - 1);
    }
  }
  if (is_negated) {
    append_range(out, next, 0x10FFFF);
  }
}

static bool take_set(Text *text, char letter, CharacterSet *set) {
  const CharacterSet *const sets[] = {&SPACES, &NAME_STARTS, &NAME_PARTS};
  for (size_t i = 0; i < COUNT_OF(sets); i++) {
    if (letter == *sets[i]->name) {
      *set = *sets[i];
      return true;
    }
  }
  for (size_t i = 0; i < COUNT_OF(BLOCKS) && letter == 'p'; i++) {
    if (take_text(text, text_of(BLOCKS[i].name))) {
      *set = (CharacterSet){BLOCKS[i].name, {BLOCKS[i].first, BLOCKS[i].last}};
      return true;
    }
  }
  return false;
}

static void translate_escape(Translator *work, bool in_class) {
  const char letter = (char)(work->rest.length > 1 ? work->rest.bytes[1] : 0);
  Text after = text_slice(work->rest, MIN(work->rest.length, 2), work->rest.length);
  CharacterSet set = {0};
  if (to_lower(letter) == 'w' || take_set(&after, to_lower(letter), &set)) {
    buffer_append(work->out, "[", !in_class);
    if (set.name) {
      append_set(work->out, &set, letter != to_lower(letter));
    } else {
      buffer_printf(work->out, letter == 'w' ? "\\p{L}\\p{M}\\p{N}\\p{S}" : "\\p{P}\\p{Z}\\p{C}");
    }
    buffer_append(work->out, "]", !in_class);
    work->rest = after;
  } else if (letter == 'Q') {
    while (work->rest.length && !text_starts_with(work->rest, TEXT("\\E"))) {
      copy_bytes(work, 1);
    }
    buffer_append_text(work->out, work->rest.length ? TEXT("") : TEXT("\\E"));
  } else if (letter == 'u' && after.length >= 4) {
    buffer_printf(work->out, "\\x{%.4s}", after.bytes);
    work->rest = text_slice(after, 4, after.length);
  } else if (text_starts_with(after, TEXT("{")) && (to_lower(letter) == 'p' || letter == 'x')) {
    copy_bytes(work, text_find(work->rest, '}') + 1);
  } else {
    copy_bytes(work, 2);
  }
}

static void open_group_at(Buffer *out, size_t start) {
  const Text opening = TEXT("(?:");
  if (buffer_reserve(out, opening.length)) {
    memmove(out->bytes + start + opening.length, out->bytes + start, out->length - start);
    memcpy(out->bytes + start, opening.bytes, opening.length);
    out->length += opening.length;
  }
}

/* [a-z-[aeiou]] becomes (?:[a-z](?<![aeiou])). */
static bool translate_class(Translator *work, unsigned depth) {
  const size_t start = work->out->length;
  buffer_append_text(work->out, TEXT("["));
  copy_bytes(work, text_starts_with(work->rest, TEXT("^")));
  for (bool is_first = true; is_first || !take_char(&work->rest, ']'); is_first = false) {
    if (!work->rest.length) {
      return false;
    }
    if (!is_first && take_text(&work->rest, TEXT("-["))) {
      open_group_at(work->out, start);
      buffer_append_text(work->out, TEXT("](?<!"));
      const bool is_valid = depth < DEEPEST_SUBTRACTION && translate_class(work, depth + 1) &&
                            take_char(&work->rest, ']');
      buffer_append_text(work->out, TEXT("))"));
      return is_valid;
    }
    if (work->rest.bytes[0] == '\\') {
      translate_escape(work, true);
    } else {
      /* PCRE2 would take [:a:] and [.a.] for POSIX's. */
      buffer_append(work->out, "\\", work->rest.bytes[0] && strchr("[:.=", work->rest.bytes[0]));
      copy_bytes(work, 1);
    }
  }
  buffer_append_char(work->out, ']');
  return true;
}

/* After "(?s", it is for PCRE2 to say what a dot matches. */
static bool sets_dot_option(Text rest) {
  for (size_t i = 2;
       text_starts_with(rest, TEXT("(?")) && i < rest.length && is_letter((uint8_t)rest.bytes[i]);
       i++) {
    if (rest.bytes[i] == 's') {
      return true;
    }
  }
  return false;
}

static bool translate(Translator *work) {
  for (size_t atom = SIZE_MAX; work->rest.length;) {
    const char c = work->rest.bytes[0];
    if (c == '+' && work->groups_repeats && atom != SIZE_MAX) {
      open_group_at(work->out, atom);
      buffer_append_char(work->out, ')');
    }
    if ((c & 0xC0) != 0x80 && !(work->drops_spaces && is_space((uint8_t)c))) {
      atom = c && strchr("()|*+?}^$", c) ? SIZE_MAX : work->out->length;
    }
    work->spells_dots &= !sets_dot_option(work->rest);
    if (c == '\\') {
      translate_escape(work, false);
    } else if (text_starts_with(work->rest, TEXT("(*")) ||
               (take_char(&work->rest, '[') && !translate_class(work, 0))) {
      return false;
    } else if (work->spells_dots && c == '.' && take_char(&work->rest, c)) {
      buffer_append_text(work->out, TEXT("[^\\n\\r]"));
    } else if (work->is_multiline && c == '$' && take_char(&work->rest, c)) {
      buffer_append_text(work->out, TEXT("(?:(?=\\n)|(?<!\\n)\\z)"));
    } else if (c != '[' &&
               !(work->drops_spaces && is_space((uint8_t)c) && take_char(&work->rest, c))) {
      copy_bytes(work, 1);
    }
  }
  return true;
}

static bool has_flag(Text flags, char flag) {
  return text_find(flags, flag) < flags.length;
}

bool regex_translate(Text pattern, Text flags, RegexUse use, Buffer *out, uint32_t *options) {
  for (size_t i = 0; i < flags.length; i++) {
    if (!has_flag(TEXT("smixq"), flags.bytes[i])) {
      return false;
    }
  }
  *options = PCRE2_UTF | PCRE2_UCP | PCRE2_DOLLAR_ENDONLY | PCRE2_MATCH_UNSET_BACKREF |
             PCRE2_NEVER_BACKSLASH_C | (has_flag(flags, 'i') ? PCRE2_CASELESS : 0) |
             (has_flag(flags, 's') ? PCRE2_DOTALL : 0) |
             (has_flag(flags, 'm') ? PCRE2_MULTILINE : 0);
  if (!has_flag(flags, 'q')) {
    return translate(&(Translator){pattern, out, has_flag(flags, 'x'), has_flag(flags, 'm'),
                                   use.minds_returns && !has_flag(flags, 's'), use.is_one_pass});
  }
  for (size_t i = 0; i < pattern.length; i++) {
    const uint8_t c = (uint8_t)pattern.bytes[i];
    buffer_append(out, "\\", c < 0x80 && !is_letter(c) && !is_digit(c));
    buffer_append_char(out, (char)c);
  }
  return true;
}
