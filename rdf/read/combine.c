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

static size_t count_files(const Graph *graph) {
  size_t files = 1;
  for (uint32_t term = 0; term < dataset_term_count(graph); term++) {
    const Text text = dataset_term(graph, term);
    for (size_t at = term_next_blank(text, 0); at < text.length;
         at = term_next_blank(text, at + 1)) {
      const size_t file = split_blank(text_slice(text, at, text.length), &(Text){0});
      files = MAX(files, file);
    }
  }
  return files;
}

/* Moves the blank nodes that start with `shifts` to later files. The text lasts until the buffer
 * changes. */
static Text shift_blanks(Text term, Text shifts, size_t files_before, Buffer *shifted) {
  size_t copied = 0;
  buffer_clear(shifted);
  for (size_t at = term_next_blank(term, 0); at < term.length; at = term_next_blank(term, at + 1)) {
    const Text rest = text_slice(term, at, term.length);
    Text label;
    if (text_starts_with(rest, shifts)) {
      const size_t file = split_blank(rest, &label);
      buffer_append_text(shifted, text_slice(term, copied, at));
      term_append_blank(shifted, files_before + file, TEXT(""),
                        text_starts_with(rest, TEXT("_:f")));
      copied = term.length - label.length;
    }
  }
  if (copied) {
    buffer_append_text(shifted, text_slice(term, copied, term.length));
  }
  return copied ? buffer_text(shifted) : term;
}

/* Terms are numbered in the draft or, if that is NULL, in the change. */
typedef struct {
  GraphDraft *draft;
  GraphChange *change;
  TripleVector *triples;
  QuadVector *quads;
  uint32_t name; /* for statements without one */
  uint32_t *numbers;
} Copy;

static rdfcard_status copy_statement(void *context, Quad statement) {
  const Copy *copy = context;
  Quad own = {.at[GRAPH] = copy->name};
  for (int position = 0; position < quad_width(statement); position++) {
    own.at[position] = copy->numbers[statement.at[position]];
  }
  return own.at[GRAPH] == NONE ? VECTOR_PUSH(*copy->triples, triple_of(own))
                               : VECTOR_PUSH(*copy->quads, own);
}

static rdfcard_status copy_graph(const Graph *graph, Text shifts, size_t files_before, Copy copy) {
  TRY_MEMORY(copy.numbers = NEW_ARRAY(uint32_t, dataset_term_count(graph)));
  Buffer shifted = {0};
  rdfcard_status status = RDFCARD_OK;
  for (uint32_t term = 0; term < dataset_term_count(graph) && status == RDFCARD_OK; term++) {
    const Text text = shift_blanks(dataset_term(graph, term), shifts, files_before, &shifted);
    status = shifted.failed ? RDFCARD_ERR_MEMORY
             : copy.change  ? change_add_term(copy.change, text, &copy.numbers[term])
                            : interner_add(&copy.draft->terms, text, &copy.numbers[term]);
  }
  status = status != RDFCARD_OK ? status : dataset_visit(graph, copy_statement, &copy);
  buffer_free(&shifted);
  free(copy.numbers);
  return status;
}

rdfcard_status draft_add_graph(GraphDraft *draft, const Graph *graph, size_t *file) {
  Copy copy = {draft, NULL, &draft->triples, &draft->quads, .name = NONE};
  TRY(draft->graph_name.length ? interner_add(&draft->terms, draft->graph_name, &copy.name)
                               : RDFCARD_OK);
  draft->has_unused_terms |= copy.name != NONE;
  TRY(copy_graph(graph, TEXT("_:"), *file - 1, copy));
  *file += count_files(graph) - 1;
  return RDFCARD_OK;
}

static rdfcard_status make_change(GraphChange *change, const Graph *added, const Graph *removed,
                                  unsigned threads, Graph **changed) {
  const size_t files = count_files(change->graph);
  const Copy adding = {NULL, change, &change->added, &change->added_quads, .name = NONE};
  const Copy removing = {NULL, change, &change->removed, &change->removed_quads, .name = NONE};
  TRY(added ? copy_graph(added, TEXT("_:g"), files, adding) : RDFCARD_OK);
  TRY(removed ? copy_graph(removed, TEXT("_:g"), files, removing) : RDFCARD_OK);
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
