/* Extends rows by the answers of a basic graph pattern. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_PATTERN_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_PATTERN_H

#include "estimator/from_data/query/run.h"

typedef struct Pattern Pattern;

/* It sees to some of the filters, as conjunction_take_filters tells. */
rdfcard_status pattern_prepare(RowRun *run, const Quad *atoms, uint32_t count, const Node *filters,
                               bool **is_taken, Pattern **pattern);
rdfcard_status run_pattern(RowRun *run, Pattern *pattern, Table *table);

#endif
