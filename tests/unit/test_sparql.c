#include "rdf/term.h"
#include "tests/support/support.h"

#define RDF(name) "<" RDF_NAMESPACE name ">"
#define XSD(name) "^^<" XSD_NAMESPACE name ">"

static void expect_patterns(const char *text, const char *expected) {
  Query *query = NULL;
  assert_ok(rdfcard_query_parse(text, strlen(text), NULL, &query, &last_error));
  Buffer written = {0};
  for (size_t i = 0; i < query->patterns.count; i++) {
    for (int position = 0; position < POSITIONS; position++) {
      buffer_append_text(&written, query_term(query, query->patterns.items[i].at[position]));
      buffer_append_char(&written, position == OBJECT ? '|' : ' ');
    }
  }
  assert_string_equal(buffer_string(&written), expected);
  buffer_free(&written);
  rdfcard_query_free(query);
}

static void expect_object(const char *written, const char *canonical) {
  char text[256];
  char expected[256];
  (void)snprintf(text, sizeof text, "PREFIX x: <" XSD_NAMESPACE "> SELECT * {?s ?p %s.}", written);
  (void)snprintf(expected, sizeof expected, "?s ?p %s|", canonical);
  expect_patterns(text, expected);
}

static void expect_error(const char *text, rdfcard_status status, const char *message) {
  Query *query = NULL;
  assert_int_equal(rdfcard_query_parse(text, strlen(text), NULL, &query, &last_error), status);
  assert_null(query);
  assert_contains(last_error.message, message);
}

TEST(abbreviations_expand) {
  expect_patterns("select $s where{$s a<c>;<p>?o,?q;;.}",
                  "?s " RDF("type") " <c>|?s <p> ?o|?s <p> ?q|");
  expect_patterns("SELECT * { [] <p> [ <q> _:b ] . [ <r> ?x ] }",
                  "_:-3 <q> _:b|_:-2 <p> _:-3|_:-4 <r> ?x|");
  expect_patterns("SELECT * { ?s <p> (?a ()) }",
                  "_:-2 " RDF("first") " ?a|_:-2 " RDF("rest") " _:-3|_:-3 " RDF("first") " " RDF(
                      "nil") "|_:-3 " RDF("rest") " " RDF("nil") "|?s <p> _:-2|");
  expect_patterns("\xEF\xBB\xBF# note\r\nSELECT * {}# end", "");
}

TEST(iris_resolve) {
  expect_patterns("BASE <http://h/a/b> PREFIX : <c#> BASE <../d/> SELECT * { <e> :f : }",
                  "<http://h/d/e> <http://h/a/c#f> <http://h/a/c#>|");
  expect_patterns("PREFIX a.b: <x:> SELECT * { a.b:1.2 a.b:c\\-%20:d a.b:é. }",
                  "<x:1.2> <x:c-%20:d> <x:é>|");
  expect_patterns("SELECT * { <\\u00E9> ?\\u0070 ?o }", "<é> ?p ?o|");
}

TEST(every_literal_form_is_canonical) {
  expect_object("'a'", "\"a\"");
  expect_object("\"a\"^^x:string", "\"a\"");
  expect_object("'''a\n'\"b'''", "\"a\\n'\\\"b\"");
  expect_object("\"\\u0041\\t\\\\\\u0000\\U0001F600\"", "\"A\\t\\\\\\u0000😀\"");
  expect_object("\"\"@EN-gb", "\"\"@en-gb");
  expect_object("01", "\"01\"" XSD("integer"));
  expect_object("-.50", "\"-.50\"" XSD("decimal"));
  expect_object("+1.E3", "\"+1.E3\"" XSD("double"));
  expect_object("TRUE", "\"true\"" XSD("boolean"));
}

TEST(errors_give_place_and_cause) {
  expect_error("SELECT *\n{ ?é ex:p ?o }", RDFCARD_ERR_SYNTAX,
               "query:2:6: the prefix 'ex:' is not declared; --prefixes FILE gives those that an "
               "endpoint predefines\n  { ?é ex:p ?o }\n       ^");
  assert_int_equal(last_error.line, 2);
  assert_int_equal(last_error.column, 6);
  expect_error("", RDFCARD_ERR_SYNTAX, "expected");
  expect_error("SELECT * { ?s ?p ?o ?x }", RDFCARD_ERR_SYNTAX, "1:21: expected '.' or '}'");
  expect_error("SELECT * { ?s ?p \"a }", RDFCARD_ERR_SYNTAX, "not closed");
  expect_error("SELECT * { ?s ?p '\\x' }", RDFCARD_ERR_SYNTAX, "invalid escape");
  expect_error("SELECT * { ?s ?p '\\uD800' }", RDFCARD_ERR_SYNTAX, "invalid escape");
  expect_error("SELECT * { ?s <a b> ?o }", RDFCARD_ERR_SYNTAX, "holds a space");
  expect_error("SELECT * { ?s 'p' ?o }", RDFCARD_ERR_SYNTAX, "expected a predicate");
  expect_error("SELECT * { ?s A ?o }", RDFCARD_ERR_SYNTAX, "expected a predicate");
  expect_error("SELECT * { ?s ?p '\xE9' }", RDFCARD_ERR_SYNTAX, "not UTF-8");
  expect_error("SELECT * { } }", RDFCARD_ERR_SYNTAX, "the end of the query");
}

TEST(the_rules_beside_the_grammar_hold) {
  expect_error("SELECT ?o { ?s ?p ?o } GROUP BY ?s", RDFCARD_ERR_SYNTAX, "?o");
  expect_error("SELECT * { ?s ?p ?o BIND(1 AS ?o) }", RDFCARD_ERR_SYNTAX, "?o");
  expect_error("SELECT * { _:a ?p ?o { _:a ?p ?o } }", RDFCARD_ERR_SYNTAX,
               "another basic graph pattern");
  expect_error("SELECT * { VALUES (?a ?b) { (1) } }", RDFCARD_ERR_SYNTAX, "fewer values");
  expect_error("SELECT * { VALUES (?a ?a) { (1 2) } }", RDFCARD_ERR_SYNTAX, "1:23: VALUES names");
}

static void write_variables(const Query *query, TermList variables, Buffer *out) {
  FOR_VARIABLES (variable, variables) {
    buffer_append_text(out, query_term(query, *variable));
  }
  buffer_append_char(out, '|');
}

/* The certain, possible and mentioned variables of a group. */
static void expect_variables(const char *group, const char *expected) {
  Buffer text = {0};
  Query *query = NULL;
  buffer_printf(&text, "PREFIX : <x:> ASK { %s }", group);
  assert_ok(rdfcard_query_parse(text.bytes, text.length, NULL, &query, &last_error));
  buffer_clear(&text);
  write_variables(query, query->select->where->certain, &text);
  write_variables(query, query->select->where->possible, &text);
  write_variables(query, query->select->where->mentioned, &text);
  assert_string_equal(buffer_string(&text), expected);
  buffer_free(&text);
  rdfcard_query_free(query);
}

TEST(operators_know_their_variables) {
  expect_variables("?a :p ?b FILTER(?c)", "?a?b|?a?b|?a?b?c|");
  expect_variables("?a :p 1 OPTIONAL { ?a :q ?b } ?c :p 2", "?a?c|?a?b?c|?a?b?c|");
  expect_variables("?a :p 1 MINUS { ?a :q ?b }", "?a|?a|?a?b|");
  expect_variables("{ ?a :p ?b } UNION { ?a :p ?c }", "?a|?a?b?c|?a?b?c|");
  expect_variables("VALUES (?a ?b) { (1 UNDEF) (2 3) }", "?a|?a?b|?a?b|");
  expect_variables("?a :p+ ?b BIND(?d AS ?c)", "?a?b|?a?b?c|?a?b?c?d|");
  expect_variables("GRAPH ?g { ?a :p 1 } SERVICE :s { ?b :p 1 }", "?a?g|?a?g?b|?a?g?b|");
  expect_variables("{ SELECT ?a (1 AS ?c) { ?a :p ?b } }", "?a|?a?c|?a?c|");
}

TEST(huge_queries_are_refused) {
  Buffer text = {0};
  buffer_printf(&text, "SELECT * { ?s ?p ");
  for (int i = 0; i < 100000; i++) {
    buffer_append_char(&text, '(');
  }
  expect_error(buffer_string(&text), RDFCARD_ERR_LIMIT, "nest more than");
  text.length = strlen("SELECT * { ?s ?p ");
  for (int i = 0; i < 2000; i++) {
    buffer_printf(&text, "?o%d,", i);
  }
  expect_error(buffer_string(&text), RDFCARD_ERR_LIMIT, "at most 1000 triple patterns");
  buffer_free(&text);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(abbreviations_expand),
      cmocka_unit_test(iris_resolve),
      cmocka_unit_test(every_literal_form_is_canonical),
      cmocka_unit_test(errors_give_place_and_cause),
      cmocka_unit_test(the_rules_beside_the_grammar_hold),
      cmocka_unit_test(operators_know_their_variables),
      cmocka_unit_test(huge_queries_are_refused),
  };
  return RUN_TESTS(tests);
}
