/* Queries from an engine's algebra. The parts are written as SPARQL and parsed, so that the one
 * parser decides what is well formed, and spells out paths and scopes. */
#include "planner/query_builder.h"
#include "rdf/term.h"
#include "rdf/xsd/lexical.h"

#include <math.h>

typedef struct {
  const char *opening;
  const char *after_first;
  const char *between; /* the later children */
  const char *closing;
  bool has_elements;
} Syntax;

static const Syntax SYNTAXES[] = {
    [RDFCARD_PART_TRIPLE] = {"", " ", " ", " .", false},
    [RDFCARD_PART_PATH] = {"{", " ", " ", "}", false},
    [RDFCARD_PART_GROUP] = {"{", " ", " ", "}", true},
    [RDFCARD_PART_UNION] = {"", "", "UNION", "", false},
    [RDFCARD_PART_GRAPH] = {"GRAPH ", " {", " ", "}", true},
    [RDFCARD_PART_OPTIONAL] = {"OPTIONAL {", " ", " ", "}", true},
    [RDFCARD_PART_MINUS] = {"MINUS {", " ", " ", "}", true},
    [RDFCARD_PART_BIND] = {"BIND(", " AS ", " ", ")", false},
    [RDFCARD_PART_VALUES] = {"VALUES ", " {", " ", "}", false},
    [RDFCARD_PART_SELECT] = {"{SELECT ", " ", " ", "}", false},
    [RDFCARD_PART_SELECT_DISTINCT] = {"{SELECT DISTINCT ", " ", " ", "}", false},
    [RDFCARD_PART_OPAQUE] = {"SERVICE <urn:opaque> {VALUES ", " {} VALUES ", " ", " {}}", false},
    [RDFCARD_PART_FILTER] = {"FILTER(", "", " ", ")", false},
    [RDFCARD_PART_ROW] = {"( ", " ", " ", " )", false},
    [RDFCARD_PART_UNDEFINED] = {"UNDEF", "", "", "", false},
    [RDFCARD_PART_PROJECTION] = {"", " ", " ", "", false},
    [RDFCARD_PART_ALIAS] = {"(", " AS ", " ", ")", false},
    [RDFCARD_PART_GROUP_BY] = {"GROUP BY ", " ", " ", "", false},
    [RDFCARD_PART_ORDER_BY] = {"ORDER BY ", " ", " ", "", false},
    [RDFCARD_PART_LIMIT] = {"LIMIT ", "", "", "", false},
    [RDFCARD_PART_CALL] = {"(", "", ", ", ")", false},
    [RDFCARD_PART_EXISTS] = {"EXISTS {", " ", " ", "}", true},
    [RDFCARD_PART_SEQUENCE] = {"(", "", "/", ")", false},
    [RDFCARD_PART_ALTERNATIVE] = {"(", "", "|", ")", false},
    [RDFCARD_PART_INVERSE] = {"(^", "", " ", ")", false},
    [RDFCARD_PART_NEGATED] = {"(!(", "", "|", "))", false},
    [RDFCARD_PART_ANY_NUMBER] = {"(", "", " ", "*)", false},
    [RDFCARD_PART_ONE_OR_MORE] = {"(", "", " ", "+)", false},
    [RDFCARD_PART_AT_MOST_ONE] = {"(", "", " ", "?)", false},
};

typedef struct {
  rdfcard_part part;
  Syntax syntax;
  size_t children;
} Frame;

struct rdfcard_builder {
  Buffer text;
  Buffer term;
  VECTOR(Frame) frames;
  U32Vector element_starts;
  VECTOR(double) element_rows;
  bool has_opaque;
  rdfcard_status status;
  rdfcard_error error;
};

rdfcard_status rdfcard_builder_new(rdfcard_builder **builder, rdfcard_error *error) {
  error_clear(error);
  if (!builder) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  if ((*builder = NEW_ZEROED(rdfcard_builder, 1))) {
    buffer_append_text(&(*builder)->text, TEXT("SELECT * "));
    rdfcard_builder_open(*builder, RDFCARD_PART_GROUP, NULL);
  }
  return error_finish(error, *builder ? RDFCARD_OK : RDFCARD_ERR_MEMORY);
}

static Frame *innermost(const rdfcard_builder *builder) {
  return builder->frames.count ? &builder->frames.items[builder->frames.count - 1] : NULL;
}

static void write_word(rdfcard_builder *builder, const char *word) {
  buffer_append_text(&builder->text, text_of(word));
}

static void start_child(rdfcard_builder *builder) {
  const Frame *parent = innermost(builder);
  if (parent && parent->children > (*parent->syntax.after_first != 0)) {
    buffer_append_char(&builder->text, ' ');
    write_word(builder, parent->syntax.between);
    buffer_append_char(&builder->text, ' ');
  }
}

static void end_child(rdfcard_builder *builder) {
  Frame *parent = innermost(builder);
  if (parent && !parent->children++) {
    write_word(builder, parent->syntax.after_first);
  }
}

static rdfcard_status start_call(rdfcard_builder *builder, const char *name, Syntax *syntax) {
  Function function = 0;
  while (function < FUNCTION_COUNT &&
         (function == FN_EXTENSION ||
          !text_equal_ignoring_case(text_of(name), text_of(function_name(function))))) {
    function++;
  }
  if (function == FN_IN) {
    *syntax = (Syntax){"(", " IN (", ",", "))", false};
  } else if (function == FN_NOT) {
    *syntax = (Syntax){"(!", "", " ", ")", false};
  } else if (function < FN_IN) {
    syntax->between = function_name(function);
  } else if (function < FUNCTION_COUNT) {
    write_word(builder, function_name(function));
  } else {
    buffer_clear(&builder->term);
    TRY(spell_engine_term(&(rdfcard_term){RDFCARD_TERM_IRI, name, strlen(name), NULL, NULL},
                          &builder->term, &builder->error));
    buffer_append_text(&builder->text, buffer_text(&builder->term));
  }
  return RDFCARD_OK;
}

/* Digits with at most one point, whatever the locale; otherwise NAN. */
static double read_number(const char *name) {
  double number = 0;
  double divisor = 0;
  for (const char *at = name; *at && !isnan(number); at++) {
    const bool is_point = *at == '.' && divisor == 0;
    number = is_point ? number : is_digit((uint8_t)*at) ? 10 * number + (*at - '0') : NAN;
    divisor = is_point ? 1 : 10 * divisor;
  }
  return *name ? number / MAX(divisor, 1) : NAN;
}

static bool name_fits(rdfcard_part part, const char *name) {
  return part == RDFCARD_PART_OPAQUE  ? !name || isfinite(read_number(name))
         : part == RDFCARD_PART_LIMIT ? name && !isnan(read_number(name))
                                      : (name != NULL) == (part == RDFCARD_PART_CALL);
}

static rdfcard_status open_part(rdfcard_builder *builder, rdfcard_part part, const char *name) {
  const Frame *parent = innermost(builder);
  if ((size_t)part >= COUNT_OF(SYNTAXES) || !name_fits(part, name)) {
    return FAIL(&builder->error, RDFCARD_ERR_ARGUMENT, "part %d is unknown, or its name is wrong",
                (int)part);
  }
  Frame frame = {part, SYNTAXES[part], 0};
  start_child(builder);
  if (parent && parent->syntax.has_elements && part < RDFCARD_PART_FILTER) {
    TRY(VECTOR_PUSH(builder->element_starts, (uint32_t)builder->text.length));
    TRY(VECTOR_PUSH(builder->element_rows, name ? read_number(name) : NAN));
    builder->has_opaque |= part == RDFCARD_PART_OPAQUE;
  }
  if (part == RDFCARD_PART_INVERSE && parent && parent->part == RDFCARD_PART_NEGATED) {
    frame.syntax = (Syntax){"^", "", " ", "", false};
  }
  TRY(name && part == RDFCARD_PART_CALL ? start_call(builder, name, &frame.syntax) : RDFCARD_OK);
  write_word(builder, frame.syntax.opening);
  write_word(builder, name && part == RDFCARD_PART_LIMIT ? name : "");
  return VECTOR_PUSH(builder->frames, frame);
}

void rdfcard_builder_open(rdfcard_builder *builder, rdfcard_part part, const char *name) {
  if (builder && builder->status == RDFCARD_OK) {
    builder->status = open_part(builder, part, name);
  }
}

static bool is_alphanumeric(char byte) {
  return is_letter((uint8_t)byte) || is_digit((uint8_t)byte);
}

/* An engine's variables may have any names, so other bytes than letters and digits are escaped. */
static rdfcard_status add_term(rdfcard_builder *builder, const rdfcard_term *term) {
  buffer_clear(&builder->term);
  TRY(spell_engine_term(term, &builder->term, &builder->error));
  for (const char *at = term->kind == RDFCARD_TERM_LITERAL ? term->language : NULL; at && *at;
       at++) {
    if (!is_alphanumeric(*at) && *at != '-') {
      return FAIL(&builder->error, RDFCARD_ERR_ARGUMENT, "a language tag is not well formed");
    }
  }
  start_child(builder);
  const bool is_variable = term->kind == RDFCARD_TERM_VARIABLE;
  buffer_append_text(&builder->text, is_variable ? TEXT("?") : buffer_text(&builder->term));
  for (size_t i = 0; is_variable && i < term->length; i++) {
    if (is_alphanumeric(term->text[i])) {
      buffer_append_char(&builder->text, term->text[i]);
    } else {
      buffer_printf(&builder->text, "_%02X", (uint8_t)term->text[i]);
    }
  }
  end_child(builder);
  return RDFCARD_OK;
}

void rdfcard_builder_add_term(rdfcard_builder *builder, const rdfcard_term *term) {
  if (builder && builder->status == RDFCARD_OK) {
    builder->status = add_term(builder, term);
  }
}

void rdfcard_builder_close(rdfcard_builder *builder) {
  if (!builder || builder->status != RDFCARD_OK) {
    return;
  }
  if (builder->frames.count < 2) {
    builder->status = FAIL(&builder->error, RDFCARD_ERR_ARGUMENT, "no part is open");
    return;
  }
  const Frame frame = builder->frames.items[--builder->frames.count];
  write_word(builder,
             frame.part == RDFCARD_PART_PROJECTION && !frame.children ? "*" : frame.syntax.closing);
  end_child(builder);
}

static rdfcard_status parse_parts(rdfcard_builder *builder, Query **query) {
  rdfcard_error cause;
  TRY(builder->status);
  if (!query || builder->frames.count > 1) {
    return FAIL(&builder->error, RDFCARD_ERR_ARGUMENT, "%s",
                query ? "a part is still open" : "there is no place for the query");
  }
  write_word(builder, "}");
  TRY(buffer_status(&builder->text));
  const rdfcard_status status =
      rdfcard_query_parse(builder->text.bytes, builder->text.length, NULL, query, &cause);
  if (status != RDFCARD_OK) {
    return FAIL(&builder->error, status == RDFCARD_ERR_SYNTAX ? RDFCARD_ERR_ARGUMENT : status,
                "the parts make no query: %.200s", cause.message);
  }
  const size_t count = builder->element_starts.count;
  TRY(VECTOR_PUSH(builder->element_starts, NONE));
  (*query)->element_starts = (TermList){
      ARENA_COPY(&(*query)->memory, uint32_t, builder->element_starts.items, count + 1), count};
  TRY(VECTOR_PUSH(builder->element_rows, NAN));
  (*query)->has_opaque = builder->has_opaque;
  (*query)->element_rows =
      ARENA_COPY(&(*query)->memory, double, builder->element_rows.items, count + 1);
  TRY_MEMORY((*query)->element_starts.items && (*query)->element_rows);
  return RDFCARD_OK;
}

rdfcard_status rdfcard_builder_finish(rdfcard_builder *builder, rdfcard_query **query,
                                      rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(query);
  if (!builder) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  const rdfcard_status status = parse_parts(builder, query);
  if (status != RDFCARD_OK && query) {
    rdfcard_query_free(*query);
    *query = NULL;
  }
  if (error && status != RDFCARD_OK) {
    *error = builder->error;
  }
  buffer_free(&builder->text);
  buffer_free(&builder->term);
  VECTOR_FREE(builder->frames);
  VECTOR_FREE(builder->element_starts);
  VECTOR_FREE(builder->element_rows);
  free(builder);
  return error_finish(error, status);
}
