/* The mean and the variance of a query's cardinality over all graphs that have a given summary. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_EXPECTED_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_EXPECTED_H

#include "estimator/from_summary/pattern/expected/partitions/expansion.h"

typedef struct {
  double value;
  bool approximate;
  bool empty; /* no graph with this summary has an answer */
  uint64_t work;
} Moment;

/* Free the expansion also after a failure. */
rdfcard_status expansion_init(Expansion *expansion, const Summary *summary);
void expansion_free(Expansion *expansion);

/* If `ratio` is not NULL, these compute in rationals and set it; it holds unless the moment is
 * approximate. */
rdfcard_status expected_mean(Expansion *expansion, const Conjunction *conjunction,
                             uint64_t work_limit, mpq_ptr ratio, Moment *mean);
rdfcard_status expected_variance(Expansion *expansion, const Conjunction *conjunction,
                                 uint64_t work_limit, mpq_ptr ratio, Moment *variance);

/* The paper's formula (1), which takes no two patterns to share an edge. Errors: LIMIT. */
rdfcard_status expected_unmerged(Expansion *expansion, const Conjunction *conjunction,
                                 uint64_t work_limit, Moment *mean);

#endif
