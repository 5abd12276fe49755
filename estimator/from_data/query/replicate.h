/* Runs a query on the data again and again, with more samples each time. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_REPLICATE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_REPLICATE_H

#include "estimator/from_data/query/run.h"

/* The run has been started, with its deadline. `explanation` may be NULL. */
/* It works past `usual_work`, up to the run's deadline, only while the result is poor. */
rdfcard_status run_replicates(RowRun *run, uint64_t usual_work, Buffer *explanation,
                              PartEstimate *result);

#endif
