#include "experiments/baselines/plain_query.h"

static void count_matches(const Graph *graph, const uint32_t *constants, PlainPattern *pattern) {
  const uint32_t rank = graph_predicate_rank(graph, pattern->predicate);
  const uint32_t ends[] = {constants[pattern->ends[OUT]], constants[pattern->ends[IN]]};
  if (rank == NONE) {
    return;
  }
  pattern->matches = (double)graph->predicate_triples[rank];
  if (ends[OUT] != NONE || ends[IN] != NONE) {
    const Direction from = ends[OUT] != NONE ? OUT : IN;
    const TermList others = graph_neighbours(graph, ends[from], pattern->predicate, from);
    pattern->matches = ends[reverse(from)] == NONE
                           ? (double)others.count
                           : sorted_contains(others.items, others.count, ends[reverse(from)]);
  }
  for (Direction side = OUT; side <= IN; side++) {
    pattern->values[side] =
        MIN((double)graph_members(graph, pattern->predicate, side).count, pattern->matches);
  }
}

bool plain_query_bind(const Graph *graph, const Query *query, PlainQuery *plain) {
  Triple triples[PLAIN_MOST_PATTERNS];
  if (query_complication(query) || query->patterns.count > PLAIN_MOST_PATTERNS ||
      query_term_count(query) > PLAIN_MOST_TERMS) {
    return false;
  }
  plain->count = query_distinct_patterns(query, triples);
  plain->term_count = query_term_count(query);
  plain->is_empty = false;
  for (uint32_t term = 0; term < plain->term_count; term++) {
    const bool is_variable = query_is_variable(query, term);
    plain->constants[term] = is_variable ? NONE : graph_find_term(graph, query_term(query, term));
    plain->is_empty |= !is_variable && plain->constants[term] == NONE;
  }
  for (uint32_t i = 0; i < plain->count; i++) {
    const uint32_t *at = triples[i].at;
    if (query_is_variable(query, at[PREDICATE])) {
      return false;
    }
    plain->patterns[i] =
        (PlainPattern){{at[SUBJECT], at[OBJECT]}, .predicate = plain->constants[at[PREDICATE]]};
    count_matches(graph, plain->constants, &plain->patterns[i]);
    plain->is_empty |= plain->patterns[i].matches == 0;
  }
  return true;
}
