#include "rdf/read/turtle_guard.h"

#include "base/unicode.h"
#include "rdf/read/serd_sink.h"

#include <stdio.h>

static uint8_t peek(Text ahead, size_t offset) {
  return offset < ahead.length ? (uint8_t)ahead.bytes[offset] : 0;
}

static bool continues_label(uint8_t c) {
  return is_letter(c) || is_digit(c) || c >= 0x80 || c == '_' || c == '-' || c == '.';
}

static bool starts_three_quotes(Text ahead, char quote) {
  const char three[] = {quote, quote, quote};
  return text_starts_with(ahead, (Text){three, sizeof three});
}

static GuardState start_token(TurtleGuard *guard, Text ahead) {
  const uint8_t c = peek(ahead, 0);
  switch (c) {
  case '<':
    return IN_IRI;
  case '#':
    return IN_COMMENT;
  case '@':
    return IN_LANGUAGE;
  case '"':
  case '\'':
    guard->quote = (char)c;
    guard->skipped = starts_three_quotes(ahead, guard->quote) ? 2 : 0;
    return guard->skipped ? IN_LONG_STRING : IN_STRING;
  case '[':
  case '(':
    guard->depth++;
    return BETWEEN_TOKENS;
  case ']':
  case ')':
    guard->depth -= guard->depth > 0;
    return BETWEEN_TOKENS;
  case '_':
    guard->skipped = peek(ahead, 1) == ':';
    return guard->skipped ? IN_LABEL_START : IN_NAME;
  default:
    if (is_digit(c)) {
      return IN_NUMBER;
    }
    return is_letter(c) || c >= 0x80 || c == ':' ? IN_NAME : BETWEEN_TOKENS;
  }
}

static bool starts_with_word(Text ahead, Text word) {
  return is_space(peek(ahead, word.length)) &&
         text_equal_ignoring_case(text_slice(ahead, 0, word.length), word);
}

/* A tilde in a name, and an IRI in two pairs of brackets, are more likely faults. */
static bool starts_new_syntax(const TurtleGuard *guard, Text ahead) {
  return (text_starts_with(ahead, TEXT("<<")) && !text_starts_with(ahead, TEXT("<<http"))) ||
         text_starts_with(ahead, TEXT("{|")) ||
         (peek(ahead, 0) == '~' && guard->state == BETWEEN_TOKENS && guard->in_statement) ||
         (!guard->in_statement &&
          (starts_with_word(ahead, TEXT("VERSION")) || starts_with_word(ahead, TEXT("@version"))));
}

/* Follows the bytes that start a token. */
static void track_statement(TurtleGuard *guard, Text ahead, bool ends_iri) {
  const uint8_t c = peek(ahead, 0);
  if (is_space(c) || c == '#') {
    return;
  }
  guard->in_directive |= !guard->in_statement && (starts_with_word(ahead, TEXT("PREFIX")) ||
                                                  starts_with_word(ahead, TEXT("BASE")));
  guard->in_graph = c == '{' || (guard->in_graph && c != '}');
  guard->in_statement = !(c == '.' && !is_digit(peek(ahead, 1))) && c != '{' && c != '}' &&
                        !(ends_iri && guard->in_directive);
  guard->in_directive &= guard->in_statement;
}

/* Whether the token or comment goes on through this byte. */
static bool stays_inside(TurtleGuard *guard, Text ahead) {
  const uint8_t c = peek(ahead, 0);
  const uint8_t next = peek(ahead, 1);
  switch (guard->state) {
  case IN_NAME:
    guard->skipped = c == '\\';
    return continues_label(c) || c == ':' || c == '%' || c == '\\';
  case IN_LABEL:
    return continues_label(c);
  case IN_NUMBER:
    if (c == '.') {
      return is_digit(next) || (to_lower((char)next) == 'e' && !is_letter(peek(ahead, 2)));
    }
    return is_digit(c) || to_lower((char)c) == 'e';
  case IN_LANGUAGE:
    return is_letter(c) || is_digit(c) || c == '-';
  case IN_IRI:
    return c != '>';
  case IN_COMMENT:
    return c != '\n' && c != '\r';
  default:
    return false;
  }
}

static void step_in_string(TurtleGuard *guard, Text ahead) {
  if (ahead.bytes[0] == '\\') {
    guard->skipped = 1;
  } else if (guard->state == IN_STRING && ahead.bytes[0] == guard->quote) {
    guard->state = BETWEEN_TOKENS;
  } else if (guard->state == IN_LONG_STRING && starts_three_quotes(ahead, guard->quote)) {
    guard->state = BETWEEN_TOKENS;
    guard->skipped = 2;
  }
}

char turtle_guard_step(TurtleGuard *guard, Text ahead) {
  const uint8_t c = peek(ahead, 0);
  guard->token_length += guard->state != IN_COMMENT;
  if (guard->skipped) {
    guard->skipped--;
    return 0;
  }
  if (guard->state == IN_STRING || guard->state == IN_LONG_STRING) {
    step_in_string(guard, ahead);
    return 0;
  }
  if (guard->state == IN_LABEL_START) {
    guard->state = IN_LABEL;
    /* A mark would make a label that starts badly valid. */
    return continues_label(c) && c != '-' && c != '.' ? NAMED_BLANK_MARK : 0;
  }
  /* A name cannot end with a dot. */
  if (stays_inside(guard, ahead) &&
      !(c == '.' && (guard->state == IN_NAME || guard->state == IN_LABEL) &&
        (!peek(ahead, 1) || is_space(peek(ahead, 1))))) {
    return 0;
  }
  guard->saw_new_syntax |= starts_new_syntax(guard, ahead);
  track_statement(guard, ahead, guard->state == IN_IRI);
  guard->token_length = 0;
  const bool dot_after_number = guard->state == IN_NUMBER && c == '.';
  guard->state = start_token(guard, ahead);
  return dot_after_number ? ' ' : 0;
}

/* Of "\uXXXX", or 0. */
static uint32_t escaped_unit(Text ahead, size_t offset) {
  uint32_t unit = 0;
  bool is_escape = peek(ahead, offset) == '\\' && peek(ahead, offset + 1) == 'u';
  for (size_t i = 2; i < 6 && is_escape; i++) {
    const int digit = hex_value((char)peek(ahead, offset + i));
    is_escape = digit >= 0;
    unit = 16 * unit + (uint32_t)digit;
  }
  return is_escape ? unit : 0;
}

Mending turtle_guard_mend(const TurtleGuard *guard, Text ahead) {
  const uint8_t c = peek(ahead, 0);
  Mending mending = {0};
  if (guard->skipped || guard->state < IN_IRI || guard->state == IN_COMMENT) {
    return mending;
  }
  if (guard->state == IN_IRI && (c == '"' || c == '^' || c == '`' || (c >= '{' && c <= '}'))) {
    mending.replaced = 1;
    (void)snprintf(mending.text, sizeof mending.text, "\\u%04X", c);
  } else if (escaped_unit(ahead, 0) >> 10 == 0xD800 >> 10 &&
             escaped_unit(ahead, 6) >> 10 == 0xDC00 >> 10) {
    mending.replaced = 12;
    (void)snprintf(mending.text, sizeof mending.text, "\\U%08X",
                   0x10000 + (escaped_unit(ahead, 0) % 0x400 << 10) +
                       escaped_unit(ahead, 6) % 0x400);
  }
  return mending;
}
