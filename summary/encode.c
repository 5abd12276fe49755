#include "summary/encode.h"

static const char *const TAGS[SECTION_COUNT] = {
    "facts",    "buckets", "edges",  "names", "terms",   "degrees",  "overlaps",
    "surveyed", "values",  "cycles", "pairs", "details", "profiles", "drift"};

rdfcard_status put_buckets(Buckets buckets, uint32_t term_count, Buffer *out) {
  uint32_t *sizes = NEW_ZEROED(uint32_t, buckets.count);
  TRY_MEMORY(sizes);
  for (uint32_t term = 0; term < term_count; term++) {
    sizes[buckets.bucket_of[term]]++;
  }
  put_varint(out, buckets.count);
  for (uint32_t bucket = 0; bucket < buckets.count; bucket++) {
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

rdfcard_status put_edges(const EdgeVector *edges, Buffer *out, rdfcard_error *error) {
  if (edges->count >= INT32_MAX) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a summary has fewer than %d edges", INT32_MAX);
  }
  Keyed *order = NEW_ARRAY(Keyed, edges->count);
  TRY_MEMORY(order);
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
  free(order);
  return RDFCARD_OK;
}

void put_drift(const Drift *drift, Buffer *out) {
  put_varint(out, drift->updates);
  put_varint(out, drift->built_triples);
  put_varint(out, drift->built_edges);
  put_varint(out, drift->added_triples);
  put_varint(out, drift->removed_triples);
  put_varint(out, drift->placed_terms);
  put_varint(out, drift->cycle_age);
}

rdfcard_status parts_list(const SummaryParts *parts, Section sections[SECTION_COUNT]) {
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    TRY(buffer_status(&parts->sections[i]));
    sections[i] = (Section){TAGS[i], buffer_span(&parts->sections[i])};
  }
  return RDFCARD_OK;
}

static rdfcard_status open_first(const SummaryParts *parts, size_t count, Summary **summary,
                                 rdfcard_error *error) {
  Section sections[SECTION_COUNT];
  Buffer image = {0};
  TRY(parts_list(parts, sections));
  Summary *made = NEW_ZEROED(Summary, 1);
  TRY_MEMORY(made);
  rdfcard_status status = container_encode(&SUMMARY_FILE, sections, count, &image);
  if (status == RDFCARD_OK) {
    status =
        container_open_memory(&SUMMARY_FILE, "(memory)", buffer_span(&image), &made->file, error);
  }
  buffer_free(&image);
  if (status == RDFCARD_OK) {
    status =
        count == SECTION_COUNT ? summary_decode(made, error) : summary_decode_outline(made, error);
  }
  if (status != RDFCARD_OK) {
    rdfcard_summary_close(made);
    return status;
  }
  *summary = made;
  return RDFCARD_OK;
}

rdfcard_status parts_open_outline(const SummaryParts *parts, Summary **outline,
                                  rdfcard_error *error) {
  return open_first(parts, SECTION_TERMS, outline, error);
}

rdfcard_status parts_open(const SummaryParts *parts, Summary **summary, rdfcard_error *error) {
  return open_first(parts, SECTION_COUNT, summary, error);
}

void parts_free(SummaryParts *parts) {
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    buffer_free(&parts->sections[i]);
  }
}
