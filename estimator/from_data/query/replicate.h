/* Runs a query on the data again and again, with more samples each time. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_REPLICATE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_REPLICATE_H

#include "estimator/from_data/query/run.h"

/* The run has been started. It works past its usual work, up to its deadline, only for a poor
 * result, a large pattern or a sieve. `explanation` may be NULL. */
rdfcard_status run_replicates(RowRun *run, Buffer *explanation, PartEstimate *result);

#endif
