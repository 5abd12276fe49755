#include "estimator/from_data/quad_reader.h"

enum {
  STEPS_PER_LOOKUP = 500,
  STEPS_PER_VALUE = 20,
  BATCH = 64
};

/* A quad's pattern is one part, and a triple's has one for each active graph. */
static size_t count_parts(const Reader *reader, const ValueList *list) {
  return list->is_quad ? 1 : reader->active.count;
}

static rdfcard_status open_part(Reader *reader, const ValueList *list, size_t number,
                                ValueList *part) {
  const Source *source = reader->source;
  *part = *list;
  part->pattern[GRAPH] = list->is_quad ? list->pattern[GRAPH] : reader->active.graphs[number];
  reader->work += STEPS_PER_LOOKUP;
  if (!source->graph) {
    part->count = 0;
    return from_callback(
        reader, "count_quads",
        source->callbacks.count_quads(source->callbacks.context, part->pattern, &part->count));
  }
  Quad pattern;
  for (int position = 0; position < QUAD_POSITIONS; position++) {
    pattern.at[position] = (uint32_t)part->pattern[position] - 1;
  }
  part->quads = dataset_match(&source->graph->dataset, pattern);
  part->count = part->quads.count;
  return RDFCARD_OK;
}

rdfcard_status quads_count(Reader *reader, const ValueList *list, uint64_t *count) {
  uint64_t sum = 0;
  for (size_t i = 0; i < count_parts(reader, list); i++) {
    ValueList part;
    TRY(open_part(reader, list, i, &part));
    sum += part.count;
  }
  *count = sum;
  return RDFCARD_OK;
}

rdfcard_status quads_open(Reader *reader, ValueList *list) {
  const Graph *graph = reader->source->graph;
  const int open = !list->pattern[SUBJECT] + !list->pattern[PREDICATE] + !list->pattern[OBJECT] +
                   (list->is_quad && !list->pattern[GRAPH]);
  list->terms = NULL;
  list->repeats = open > 1 || count_parts(reader, list) > 1;
  if (graph && list->position == GRAPH && open == QUAD_POSITIONS) {
    list->terms = graph->dataset.names;
    list->count = graph->dataset.name_count;
    list->repeats = false;
    return RDFCARD_OK;
  }
  return count_parts(reader, list) == 1 ? open_part(reader, list, 0, list)
                                        : quads_count(reader, list, &list->count);
}

static rdfcard_status fetch_part(Reader *reader, const ValueList *part, uint64_t *places,
                                 size_t count) {
  const Source *source = reader->source;
  for (size_t i = 0; source->graph && i < count; i++) {
    places[i] =
        1 +
        (Value)(part->terms
                    ? part->terms[places[i]]
                    : quad_at(&source->graph->dataset, part->quads, places[i])->at[part->position]);
  }
  for (size_t first = 0; !source->graph && first < count; first += BATCH) {
    uint64_t quads[BATCH * QUAD_POSITIONS] = {0};
    const size_t taken = MIN(count - first, BATCH);
    TRY(from_callback(reader, "read_quads",
                      source->callbacks.read_quads(source->callbacks.context, part->pattern,
                                                   places + first, taken, quads)));
    for (size_t i = 0; i < taken; i++) {
      places[first + i] = quads[i * QUAD_POSITIONS + (size_t)part->position];
      if (places[first + i] == NO_VALUE) {
        return FAIL(reader->error, RDFCARD_ERR_ARGUMENT, "the source's read_quads gave the id 0");
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status quads_fetch(Reader *reader, const ValueList *list, uint64_t *places, size_t count) {
  reader->work += STEPS_PER_VALUE * count;
  if (count_parts(reader, list) == 1) {
    return fetch_part(reader, list, places, count);
  }
  uint64_t passed = 0;
  for (size_t i = 0; count && i < count_parts(reader, list); i++) {
    ValueList part;
    size_t taken = 0;
    TRY(open_part(reader, list, i, &part));
    for (; taken < count && places[taken] - passed < part.count; taken++) {
      places[taken] -= passed;
    }
    TRY(fetch_part(reader, &part, places, taken));
    passed += part.count;
    places += taken;
    count -= taken;
  }
  return count ? FAIL(reader->error, RDFCARD_ERR_ARGUMENT,
                      "the source's count_quads changed during an estimate")
               : RDFCARD_OK;
}
