#include "tests/support/store.h"

#include "rdf/dataset/dataset.h"

static uint64_t id_of(uint32_t term) {
  return hash_mix(term) << 32 | (term + 1);
}

static int compare_prefixes(const uint64_t *a, const uint64_t *b, int length) {
  for (int i = 0; i < length; i++) {
    if (a[i] != b[i]) {
      return a[i] < b[i] ? -1 : 1;
    }
  }
  return 0;
}

static int compare_triples(const void *a, const void *b) {
  return compare_prefixes(a, b, POSITIONS);
}

TripleStore triple_store_of(const Graph *graph) {
  TripleVector triples = list_triples(graph);
  TripleStore store = {.dictionary = graph, .count = triples.count, .calls_left = -1};
  for (int first = 0; first < POSITIONS; first++) {
    StoredTriple *rotation = store.rotations[first] = NEW_ARRAY(StoredTriple, triples.count);
    REQUIRE(rotation, "out of memory");
    for (size_t i = 0; i < triples.count * POSITIONS; i++) {
      rotation[i / POSITIONS].ids[i % POSITIONS] =
          id_of(triples.items[i / POSITIONS].at[(i + (size_t)first) % POSITIONS]);
    }
    qsort(rotation, triples.count, sizeof *rotation, compare_triples);
  }
  VECTOR_FREE(triples);
  return store;
}

typedef struct {
  int first;
  size_t bounds[2];
} Slice;

static Slice find_range(const TripleStore *store, const uint64_t pattern[POSITIONS]) {
  Slice range = {0};
  for (int position = 0; position < POSITIONS; position++) {
    range.first =
        pattern[position] && !pattern[(position + 2) % POSITIONS] ? position : range.first;
  }
  uint64_t prefix[POSITIONS];
  int length = 0;
  for (; length < POSITIONS && pattern[(range.first + length) % POSITIONS]; length++) {
    prefix[length] = pattern[(range.first + length) % POSITIONS];
  }
  for (int side = 0; side < 2; side++) {
    for (size_t high = store->count; range.bounds[side] < high;) {
      const size_t middle = (range.bounds[side] + high) / 2;
      if (compare_prefixes(store->rotations[range.first][middle].ids, prefix, length) < side) {
        range.bounds[side] = middle + 1;
      } else {
        high = middle;
      }
    }
  }
  return range;
}

static rdfcard_status outcome(TripleStore *store) {
  return store->calls_left >= 0 && store->calls_left-- == 0 ? RDFCARD_ERR_LIMIT : RDFCARD_OK;
}

static rdfcard_status find_term(void *context, const char *term, size_t length, uint64_t *id) {
  const uint32_t found =
      dataset_find_term(((TripleStore *)context)->dictionary, (Text){term, length});
  *id = found == NONE ? 0 : id_of(found);
  return outcome(context);
}

static rdfcard_status term_text(void *context, uint64_t id, const char **term, size_t *length) {
  const Text text = dataset_term(((TripleStore *)context)->dictionary, pair_low(id) - 1);
  *term = text.bytes;
  *length = text.length;
  return outcome(context);
}

static rdfcard_status count_triples(void *context, const uint64_t pattern[3], uint64_t *count) {
  const Slice range = find_range(context, pattern);
  *count = range.bounds[1] - range.bounds[0];
  return outcome(context);
}

static rdfcard_status read_triples(void *context, const uint64_t pattern[3], const uint64_t *places,
                                   size_t count, uint64_t *triples) {
  const TripleStore *store = context;
  const Slice range = find_range(store, pattern);
  for (size_t i = 0; i < count; i++) {
    assert_true(range.bounds[0] + places[i] < range.bounds[1] &&
                (!i || places[i - 1] <= places[i]));
    for (size_t j = 0; j < POSITIONS; j++) {
      triples[i * POSITIONS + (j + (size_t)range.first) % POSITIONS] =
          store->rotations[range.first][range.bounds[0] + places[i]].ids[j];
    }
  }
  return outcome(context);
}

static bool quad_matches(Quad quad, const uint64_t pattern[4]) {
  for (int position = 0; position < QUAD_POSITIONS; position++) {
    if (pattern[position] && pattern[position] != id_of(quad.at[position])) {
      return false;
    }
  }
  return true;
}

static rdfcard_status count_quads(void *context, const uint64_t pattern[4], uint64_t *count) {
  const Dataset *dataset = &((TripleStore *)context)->dictionary->dataset;
  *count = 0;
  for (uint32_t i = 0; i < dataset->quad_count; i++) {
    *count += quad_matches(dataset->quads[i], pattern);
  }
  return outcome(context);
}

static rdfcard_status read_quads(void *context, const uint64_t pattern[4], const uint64_t *places,
                                 size_t count, uint64_t *quads) {
  const Dataset *dataset = &((TripleStore *)context)->dictionary->dataset;
  size_t written = 0;
  for (uint32_t i = 0, place = 0; i < dataset->quad_count; i++) {
    const bool matches = quad_matches(dataset->quads[i], pattern);
    for (; matches && written < count && places[written] == place; written++) {
      for (size_t j = 0; j < QUAD_POSITIONS; j++) {
        quads[written * QUAD_POSITIONS + j] = id_of(dataset->quads[i].at[j]);
      }
    }
    place += matches;
  }
  assert_int_equal(written, count);
  return outcome(context);
}

rdfcard_source *triple_store_lend(TripleStore *store, const Summary *summary, bool summarized) {
  /* An older caller's struct ends before the callbacks for quads. */
  const size_t size = store->dictionary->dataset.quad_count
                          ? sizeof(rdfcard_source_callbacks)
                          : offsetof(rdfcard_source_callbacks, count_quads);
  const rdfcard_source_callbacks callbacks = {size,       store,         find_term,
                                              term_text,  count_triples, read_triples,
                                              summarized, count_quads,   read_quads};
  rdfcard_source *source = NULL;
  assert_ok(rdfcard_source_from_callbacks(summary, &callbacks, &source, &last_error));
  return source;
}

void triple_store_free(TripleStore *store) {
  for (int first = 0; first < POSITIONS; first++) {
    free(store->rotations[first]);
  }
}
