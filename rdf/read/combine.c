#include "rdf/read/combine.h"

#include "base/parallel.h"
#include "base/unicode.h"
#include "rdf/graph_change.h"
#include "rdf/term.h"
#include "rdfcard-build.h"

/* The number of a blank node's file, and the label that follows it. */
static size_t split_blank(Text term, Text *label) {
  size_t file = 0;
  size_t at = MIN(strlen("_:f"), term.length);
  for (; at < term.length && is_digit((uint8_t)term.bytes[at]); at++) {
    file = 10 * file + (size_t)(term.bytes[at] - '0');
  }
  *label = text_slice(term, MIN(at + 1, term.length), term.length);
  return file;
}

/* Blank nodes sort last. */
static size_t count_files(const Graph *graph) {
  size_t files = 1;
  for (uint32_t term = graph_term_place(graph, TEXT("_")); term < graph->term_count; term++) {
    const size_t file = split_blank(graph_term(graph, term), &(Text){0});
    files = MAX(files, file);
  }
  return files;
}

/* The text lasts until the buffer changes. */
static Text shift_blank(Text term, size_t files_before, Buffer *shifted) {
  Text label;
  const size_t file = split_blank(term, &label);
  buffer_clear(shifted);
  term_append_blank(shifted, files_before + file, label, text_starts_with(term, TEXT("_:f")));
  return buffer_text(shifted);
}

static rdfcard_status copy_triples(const Graph *graph, const uint32_t *numbers,
                                   TripleVector *triples) {
  const Adjacency *out = &graph->sides[OUT];
  for (uint32_t node = 0; node < graph->term_count; node++) {
    for (uint64_t group = out->first_group[node]; group < out->first_group[node + 1]; group++) {
      const TermList objects = group_neighbours(out, group);
      for (size_t i = 0; i < objects.count; i++) {
        TRY(VECTOR_PUSH(*triples, (Triple){{numbers[node], numbers[out->predicates[group]],
                                            numbers[objects.items[i]]}}));
      }
    }
  }
  return RDFCARD_OK;
}

/* Numbers the terms in the draft or, if that is NULL, in the change. Blank nodes that start with
 * `shifts` move to later files. */
static rdfcard_status copy_graph(const Graph *graph, Text shifts, size_t files_before,
                                 GraphDraft *draft, GraphChange *change, TripleVector *triples) {
  uint32_t *numbers = NEW_ARRAY(uint32_t, graph->term_count);
  TRY_MEMORY(numbers);
  Buffer shifted = {0};
  rdfcard_status status = RDFCARD_OK;
  for (uint32_t term = 0; term < graph->term_count && status == RDFCARD_OK; term++) {
    Text text = graph_term(graph, term);
    text = text_starts_with(text, shifts) ? shift_blank(text, files_before, &shifted) : text;
    status = shifted.failed ? RDFCARD_ERR_MEMORY
             : change       ? change_add_term(change, text, &numbers[term])
                            : interner_add(&draft->terms, text, &numbers[term]);
  }
  status = status != RDFCARD_OK ? status : copy_triples(graph, numbers, triples);
  buffer_free(&shifted);
  free(numbers);
  return status;
}

rdfcard_status draft_add_graph(GraphDraft *draft, const Graph *graph, size_t *file) {
  TRY(copy_graph(graph, TEXT("_:"), *file - 1, draft, NULL, &draft->triples));
  *file += count_files(graph) - 1;
  return RDFCARD_OK;
}

static rdfcard_status make_change(GraphChange *change, const Graph *added, const Graph *removed,
                                  unsigned threads, Graph **changed) {
  const size_t files = count_files(change->graph);
  TRY(added ? copy_graph(added, TEXT("_:g"), files, NULL, change, &change->added) : RDFCARD_OK);
  TRY(removed ? copy_graph(removed, TEXT("_:g"), files, NULL, change, &change->removed)
              : RDFCARD_OK);
  return change_apply(change, threads, changed);
}

rdfcard_status rdfcard_graph_change(const rdfcard_graph *graph, const rdfcard_graph *added,
                                    const rdfcard_graph *removed,
                                    const rdfcard_change_options *options, rdfcard_graph **changed,
                                    rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(changed);
  if (!graph || !changed) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_change_options own;
  TRY(sized_read(&own, sizeof own, options, error));
  GraphChange change = {.graph = graph};
  const rdfcard_status status =
      make_change(&change, added, removed, parallel_threads(own.threads), changed);
  change_free(&change);
  return error_finish(error, status);
}
