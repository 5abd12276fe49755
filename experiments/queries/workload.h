/* Queries to measure an estimator with, and their true counts where those are known. */
#ifndef RDFCARD_EXPERIMENTS_QUERIES_WORKLOAD_H
#define RDFCARD_EXPERIMENTS_QUERIES_WORKLOAD_H

#include "base/arena.h"
#include "base/buffer.h"

typedef struct {
  const char *id;
  const char *shape;
  const char *count; /* decimal digits, or NULL */
  const char *text;
  rdfcard_query *query;
} WorkloadQuery;

/* All zeros is an empty workload. */
typedef struct {
  Arena strings;
  VECTOR(WorkloadQuery) queries;
  size_t rounded_counts; /* that were written with an exponent */
} Workload;

/* Reads a table with the columns id, shape, count and query, of which only the last is needed, or
 * a .rq file, or a folder of those. Free the workload in any case. */
rdfcard_status workload_read(const char *path, Workload *workload, rdfcard_error *error);

/* Parses a query and adds it. An empty shape or count is none. */
rdfcard_status workload_add(Workload *workload, Text id, Text shape, Text count, Text text,
                            const rdfcard_parse_options *options, rdfcard_error *error);

rdfcard_status workload_add_table(Workload *workload, const char *name, Text text,
                                  rdfcard_error *error);

/* Reads a query file, whose own IRI is the base. */
rdfcard_status workload_add_file(Workload *workload, const char *path, rdfcard_error *error);

void workload_free(Workload *workload);

#endif
