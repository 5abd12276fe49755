/* A sample of a bucket's members, each described by counts: its degree for each label, and how many
 * of those neighbours are in each bucket. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_FEATURES_H
#define RDFCARD_SUMMARIZER_SPLIT_FEATURES_H

#include "summarizer/split/division.h"

enum {
  MOST_NEIGHBOURS = 128 /* that are looked at in one group */
};

typedef struct {
  uint32_t label;
  uint32_t target; /* the neighbours' bucket, or NONE for the degree */
  uint32_t degree; /* the feature that is the degree for the same label */
  uint32_t latest; /* its last entry so far */
  double weight;

  /* Estimated for the whole bucket. */
  double total;
  double holders;        /* members with a count above 0 */
  double holder_degrees; /* their degrees for the label */

  double halves[2][2]; /* triples, by the half of the communities that each end is in */
} Feature;

typedef struct {
  uint32_t feature;
  float count;
} Entry;

typedef struct {
  uint32_t term;
  uint32_t end;  /* of its entries */
  double weight; /* the members that it stands for, times its importance */
  bool moves;    /* by the latest rule */
} Member;

/* All zeros is empty. */
typedef struct {
  VECTOR(Member) members;
  VECTOR(Entry) entries;
  VECTOR(Feature) features;
  Map feature_of;  /* by label and target */
  double size;     /* of the bucket, as estimated by those weights */
  uint32_t border; /* the first community of the upper half, or NONE if there are no halves */
} Sample;

rdfcard_status sample_take(Sample *sample, const Division *division, uint32_t bucket);
void sample_free(Sample *sample);

#endif
