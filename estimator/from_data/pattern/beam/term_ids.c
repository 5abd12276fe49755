#include "estimator/from_data/pattern/beam/term_ids.h"

void term_ids_restart(TermIds *ids) {
  term_ids_clear_marks(ids);
  map_clear(&ids->id_of);
  ids->values.count = 0;
}

/* Fresh zeros cost nothing until they are touched, which suits a large graph. */
static rdfcard_status reserve_marks(TermIds *ids, size_t count) {
  if (count <= ids->mark_count) {
    return RDFCARD_OK;
  }
  count = MAX(count, 2 * ids->mark_count);
  uint32_t *marks = NEW_ZEROED(uint32_t, count);
  TRY_MEMORY(marks);
  for (size_t i = 0; i < ids->marked.count; i++) {
    marks[ids->marked.items[i]] = ids->marks[ids->marked.items[i]];
  }
  free(ids->marks);
  ids->marks = marks;
  ids->mark_count = count;
  return RDFCARD_OK;
}

static rdfcard_status number_value(TermIds *ids, Value value, uint32_t *id) {
  TRY(VECTOR_RESERVE(ids->values, ids->values.count));
  uint64_t *known = map_insert(&ids->id_of, value - 1);
  TRY_MEMORY(known);
  if (!*known) {
    ids->values.items[ids->values.count++] = value;
    *known = ids->values.count;
  }
  *id = (uint32_t)*known - 1;
  return RDFCARD_OK;
}

rdfcard_status term_ids_list(TermIds *ids, Reader *reader, const ValueList *list, TermList *terms) {
  const Graph *graph = reader->source->graph;
  TRY(graph ? reserve_marks(ids, dataset_term_count(graph)) : RDFCARD_OK);
  if (list_is_of_graph(reader, list)) {
    *terms = (TermList){list->terms, list->count};
    return RDFCARD_OK;
  }
  TRY(VECTOR_RESERVE(ids->fetched, list->count));
  TRY(VECTOR_RESERVE(ids->listed, list->count));
  for (uint64_t place = 0; place < list->count; place++) {
    ids->fetched.items[place] = place;
  }
  TRY(reader_fetch(reader, list, ids->fetched.items, list->count));
  const size_t count =
      list->repeats ? sort_distinct_u64(ids->fetched.items, list->count) : list->count;
  for (size_t i = 0; i < count; i++) {
    ids->listed.items[i] = (uint32_t)ids->fetched.items[i] - 1;
    TRY(graph ? RDFCARD_OK : number_value(ids, ids->fetched.items[i], &ids->listed.items[i]));
  }
  *terms = (TermList){ids->listed.items, count};
  return reserve_marks(ids, ids->values.count);
}

void term_ids_clear_marks(TermIds *ids) {
  for (size_t i = 0; i < ids->marked.count; i++) {
    ids->marks[ids->marked.items[i]] = 0;
  }
  ids->marked.count = 0;
}

void term_ids_free(TermIds *ids) {
  free(ids->marks);
  map_free(&ids->id_of);
  VECTOR_FREE(ids->values);
  VECTOR_FREE(ids->fetched);
  VECTOR_FREE(ids->listed);
  VECTOR_FREE(ids->marked);
  VECTOR_FREE(ids->items);
}
