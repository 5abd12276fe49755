#include "rdf/sparql/constant.h"

#include "rdf/term.h"

typedef struct {
  Buffer lexical_form;
  Buffer iri;
} Pieces;

static bool at_boolean(const Lexer *lexer) {
  return lexer_is(lexer, "true") || lexer_is(lexer, "false");
}

bool lexer_at_constant(const Lexer *lexer) {
  return lexer_at_iri(lexer) || lexer->kind == TOKEN_STRING || lexer->kind == TOKEN_INTEGER ||
         lexer->kind == TOKEN_DECIMAL || lexer->kind == TOKEN_DOUBLE || at_boolean(lexer);
}

static const IriScope NO_SCOPE;

#define USE_PREFIXES "--prefixes FILE gives those that an endpoint predefines"

static const char *prefix_advice(Text prefix) {
  if (text_equal(prefix, TEXT("bif")) || text_equal(prefix, TEXT("sql"))) {
    return ", as Virtuoso's dialect has it built in; the standard needs PREFIX bif: <bif:> or "
           "PREFIX sql: <sql:>, and " USE_PREFIXES;
  }
  return text_equal(prefix, TEXT("hint"))
             ? ", as Blazegraph's dialect has it built in; the standard needs PREFIX hint: "
               "<http://www.bigdata.com/queryHints#>, and " USE_PREFIXES
             : "; " USE_PREFIXES;
}

static rdfcard_status parse_iri(Lexer *lexer, const IriScope *scope, Buffer *iri) {
  const Text value = lexer_value(lexer);
  if (!lexer_at_iri(lexer)) {
    return FAIL_EXPECTED(lexer, "an IRI");
  }
  if (lexer->kind == TOKEN_IRI) {
    iri_append_resolved(iri, buffer_text(&scope->base), value);
  } else if (!iri_scope_expand(scope, value, iri)) {
    const Text prefix = text_slice(value, 0, text_find(value, ':'));
    return FAIL_AT_TOKEN(lexer, RDFCARD_ERR_SYNTAX, "the prefix '%.*s:' is not declared%s",
                         (int)MIN(prefix.length, 40), prefix.bytes,
                         scope == &NO_SCOPE ? "" : prefix_advice(prefix));
  }
  TRY(buffer_status(iri));
  return lexer_next(lexer);
}

static rdfcard_status parse_quoted(Lexer *lexer, const IriScope *scope, Pieces *pieces,
                                   Buffer *term) {
  SWAP(Buffer, pieces->lexical_form, lexer->value);
  const Text lexical_form = buffer_text(&pieces->lexical_form);
  TRY(lexer_next(lexer));
  if (lexer->kind == TOKEN_LANGUAGE) {
    if (!language_direction_is_valid(lexer_value(lexer))) {
      return FAIL_AT_TOKEN(lexer, RDFCARD_ERR_SYNTAX, "a base direction is --ltr or --rtl");
    }
    term_append_literal(term, lexical_form, lexer_value(lexer), TEXT(""));
    return lexer_next(lexer);
  }
  if (lexer_is(lexer, "^^")) {
    TRY(lexer_next(lexer));
    TRY(parse_iri(lexer, scope, &pieces->iri));
  }
  term_append_literal(term, lexical_form, TEXT(""), buffer_text(&pieces->iri));
  return RDFCARD_OK;
}

static rdfcard_status parse_bare(Lexer *lexer, Buffer *term) {
  Text lexical_form = lexer_value(lexer);
  Text datatype = XSD_IRI("integer");
  if (at_boolean(lexer)) {
    lexical_form = lexer_is(lexer, "true") ? TEXT("true") : TEXT("false");
    datatype = XSD_IRI("boolean");
  } else if (lexer->kind != TOKEN_INTEGER) {
    datatype = lexer->kind == TOKEN_DECIMAL ? XSD_IRI("decimal") : XSD_IRI("double");
  }
  term_append_literal(term, lexical_form, TEXT(""), datatype);
  return lexer_next(lexer);
}

rdfcard_status constant_parse(Lexer *lexer, const IriScope *scope, Buffer *term) {
  if (!lexer_at_constant(lexer)) {
    return FAIL_EXPECTED(lexer, "an IRI or a literal");
  }
  Pieces pieces = {0};
  rdfcard_status status = RDFCARD_OK;
  if (lexer_at_iri(lexer)) {
    status = parse_iri(lexer, scope, &pieces.iri);
    term_append_iri(term, buffer_text(&pieces.iri));
  } else if (lexer->kind == TOKEN_STRING) {
    status = parse_quoted(lexer, scope, &pieces, term);
  } else {
    status = parse_bare(lexer, term);
  }
  buffer_free(&pieces.lexical_form);
  buffer_free(&pieces.iri);
  return status != RDFCARD_OK ? status : buffer_status(term);
}

static rdfcard_status parse_whole_term(Lexer *lexer, Buffer *term) {
  if (lexer->kind == TOKEN_BLANK_NODE) {
    term_append_blank(term, 1, lexer_value(lexer), true);
    TRY(lexer_next(lexer));
  } else {
    TRY(constant_parse(lexer, &NO_SCOPE, term));
  }
  return lexer->kind == TOKEN_END ? buffer_status(term)
                                  : FAIL_EXPECTED(lexer, "the end of the term");
}

rdfcard_status term_parse(Text text, Place origin, Buffer *term, rdfcard_error *error) {
  Lexer lexer;
  rdfcard_status status = lexer_start(&lexer, text, origin, error);
  status = status != RDFCARD_OK ? status : parse_whole_term(&lexer, term);
  lexer_free(&lexer);
  return status;
}
