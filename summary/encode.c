#include "summary/encode.h"

static const char *const TAGS[SECTION_COUNT] = {
    "facts",    "buckets", "edges",    "names", "terms",   "degrees",  "overlaps",
    "surveyed", "values",  "cycles",   "kinds", "texts",   "sketches", "reach",
    "pairs",    "details", "profiles", "drift", "dataset", "named"};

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

static void put_relation(const Edge *edges, TermList order, Buffer *out) {
  put_varint(out, edges[order.items[0]].at[PREDICATE]);
  put_varint(out, order.count);
  uint32_t subject = 0;
  uint32_t least_object = 0;
  for (size_t i = 0; i < order.count; i++) {
    const Edge *edge = &edges[order.items[i]];
    least_object = edge->at[SUBJECT] == subject ? least_object : 0;
    put_varint(out, edge->at[SUBJECT] - subject);
    put_varint(out, edge->at[OBJECT] - least_object);
    put_varint(out, edge->weight);
    subject = edge->at[SUBJECT];
    least_object = edge->at[OBJECT] + 1;
  }
}

static void put_relations(const Edge *edges, const Grouping *by_predicate, uint32_t bucket_count,
                          Buffer *out) {
  size_t relations = 0;
  for (uint32_t bucket = 0; bucket < bucket_count; bucket++) {
    relations += grouping_list(by_predicate, bucket).count > 0;
  }
  put_varint(out, relations);
  for (uint32_t bucket = 0; bucket < bucket_count; bucket++) {
    if (grouping_list(by_predicate, bucket).count) {
      put_relation(edges, grouping_list(by_predicate, bucket), out);
    }
  }
}

rdfcard_status put_edges(const EdgeVector *edges, uint32_t bucket_count, Buffer *out,
                         rdfcard_error *error) {
  if (edges->count >= INT32_MAX) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a summary has fewer than %d edges", INT32_MAX);
  }
  uint32_t *predicates = NEW_ARRAY(uint32_t, edges->count);
  TRY_MEMORY(predicates);
  for (size_t i = 0; i < edges->count; i++) {
    predicates[i] = edges->items[i].at[PREDICATE];
  }
  Grouping by_predicate;
  const rdfcard_status status =
      grouping_build(&by_predicate, predicates, (uint32_t)edges->count, bucket_count);
  if (status == RDFCARD_OK) {
    put_relations(edges->items, &by_predicate, bucket_count, out);
  }
  grouping_free(&by_predicate);
  free(predicates);
  return status;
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

static rdfcard_status make_file(const SummaryParts *parts, size_t count, Container **file,
                                rdfcard_error *error) {
  Section sections[SECTION_COUNT];
  Buffer image = {0};
  TRY(parts_list(parts, sections));
  rdfcard_status status = container_encode(&SUMMARY_FILE, sections, count, &image);
  if (status == RDFCARD_OK) {
    status = container_open_memory(&SUMMARY_FILE, "(memory)", buffer_span(&image), file, error);
  }
  buffer_free(&image);
  return status;
}

rdfcard_status parts_open_graph(const SummaryParts *parts, Summary **summary,
                                rdfcard_error *error) {
  TRY_MEMORY(*summary = NEW_ZEROED(Summary, 1));
  TRY(make_file(parts, SECTION_TERMS, &(*summary)->file, error));
  return summary_decode_graph(*summary, error);
}

rdfcard_status parts_complete(const SummaryParts *parts, Summary *summary, rdfcard_error *error) {
  container_close(summary->file);
  summary->file = NULL;
  TRY(make_file(parts, SECTION_COUNT, &summary->file, error));
  return summary_decode_rest(summary, error);
}

void parts_free(SummaryParts *parts) {
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    buffer_free(&parts->sections[i]);
  }
}
