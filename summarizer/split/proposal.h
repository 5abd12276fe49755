/* Finds the best way to split one bucket in two. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_PROPOSAL_H
#define RDFCARD_SUMMARIZER_SPLIT_PROPOSAL_H

#include "base/arena.h"
#include "summarizer/split/features.h"
#include "summarizer/split/rule.h"

/* The working memory of one thread. All zeros is a new one. */
typedef struct {
  Sample sample;
  Arena arena;
  uint64_t entries; /* of all its samples so far */
} Proposer;

/* Sets the bucket's score, which is 0 if no split gains, the edges that the split adds, and unless
 * it is NULL an empty rule. If the sample is all of the bucket, it also marks the members that
 * move. It writes to nothing of any other bucket. */
rdfcard_status propose_split(Proposer *proposer, Division *division, uint32_t bucket,
                             SplitRule *rule);

void proposer_free(Proposer *proposer);

#endif
