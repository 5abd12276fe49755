#include "rdf/term.h"

#include "base/unicode.h"

enum {
  ESCAPED_IN_LITERAL = 1,
  ESCAPED_IN_IRI = 2,
  ESCAPED_IN_BOTH = 3
};

static uint8_t escape_class(uint8_t c) {
  const bool in_both = (c < ' ') | (c == '"') | (c == '\\') | (c == 0x7F);
  const bool in_iri = (c == ' ') | (c == '<') | (c == '>') | (c == '^') | (c == '`') |
                      ((uint8_t)(c - '{') <= '}' - '{');
  return (uint8_t)(in_both * ESCAPED_IN_BOTH | in_iri * ESCAPED_IN_IRI);
}

static void append_escape(Buffer *term, char c, uint8_t context) {
  static const char plain[] = "\b\t\n\f\r\"\\";
  static const char letters[] = "btnfr\"\\";
  const char *known = context == ESCAPED_IN_LITERAL ? memchr(plain, c, sizeof plain - 1) : NULL;
  if (known) {
    buffer_append_char(term, '\\');
    buffer_append_char(term, letters[known - plain]);
  } else {
    buffer_printf(term, "\\u%04X", (unsigned)c);
  }
}

static void append_escaped(Buffer *term, Text text, uint8_t context) {
  /* Escapes are rare, and the compiler vectorizes this check. */
  uint8_t classes = 0;
  for (size_t i = 0; i < text.length; i++) {
    classes |= escape_class((uint8_t)text.bytes[i]);
  }
  size_t start = 0;
  for (size_t i = 0; (classes & context) && i < text.length; i++) {
    if (escape_class((uint8_t)text.bytes[i]) & context) {
      buffer_append_text(term, text_slice(text, start, i));
      append_escape(term, text.bytes[i], context);
      start = i + 1;
    }
  }
  buffer_append_text(term, text_slice(text, start, text.length));
}

void term_append_iri(Buffer *term, Text iri) {
  buffer_append_char(term, '<');
  append_escaped(term, iri, ESCAPED_IN_IRI);
  buffer_append_char(term, '>');
}

void term_append_literal(Buffer *term, Text lexical_form, Text language, Text datatype) {
  buffer_append_char(term, '"');
  append_escaped(term, lexical_form, ESCAPED_IN_LITERAL);
  buffer_append_char(term, '"');
  if (language.length) {
    buffer_append_char(term, '@');
    for (size_t i = 0; i < language.length; i++) {
      buffer_append_char(term, to_lower(language.bytes[i]));
    }
  } else if (datatype.length && !text_equal(datatype, XSD_IRI("string"))) {
    buffer_append_text(term, TEXT("^^"));
    term_append_iri(term, datatype);
  }
}

void term_append_blank(Buffer *term, size_t file, Text label, bool named) {
  buffer_printf(term, "_:%c%zu_", named ? 'f' : 'g', file);
  buffer_append_text(term, label);
}

Text term_literal_suffix(Text literal) {
  size_t start = literal.length;
  while (start && literal.bytes[start - 1] != '"') {
    start--;
  }
  return text_slice(literal, start, literal.length);
}

void term_append_triple(Buffer *term, const Text parts[3]) {
  for (int i = 0; i < 3; i++) {
    buffer_append_text(term, i ? TEXT(" ") : TEXT(TRIPLE_TERM_START));
    buffer_append_text(term, parts[i]);
  }
  buffer_append_text(term, TEXT(TRIPLE_TERM_END));
}

/* In a triple term, the start of the next word. Only a literal may have a space in it. */
static size_t skip_word(Text term, size_t at) {
  for (bool is_quoted = false; at < term.length && (is_quoted || term.bytes[at] != ' '); at++) {
    is_quoted ^= term.bytes[at] == '"';
    at += term.bytes[at] == '\\';
  }
  return MIN(at + 1, term.length);
}

void term_split_triple(Text term, Text parts[3]) {
  size_t at = skip_word(term, 0);
  for (int i = 0; i < 3; i++) {
    const size_t start = at;
    int depth = 0;
    do {
      const Text rest = text_slice(term, at, term.length);
      depth += term_is_triple(rest) - text_starts_with(rest, TEXT(")"));
      at = skip_word(term, at);
    } while (depth > 0 && at < term.length);
    parts[i] = text_slice(term, start, MAX(at, start + 1) - 1);
  }
}

size_t term_next_blank(Text term, size_t from) {
  if (!term_is_triple(term)) {
    return !from && text_starts_with(term, TEXT("_:")) ? 0 : term.length;
  }
  size_t at = from;
  do {
    at = skip_word(term, at);
  } while (at < term.length && term.bytes[at] != '_');
  return at;
}

Text language_tag(Text language) {
  size_t end = 0;
  while (end < language.length &&
         !text_starts_with(text_slice(language, end, language.length), TEXT("--"))) {
    end++;
  }
  return end ? text_slice(language, 0, end) : TEXT("");
}

Text language_direction(Text language) {
  const size_t start = language_tag(language).length + 2;
  return start < language.length ? text_slice(language, start, language.length) : TEXT("");
}

bool language_direction_is_valid(Text language) {
  const Text direction = language_direction(language);
  return language_tag(language).length == language.length || text_equal(direction, TEXT("ltr")) ||
         text_equal(direction, TEXT("rtl"));
}
