/* Writes the sections of a .rcs file: docs/formats.md. */
#include "base/hash.h"
#include "summary/summary.h"

/* Names serve people, not estimates, so they give way to the size of the file. */
enum {
  MOST_NAME_BYTES = 128 << 10
};

enum {
  FACTS,
  BUCKETS,
  EDGES,
  NAMES,
  TERMS,
  SECTION_COUNT
};
static const char *const TAGS[SECTION_COUNT] = {"facts", "buckets", "edges", "names", "terms"};

typedef struct {
  const SummaryDraft *draft;
  Buffer sections[SECTION_COUNT];
  EdgeVector edges;
  KeyedVector order;
  Buffer image;
} Encoder;

static void put_facts(const SummaryDraft *draft, Buffer *out) {
  put_text(out, text_of(draft->method));
  put_varint(out, draft->seed);
  put_varint(out, draft->graph->digest);
  put_varint(out, draft->graph->predicate_count);
  put_varint(out, graph_classes(draft->graph).count);
}

static rdfcard_status put_buckets(const SummaryDraft *draft, Buffer *out) {
  uint32_t *sizes = NEW_ZEROED(uint32_t, draft->buckets.count);
  TRY_MEMORY(sizes);
  for (uint32_t term = 0; term < draft->graph->term_count; term++) {
    sizes[draft->buckets.bucket_of[term]]++;
  }
  put_varint(out, draft->buckets.count);
  for (uint32_t bucket = 0; bucket < draft->buckets.count; bucket++) {
    put_varint(out, sizes[bucket]);
  }
  free(sizes);
  return RDFCARD_OK;
}

static void put_relation(const Edge *edges, const Keyed *order, size_t count, Buffer *out) {
  put_varint(out, order[0].key);
  put_varint(out, count);
  uint32_t subject = 0;
  uint32_t least_object = 0;
  for (size_t i = 0; i < count; i++) {
    const Edge *edge = &edges[order[i].value];
    least_object = edge->at[SUBJECT] == subject ? least_object : 0;
    put_varint(out, edge->at[SUBJECT] - subject);
    put_varint(out, edge->at[OBJECT] - least_object);
    put_varint(out, edge->weight);
    subject = edge->at[SUBJECT];
    least_object = edge->at[OBJECT] + 1;
  }
}

static rdfcard_status put_edges(Encoder *encoder, Buffer *out, rdfcard_error *error) {
  EdgeVector *edges = &encoder->edges;
  TRY(quotient_edges(encoder->draft->graph, encoder->draft->buckets, INT32_MAX, edges));
  if (edges->count >= INT32_MAX) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a summary has fewer than %d edges", INT32_MAX);
  }
  TRY(VECTOR_RESERVE(encoder->order, edges->count));
  Keyed *order = encoder->order.items;
  for (size_t i = 0; i < edges->count; i++) {
    order[i] = (Keyed){edges->items[i].at[PREDICATE], i};
  }
  sort_keyed(order, edges->count);
  size_t relations = 0;
  for (size_t i = 0; i < edges->count; i++) {
    relations += i == 0 || order[i].key != order[i - 1].key;
  }
  put_varint(out, relations);
  for (size_t start = 0, end = 0; start < edges->count; start = end) {
    while (end < edges->count && order[end].key == order[start].key) {
      end++;
    }
    put_relation(edges->items, order + start, end - start, out);
  }
  return RDFCARD_OK;
}

/* Predicates first, then classes, each from the most used down. */
static rdfcard_status rank_names(const Graph *graph, KeyedVector *order) {
  const TermList classes = graph_classes(graph);
  order->count = 0;
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    const uint64_t uses = graph->triple_count + graph->predicate_triples[rank];
    TRY(VECTOR_PUSH(*order, (Keyed){~uses, graph->predicates[rank]}));
  }
  for (size_t i = 0; i < classes.count; i++) {
    if (graph_predicate_rank(graph, classes.items[i]) == NONE) {
      TRY(VECTOR_PUSH(*order,
                      (Keyed){~graph_degree(graph, classes.items[i], IN), classes.items[i]}));
    }
  }
  sort_keyed(order->items, order->count);
  return RDFCARD_OK;
}

static rdfcard_status put_names(Encoder *encoder, Buffer *out) {
  const Graph *graph = encoder->draft->graph;
  TRY(rank_names(graph, &encoder->order));
  const Keyed *order = encoder->order.items;
  size_t count = 0;
  for (size_t bytes = 0; count < encoder->order.count; count++) {
    bytes += graph_term(graph, (uint32_t)order[count].value).length + 8;
    if (bytes > MOST_NAME_BYTES) {
      break;
    }
  }
  put_varint(out, count);
  for (size_t i = 0; i < count; i++) {
    put_text(out, graph_term(graph, (uint32_t)order[i].value));
    put_varint(out, encoder->draft->buckets.bucket_of[order[i].value]);
  }
  return RDFCARD_OK;
}

static rdfcard_status encode(Encoder *encoder, rdfcard_error *error) {
  const SummaryDraft *draft = encoder->draft;
  put_facts(draft, &encoder->sections[FACTS]);
  TRY(put_buckets(draft, &encoder->sections[BUCKETS]));
  TRY(put_edges(encoder, &encoder->sections[EDGES], error));
  TRY(put_names(encoder, &encoder->sections[NAMES]));
  TRY(term_table_encode(draft->graph, draft->buckets, &encoder->sections[TERMS], error));
  Section sections[SECTION_COUNT];
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    TRY(buffer_status(&encoder->sections[i]));
    sections[i] = (Section){TAGS[i], buffer_span(&encoder->sections[i])};
  }
  return container_encode(&SUMMARY_FILE, sections, SECTION_COUNT, &encoder->image);
}

static rdfcard_status open_edges(const Buffer *image, Summary *summary, rdfcard_error *error) {
  TRY_MEMORY(summary);
  TRY(container_open_memory(&SUMMARY_FILE, "(memory)", buffer_span(image), &summary->file, error));
  TRY(container_load_all(summary->file, error));
  return summary_decode_edges(summary, error);
}

rdfcard_status summary_start(const SummaryDraft *draft, Summary **summary, rdfcard_error *error) {
  Encoder encoder = {.draft = draft};
  rdfcard_status status = encode(&encoder, error);
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    buffer_free(&encoder.sections[i]);
  }
  VECTOR_FREE(encoder.edges);
  VECTOR_FREE(encoder.order);
  Summary *started = NEW_ZEROED(Summary, 1);
  status = status != RDFCARD_OK ? status : open_edges(&encoder.image, started, error);
  buffer_free(&encoder.image);
  if (status != RDFCARD_OK) {
    rdfcard_summary_close(started);
    return status;
  }
  *summary = started;
  return RDFCARD_OK;
}

rdfcard_status summary_finish(const Summary *started, const Section *statistics, size_t count,
                              Summary **summary, rdfcard_error *error) {
  Section sections[CONTAINER_MOST_SECTIONS];
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    sections[i] = (Section){TAGS[i], container_find(started->file, TAGS[i])};
  }
  memcpy(sections + SECTION_COUNT, statistics, count * sizeof *statistics);
  Buffer image = {0};
  rdfcard_status status = container_encode(&SUMMARY_FILE, sections, SECTION_COUNT + count, &image);
  if (status == RDFCARD_OK) {
    status = rdfcard_summary_open_memory(image.bytes, image.length, summary, error);
  }
  buffer_free(&image);
  return status;
}
