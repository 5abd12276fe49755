#include "explorer/search/index/lists.h"

rdfcard_status lists_build(Grouping *lists, const U64Vector *pairs, uint32_t keys) {
  TRY(pairs->count < INT32_MAX ? RDFCARD_OK : RDFCARD_ERR_LIMIT);
  TRY_MEMORY(lists->starts = NEW_ZEROED(uint32_t, (size_t)keys + 2));
  TRY_MEMORY(lists->items = NEW_ARRAY(uint32_t, pairs->count));
  for (size_t i = 0; i < pairs->count; i++) {
    lists->starts[pair_high(pairs->items[i]) + 2]++;
  }
  for (size_t key = 1; key <= keys; key++) {
    lists->starts[key + 1] += lists->starts[key];
  }
  for (size_t i = 0; i < pairs->count; i++) {
    lists->items[lists->starts[pair_high(pairs->items[i]) + 1]++] = pair_low(pairs->items[i]);
  }
  return RDFCARD_OK;
}

void lists_put(const Grouping *lists, uint32_t keys, Buffer *out) {
  put_varint(out, lists->starts[keys]);
  for (uint32_t key = 0; key < keys; key++) {
    const TermList list = grouping_list(lists, key);
    put_varint(out, list.count);
    for (size_t i = 0; i < list.count; i++) {
      put_varint(out, list.items[i] - (i ? list.items[i - 1] + 1 : 0));
    }
  }
}

rdfcard_status lists_take(Grouping *lists, uint32_t keys, uint32_t bound, Decoder *in) {
  const uint32_t total = take_count(in);
  in->failed |= keys > in->rest.length;
  if (in->failed) {
    return RDFCARD_OK;
  }
  TRY_MEMORY(lists->starts = NEW_ZEROED(uint32_t, (size_t)keys + 1));
  TRY_MEMORY(lists->items = NEW_ARRAY(uint32_t, total));
  uint32_t count = 0;
  for (uint32_t key = 0; key < keys; key++) {
    const uint32_t end = count + (uint32_t)take_below(in, total - count + 1);
    for (uint32_t least = 0; count < end && !in->failed; count++) {
      lists->items[count] = least + (uint32_t)take_below(in, bound - least);
      least = lists->items[count] + 1;
    }
    lists->starts[key + 1] = count;
  }
  in->failed |= count != total;
  return RDFCARD_OK;
}
