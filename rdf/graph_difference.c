/* Both graphs number their terms in the order of the text, so one pass compares them. */
#include "rdf/graph_difference.h"

static void match_terms(Difference *work) {
  fill_none(work->later_term, work->before->term_count);
  fill_none(work->earlier_term, work->after->term_count);
  for (uint32_t early = 0, late = 0;
       early < work->before->term_count && late < work->after->term_count;) {
    const int order = text_compare(graph_term(work->before, early), graph_term(work->after, late));
    if (!order) {
      work->later_term[early] = late;
      work->earlier_term[late] = early;
    }
    early += order <= 0;
    late += order >= 0;
  }
}

/* Lists the triples of one group that `others`, in the other graph, lacks. */
static rdfcard_status list_missing(Triple triple, TermList objects, const uint32_t *other_term,
                                   TermList others, TripleVector *missing) {
  for (size_t i = 0, at = 0; i < objects.count; i++) {
    const uint32_t wanted = other_term[objects.items[i]];
    while (wanted != NONE && at < others.count && others.items[at] < wanted) {
      at++;
    }
    if (at == others.count || others.items[at] != wanted) {
      triple.at[OBJECT] = objects.items[i];
      TRY(VECTOR_PUSH(*missing, triple));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status compare_node(const Graph *graph, uint32_t node, const Graph *other,
                                   const uint32_t *other_term, TripleVector *missing) {
  const Adjacency *side = &graph->sides[OUT];
  const Adjacency *other_side = &other->sides[OUT];
  const uint32_t twin = other_term[node];
  uint64_t match = twin == NONE ? 0 : other_side->first_group[twin];
  const uint64_t end = twin == NONE ? 0 : other_side->first_group[twin + 1];
  for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
    const uint32_t predicate = other_term[side->predicates[group]];
    while (predicate != NONE && match < end && other_side->predicates[match] < predicate) {
      match++;
    }
    const bool is_shared = match < end && other_side->predicates[match] == predicate;
    TRY(list_missing((Triple){{node, side->predicates[group], NONE}}, group_neighbours(side, group),
                     other_term, is_shared ? group_neighbours(other_side, match) : (TermList){0},
                     missing));
  }
  return RDFCARD_OK;
}

rdfcard_status difference_compute(Difference *difference) {
  const Graph *before = difference->before;
  const Graph *after = difference->after;
  if (difference->later_term) {
    return RDFCARD_OK;
  }
  TRY_MEMORY(difference->later_term = NEW_ARRAY(uint32_t, before->term_count));
  TRY_MEMORY(difference->earlier_term = NEW_ARRAY(uint32_t, after->term_count));
  match_terms(difference);
  for (uint32_t node = 0; node < after->term_count; node++) {
    TRY(compare_node(after, node, before, difference->earlier_term, &difference->added));
  }
  const TripleVector *added = &difference->added;
  size_t next = 0;
  for (uint32_t node = 0; node < before->term_count; node++) {
    /* Degrees tell which nodes have lost a triple. */
    const uint32_t twin = difference->later_term[node];
    uint64_t kept = twin == NONE ? 0 : graph_degree(after, twin, OUT);
    for (; twin != NONE && next < added->count && added->items[next].at[SUBJECT] <= twin; next++) {
      kept -= added->items[next].at[SUBJECT] == twin;
    }
    if (kept < graph_degree(before, node, OUT)) {
      TRY(compare_node(before, node, after, difference->later_term, &difference->removed));
    }
  }
  return RDFCARD_OK;
}

void difference_free(Difference *difference) {
  free(difference->later_term);
  free(difference->earlier_term);
  VECTOR_FREE(difference->removed);
  VECTOR_FREE(difference->added);
}
