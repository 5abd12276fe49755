/* The tokens of SPARQL 1.1. */
#ifndef RDFCARD_RDF_SPARQL_LEXER_H
#define RDFCARD_RDF_SPARQL_LEXER_H

#include "base/buffer.h"

typedef enum {
  TOKEN_END,
  TOKEN_IRI,
  TOKEN_PREFIXED_NAME,
  TOKEN_BLANK_NODE,
  TOKEN_VARIABLE,
  TOKEN_STRING,
  TOKEN_LANGUAGE,
  TOKEN_INTEGER,
  TOKEN_DECIMAL,
  TOKEN_DOUBLE,
  TOKEN_WORD,
  TOKEN_SYMBOL,
} TokenKind;

typedef struct {
  Text text;
  Place origin; /* of the text */
  rdfcard_error *error;

  /* The current token lies from `start` to `end`. Its value has no delimiters and no escapes. */
  TokenKind kind;
  size_t start;
  size_t end;
  size_t previous_end;
  Buffer value;
} Lexer;

/* Checks the encoding and reads the first token. Free the lexer also after a failure. */
rdfcard_status lexer_start(Lexer *lexer, Text text, Place origin, rdfcard_error *error);
rdfcard_status lexer_next(Lexer *lexer);
/* Takes only the first character of a symbol. */
void lexer_shorten_symbol(Lexer *lexer);

void lexer_free(Lexer *lexer);

static inline Text lexer_value(const Lexer *lexer) {
  return buffer_text(&lexer->value);
}

/* Whether the token is this symbol, or this keyword in any case. */
bool lexer_is(const Lexer *lexer, const char *spelling);

/* Describes a failure at a byte of the text, with its line and a caret. */
void lexer_describe(const Lexer *lexer, rdfcard_status status, size_t offset, const char *format,
                    ...) PRINTF_LIKE(4);

#define FAIL_AT_BYTE(lexer, status, offset, ...)                                                   \
  (lexer_describe((lexer), (status), (offset), __VA_ARGS__), (status))
#define FAIL_AT_TOKEN(lexer, status, ...) FAIL_AT_BYTE(lexer, status, (lexer)->start, __VA_ARGS__)

/* Describes the current token as not being what was `expected`. */
void lexer_describe_unexpected(const Lexer *lexer, const char *expected);

#define FAIL_EXPECTED(lexer, expected)                                                             \
  (lexer_describe_unexpected((lexer), (expected)), (rdfcard_status)RDFCARD_ERR_SYNTAX)

#endif
