#include "base/unicode.h"
#include "rdf/sparql/lexer.h"

#include <stdarg.h>
#include <stdio.h>

/* How much of a long line is shown on each side of the caret. */
enum {
  CONTEXT_BYTES = 60
};

static bool is_line_break(char c) {
  return c == '\n' || c == '\r';
}

/* Writes the line around `offset`, and gives the number of characters before that byte. */
static int write_excerpt(Text text, size_t offset, char *excerpt) {
  size_t at = offset;
  while (at && offset - at < CONTEXT_BYTES && !is_line_break(text.bytes[at - 1])) {
    at--;
  }
  while (at < offset && (text.bytes[at] & 0xC0) == 0x80) {
    at++;
  }
  int indent = 0;
  while (at < text.length && at < offset + CONTEXT_BYTES && !is_line_break(text.bytes[at])) {
    uint32_t character = 0;
    const size_t length = utf8_decode(text_slice(text, at, text.length), &character);
    if (length && character >= ' ') {
      memcpy(excerpt, text.bytes + at, length);
    } else {
      *excerpt = character == '\t' ? ' ' : '?';
    }
    indent += at < offset;
    excerpt += MAX(length, 1);
    at += MAX(length, 1);
  }
  *excerpt = '\0';
  return indent;
}

void lexer_describe(const Lexer *lexer, rdfcard_status status, size_t offset, const char *format,
                    ...) {
  char cause[320];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  char excerpt[2 * CONTEXT_BYTES + 8];
  const int indent = write_excerpt(lexer->text, offset, excerpt);
  error_describe(lexer->error, status, text_place(lexer->text, offset, lexer->origin),
                 "%s\n  %s\n  %*s^", cause, excerpt, indent, "");
}

void lexer_describe_unexpected(const Lexer *lexer, const char *expected) {
  if (lexer->kind == TOKEN_END) {
    lexer_describe(lexer, RDFCARD_ERR_SYNTAX, lexer->start, "expected %s, but the text ends",
                   expected);
  } else if (lexer_is(lexer, "<")) {
    lexer_describe(lexer, RDFCARD_ERR_SYNTAX, lexer->start,
                   "expected %s; if this is an IRI, it lacks its > or holds a space or one of "
                   "<\"{}|^`\\",
                   expected);
  } else {
    Text token = text_slice(lexer->text, lexer->start, MIN(lexer->end, lexer->start + 40));
    token.length = MIN(utf8_valid_length(token), text_find(token, '\n'));
    lexer_describe(lexer, RDFCARD_ERR_SYNTAX, lexer->start, "expected %s, found '%.*s'", expected,
                   TEXT_EXCERPT(token));
  }
}
