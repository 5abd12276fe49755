/* Small numbers for the terms of any source, so that arrays can stand in for hash tables. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_TERM_IDS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_TERM_IDS_H

#include "estimator/from_data/pattern/search.h"

/* Working memory. All zeros is a new one. */
typedef struct {
  uint32_t *marks; /* by id; all zeros between uses */
  size_t mark_count;
  Map id_of; /* for callbacks, as is the next */
  U64Vector values;
  U64Vector fetched;
  U32Vector listed;
  U32Vector marked;
  U32Vector items;
} TermIds;

/* Forgets the ids of the last query. */
void term_ids_restart(TermIds *ids);

/* The ids of an open list's values, each once. They last until the next call. */
rdfcard_status term_ids_list(TermIds *ids, Reader *reader, const ValueList *list, TermList *terms);

static inline Value term_ids_value(const TermIds *ids, const Reader *reader, uint32_t id) {
  return reader->source->graph ? (Value)id + 1 : ids->values.items[id];
}

static inline rdfcard_status term_ids_mark(TermIds *ids, uint32_t id, uint32_t mark) {
  TRY(VECTOR_PUSH(ids->marked, id));
  ids->marks[id] = mark;
  return RDFCARD_OK;
}

void term_ids_clear_marks(TermIds *ids);

void term_ids_free(TermIds *ids);

#endif
