/* The aggregates of one group. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_MODIFIERS_AGGREGATE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_MODIFIERS_AGGREGATE_H

#include "estimator/from_data/query/run.h"

rdfcard_status run_aggregates(RowRun *run, const Node *aggregates, const Table *members,
                              TermList rows, Row *result);

#endif
