#include "rdf/dataset/dataset_change.h"

typedef struct {
  const QuadVector *removed; /* ascending */
  GraphDraft draft;
} Copy;

static rdfcard_status keep_statement(void *context, Quad statement) {
  Copy *copy = context;
  const QuadVector *removed = copy->removed;
  const DefaultGraph kind = copy->draft.kind;
  const bool goes =
      quads_have(removed->items, removed->count, statement, kind == DEFAULT_MERGED) ||
      (kind == DEFAULT_UNION &&
       quads_have(removed->items, removed->count, quad_of(triple_of(statement), NONE), false));
  return goes ? RDFCARD_OK : draft_add(&copy->draft, statement);
}

static rdfcard_status fill_draft(GraphChange *change, Copy *copy) {
  const uint32_t terms = dataset_term_count(change->graph) + interner_count(&change->new_terms);
  for (uint32_t term = 0, number = 0; term < terms; term++) {
    TRY(interner_add(&copy->draft.terms, change_term(change, term), &number));
    /* Only a forged index has one text twice. */
    TRY(number == term ? RDFCARD_OK : RDFCARD_ERR_CORRUPT);
  }
  for (size_t i = 0; i < change->removed.count; i++) {
    TRY(VECTOR_PUSH(change->removed_quads, quad_of(change->removed.items[i], NONE)));
  }
  TRY(quads_sort(&change->removed_quads));
  TRY(dataset_visit(change->graph, keep_statement, copy));
  for (size_t i = 0; i < change->added.count; i++) {
    TRY(VECTOR_PUSH(copy->draft.triples, change->added.items[i]));
  }
  for (size_t i = 0; i < change->added_quads.count; i++) {
    TRY(VECTOR_PUSH(copy->draft.quads, change->added_quads.items[i]));
  }
  return RDFCARD_OK;
}

rdfcard_status dataset_change(GraphChange *change, unsigned threads, Graph **changed) {
  Copy copy = {&change->removed_quads,
               {.kind = change->graph->dataset.kind, .has_unused_terms = true}};
  rdfcard_status status = fill_draft(change, &copy);
  status = status != RDFCARD_OK ? status : graph_build(&copy.draft, threads, changed);
  graph_draft_free(&copy.draft);
  return status;
}
