/* An open summary: the graph H between buckets, its weights w, and the map from terms to buckets.
 * It is never changed, so threads share it freely. */
#ifndef RDFCARD_SUMMARY_SUMMARY_H
#define RDFCARD_SUMMARY_SUMMARY_H

#include "base/arena.h"
#include "summary/term_table.h"

/* The edges of one predicate bucket as a sparse matrix that keeps only its occupied rows. */
typedef struct {
  uint32_t row_count;
  uint32_t *rows;   /* buckets, ascending */
  uint32_t *starts; /* by row, and one more */
  uint32_t *columns;
  uint64_t *weights;
  double *densities; /* weight over the number of triples that the edge could stand for */
} EdgeMatrix;

typedef struct {
  uint32_t predicate; /* a bucket */
  uint32_t edge_count;
  uint64_t triples;
  EdgeMatrix sides[DIRECTIONS]; /* the rows of OUT are subjects, those of IN objects */
} Relation;

/* The text of a predicate or a class. */
typedef struct {
  Text text;
  uint32_t bucket;
} Name;

struct rdfcard_summary {
  Container *file;
  Arena memory;
  const char *method;
  uint64_t seed;
  uint64_t graph_digest;
  uint64_t triple_count;
  uint32_t term_count;
  uint32_t predicate_count;
  uint32_t class_count;

  uint32_t bucket_count;
  uint32_t *bucket_sizes;
  uint32_t edge_count;
  uint32_t relation_count;
  Relation *relations;
  uint32_t *relation_of; /* by bucket; NONE if it holds no predicate */
  uint32_t name_count;
  Name *names;
  TermTable terms;
};

typedef rdfcard_summary Summary;

/* What a summary is made from. */
typedef struct {
  const Graph *graph;
  Buckets buckets; /* none is empty */
  const char *method;
  uint64_t seed;
} SummaryDraft;

/* Writes the bytes of the file and opens them, so that a new summary is the same as a saved one. */
rdfcard_status summary_create(const SummaryDraft *draft, Summary **summary, rdfcard_error *error);

/* Fills a summary from its file. */
rdfcard_status summary_decode(Summary *summary, rdfcard_error *error);

static inline uint32_t matrix_find_row(const EdgeMatrix *matrix, uint32_t bucket) {
  const size_t row = lower_bound_u32(matrix->rows, matrix->row_count, bucket);
  return row < matrix->row_count && matrix->rows[row] == bucket ? (uint32_t)row : NONE;
}

#endif
