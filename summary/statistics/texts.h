/* Samples of the IRIs and strings at each end of a relation. */
#ifndef RDFCARD_SUMMARY_STATISTICS_TEXTS_H
#define RDFCARD_SUMMARY_STATISTICS_TEXTS_H

#include "summary/summary.h"

enum {
  LONGEST_SAMPLED_TEXT = 4096,
  MOST_SHARED_BYTES =
      100 /* with the text before, so that a small file cannot unfold to a huge one */
};

typedef struct {
  Text term;
  double triples; /* that it stands for */
  uint32_t row;   /* of its bucket, in the label's matrix */
} SampledTerm;

/* The terms that have a label, drawn by their triples. */
struct TextSample {
  double stride; /* a term with so many triples is always there; 1 if all are */
  uint32_t count;
  SampledTerm *terms; /* in the order of their texts */
};

rdfcard_status read_texts(Summary *summary, Decoder *in);

#endif
