#include "rdf/read/batch.h"

#include "base/hash.h"

enum {
  PREFETCH_DISTANCE = 12
};

static Text text_of_term(const Batch *batch, BatchTerm term) {
  return (Text){term.length ? batch->text.bytes + term.start : "", term.length};
}

rdfcard_status batch_finish_term(Batch *batch) {
  TRY(buffer_status(&batch->text));
  BatchTerm term = {.start = batch->kept, .length = batch->text.length - batch->kept};
  TRY(term.length > LONGEST_TERM ? RDFCARD_ERR_LIMIT : RDFCARD_OK);
  BatchTerm *latest = &batch->latest[batch->terms.count % POSITIONS];
  if (text_equal(text_of_term(batch, term), text_of_term(batch, *latest))) {
    batch->text.length = batch->kept;
    term.length = 0;
  } else {
    term.hash = hash_text(text_of_term(batch, term), 0);
    batch->kept = batch->text.length;
    *latest = term;
  }
  return VECTOR_PUSH(batch->terms, term);
}

static Text text_of_graph(const Batch *batch, size_t number) {
  const BatchGraph *graph = &batch->graphs.items[number];
  return text_of_term(batch, (BatchTerm){0, graph->start, graph->length});
}

rdfcard_status batch_finish_graph(Batch *batch) {
  TRY(buffer_status(&batch->text));
  const BatchGraph graph = {batch->terms.count, batch->kept, batch->text.length - batch->kept};
  TRY(graph.length > LONGEST_TERM ? RDFCARD_ERR_LIMIT : RDFCARD_OK);
  if (text_equal(text_of_term(batch, (BatchTerm){0, graph.start, graph.length}),
                 batch->graphs.count ? text_of_graph(batch, batch->graphs.count - 1) : TEXT(""))) {
    batch->text.length = batch->kept;
    return RDFCARD_OK;
  }
  batch->kept = batch->text.length;
  return VECTOR_PUSH(batch->graphs, graph);
}

rdfcard_status batch_add_statement(Batch *batch, const Text terms[QUAD_POSITIONS]) {
  if (terms[GRAPH].length || batch->graphs.count) {
    buffer_append_text(&batch->text, terms[GRAPH]);
    TRY(batch_finish_graph(batch));
  }
  for (int position = 0; position < POSITIONS; position++) {
    if (text_equal(terms[position], text_of_term(batch, batch->latest[position]))) {
      TRY(VECTOR_PUSH(batch->terms, (BatchTerm){0}));
    } else {
      buffer_append_text(&batch->text, terms[position]);
      TRY(batch_finish_term(batch));
    }
  }
  return RDFCARD_OK;
}

bool batch_only_statement(const Batch *batch, Text terms[QUAD_POSITIONS]) {
  for (int position = 0; position < POSITIONS; position++) {
    terms[position] = text_of_term(batch, batch->latest[position]);
  }
  terms[GRAPH] = batch->graphs.count ? text_of_graph(batch, 0) : TEXT("");
  return batch->terms.count == POSITIONS;
}

const char *batch_describe_failure(rdfcard_status status) {
  return status == RDFCARD_ERR_LIMIT ? "a term has at most 64 MiB"
                                     : rdfcard_status_describe(status);
}

void batch_go_back(Batch *batch, const Batch *earlier) {
  batch->text.length = batch->kept = earlier->kept;
  batch->terms.count = earlier->terms.count;
  batch->graphs.count = earlier->graphs.count;
  memcpy(batch->latest, earlier->latest, sizeof batch->latest);
}

static rdfcard_status flush_graph(const Batch *batch, Range some, Text name, GraphDraft *draft,
                                  Quad *latest) {
  const BatchTerm *terms = batch->terms.items;
  name = name.length ? name : draft->graph_name;
  latest->at[GRAPH] = NONE;
  TRY(name.length && range_length(some) ? interner_add(&draft->terms, name, &latest->at[GRAPH])
                                        : RDFCARD_OK);
  for (size_t i = some.start; i < some.end; i++) {
    if (i + PREFETCH_DISTANCE < batch->terms.count) {
      interner_prefetch(&draft->terms, terms[i + PREFETCH_DISTANCE].hash);
    }
    if (terms[i].length) {
      TRY(interner_add_hashed(&draft->terms, text_of_term(batch, terms[i]), terms[i].hash,
                              &latest->at[i % POSITIONS]));
    }
    if (i % POSITIONS == OBJECT) {
      TRY(draft_add(draft, *latest));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status batch_flush(Batch *batch, GraphDraft *draft) {
  Quad latest = {0};
  Range some = {0, 0};
  for (size_t i = 0; i <= batch->graphs.count; i++) {
    some = (Range){some.end, i < batch->graphs.count ? batch->graphs.items[i].first_term
                                                     : batch->terms.count};
    TRY(flush_graph(batch, some, i ? text_of_graph(batch, i - 1) : TEXT(""), draft, &latest));
  }
  batch_clear(batch);
  return draft->spill ? draft->spill(draft->spill_context, draft) : RDFCARD_OK;
}

void batch_clear(Batch *batch) {
  buffer_clear(&batch->text);
  batch->kept = 0;
  batch->terms.count = batch->graphs.count = 0;
  memset(batch->latest, 0, sizeof batch->latest);
}

void batch_free(Batch *batch) {
  buffer_free(&batch->text);
  VECTOR_FREE(batch->terms);
  VECTOR_FREE(batch->graphs);
}
