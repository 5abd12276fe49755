/* The algebra's operators, each of which changes a table in place. New rows keep the origin of the
 * row they come from. They call each other as queries nest. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_OPERATORS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_OPERATORS_OPERATORS_H

#include "estimator/from_data/query/run.h"

rdfcard_status run_operator(RowRun *run, const Operator *op, Table *table);
rdfcard_status run_graph(RowRun *run, const Operator *graph, Table *table);
rdfcard_status run_path(RowRun *run, const Operator *path, Table *table);
rdfcard_status run_service(RowRun *run, const Operator *service, Table *table);

/* For a source that knows no named graphs. */
rdfcard_status run_unknown_graph(RowRun *run, const Operator *graph, Table *table);

/* It may be NULL. */
void path_memory_free(PathMemory *memory);

/* Keeps the name of a GRAPH to those of FROM NAMED. */
rdfcard_status run_naming(RowRun *run, const Operator *graph, Table *table);

/* Makes the graphs of FROM the active ones. */
rdfcard_status run_from(RowRun *run);

/* Joins one row (or none), with weight 1, to a group. Samples are added until there is a match, or
 * next to certainly none. */
rdfcard_status run_probe(RowRun *run, const Operator *group, const Row *row, double samples,
                         Table *matches);

/* The same, where only the first match matters. */
rdfcard_status run_has_match(RowRun *run, const Operator *group, const Row *row, Table *spare,
                             bool *found);

/* Replaces the rows of the query's pattern by one for each group of equal keys, with the
 * aggregates. `where` made the rows, and is NULL if running it again would not. */
rdfcard_status run_grouping(RowRun *run, const Operator *where, const Node *keys,
                            const Node *aggregates, bool is_complete, Table *table);

rdfcard_status run_projection(RowRun *run, const Select *select, Table *table);

/* The solutions of a query or subquery, into an empty table. */
rdfcard_status run_select(RowRun *run, const Select *select, Table *table);

/* The size of the whole query's result. */
rdfcard_status run_query(RowRun *run, double *size);

#endif
