/* The order in which a beam search binds the variables of a candidate space, and what each
 * candidate promises. A partial answer is a row, whose columns hold the variables that still
 * matter. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_LEVELS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_LEVELS_H

#include "estimator/from_data/pattern/beam/candidate_space.h"

/* An arc from an earlier variable. The arrays are by that one's candidates. */
typedef struct {
  uint32_t column;
  Lists lists;
  double *forecasts; /* the factor that this arc gave to their promises */
} Parent;

/* An inequality with an earlier variable. */
typedef struct {
  uint32_t column;
  const uint32_t *same; /* by that one's candidates: the same term here, or NONE */
} Rival;

typedef struct {
  const Domain *domain;
  Parent *parents;
  uint32_t parent_count;
  Rival *rivals;
  uint32_t rival_count;
  double *promises; /* by candidate: about its completions, on the level's own scale */
  double *totals;   /* with one parent and no column: the answers of each of its lists */
  uint32_t column;  /* NONE if no later level reads it, so that it is only counted */
  uint32_t *freed;  /* columns that no later level reads */
  uint32_t freed_count;
  bool is_wanted; /* it keeps its column to the end */
} Level;

typedef struct {
  Level *items;
  uint32_t count;
  uint32_t width;          /* of a row */
  uint32_t largest_domain; /* its count */
} Levels;

/* The space is not empty, and is used up. The levels lie in the search's arena. */
rdfcard_status levels_plan(const Search *search, TermIds *ids, CandidateSpace *space,
                           const bool *is_wanted, Levels *levels);

#endif
