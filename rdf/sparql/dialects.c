#include "rdf/sparql/dialects.h"

#include "base/unicode.h"

/* Where the token stands. */
typedef enum {
  ANYWHERE,
  IN_PROJECTION,
  IN_QUERY, /* after SELECT or its like */
  AFTER_PREDICATE
} Context;

typedef struct {
  const char *token; /* NULL for the name of a function */
  Context context;
  const char *advice;
} Idiom;

#define NEEDS_AS "Virtuoso's dialect; the standard writes a result as (expression AS ?name)"
#define NAMED_SUBQUERY                                                                             \
  "a named subquery, in Blazegraph's dialect; the standard has { SELECT ... } where it is used"

static const Idiom IDIOMS[] = {
    {"DEFINE", ANYWHERE, "a pragma, in Virtuoso's dialect; the standard has none, so leave it out"},
    {"OPTION", ANYWHERE,
     "Virtuoso's dialect; the standard has a path with * or + for OPTION (TRANSITIVE), and no "
     "other options"},
    {"LIKE", ANYWHERE, "Virtuoso's dialect; the standard has REGEX, CONTAINS and STRSTARTS"},
    {"`", ANYWHERE,
     "Virtuoso's dialect; the standard has BIND(expression AS ?name) before the pattern"},
    {",", IN_PROJECTION, "Virtuoso's dialect; the standard has no commas between results"},
    {"AS", IN_PROJECTION, NEEDS_AS},
    {NULL, IN_PROJECTION, NEEDS_AS},
    {"WITH", IN_QUERY, NAMED_SUBQUERY},
    {"INCLUDE", ANYWHERE, NAMED_SUBQUERY},
    {"LET", ANYWHERE, "Blazegraph's dialect; the standard has BIND(expression AS ?name)"},
    {"BINDINGS", ANYWHERE,
     "an early draft's syntax, which Blazegraph and Virtuoso take; the standard has VALUES"},
    {"VIRTUAL", ANYWHERE, "Blazegraph's dialect; the standard has a FROM for each graph"},
    {"{", AFTER_PREDICATE,
     "a path of bounded length, in Virtuoso's dialect; the standard has /, ?, * and +"}};

static bool is_word_part(char c) {
  return is_letter((uint8_t)c) || is_digit((uint8_t)c) || c == '_';
}

/* Reads the text again, up to the error. */
static Context find_context(const Lexer *failed) {
  Context context = ANYWHERE;
  Lexer lexer;
  rdfcard_status status = lexer_start(&lexer, failed->text, failed->origin, NULL);
  for (bool has_form = false;
       status == RDFCARD_OK && lexer.start < failed->start && lexer.kind != TOKEN_END;
       status = lexer_next(&lexer)) {
    has_form |= lexer_is(&lexer, "SELECT") || lexer_is(&lexer, "ASK") ||
                lexer_is(&lexer, "CONSTRUCT") || lexer_is(&lexer, "DESCRIBE");
    if (lexer_is(&lexer, "SELECT")) {
      context = IN_PROJECTION;
    } else if (has_form && (context != IN_PROJECTION || lexer_is(&lexer, "{"))) {
      context = IN_QUERY;
    }
  }
  lexer_free(&lexer);
  return context;
}

static bool is_at(const Lexer *lexer, Context context, const Idiom *idiom) {
  const Text rest = text_slice(lexer->text, lexer->start, lexer->text.length);
  const Text after =
      text_trim(text_slice(lexer->text, MAX(lexer->end, lexer->start), lexer->text.length));
  if (!idiom->token) {
    return context == idiom->context && text_starts_with(after, TEXT("(")) &&
           (lexer->kind == TOKEN_WORD || lexer->kind == TOKEN_PREFIXED_NAME);
  }
  const Text token = text_of(idiom->token);
  if (rest.length <= token.length ||
      !text_equal_ignoring_case(text_slice(rest, 0, token.length), token) ||
      (is_word_part(token.bytes[0]) &&
       (is_word_part(rest.bytes[token.length]) || rest.bytes[token.length] == ':'))) {
    return false;
  }
  switch (idiom->context) {
  case AFTER_PREDICATE:
    return after.length && (is_digit((uint8_t)after.bytes[0]) || after.bytes[0] == ',');
  case IN_QUERY:
    return context != ANYWHERE;
  default:
    return idiom->context == ANYWHERE || idiom->context == context;
  }
}

void dialect_describe(const Lexer *lexer) {
  const Context context = find_context(lexer);
  for (const Idiom *idiom = IDIOMS; idiom < IDIOMS + COUNT_OF(IDIOMS); idiom++) {
    if (is_at(lexer, context, idiom)) {
      lexer_describe(lexer, RDFCARD_ERR_SYNTAX, lexer->start, "this is %s", idiom->advice);
      return;
    }
  }
}
