#include "summarizer/quotients/shortcut.h"

#include "rdf/term.h"
#include "rdf/vocabulary.h"

static bool takes_part(const Graph *graph, const Vocabulary *words, Word word, Word relation,
                       Direction direction) {
  return words->terms[word] != NONE &&
         graph_neighbours(graph, words->terms[word], words->terms[relation], direction).count;
}

bool shortcut_holds(const Build *build) {
  const Graph *graph = build->graph;
  const Vocabulary words = vocabulary_of(graph);
  const QuotientKind kind = build->method->quotient;
  bool holds = build->method->choose == buckets_by_quotient && kind.types == TYPES_LAST &&
               (kind.equivalence == SAME_WEAK || kind.equivalence == SAME_STRONG);
  for (Word word = WORD_TYPE; word <= WORD_DEFINED_BY; word++) {
    holds &= !takes_part(graph, &words, word, WORD_SUBPROPERTY, OUT);
    holds &= word_is_generic(word) || !takes_part(graph, &words, word, WORD_SUBPROPERTY, IN);
  }
  for (Word relation = WORD_SUBCLASS; relation <= WORD_RANGE; relation++) {
    holds &= !takes_part(graph, &words, WORD_CLASS, relation, IN) &&
             !takes_part(graph, &words, WORD_PROPERTY, relation, IN);
  }
  return holds;
}

typedef struct {
  const Build *build;
  Buckets *buckets;
  uint32_t *members; /* by bucket: one, which stands for it */
  GraphDraft draft;
  Graph *small;
  Graph *saturated;
  Buckets second;
} Shortcut;

/* A range gives no class to a literal, so literals get buckets of their own for now. */
static rdfcard_status summarize_first(Shortcut *work) {
  const Graph *graph = work->build->graph;
  Buckets *buckets = work->buckets;
  TRY(buckets_by_quotient(work->build, buckets));
  for (uint32_t term = 0; term < graph->term_count && term_is_literal(graph_term(graph, term));
       term++) {
    buckets->bucket_of[term] += buckets->count;
  }
  buckets->count *= 2;
  TRY(buckets_compact(buckets, graph->term_count));
  TRY_MEMORY(work->members = NEW_ARRAY(uint32_t, buckets->count));
  for (uint32_t term = 0, next = 0; term < graph->term_count; term++) {
    if (buckets->bucket_of[term] == next) {
      work->members[next] = term;
      TRY(interner_add(&work->draft.terms, graph_term(graph, term), &(uint32_t){0}));
      next++;
    }
  }
  return RDFCARD_OK;
}

static uint32_t second_bucket(const Shortcut *work, uint32_t bucket) {
  return work->second.bucket_of[graph_find_term(
      work->saturated, graph_term(work->build->graph, work->members[bucket]))];
}

static rdfcard_status take_shortcut(Shortcut *work, EdgeVector *edges) {
  const Graph *graph = work->build->graph;
  Build again = *work->build;
  TRY(summarize_first(work));
  TRY(quotient_edges(graph, *work->buckets, SIZE_MAX, edges));
  for (size_t i = 0; i < edges->count; i++) {
    const uint32_t *at = edges->items[i].at;
    TRY(VECTOR_PUSH(work->draft.triples, (Triple){{at[SUBJECT], at[PREDICATE], at[OBJECT]}}));
  }
  TRY(graph_build(&work->draft, 1, &work->small));
  const rdfcard_change_options options = {sizeof options, again.options.threads};
  TRY(rdfcard_graph_saturate(work->small, &options, &work->saturated, again.error));
  again.graph = work->saturated;
  TRY_MEMORY(work->second.bucket_of = NEW_ARRAY(uint32_t, again.graph->term_count));
  TRY(buckets_by_quotient(&again, &work->second));
  TRY(quotient_edges(again.graph, work->second, SIZE_MAX, edges));

  for (uint32_t bucket = 0; bucket < work->buckets->count; bucket++) {
    work->members[bucket] = second_bucket(work, bucket);
  }
  for (uint32_t term = 0; term < graph->term_count; term++) {
    work->buckets->bucket_of[term] = work->members[work->buckets->bucket_of[term]];
  }
  work->buckets->count = work->second.count;
  const uint32_t type = again.graph->term_count > work->small->term_count
                            ? graph_find_term(again.graph, RDF_TERM("type"))
                            : NONE;
  for (size_t i = 0; i < edges->count; i++) {
    Edge *edge = &edges->items[i];
    edge->weight = 0;
    edge->at[PREDICATE] = type != NONE && edge->at[PREDICATE] == work->second.bucket_of[type]
                              ? NONE
                              : edge->at[PREDICATE];
  }
  return RDFCARD_OK;
}

rdfcard_status shortcut_summarize(const Build *build, Buckets *buckets, EdgeVector *edges) {
  Shortcut work = {build, .buckets = buckets};
  const rdfcard_status status = take_shortcut(&work, edges);
  free(work.members);
  graph_draft_free(&work.draft);
  rdfcard_graph_close(work.small);
  rdfcard_graph_close(work.saturated);
  free(work.second.bucket_of);
  return status;
}
