/* What kinds of terms each relation's objects are, with histograms of numbers and dates. */
#ifndef RDFCARD_SUMMARY_STATISTICS_VALUES_H
#define RDFCARD_SUMMARY_STATISTICS_VALUES_H

#include "rdf/literal.h"
#include "rdf/term.h"
#include "summary/summary.h"

/* How the mark of a term's class starts. */
static inline char term_mark(Text term) {
  return (char)(term_is_triple(term) ? '(' : term.bytes[0]);
}

/* The objects of one relation that are IRIs, or blank nodes, or literals with one suffix. */
typedef struct {
  Text mark; /* "<", "_", "(" for triple terms, or a quote and the suffix */
  uint64_t triples;
  LiteralType form; /* that the lexical forms have, whatever their datatype; else TYPE_STRING */
  uint32_t quantile_count;
  const uint8_t *quantiles; /* doubles, evenly spaced in rank from the least to the greatest */
} ValueClass;

typedef struct {
  uint32_t class;
  float share;
} ClassShare;

/* The triples of the subjects in one bucket, or in several. */
typedef struct {
  float blank_subjects; /* a share */
  uint32_t class_count;
  ClassShare *classes;
} RowValues;

struct RelationValues {
  uint64_t blank_subjects; /* triples */
  uint64_t triples;        /* of the classes; the rarest may be left out */
  uint32_t class_count;
  ValueClass *classes;

  /* Buckets of subjects that are unlike the others. */
  uint32_t row_count;
  uint32_t *buckets; /* ascending */
  RowValues *rows;   /* and one more, for all others */
};

rdfcard_status read_values(Summary *summary, Decoder *in);
rdfcard_status read_row_values(Summary *summary, Decoder *in);

/* The relation has some rows. */
static inline const RowValues *values_of_bucket(const RelationValues *values, uint32_t bucket) {
  const size_t at = lower_bound_u32(values->buckets, values->row_count, bucket);
  return &values->rows[at < values->row_count && values->buckets[at] == bucket ? at
                                                                               : values->row_count];
}

/* Whether a term is of the class. */
bool class_has(const ValueClass *class, Text term);

/* For a class with a histogram: the value at a share of the way through its triples, and the share
 * of the way at which a value stands. */
double class_value_at(const ValueClass *class, double rank);
double class_rank_of(const ValueClass *class, double value);

#endif
