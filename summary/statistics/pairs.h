/* How the degrees for two labels go together within a bucket: the mean of their product over the
 * product of their means. Each bucket has a triangle of codes over some of its rows. */
#ifndef RDFCARD_SUMMARY_STATISTICS_PAIRS_H
#define RDFCARD_SUMMARY_STATISTICS_PAIRS_H

#include "summary/summary.h"

enum {
  PAIR_NEVER = 0, /* no member has both labels */
  PAIR_INDEPENDENT = 128,
  PAIR_STEPS = 32, /* from there to a lift of 2; steps grow longer further out */
  MOST_PAIRED_ROWS = 255,
};

static inline uint8_t pair_encode(double lift) {
  if (lift <= 0) {
    return PAIR_NEVER;
  }
  const double steps = fmin(round(sqrt(fabs(log2(lift))) * PAIR_STEPS), PAIR_INDEPENDENT - 1);
  return (uint8_t)(PAIR_INDEPENDENT + (lift < 1 ? -steps : steps));
}

static inline size_t pair_triangle(size_t rows) {
  return rows * (rows - 1) / 2;
}

/* The rows differ, and are numbered from 1 as in RowDegrees. */
static inline size_t pair_place(uint32_t a, uint32_t b) {
  return pair_triangle(MAX(a, b) - 1) + MIN(a, b) - 1;
}

rdfcard_status read_pairs(Summary *summary, Decoder *in);

#endif
