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

rdfcard_status batch_add_triple(Batch *batch, const Text terms[POSITIONS]) {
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

const char *batch_describe_failure(rdfcard_status status) {
  return status == RDFCARD_ERR_LIMIT ? "a term has at most 64 MiB"
                                     : rdfcard_status_describe(status);
}

void batch_go_back(Batch *batch, const Batch *earlier) {
  batch->text.length = batch->kept = earlier->kept;
  batch->terms.count = earlier->terms.count;
  memcpy(batch->latest, earlier->latest, sizeof batch->latest);
}

rdfcard_status batch_flush(Batch *batch, GraphDraft *draft) {
  const BatchTerm *terms = batch->terms.items;
  Triple triple = {0};
  for (size_t i = 0; i < batch->terms.count; i++) {
    if (i + PREFETCH_DISTANCE < batch->terms.count) {
      interner_prefetch(&draft->terms, terms[i + PREFETCH_DISTANCE].hash);
    }
    if (terms[i].length) {
      TRY(interner_add_hashed(&draft->terms, text_of_term(batch, terms[i]), terms[i].hash,
                              &triple.at[i % POSITIONS]));
    }
    if (i % POSITIONS == OBJECT) {
      TRY(VECTOR_PUSH(draft->triples, triple));
    }
  }
  batch_clear(batch);
  return draft->spill ? draft->spill(draft->spill_context, draft) : RDFCARD_OK;
}

void batch_clear(Batch *batch) {
  buffer_clear(&batch->text);
  batch->kept = 0;
  batch->terms.count = 0;
  memset(batch->latest, 0, sizeof batch->latest);
}

void batch_free(Batch *batch) {
  buffer_free(&batch->text);
  VECTOR_FREE(batch->terms);
}
