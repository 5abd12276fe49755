/* Prunes a candidate space whose arcs have lists from their first end only. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_SEMIJOINS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_SEMIJOINS_H

#include "estimator/from_data/pattern/beam/candidate_space.h"

/* Prunes the candidates at either end that have no neighbour at the other, and sets `is_changed`
 * for their domains. */
rdfcard_status arc_prune(const Search *search, CandidateSpace *space, Arc *arc, bool *is_changed);

/* Does so for all arcs until nothing changes, drops what was pruned, and lists the other ends. */
rdfcard_status space_finish(const Search *search, CandidateSpace *space, bool *is_changed);

#endif
