/* Reads either kind of source. Work is counted alike for both, so that they sample as much. */
#include "estimator/from_data/quad_reader.h"

enum {
  STEPS_PER_LOOKUP = 260,
  STEPS_PER_HALVING = 7,
  STEPS_PER_VALUE = 10,
  MOST_REMEMBERED = 1 << 20,
  BATCH = 128,
};

rdfcard_status reader_find(Reader *reader, Text term, Value *value) {
  const Source *source = reader->source;
  if (source->graph) {
    *value = (uint32_t)(dataset_find_term(source->graph, term) + 1);
    return RDFCARD_OK;
  }
  *value = NO_VALUE;
  return from_callback(
      reader, "find_term",
      source->callbacks.find_term(source->callbacks.context, term.bytes, term.length, value));
}

rdfcard_status reader_text(Reader *reader, Value value, Text *text) {
  const Source *source = reader->source;
  if (source->graph) {
    *text = dataset_term(source->graph, (uint32_t)value - 1);
    return RDFCARD_OK;
  }
  *text = TEXT("");
  return from_callback(
      reader, "term_text",
      source->callbacks.term_text(source->callbacks.context, value, &text->bytes, &text->length));
}

rdfcard_status reader_look_up_bucket(Reader *reader, Value value, uint32_t *bucket) {
  /* No value is 0, so this is never the key that a map cannot hold. */
  const uint64_t *known = map_find(&reader->buckets, value - 1);
  if (known) {
    *bucket = (uint32_t)*known;
    return RDFCARD_OK;
  }
  Text text;
  TermEntry entry = {NONE, NONE};
  TRY(reader_text(reader, value, &text));
  /* A blank node's label means nothing outside its store. */
  if (text.length && text.bytes[0] != '_') {
    TRY(term_table_find(&reader->source->summary->terms, text, &entry, reader->error));
  }
  if (reader->buckets.count >= MOST_REMEMBERED) {
    map_clear(&reader->buckets);
  }
  uint64_t *kept = map_insert(&reader->buckets, value - 1);
  TRY_MEMORY(kept);
  *kept = *bucket = entry.bucket;
  return RDFCARD_OK;
}

static bool is_of_quads(const Reader *reader, const ValueList *list) {
  return list->is_quad || reader->active.is_set;
}

/* Whether it has a term that only named graphs have. */
static bool is_foreign(const Graph *graph, const Value pattern[POSITIONS]) {
  return MAX(pattern[SUBJECT], pattern[OBJECT]) > graph->term_count;
}

static uint64_t count_in_graph(const Graph *graph, const Value pattern[POSITIONS]) {
  if (is_foreign(graph, pattern)) {
    return 0;
  }
  const uint32_t subject = (uint32_t)pattern[SUBJECT] - 1;
  const uint32_t predicate = (uint32_t)pattern[PREDICATE] - 1;
  const uint32_t object = (uint32_t)pattern[OBJECT] - 1;
  if (subject == NONE && object == NONE && predicate == NONE) {
    return graph->triple_count;
  }
  if (subject == NONE && object == NONE) {
    const uint32_t rank = graph_predicate_rank(graph, predicate);
    return rank == NONE ? 0 : graph->predicate_triples[rank];
  }
  if (subject == NONE) {
    return graph_neighbours(graph, object, predicate, IN).count;
  }
  const TermList objects = graph_neighbours(graph, subject, predicate, OUT);
  return object == NONE ? objects.count : sorted_contains(objects.items, objects.count, object);
}

rdfcard_status reader_count(Reader *reader, const ValueList *list, uint64_t *count) {
  if (is_of_quads(reader, list)) {
    return quads_count(reader, list, count);
  }
  const Value *pattern = list->pattern;
  const Source *source = reader->source;
  reader->work += STEPS_PER_LOOKUP;
  *count = source->graph ? count_in_graph(source->graph, pattern) : 0;
  return source->graph
             ? RDFCARD_OK
             : from_callback(reader, "count",
                             source->callbacks.count(source->callbacks.context, pattern, count));
}

static TermList list_in_graph(const Graph *graph, const Value pattern[POSITIONS], int position) {
  const uint32_t subject = (uint32_t)pattern[SUBJECT] - 1;
  const uint32_t predicate = (uint32_t)pattern[PREDICATE] - 1;
  const uint32_t object = (uint32_t)pattern[OBJECT] - 1;
  if (is_foreign(graph, pattern)) {
    return (TermList){graph->predicates, 0};
  }
  if (position == PREDICATE) {
    return subject == NONE && object == NONE
               ? (TermList){graph->predicates, graph->predicate_count}
               : graph_predicates_of(graph, subject == NONE ? object : subject,
                                     subject == NONE ? IN : OUT);
  }
  if (predicate == NONE) {
    return (TermList){NULL, UINT64_MAX};
  }
  const Direction inward = position == SUBJECT ? IN : OUT;
  const uint32_t from = inward == IN ? object : subject;
  return from == NONE ? graph_members(graph, predicate, reverse(inward))
                      : graph_neighbours(graph, from, predicate, inward);
}

rdfcard_status reader_open(Reader *reader, ValueList *list) {
  const Graph *graph = reader->source->graph;
  if (is_of_quads(reader, list)) {
    return quads_open(reader, list);
  }
  if (!graph) {
    list->repeats =
        !list->pattern[SUBJECT] + !list->pattern[PREDICATE] + !list->pattern[OBJECT] > 1;
    return reader_count(reader, list, &list->count);
  }
  const TermList terms = list_in_graph(graph, list->pattern, list->position);
  list->terms = terms.items;
  list->count = terms.count;
  list->passed = 0;
  reader->work += STEPS_PER_LOOKUP;
  return RDFCARD_OK;
}

rdfcard_status reader_fetch(Reader *reader, const ValueList *list, uint64_t *places, size_t count) {
  const Source *source = reader->source;
  if (is_of_quads(reader, list)) {
    return quads_fetch(reader, list, places, count);
  }
  reader->work += STEPS_PER_VALUE * count;
  for (size_t i = 0; source->graph && i < count; i++) {
    places[i] = (list->terms ? list->terms[places[i]] : places[i]) + 1;
  }
  for (size_t first = 0; !source->graph && first < count; first += BATCH) {
    uint64_t triples[BATCH * POSITIONS];
    const size_t taken = MIN(count - first, BATCH);
    memset(triples, 0, taken * POSITIONS * sizeof *triples);
    TRY(from_callback(reader, "read",
                      source->callbacks.read(source->callbacks.context, list->pattern,
                                             places + first, taken, triples)));
    for (size_t i = 0; i < taken; i++) {
      places[first + i] = triples[i * POSITIONS + (size_t)list->position];
      if (places[first + i] == NO_VALUE) {
        return FAIL(reader->error, RDFCARD_ERR_ARGUMENT, "the source's read gave the id 0");
      }
    }
  }
  return RDFCARD_OK;
}

/* Values mostly come in ascending order, so the search gallops on from the last one. */
static bool list_contains(Reader *reader, ValueList *list, uint32_t term) {
  if (list->passed && list->terms[list->passed - 1] >= term) {
    list->passed = 0;
  }
  const uint32_t *rest = list->terms + list->passed;
  const uint64_t left = list->count - list->passed;
  uint64_t reach = 8;
  while (reach < left && rest[reach - 1] < term) {
    reach *= 8;
  }
  const size_t skipped = lower_bound_u32(rest, MIN(reach, left), term);
  reader->work += STEPS_PER_HALVING * (1 + (uint64_t)bits_for(skipped + 1));
  list->passed += skipped;
  return skipped < left && rest[skipped] == term;
}

rdfcard_status reader_matches(Reader *reader, ValueList *list, Value value, uint64_t *count) {
  if (list_is_of_graph(reader, list) && list->position != PREDICATE) {
    *count = list_contains(reader, list, (uint32_t)value - 1);
    return RDFCARD_OK;
  }
  ValueList filled = *list;
  filled.pattern[list->position] = value;
  return reader_count(reader, &filled, count);
}
