/* Queries from an engine's terms. They get the same canonical text as parsed ones. */
#include "planner/query_builder.h"

#include "base/unicode.h"
#include "rdf/term.h"
#include "summary/dataset.h"

rdfcard_status rdfcard_query_new(rdfcard_query **query, rdfcard_error *error) {
  error_clear(error);
  if (!query) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  *query = NEW_ZEROED(Query, 1);
  return error_finish(error, *query ? RDFCARD_OK : RDFCARD_ERR_MEMORY);
}

rdfcard_status spell_engine_term(const rdfcard_term *term, Buffer *spelling, rdfcard_error *error) {
  if (!term || (!term->text && term->length) || term->kind > RDFCARD_TERM_LITERAL) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "a term is missing, or of an unknown kind");
  }
  const Text text = {term->text ? term->text : "", term->length};
  if (term->kind == RDFCARD_TERM_VARIABLE) {
    buffer_append_char(spelling, '?');
    buffer_append_text(spelling, text);
  } else if (term->kind == RDFCARD_TERM_IRI) {
    term_append_iri(spelling, text);
  } else {
    term_append_literal(spelling, text, text_of(term->language ? term->language : ""),
                        text_of(term->datatype ? term->datatype : ""));
  }
  TRY(buffer_status(spelling));
  if (utf8_valid_length(buffer_text(spelling)) != spelling->length) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "a term is not UTF-8");
  }
  return RDFCARD_OK;
}

rdfcard_status rdfcard_summary_has_term(const rdfcard_summary *summary, const rdfcard_term *term,
                                        bool *has, rdfcard_error *error) {
  error_clear(error);
  if (!summary || !has) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Buffer spelling = {0};
  TermEntry entry = {NONE, NONE};
  rdfcard_status status = spell_engine_term(term, &spelling, error);
  if (status == RDFCARD_OK) {
    status = term_table_find(&summary_of_all_graphs(summary)->terms, buffer_text(&spelling), &entry,
                             error);
  }
  buffer_free(&spelling);
  *has = entry.bucket != NONE;
  return error_finish(error, status);
}

static rdfcard_status add_pattern(Query *query, const rdfcard_term *const terms[QUAD_POSITIONS],
                                  Buffer spellings[QUAD_POSITIONS], rdfcard_error *error) {
  if (!query || query->select) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "only a query from rdfcard_query_new takes patterns");
  }
  if (query->patterns.count == QUERY_MOST_PATTERNS) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a query has at most %d triple patterns",
                QUERY_MOST_PATTERNS);
  }
  const int width = terms[GRAPH] ? QUAD_POSITIONS : POSITIONS;
  const size_t count = query->patterns.count;
  Quad pattern = {.at[GRAPH] = NONE};
  for (int position = 0; position < width; position++) {
    TRY(spell_engine_term(terms[position], &spellings[position], error));
  }
  for (int position = 0; position < width; position++) {
    TRY(interner_add(&query->terms, buffer_text(&spellings[position]), &pattern.at[position]));
  }
  TRY(VECTOR_RESERVE(query->patterns, count));
  if (terms[GRAPH] || query->graphs.count) {
    TRY(VECTOR_RESERVE(query->graphs, count));
    fill_none(query->graphs.items + query->graphs.count, count - query->graphs.count);
    query->graphs.items[count] = pattern.at[GRAPH];
    query->graphs.count = count + 1;
  }
  return VECTOR_PUSH(query->patterns, triple_of(pattern));
}

rdfcard_status rdfcard_query_add_quad(rdfcard_query *query, const rdfcard_term *subject,
                                      const rdfcard_term *predicate, const rdfcard_term *object,
                                      const rdfcard_term *graph, rdfcard_error *error) {
  error_clear(error);
  Buffer spellings[QUAD_POSITIONS] = {0};
  const rdfcard_status status = add_pattern(
      query, (const rdfcard_term *[]){subject, predicate, object, graph}, spellings, error);
  for (int position = 0; position < QUAD_POSITIONS; position++) {
    buffer_free(&spellings[position]);
  }
  return error_finish(error, status);
}

rdfcard_status rdfcard_query_add_pattern(rdfcard_query *query, const rdfcard_term *subject,
                                         const rdfcard_term *predicate, const rdfcard_term *object,
                                         rdfcard_error *error) {
  return rdfcard_query_add_quad(query, subject, predicate, object, NULL, error);
}

size_t rdfcard_query_pattern_count(const rdfcard_query *query) {
  return query ? query->patterns.count : 0;
}

size_t rdfcard_query_variable_count(const rdfcard_query *query) {
  size_t count = 0;
  for (uint32_t term = 0; query && term < query_term_count(query); term++) {
    count += query_is_variable(query, term);
  }
  return count;
}

size_t rdfcard_query_find_variable(const rdfcard_query *query, const char *name, size_t length) {
  size_t number = 0;
  for (uint32_t term = 0; query && name && term < query_term_count(query); term++) {
    const Text text = query_term(query, term);
    if (text.bytes[0] == '?' &&
        text_equal(text_slice(text, 1, text.length), (Text){name, length})) {
      return number;
    }
    number += query_is_variable(query, term);
  }
  return SIZE_MAX;
}
