/* Runs a mode on a query that is more than a basic graph pattern. */
#ifndef RDFCARD_ESTIMATOR_QUERY_MODES_H
#define RDFCARD_ESTIMATOR_QUERY_MODES_H

#include "estimator/estimator.h"

/* Fills a zeroed result, and adds to the estimator's explanation. */
rdfcard_status estimate_whole_query(Estimator *estimator, const Query *query,
                                    const rdfcard_estimate_options *options,
                                    rdfcard_estimate *result, rdfcard_error *error);

#endif
