/* What kinds of terms each relation's objects are, with histograms of numbers and dates. */
#ifndef RDFCARD_SUMMARY_STATISTICS_VALUES_H
#define RDFCARD_SUMMARY_STATISTICS_VALUES_H

#include "rdf/literal.h"
#include "summary/summary.h"

/* The objects of one relation that are IRIs, or blank nodes, or literals with one suffix. */
typedef struct {
  Text mark; /* "<", "_", or a quote and the suffix */
  uint64_t triples;
  LiteralType form; /* that the lexical forms have, whatever their datatype; else TYPE_STRING */
  uint32_t quantile_count;
  const uint8_t *quantiles; /* doubles, evenly spaced in rank from the least to the greatest */
} ValueClass;

struct RelationValues {
  uint64_t blank_subjects; /* triples */
  uint64_t triples;        /* of the classes; the rarest may be left out */
  uint32_t class_count;
  ValueClass *classes;
};

rdfcard_status read_values(Summary *summary, Decoder *in);

/* The class at a share of the way through a relation's triples, or NULL. If the class has a
 * histogram, the value there is set too. */
const ValueClass *values_at(const RelationValues *values, double share, double *value);

#endif
