#include "rdf/sparql/lexer.h"

#include "base/unicode.h"

typedef bool (*CharacterTest)(uint32_t c);

static bool is_one_of(uint32_t c, const char *set) {
  return c && c < 0x80 && strchr(set, (int)c);
}

/* PN_CHARS_BASE of the grammar. */
static bool is_name_start(uint32_t c) {
  static const uint32_t ranges[][2] = {{0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},
                                       {0x370, 0x37D},   {0x37F, 0x1FFF},  {0x200C, 0x200D},
                                       {0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF},
                                       {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
  for (size_t i = 0; c >= 0x80 && i < COUNT_OF(ranges); i++) {
    if (c >= ranges[i][0] && c <= ranges[i][1]) {
      return true;
    }
  }
  return is_letter(c);
}

static bool is_label_start(uint32_t c) {
  return is_name_start(c) || c == '_' || is_digit(c);
}

static bool is_variable_part(uint32_t c) {
  return is_label_start(c) || c == 0xB7 || (c >= 0x300 && c <= 0x36F) || c == 0x203F || c == 0x2040;
}

static bool is_name_part(uint32_t c) {
  return is_variable_part(c) || c == '-';
}

static uint8_t byte_at(const Lexer *lexer, size_t offset) {
  return offset < lexer->text.length ? (uint8_t)lexer->text.bytes[offset] : 0;
}

/* The length of a valid \u or \U escape, or 0. */
static size_t read_codepoint_escape(const Lexer *lexer, size_t offset, uint32_t *character) {
  const uint8_t letter = byte_at(lexer, offset + 1);
  if (byte_at(lexer, offset) != '\\' || (letter != 'u' && letter != 'U')) {
    return 0;
  }
  const size_t length = letter == 'u' ? 6 : 10;
  uint32_t value = 0;
  for (size_t i = 2; i < length; i++) {
    const int digit = hex_value((char)byte_at(lexer, offset + i));
    if (digit < 0) {
      return 0;
    }
    value = value << 4 | (uint32_t)digit;
  }
  *character = value;
  return is_scalar_value(value) ? length : 0;
}

/* The character at a place, written plainly or as an escape; 0 at the end. */
static uint32_t character_at(const Lexer *lexer, size_t offset, size_t *length) {
  uint32_t character = 0;
  *length = read_codepoint_escape(lexer, offset, &character);
  if (!*length) {
    offset = MIN(offset, lexer->text.length);
    *length = utf8_decode(text_slice(lexer->text, offset, lexer->text.length), &character);
  }
  return character;
}

static bool starts_with(const Lexer *lexer, size_t offset, CharacterTest test) {
  size_t length = 0;
  return test(character_at(lexer, offset, &length));
}

static void take_bytes(Lexer *lexer, size_t count) {
  buffer_append(&lexer->value, lexer->text.bytes + lexer->end, count);
  lexer->end += count;
}

static bool take_if(Lexer *lexer, CharacterTest test) {
  size_t length = 0;
  const uint32_t character = character_at(lexer, lexer->end, &length);
  if (!test(character)) {
    return false;
  }
  utf8_append(&lexer->value, character);
  lexer->end += length;
  return true;
}

static void take_while(Lexer *lexer, CharacterTest test) {
  while (take_if(lexer, test)) {
  }
}

/* A colon, %XX or an escaped mark, which only the local part of a name may hold. */
static bool take_local_extra(Lexer *lexer) {
  const uint8_t c = byte_at(lexer, lexer->end);
  const uint8_t next = byte_at(lexer, lexer->end + 1);
  if (c == '%' && hex_value((char)next) >= 0 &&
      hex_value((char)byte_at(lexer, lexer->end + 2)) >= 0) {
    take_bytes(lexer, 3);
    return true;
  }
  const bool escaped = c == '\\' && is_one_of(next, "_~.-!$&'()*+,;=/?#@%");
  if (escaped || c == ':') {
    lexer->end += escaped;
    take_bytes(lexer, 1);
  }
  return escaped || c == ':';
}

/* The rest of a name, which may hold dots but not end in one. */
static void take_name_rest(Lexer *lexer, bool local) {
  size_t dots = 0;
  for (;;) {
    if (take_if(lexer, is_name_part) || (local && take_local_extra(lexer))) {
      dots = 0;
    } else if (byte_at(lexer, lexer->end) == '.') {
      take_bytes(lexer, 1);
      dots++;
    } else {
      break;
    }
  }
  lexer->end -= dots;
  lexer->value.length -= lexer->value.failed ? 0 : dots;
}

static bool is_keyword_part(uint32_t c) {
  return is_letter(c) || is_digit(c) || c == '_';
}

static void read_name(Lexer *lexer) {
  take_name_rest(lexer, false);
  if (byte_at(lexer, lexer->end) == ':') {
    lexer->kind = TOKEN_PREFIXED_NAME;
    take_bytes(lexer, 1);
    if (take_if(lexer, is_label_start) || take_local_extra(lexer)) {
      take_name_rest(lexer, true);
    }
    return;
  }
  /* No prefix after all, so a dot or a hyphen ends the word. */
  lexer->kind = TOKEN_WORD;
  lexer->end = lexer->start;
  lexer->value.length = 0;
  take_if(lexer, is_name_start);
  take_while(lexer, is_keyword_part);
}

/* False if the < is an operator. */
static bool read_iri(Lexer *lexer) {
  size_t at = lexer->start + 1;
  for (size_t length = 0; byte_at(lexer, at) != '>'; at += length) {
    const uint32_t character = character_at(lexer, at, &length);
    if (character <= ' ' || is_one_of(character, "<>\"{}|^`\\")) {
      lexer->value.length = 0;
      return false;
    }
    utf8_append(&lexer->value, character);
  }
  lexer->kind = TOKEN_IRI;
  lexer->end = at + 1;
  return true;
}

static rdfcard_status read_string_escape(Lexer *lexer) {
  static const char letters[] = "tbnrf\"'\\";
  static const char meanings[] = "\t\b\n\r\f\"'\\";
  const uint8_t letter = byte_at(lexer, lexer->end + 1);
  uint32_t character = 0;
  size_t length = read_codepoint_escape(lexer, lexer->end, &character);
  if (is_one_of(letter, letters)) {
    character = (uint8_t)meanings[strchr(letters, letter) - letters];
    length = 2;
  }
  if (!length) {
    return FAIL_AT_BYTE(lexer, RDFCARD_ERR_SYNTAX, lexer->end, "invalid escape in a string");
  }
  utf8_append(&lexer->value, character);
  lexer->end += length;
  return RDFCARD_OK;
}

static size_t quotes_at(const Lexer *lexer, size_t offset, uint8_t quote) {
  size_t count = 0;
  while (count < 3 && byte_at(lexer, offset + count) == quote) {
    count++;
  }
  return count;
}

static rdfcard_status read_string(Lexer *lexer) {
  const uint8_t quote = byte_at(lexer, lexer->start);
  const size_t fence = quotes_at(lexer, lexer->start, quote) == 3 ? 3 : 1;
  lexer->kind = TOKEN_STRING;
  lexer->end += fence;
  while (quotes_at(lexer, lexer->end, quote) < fence) {
    const uint8_t c = byte_at(lexer, lexer->end);
    if (lexer->end == lexer->text.length || (fence == 1 && (c == '\n' || c == '\r'))) {
      return FAIL_AT_TOKEN(lexer, RDFCARD_ERR_SYNTAX, "this string is not closed");
    }
    if (c == '\\') {
      TRY(read_string_escape(lexer));
    } else {
      take_bytes(lexer, 1);
    }
  }
  lexer->end += fence;
  return RDFCARD_OK;
}

static size_t skip_digits(const Lexer *lexer, size_t offset) {
  while (is_digit(byte_at(lexer, offset))) {
    offset++;
  }
  return offset;
}

/* The end of an exponent that starts here, or `offset`. */
static size_t skip_exponent(const Lexer *lexer, size_t offset) {
  const size_t digits = offset + 1 + is_one_of(byte_at(lexer, offset + 1), "+-");
  return is_one_of(byte_at(lexer, offset), "eE") && is_digit(byte_at(lexer, digits))
             ? skip_digits(lexer, digits)
             : offset;
}

static bool read_number(Lexer *lexer) {
  const size_t digits = lexer->start + is_one_of(byte_at(lexer, lexer->start), "+-");
  size_t end = skip_digits(lexer, digits);
  TokenKind kind = TOKEN_INTEGER;
  if (byte_at(lexer, end) == '.' && (is_digit(byte_at(lexer, end + 1)) ||
                                     (end > digits && skip_exponent(lexer, end + 1) > end + 1))) {
    kind = TOKEN_DECIMAL;
    end = skip_digits(lexer, end + 1);
  }
  if (end == digits) {
    return false;
  }
  lexer->kind = skip_exponent(lexer, end) > end ? TOKEN_DOUBLE : kind;
  take_bytes(lexer, skip_exponent(lexer, end) - lexer->start);
  return true;
}

static bool is_alphanumeric(uint32_t c) {
  return is_letter(c) || is_digit(c);
}

static void read_language(Lexer *lexer) {
  lexer->kind = TOKEN_LANGUAGE;
  lexer->end++;
  take_while(lexer, is_letter);
  while (byte_at(lexer, lexer->end) == '-' && is_alphanumeric(byte_at(lexer, lexer->end + 1))) {
    take_bytes(lexer, 1);
    take_while(lexer, is_alphanumeric);
  }
  if (byte_at(lexer, lexer->end) == '-' && byte_at(lexer, lexer->end + 1) == '-' &&
      is_letter(byte_at(lexer, lexer->end + 2))) {
    take_bytes(lexer, 2);
    take_while(lexer, is_letter);
  }
}

static rdfcard_status read_symbol(Lexer *lexer) {
  static const char *const longer[] = {
      "^^", "&&", "||", "!=", "<=", ">=", "<<", ">>", "{|", "|}", "<<(", ")>>"};
  const Text rest = text_slice(lexer->text, lexer->start, lexer->text.length);
  size_t length = is_one_of((uint8_t)rest.bytes[0], "{}()[].,;*/|^?+-!=<>~");
  for (size_t i = 0; i < COUNT_OF(longer); i++) {
    length = text_starts_with(rest, text_of(longer[i])) ? strlen(longer[i]) : length;
  }
  if (!length) {
    return FAIL_AT_TOKEN(lexer, RDFCARD_ERR_SYNTAX, "unexpected character U+%04X",
                         (unsigned)character_at(lexer, lexer->start, &length));
  }
  lexer->kind = TOKEN_SYMBOL;
  take_bytes(lexer, length);
  return RDFCARD_OK;
}

static void skip_blanks(Lexer *lexer) {
  for (bool in_comment = false; lexer->end < lexer->text.length; lexer->end++) {
    const uint8_t c = byte_at(lexer, lexer->end);
    in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
    if (!in_comment && !is_space(c)) {
      break;
    }
  }
}

static rdfcard_status read_token(Lexer *lexer) {
  const size_t start = lexer->start;
  const uint8_t c = byte_at(lexer, start);
  if (start == lexer->text.length) {
    lexer->kind = TOKEN_END;
  } else if (c == '"' || c == '\'') {
    return read_string(lexer);
  } else if ((c == '?' || c == '$') && starts_with(lexer, start + 1, is_label_start)) {
    lexer->kind = TOKEN_VARIABLE;
    lexer->end++;
    take_while(lexer, is_variable_part);
  } else if (c == '_' && byte_at(lexer, start + 1) == ':' &&
             starts_with(lexer, start + 2, is_label_start)) {
    lexer->kind = TOKEN_BLANK_NODE;
    lexer->end += 2;
    take_name_rest(lexer, false);
  } else if (c == '@' && is_letter(byte_at(lexer, start + 1))) {
    read_language(lexer);
  } else if (c == ':' || starts_with(lexer, start, is_name_start)) {
    read_name(lexer);
  } else if (!(c == '<' && read_iri(lexer)) && !read_number(lexer)) {
    return read_symbol(lexer);
  }
  return RDFCARD_OK;
}

rdfcard_status lexer_next(Lexer *lexer) {
  lexer->previous_end = lexer->end;
  skip_blanks(lexer);
  lexer->start = lexer->end;
  buffer_clear(&lexer->value);
  TRY(read_token(lexer));
  if (lexer->kind == TOKEN_END) {
    /* So that an error about the end points at the last line with text. */
    lexer->start = lexer->end = lexer->previous_end;
  }
  return buffer_status(&lexer->value);
}

rdfcard_status lexer_start(Lexer *lexer, Text text, Place origin, rdfcard_error *error) {
  if (text_starts_with(text, UTF8_BYTE_ORDER_MARK)) {
    text = text_slice(text, UTF8_BYTE_ORDER_MARK.length, text.length);
  }
  *lexer = (Lexer){.text = text, .origin = origin, .error = error};
  const size_t valid = utf8_valid_length(text);
  if (valid < text.length) {
    return FAIL_AT_BYTE(lexer, RDFCARD_ERR_SYNTAX, valid, "the text is not UTF-8");
  }
  return lexer_next(lexer);
}

void lexer_shorten_symbol(Lexer *lexer) {
  lexer->end = lexer->start + 1;
  lexer->value.length = 1;
}

bool lexer_is(const Lexer *lexer, const char *spelling) {
  return (lexer->kind == TOKEN_SYMBOL || lexer->kind == TOKEN_WORD) &&
         text_equal_ignoring_case(lexer_value(lexer), text_of(spelling));
}

void lexer_free(Lexer *lexer) {
  buffer_free(&lexer->value);
}
