#include "estimator/label_service.h"

bool is_label_service(const Query *query, const Operator *op) {
  return op->kind == OP_SERVICE && !op->is_function &&
         text_equal(query_term(query, op->term), TEXT("<http://wikiba.se/ontology#label>"));
}

/* One that a subquery keeps to itself has more after its name, and is the last resort. */
static uint32_t find_variable(const Query *query, Text name) {
  uint32_t found = interner_find(&query->terms, name);
  for (uint32_t term = 0; term < query_term_count(query) && found == NONE; term++) {
    found = text_equal(term_as_written(query_term(query, term)), name) ? term : NONE;
  }
  return found;
}

uint32_t query_find_labelled(const Query *query, uint32_t term) {
  static const char *const ENDINGS[] = {"AltLabel", "Label", "Description"};
  const Text name = term_as_written(query_term(query, term));
  uint32_t found = NONE;
  for (size_t i = 0; i < COUNT_OF(ENDINGS) && name.bytes[0] == '?' && found == NONE; i++) {
    const Text ending = text_of(ENDINGS[i]);
    const size_t rest = name.length - MIN(ending.length, name.length);
    if (rest > 1 && text_equal(text_slice(name, rest, name.length), ending) &&
        !variables_have(query->select->where->possible, term)) {
      found = find_variable(query, text_slice(name, 0, rest));
    }
  }
  return found;
}
