/* What a summary knows of its graph beyond the weights: docs/formats.md. A label is a relation and
 * a direction. */
#ifndef RDFCARD_SUMMARY_STATISTICS_STATISTICS_H
#define RDFCARD_SUMMARY_STATISTICS_STATISTICS_H

#include "base/hash.h"
#include "rdf/graph.h"

#include <math.h>

static inline uint32_t label_of(uint32_t relation, Direction direction) {
  return 2 * relation + direction;
}

/* Names a term's triples with one label. Keys are not checked, and are rarely shared. */
static inline uint32_t group_key(Text term, uint32_t label) {
  return pair_high(hash_text(term, label));
}

/* How much the members' profiles tell of a row. */
typedef enum {
  DETAIL_NONE,
  DETAIL_DEGREE,
  DETAIL_TARGETS, /* the degree, and the neighbours' buckets */
  DETAIL_COUNT
} Detail;

/* The degrees of one bucket's members for one label. */
typedef struct {
  float mean;
  float support;    /* the share of the members with a degree above 0 */
  float further[2]; /* the triples that a member has besides one, or two, drawn at random */
  float most;
  float top_share; /* of the triples, that a member with the most has */
  float collision; /* the chance that two independent triples lead to the same term */
  float boost;     /* pairs of distinct triples of a member, against independent ones */
  uint8_t detail;
  uint8_t paired;       /* its number, from 1, among the bucket's rows with pair statistics; or 0 */
  uint8_t degree_order; /* of the Golomb code in profiles */
  bool is_optional;     /* some members have no triple */
  bool is_regular;      /* all others have `most` */
} RowDegrees;

/* The logarithm of the degree at the end of a random triple, over that of a random member. */
static inline double degrees_unevenness(const RowDegrees *row) {
  return fmaxf(logf((1 + row->further[0]) / row->mean), 0);
}

/* Whether `most` is, exactly, the degree of every member with a triple. */
static inline bool has_known_degree(const RowDegrees *row) {
  return row->is_regular && row->most < 0x1p24;
}

typedef struct {
  uint32_t label;
  uint32_t row;
} BucketRow;

/* What it takes to read one row of a profile. */
typedef struct {
  uint32_t label;
  uint32_t first_edge;
  uint32_t columns; /* 0 if the targets are not stored */
  uint32_t degree;  /* 0 unless all that have the label have the same */
  uint8_t degree_order;
  bool is_optional;
} ProfileField;

/* Two relations of which the smaller lies almost wholly in the larger, or in its inverse. */
typedef struct {
  uint64_t key; /* from overlap_key */
  uint64_t shared;
} Overlap;

/* Turning both labels round gives the same triples, and so the same key. */
static inline uint64_t overlap_key(uint32_t a, uint32_t b) {
  const uint32_t turn = MIN(a, b) & 1;
  return (uint64_t)(MIN(a, b) ^ turn) << 32 | (MAX(a, b) ^ turn);
}

/* Positive reals are stored as logarithms, to a third of a percent. */
enum {
  SCALE_STEPS = 128,
  SCALE_ZERO = 32 * SCALE_STEPS,
  SCALE_LIMIT = 1 << 14
};

static inline uint64_t scale_encode(double value) {
  return (uint64_t)fmin(fmax(round(log2(value) * SCALE_STEPS) + SCALE_ZERO, 0), SCALE_LIMIT - 1);
}

static inline double scale_decode(uint64_t code) {
  return exp2(((double)code - SCALE_ZERO) / SCALE_STEPS);
}

/* The triples that a member has besides `known` drawn at random. Past the stored ones it goes on in
 * a straight line, which is exact for binomial, Poisson and negative binomial degrees. */
static inline double degrees_further(const RowDegrees *row, uint32_t known) {
  if (known <= 2) {
    return row->further[known - 1];
  }
  const double line = row->further[1] + (known - 2.0) * (row->further[1] - row->further[0]);
  const double room = (double)row->most - known;
  return room < 1 ? 0 : MIN(MAX(line, 0.1), room);
}

/* The same for a model that draws their ends independently, and so lets some coincide. When they
 * all would, no value is wrong, and the previous one keeps small buckets exact. */
static inline double degrees_apart(const RowDegrees *row, uint32_t known) {
  for (; known; known--) {
    const double distinct = 1 - known * (double)row->collision;
    if (distinct > 0.01) {
      return degrees_further(row, known) / distinct;
    }
  }
  return row->mean;
}

#endif
