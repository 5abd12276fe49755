/* Runs a beam search again and again, each time wider, until more work would not pay. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_WIDENING_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_BEAM_WIDENING_H

#include "estimator/from_data/pattern/beam/beam.h"

/* Works until the deadline at most. `explanation` may be NULL. */
rdfcard_status beam_widen(const Beam *beam, Random *random, double usual_work, uint64_t deadline,
                          Buffer *explanation, PartEstimate *result);

#endif
