#include "summary/dataset.h"

void membership_append(Buffer *term, Text predicate, bool of_default) {
  buffer_append_text(term, of_default ? TEXT(PROJECTION_NAMESPACE "default-of:")
                                      : TEXT(PROJECTION_NAMESPACE "graph-of:"));
  buffer_append_text(term,
                     predicate.length ? text_slice(predicate, 1, predicate.length) : TEXT(">"));
}

void put_dataset(const Dataset *dataset, KeyedVector *factors, Buffer *out) {
  if (dataset->kind != DEFAULT_MERGED) {
    put_varint(out, dataset->kind);
    put_varint(out, dataset->digest);
    put_varint(out, dataset->quad_count);
    put_varint(out, dataset->name_count);
    sort_keyed(factors->items, factors->count);
    for (size_t i = 0; i < factors->count; i++) {
      put_u64(out, factors->items[i].key);
      put_u64(out, factors->items[i].value);
    }
  }
}

rdfcard_status read_dataset(Summary *summary, Decoder *in) {
  DatasetSummary *dataset = &summary->dataset;
  dataset->kind = (DefaultGraph)take_below(in, DEFAULT_MERGED);
  dataset->digest = take_varint(in);
  dataset->quad_count = take_varint(in);
  dataset->name_count = take_varint(in);
  dataset->factors = in->rest;
  in->rest.length %= sizeof(Keyed);
  return RDFCARD_OK;
}

double dataset_factor(const Summary *summary, uint64_t key) {
  const Span factors = summary->dataset.factors;
  for (size_t low = 0, high = factors.length / sizeof(Keyed); low < high;) {
    const size_t middle = low + (high - low) / 2;
    const uint8_t *record = factors.bytes + middle * sizeof(Keyed);
    if (load_u64(record) == key) {
      const double factor = key_value(load_u64(record + sizeof key));
      return factor > 0 && factor < 1 ? factor : 1;
    }
    *(load_u64(record) < key ? &low : &high) = middle + (load_u64(record) < key);
  }
  return 1;
}
