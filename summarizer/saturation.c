/* RDFS entailment by the rules for subclass, subproperty, domain and range (rdfs2, 3, 5, 7, 9 and
 * 11). A round does all that the schema asks; only triples that extend the schema need a further
 * one. */
#include "rdf/graph_change.h"
#include "rdf/term.h"
#include "rdf/vocabulary.h"
#include "summarizer/build.h"

typedef struct {
  const Graph *graph;
  Vocabulary words;
  GraphChange change;
  uint32_t type;
  bool *is_listed; /* by term; all false between uses */
  U32Vector properties;
  U32Vector classes;
  U32Vector above;
} Reasoner;

static TermList objects_of(const Reasoner *work, uint32_t node, Word word) {
  return graph_neighbours(work->graph, node, work->words.terms[word], OUT);
}

static rdfcard_status list_new(Reasoner *work, TermList terms, U32Vector *list) {
  for (size_t i = 0; i < terms.count; i++) {
    TRY(work->is_listed[terms.items[i]] ? RDFCARD_OK : VECTOR_PUSH(*list, terms.items[i]));
    work->is_listed[terms.items[i]] = true;
  }
  return RDFCARD_OK;
}

/* Lists the terms, and all that the word leads to from them. They may be those of the list itself.
 */
static rdfcard_status close_over(Reasoner *work, TermList terms, Word word, U32Vector *list) {
  list->count = 0;
  TRY(list_new(work, terms, list));
  for (size_t i = 0; i < list->count; i++) {
    TRY(list_new(work, objects_of(work, list->items[i], word), list));
  }
  for (size_t i = 0; i < list->count; i++) {
    work->is_listed[list->items[i]] = false;
  }
  return RDFCARD_OK;
}

static rdfcard_status derive(Reasoner *work, uint32_t node, uint32_t predicate, TermList objects) {
  const TermList known = graph_neighbours(work->graph, node, predicate, OUT);
  for (size_t i = 0; i < objects.count; i++) {
    TRY(sorted_contains(known.items, known.count, objects.items[i])
            ? RDFCARD_OK
            : VECTOR_PUSH(work->change.added, (Triple){{node, predicate, objects.items[i]}}));
  }
  return RDFCARD_OK;
}

static TermList as_list(const U32Vector *vector) {
  return (TermList){vector->items, vector->count};
}

static rdfcard_status note_classes(Reasoner *work, TermList classes) {
  for (size_t i = 0; i < classes.count; i++) {
    TRY(VECTOR_PUSH(work->classes, classes.items[i]));
  }
  return RDFCARD_OK;
}

static rdfcard_status reason_on_group(Reasoner *work, uint32_t node, Direction direction,
                                      uint64_t group) {
  const Adjacency *side = &work->graph->sides[direction];
  const uint32_t predicate = side->predicates[group];
  const TermList ends = group_neighbours(side, group);
  const Word word = direction == OUT ? vocabulary_word(&work->words, predicate) : WORD_COUNT;
  TRY(word == WORD_TYPE ? note_classes(work, ends) : RDFCARD_OK);
  if (word == WORD_SUBCLASS || word == WORD_SUBPROPERTY) {
    TRY(close_over(work, ends, word, &work->above));
    TRY(derive(work, node, predicate, as_list(&work->above)));
  }
  TRY(close_over(work, (TermList){&predicate, 1}, WORD_SUBPROPERTY, &work->properties));
  for (size_t i = 0; i < work->properties.count; i++) {
    const uint32_t property = work->properties.items[i];
    TRY(note_classes(work,
                     objects_of(work, property, direction == OUT ? WORD_DOMAIN : WORD_RANGE)));
    TRY(i && direction == OUT && term_is_iri(graph_term(work->graph, property))
            ? derive(work, node, property, ends)
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status reason(Reasoner *work) {
  const Graph *graph = work->graph;
  TRY_MEMORY(work->is_listed = NEW_ZEROED(bool, graph->term_count));
  TRY(change_add_term(&work->change, RDF_TERM("type"), &work->type));
  for (uint32_t node = 0; node < graph->term_count; node++) {
    work->classes.count = 0;
    for (Direction direction = OUT; direction <= IN && !term_is_literal(graph_term(graph, node)) &&
                                    (direction == OUT || !term_is_triple(graph_term(graph, node)));
         direction++) {
      const Adjacency *side = &graph->sides[direction];
      for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
        TRY(reason_on_group(work, node, direction, group));
      }
    }
    TRY(close_over(work, as_list(&work->classes), WORD_SUBCLASS, &work->above));
    TRY(derive(work, node, work->type, as_list(&work->above)));
  }
  return RDFCARD_OK;
}

/* Leaves `next` NULL if nothing new follows, unless it `must_copy`. */
static rdfcard_status run_round(const Graph *graph, unsigned threads, bool must_copy,
                                Graph **next) {
  Reasoner work = {graph, vocabulary_of(graph), .change.graph = graph};
  rdfcard_status status = reason(&work);
  if (status == RDFCARD_OK && (work.change.added.count || must_copy)) {
    status = change_apply(&work.change, threads, next);
  }
  change_free(&work.change);
  free(work.is_listed);
  VECTOR_FREE(work.properties);
  VECTOR_FREE(work.classes);
  VECTOR_FREE(work.above);
  return status;
}

rdfcard_status rdfcard_graph_saturate(const rdfcard_graph *graph,
                                      const rdfcard_change_options *options,
                                      rdfcard_graph **saturated, rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(saturated);
  if (!graph || !saturated) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_change_options own;
  TRY(sized_read(&own, sizeof own, options, error));
  const unsigned threads = parallel_threads(own.threads);
  Graph *latest = NULL;
  Graph *next = NULL;
  rdfcard_status status = run_round(graph, threads, true, &next);
  while (status == RDFCARD_OK && next) {
    rdfcard_graph_close(latest);
    latest = next;
    next = NULL;
    status = run_round(latest, threads, false, &next);
  }
  if (status == RDFCARD_OK) {
    *saturated = latest;
  } else {
    rdfcard_graph_close(latest);
  }
  return error_finish(error, status);
}
