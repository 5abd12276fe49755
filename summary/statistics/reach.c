#include "summary/statistics/reach.h"

static rdfcard_status read_reach(Summary *summary, Decoder *in, Reach *reach) {
  reach->is_known = true;
  reach->member_label = (uint32_t)take_below(in, 2 * (uint64_t)summary->relation_count + 1) - 1;
  reach->least = (double)take_below(in, NONE);
  reach->pairs = (double)take_below(in, INT64_MAX);
  reach->count = take_count(in);
  TRY_MEMORY(reach->keys = ARENA_ARRAY(&summary->memory, uint32_t, reach->count));
  TRY_MEMORY(reach->reached = ARENA_ARRAY(&summary->memory, Reached, reach->count));
  for (uint32_t i = 0; i < reach->count; i++) {
    take_bytes(in, &reach->keys[i], sizeof(uint32_t));
    reach->reached[i].nodes = (double)take_below(in, NONE);
    reach->reached[i].members = (double)take_below(in, INT64_MAX);
    in->failed |= i && reach->keys[i] < reach->keys[i - 1];
  }
  return RDFCARD_OK;
}

rdfcard_status read_reaches(Summary *summary, Decoder *in) {
  const uint32_t labels = 2 * summary->relation_count;
  TRY_MEMORY(summary->reaches = ARENA_ZEROED(&summary->memory, Reach, (size_t)labels + 2));
  for (uint32_t label = 0; in->rest.length && !in->failed; label++) {
    label += (uint32_t)take_below(in, labels - label);
    TRY(read_reach(summary, in, &summary->reaches[label]));
  }
  return RDFCARD_OK;
}

const Reach *summary_reach(const Summary *summary, uint32_t label) {
  return summary->reaches && summary->reaches[label].is_known ? &summary->reaches[label] : NULL;
}

const Reached *reach_find(const Reach *reach, Text term, uint32_t label) {
  const uint32_t key = group_key(term, label);
  const size_t at = lower_bound_u32(reach->keys, reach->count, key);
  return at < reach->count && reach->keys[at] == key ? &reach->reached[at] : NULL;
}
