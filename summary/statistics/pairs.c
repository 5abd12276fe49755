#include "summary/statistics/pairs.h"

rdfcard_status read_pairs(Summary *summary, Decoder *in) {
  for (int code = 1; code < (int)COUNT_OF(summary->pair_lifts); code++) {
    const double steps = (double)(code - PAIR_INDEPENDENT) / PAIR_STEPS;
    summary->pair_lifts[code] = (float)exp2(steps * fabs(steps));
  }
  summary->pairs = ARENA_ARRAY(&summary->memory, const uint8_t *, summary->bucket_count);
  TRY_MEMORY(summary->pairs);
  const Span section = in->rest;
  size_t used = ((size_t)summary->first_row[summary->bucket_count] + 7) / 8;
  for (uint32_t bucket = 0; bucket < summary->bucket_count && used <= section.length; bucket++) {
    uint32_t rows = 0;
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      if (section.bytes[i / 8] >> i % 8 & 1) {
        in->failed |= ++rows > MOST_PAIRED_ROWS;
        bucket_row_degrees(summary, summary->bucket_rows[i])->paired = (uint8_t)rows;
      }
    }
    summary->pairs[bucket] = rows > 1 ? section.bytes + used : NULL;
    used += pair_triangle(rows);
  }
  in->failed |= used != section.length;
  in->rest.length = 0;
  return RDFCARD_OK;
}
