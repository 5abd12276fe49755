/* The outer form of a query. */
#include "rdf/sparql/dialects.h"
#include "rdf/sparql/parse/parser.h"
#include "rdf/sparql/prologue.h"
#include "rdf/term.h"

enum {
  LONGEST_QUERY = 16 << 20
};

/* Plain triples in braces. */
static rdfcard_status parse_template(Parser *parser, bool is_pattern, Operator **triples) {
  parser->allows_paths = false;
  parser->in_template = !is_pattern;
  TRY(parse_group(parser, triples));
  parser->allows_paths = true;
  parser->in_template = false;
  return RDFCARD_OK;
}

static rdfcard_status parse_described(Parser *parser) {
  bool takes_all = false;
  TRY(parser_accept(parser, "*", &takes_all));
  for (bool more = !takes_all; more;) {
    uint32_t term = NONE;
    TRY(parse_variable_or_iri(parser, &term));
    more = parser->lexer.kind == TOKEN_VARIABLE || lexer_at_iri(&parser->lexer);
  }
  return RDFCARD_OK;
}

static rdfcard_status parse_other_form(Parser *parser, Form form, Select **select) {
  TRY(parser_new_select(parser, form, select));
  TRY(parser_advance(parser));
  Select *made = *select;
  Operator *template = NULL;
  const bool is_short = form == FORM_CONSTRUCT && !parser_at(parser, "{");
  TRY(form == FORM_DESCRIBE ? parse_described(parser) : RDFCARD_OK);
  TRY(form == FORM_CONSTRUCT && !is_short ? parse_template(parser, false, &template) : RDFCARD_OK);
  TRY(parse_datasets(parser, made));
  bool has_keyword = false;
  TRY(is_short ? parser_expect(parser, "WHERE") : parser_accept(parser, "WHERE", &has_keyword));
  if (is_short) {
    TRY(parse_template(parser, true, &made->where));
    template = made->where;
  } else if (form != FORM_DESCRIBE || has_keyword || parser_at(parser, "{")) {
    TRY(parse_group(parser, &made->where));
  }
  made->template = template;
  return parse_modifiers(parser, made);
}

static rdfcard_status parse_form(Parser *parser, Select **select) {
  static const char *const keywords[] = {"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"};
  static const char *const updates[] = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE",
                                        "DROP",   "COPY",   "MOVE", "ADD",   "WITH"};
  for (Form form = FORM_SELECT; form <= FORM_DESCRIBE; form++) {
    if (parser_at(parser, keywords[form])) {
      return form == FORM_SELECT ? parse_select(parser, false, select)
                                 : parse_other_form(parser, form, select);
    }
  }
  for (size_t i = 0; i < COUNT_OF(updates); i++) {
    if (parser_at(parser, updates[i])) {
      return FAIL_SYNTAX(parser, "this is an update, not a query");
    }
  }
  return FAIL_EXPECTED(&parser->lexer, "SELECT, ASK, CONSTRUCT or DESCRIBE");
}

static rdfcard_status keep_text(Query *query, Text text, Text *kept) {
  *kept = (Text){arena_string(&query->memory, text.bytes, text.length), text.length};
  return kept->bytes ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

static rdfcard_status parse_query(Parser *parser, Text text, rdfcard_error *error) {
  const rdfcard_parse_options *options = parser->options;
  const Place origin = {options->name ? options->name : "query", MAX(options->first_line, 1), 1};
  Query *query = parser->query;
  TRY_MEMORY(query);
  if (text.length > LONGEST_QUERY) {
    return FAIL_AT(error, RDFCARD_ERR_LIMIT, origin, "a query has at most %d bytes", LONGEST_QUERY);
  }
  TRY(options->prefixes ? prefixes_collect(text_of(options->prefixes), (Place){"prefixes", 1, 1},
                                           &parser->scope, error)
                        : RDFCARD_OK);
  TRY(iri_scope_set_base(&parser->scope, text_of(options->base_iri ? options->base_iri : "")));
  TRY(lexer_start(&parser->lexer, text, origin, error));
  TRY(keep_text(query, parser->lexer.text, &query->text));
  TRY(prologue_parse(&parser->lexer, &parser->scope));
  TRY(keep_text(query, buffer_text(&parser->scope.base), &query->base));
  TRY(parse_form(parser, &query->select));
  TRY(guard_reserve(&parser->guard, query_height(query)));
  query_find_complication(query);
  return parser->lexer.kind == TOKEN_END ? RDFCARD_OK
                                         : FAIL_EXPECTED(&parser->lexer, "the end of the query");
}

/* Free the query also after a failure. */
static rdfcard_status read_query(Text text, const rdfcard_parse_options *options, bool as_engine,
                                 bool as_star, Query **query, rdfcard_error *error) {
  *query = NEW_ZEROED(Query, 1);
  Parser parser = {options,         as_engine,           as_star, .guard = guard_start(NULL, 0),
                   .query = *query, .allows_paths = true};
  const rdfcard_status status = parse_query(&parser, text, error);
  if (status == RDFCARD_ERR_SYNTAX && parser.lexer.text.length) {
    dialect_describe(&parser.lexer);
  }
  lexer_free(&parser.lexer);
  iri_scope_free(&parser.scope);
  buffer_free(&parser.term);
  map_free(&parser.pattern_of);
  map_free(&parser.dataset);
  return guard_finish(&parser.guard, error, status);
}

static rdfcard_status read_all_ways(Text text, const rdfcard_parse_options *options, Query **query,
                                    rdfcard_error *error) {
  TRY(read_query(text, options, false, false, query, error));
  U32Vector *predicates = &(*query)->engine_predicates;
  const bool as_star = (*query)->has_quoted_triples && !predicates->count;
  TRY(error_finish(error, as_star ? VECTOR_PUSH(*predicates, interner_find(&(*query)->terms,
                                                                           RDF_TERM("reifies")))
                                  : RDFCARD_OK));
  return predicates->count ? read_query(text, options, true, as_star, &(*query)->in_engine, error)
                           : RDFCARD_OK;
}

static bool has_all(const char *const *texts, size_t count) {
  while (count && texts && texts[count - 1]) {
    count--;
  }
  return !count;
}

rdfcard_status rdfcard_query_parse(const char *text, size_t length,
                                   const rdfcard_parse_options *options, rdfcard_query **query,
                                   rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(query);
  rdfcard_parse_options ours;
  TRY(sized_read(&ours, sizeof ours, options, error));
  if (!text || !query || !has_all(ours.hints, ours.hint_count) ||
      !has_all(ours.property_functions, ours.property_function_count)) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  const rdfcard_status status = read_all_ways((Text){text, length}, &ours, query, error);
  if (status != RDFCARD_OK) {
    rdfcard_query_free(*query);
    *query = NULL;
  }
  return status;
}
