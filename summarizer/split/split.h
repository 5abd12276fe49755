/* Splitting a sample of a graph that is not in memory. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_SPLIT_H
#define RDFCARD_SUMMARIZER_SPLIT_SPLIT_H

#include "summarizer/split/division.h"
#include "summarizer/split/rule.h"

/* Estimates take time for each bucket, so they have a budget too. */
size_t split_most_buckets(size_t first_buckets, uint64_t edge_budget);

/* Splits until there are `most_cells`, or the edges seem to pass the budget. Each new cell adds the
 * rule that made it. */
rdfcard_status split_sample(const Build *build, Division *division, size_t most_cells,
                            size_t edge_count, RuleVector *rules);

#endif
