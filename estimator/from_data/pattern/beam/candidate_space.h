/* The values that each variable of a pattern can take, and which of them fit together: a candidate
 * space, as FaSTest calls it. Semi-joins have removed what they can. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_CANDIDATE_SPACE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_CANDIDATE_SPACE_H

#include "estimator/from_data/pattern/beam/term_ids.h"

/* A variable's candidates, which are known by their places here. */
typedef struct {
  uint32_t variable;
  uint32_t count;
  uint32_t *ids;
  double *answers; /* of the parts that hang on it alone and are counted already; 0 once pruned */
} Domain;

/* For each candidate of one domain, those of another. */
typedef struct {
  uint32_t *starts; /* and one more */
  uint32_t *items;
} Lists;

static inline TermList lists_at(Lists lists, uint32_t candidate) {
  return (TermList){lists.items + lists.starts[candidate],
                    lists.starts[candidate + 1] - lists.starts[candidate]};
}

/* An atom between two variables. */
typedef struct {
  uint32_t ends[2]; /* domains */
  Lists from[2];    /* each end's neighbours at the other, ascending */
} Arc;

typedef struct {
  Domain *domains;
  uint32_t domain_count;
  uint32_t *domain_of; /* by term; NONE if it has none */
  Arc *arcs;
  uint32_t arc_count;
  bool is_empty; /* the pattern has no answer, and all else is unset */
} CandidateSpace;

/* Whether each atom has its predicate and its graph bound. */
bool space_suits(const Search *search, TermList atoms);

/* Builds it in the search's arena. `is_wanted` is by term, or NULL: those get a domain in any case.
 * Gives RDFCARD_ERR_LIMIT as soon as it is plain that the reader's work would pass the deadline. */
rdfcard_status space_build(const Search *search, TermIds *ids, TermList atoms,
                           const bool *is_wanted, uint64_t deadline, CandidateSpace *space);

#endif
