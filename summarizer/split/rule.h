/* Says of each member of a bucket whether it moves when the bucket is split. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_RULE_H
#define RDFCARD_SUMMARIZER_SPLIT_RULE_H

#include "base/map.h"
#include "rdf/graph.h"

/* A member moves if its counts, times their slopes, add up to the threshold. Without slopes, its
 * community is held against that. All zeros is empty. */
typedef struct {
  Map slopes; /* by label and target, which is NONE for the degree */
  double threshold;
} SplitRule;

rdfcard_status rule_add_slope(SplitRule *rule, uint32_t label, uint32_t target, float slope);

typedef VECTOR(SplitRule) RuleVector;

/* `bucket_of` is for the node's predicates and neighbours. `degrees` is NULL, or as in a Division.
 */
bool rule_moves(const SplitRule *rule, const Graph *graph, uint32_t *const *degrees, uint32_t node,
                const uint32_t *bucket_of);

void rule_save(const SplitRule *rule, Buffer *out);

/* Into an empty rule. */
rdfcard_status rule_load(SplitRule *rule, Decoder *in);

void rules_free(RuleVector *rules);

#endif
