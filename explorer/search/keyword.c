#include "explorer/search/keyword.h"

static rdfcard_status add_holders(Keyword *keyword, TermList holders) {
  U32Vector *all = &keyword->holders;
  TRY(VECTOR_RESERVE(*all, all->count + holders.count));
  if (holders.count) {
    memcpy(all->items + all->count, holders.items, holders.count * sizeof *holders.items);
  }
  all->count += holders.count;
  return RDFCARD_OK;
}

static rdfcard_status add_holders_of_term(Keyword *keyword, const Condensed *view, uint32_t term) {
  const Adjacency *side = &view->graph->sides[IN];
  for (uint64_t group = side->first_group[term]; group < side->first_group[term + 1]; group++) {
    if (term < view->literals || side->predicates[group] == view->type) {
      TRY(add_holders(keyword, group_neighbours(side, group)));
    }
  }
  return condensed_is_resource(view, term) ? VECTOR_PUSH(keyword->holders, term) : RDFCARD_OK;
}

rdfcard_status keyword_match(Keyword *keyword, const WordIndex *words, const Condensed *view) {
  const U32Vector *terms = &keyword->terms;
  TRY(word_index_find(words, view->graph, buffer_text(&keyword->folded), &keyword->terms));
  keyword->holders.count = 0;
  for (size_t i = 0; i < terms->count; i++) {
    TRY(add_holders_of_term(keyword, view, terms->items[i]));
  }
  keyword->is_predicate = !keyword->holders.count;
  for (size_t i = 0; i < terms->count && keyword->is_predicate; i++) {
    TRY(add_holders(keyword, graph_members(view->graph, terms->items[i], OUT)));
  }
  return RDFCARD_OK;
}

static bool has_term(const Keyword *keyword, uint32_t term) {
  return sorted_contains(keyword->terms.items, keyword->terms.count, term);
}

/* A class is preferred, and a name comes last, as that makes the answer's query more general. */
Triple keyword_witness(const Keyword *keyword, const Condensed *view, uint32_t holder) {
  const Adjacency *side = &view->graph->sides[OUT];
  Triple best = {{holder, NONE, has_term(keyword, holder) ? holder : NONE}};
  for (uint64_t group = side->first_group[holder]; group < side->first_group[holder + 1]; group++) {
    const uint32_t predicate = side->predicates[group];
    const TermList objects = group_neighbours(side, group);
    for (size_t i = 0; i < objects.count; i++) {
      const Triple triple = {{holder, predicate, objects.items[i]}};
      if (keyword->is_predicate ? has_term(keyword, predicate)
                                : predicate == view->type && has_term(keyword, objects.items[i])) {
        return triple;
      }
      if (best.at[PREDICATE] == NONE && objects.items[i] < view->literals &&
          has_term(keyword, objects.items[i])) {
        best = triple;
      }
    }
  }
  return best;
}

void keyword_free(Keyword *keyword) {
  buffer_free(&keyword->folded);
  VECTOR_FREE(keyword->terms);
  VECTOR_FREE(keyword->holders);
}
