#include "rdf/sparql/prologue.h"

static rdfcard_status parse_declaration(Lexer *lexer, bool is_prefix, IriScope *scope) {
  TRY(lexer_next(lexer));
  const Text name = text_slice(lexer->text, lexer->start, lexer->end);
  if (is_prefix &&
      (lexer->kind != TOKEN_PREFIXED_NAME || text_find(name, ':') + 1 != name.length)) {
    return FAIL_EXPECTED(lexer, "a prefix that ends in a colon");
  }
  TRY(is_prefix ? lexer_next(lexer) : RDFCARD_OK);
  if (lexer->kind != TOKEN_IRI) {
    return FAIL_EXPECTED(lexer, "an IRI in angle brackets");
  }
  TRY(is_prefix
          ? iri_scope_set_prefix(scope, text_slice(name, 0, name.length - 1), lexer_value(lexer))
          : iri_scope_set_base(scope, lexer_value(lexer)));
  return lexer_next(lexer);
}

/* Any version is read as the newest, which includes the others. */
static rdfcard_status parse_version(Lexer *lexer) {
  TRY(lexer_next(lexer));
  const char *quote = lexer->text.bytes + lexer->start;
  const bool is_short =
      lexer->kind == TOKEN_STRING && (lexer->end - lexer->start == 2 || quote[1] != quote[0]);
  return is_short ? lexer_next(lexer) : FAIL_EXPECTED(lexer, "a version in one pair of quotes");
}

rdfcard_status prologue_parse(Lexer *lexer, IriScope *scope) {
  while (lexer_is(lexer, "PREFIX") || lexer_is(lexer, "BASE") || lexer_is(lexer, "VERSION")) {
    TRY(lexer_is(lexer, "VERSION") ? parse_version(lexer)
                                   : parse_declaration(lexer, lexer_is(lexer, "PREFIX"), scope));
  }
  return RDFCARD_OK;
}

/* Right after a string, "@prefix" is a language. */
static rdfcard_status collect(Lexer *lexer, IriScope *scope) {
  for (bool follows_string = false; lexer->kind != TOKEN_END;) {
    const bool is_directive = lexer->kind == TOKEN_LANGUAGE && !follows_string;
    const bool is_prefix = lexer_is(lexer, "PREFIX") ||
                           (is_directive && text_equal(lexer_value(lexer), TEXT("prefix")));
    const bool is_base =
        lexer_is(lexer, "BASE") || (is_directive && text_equal(lexer_value(lexer), TEXT("base")));
    follows_string = lexer->kind == TOKEN_STRING;
    TRY(is_prefix || is_base ? parse_declaration(lexer, is_prefix, scope) : lexer_next(lexer));
  }
  return RDFCARD_OK;
}

rdfcard_status prefixes_collect(Text text, Place origin, IriScope *scope, rdfcard_error *error) {
  Lexer lexer;
  rdfcard_status status = lexer_start(&lexer, text, origin, error);
  status = status != RDFCARD_OK ? status : collect(&lexer, scope);
  lexer_free(&lexer);
  buffer_clear(&scope->base);
  return status;
}
