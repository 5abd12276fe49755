/* Runs a mode on a basic graph pattern, and turns what it finds into a result. */
#ifndef RDFCARD_ESTIMATOR_PATTERN_MODES_H
#define RDFCARD_ESTIMATOR_PATTERN_MODES_H

#include "estimator/estimator.h"

/* Fills a zeroed result, but for its explanation, which is added to the estimator's. */
/* Without `bounds`, it neither sets `at_most` nor holds the result to it. */
rdfcard_status estimate_conjunction(Estimator *estimator, const Conjunction *conjunction,
                                    const rdfcard_estimate_options *options, bool bounds,
                                    rdfcard_estimate *result, rdfcard_error *error);

#endif
