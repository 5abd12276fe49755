/* Queries to measure an estimator with, and their true counts where those are known. */
#ifndef RDFCARD_EVALUATION_WORKLOADS_WORKLOAD_H
#define RDFCARD_EVALUATION_WORKLOADS_WORKLOAD_H

#include "base/arena.h"
#include "base/buffer.h"

typedef struct {
  const char *id;
  const char *shape;
  const char *count; /* decimal digits, or NULL */
  const char *text;
  rdfcard_query *query;
} WorkloadQuery;

typedef struct {
  const char *id;
  const char *cause;
} SkippedQuery;

/* All zeros is an empty workload. */
typedef struct rdfcard_workload {
  rdfcard_parse_options parsing; /* for all its queries, but for their places */
  bool skips_bad_queries;        /* or else the first is an error */
  Arena strings;
  VECTOR(WorkloadQuery) queries;
  VECTOR(SkippedQuery) skipped;
  size_t other_requests; /* lines of a log that have no query */
  size_t rounded_counts; /* that were written with an exponent */
} Workload;

/* Reads a table with the columns id, shape, count and query, of which only the last is needed, or
 * a log, a .rq file, or a folder of those. Free the workload in any case. */
rdfcard_status workload_read(const char *path, Workload *workload, rdfcard_error *error);

typedef struct {
  Text id;
  Text shape; /* an empty shape or count is none */
  Text count;
  Text text;
  Place place;
  const char *base_iri;
} WrittenQuery;

/* Parses a query and adds it. */
rdfcard_status workload_add(Workload *workload, WrittenQuery written, rdfcard_error *error);

/* If the failure is the query's own and the workload skips such, records it and gives RDFCARD_OK.
 */
rdfcard_status workload_skip(Workload *workload, Text id, rdfcard_status status,
                             rdfcard_error *error);

/* A table, or without a header a log. */
rdfcard_status workload_add_table(Workload *workload, const char *name, Text text,
                                  rdfcard_error *error);

/* Reads a query file, whose own IRI is the base. */
rdfcard_status workload_add_file(Workload *workload, const char *path, rdfcard_error *error);

void workload_free(Workload *workload);

#endif
