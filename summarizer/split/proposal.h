/* Finds the best way to split one bucket in two. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_PROPOSAL_H
#define RDFCARD_SUMMARIZER_SPLIT_PROPOSAL_H

#include "base/arena.h"
#include "summarizer/split/features.h"

/* The working memory of one thread. All zeros is a new one. */
typedef struct {
  Sample sample;
  Arena arena;
} Proposer;

/* Sets the bucket's score, which is 0 if no split gains, and the edges that the split adds. If
 * asked, or if it costs little, it also marks the members that move. It writes to nothing of any
 * other bucket. */
rdfcard_status propose_split(Proposer *proposer, Division *division, uint32_t bucket, bool mark);

void proposer_free(Proposer *proposer);

#endif
