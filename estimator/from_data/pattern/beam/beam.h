/* A stochastic beam search. All partial answers grow by one variable at a time. Those that differ
 * only in variables that no longer matter become one, and too many are thinned by their promise.
 * The count is unbiased, and exact if nothing was thinned. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_BEAM_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_BEAM_H

#include "estimator/from_data/pattern/beam/levels.h"

enum {
  LARGE_PATTERN = 10 /* one with more atoms than this */
};

/* More would take too much memory. */
#define MOST_PRUNING_STEPS ((uint64_t)1 << 29)

typedef struct {
  const Search *search;
  TermIds *ids;
  Levels levels; /* none if the pattern has no answer */

  /* If it is set, the search's values hold the wanted variables, and stand for `weight` answers. */
  rdfcard_status (*emit)(void *context, double weight);
  void *context;
} Beam;

/* Whether a beam search is likely to do better than the search from the summary's weights. */
rdfcard_status beam_is_due(const Search *search, TermList atoms, bool *is_due);

/* The first two members are set, and the atoms suit a candidate space. Errors: those of
 * space_build.
 */
rdfcard_status beam_prepare(Beam *beam, TermList atoms, const bool *is_wanted, uint64_t deadline);

/* Keeps about `rows` partial answers, or for INFINITY follows all. Gives RDFCARD_ERR_LIMIT at the
 * deadline. */
rdfcard_status beam_run(const Beam *beam, double rows, Random *random, uint64_t deadline,
                        Sampled *result);

#endif
