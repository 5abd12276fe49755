/* An open summary: the graph H between buckets, its weights w, and the map from terms to buckets.
 * It is never changed, so threads share it freely. */
#ifndef RDFCARD_SUMMARY_SUMMARY_H
#define RDFCARD_SUMMARY_SUMMARY_H

#include "base/arena.h"
#include "summary/statistics/statistics.h"
#include "summary/term_table.h"

/* The edges of one predicate bucket as a sparse matrix that keeps only its occupied rows. */
typedef struct {
  uint32_t row_count;
  uint32_t *rows;   /* buckets, ascending */
  uint32_t *starts; /* by row, and one more */
  uint32_t *columns;
  uint64_t *weights;
  double *densities;   /* weight over the number of triples that the edge could stand for */
  uint32_t *row_of;    /* by bucket; NULL if there are few rows */
  RowDegrees *degrees; /* by row */
  double holders;      /* the terms that have a triple, for one predicate */
  float highest_degree;
  double fan_out;    /* the mean degree of the term at this end of a random triple */
  double dispersion; /* the mean logarithm of that degree over its bucket's average */
  double coarseness; /* the mean logarithm of that bucket's size */
} EdgeMatrix;

typedef struct {
  uint32_t predicate; /* a bucket */
  uint32_t pooled;    /* the size of that bucket */
  uint32_t edge_count;
  bool has_overlap;
  bool is_hidden; /* from variable predicates: it is a projection's own */
  uint64_t triples;
  uint64_t loops; /* triples whose subject is their object */
  double typical_density;
  EdgeMatrix sides[DIRECTIONS]; /* the rows of OUT are subjects, those of IN objects */
} Relation;

/* The text of a predicate or a class. */
typedef struct {
  Text text;
  uint32_t bucket;
} Name;

/* What has happened since the buckets were chosen. All zeros if there was no update. */
typedef struct {
  uint64_t updates;
  uint64_t built_triples;
  uint64_t built_edges;
  uint64_t added_triples;
  uint64_t removed_triples;
  uint64_t placed_terms;
  uint64_t cycle_age; /* in millionths: how far relations have changed since cycles were counted */
} Drift;

typedef struct RelationValues RelationValues;
typedef struct TextSample TextSample;
typedef struct Sketch Sketch;
typedef struct Reach Reach;

/* What a summary knows of named graphs: summary/dataset.h. */
typedef struct {
  DefaultGraph kind;
  uint64_t digest;
  uint64_t quad_count;
  uint64_t name_count;
  Span factors;
  struct rdfcard_summary *projection; /* NULL without quads */
} DatasetSummary;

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
  Drift drift;
  DatasetSummary dataset;

  uint32_t bucket_count;
  uint32_t *bucket_sizes;
  uint32_t edge_count;
  uint32_t relation_count;
  Relation *relations;   /* and one more, of all triples, for variable predicates */
  uint32_t *relation_of; /* by bucket; NONE if it holds no predicate */
  uint32_t name_count;
  Name *names;
  TermTable terms;

  uint32_t *first_row;    /* by bucket, and one more */
  BucketRow *bucket_rows; /* by ascending label within a bucket */
  uint32_t overlap_count;
  Overlap *overlaps;
  uint32_t *synonyms; /* by label; NONE if its cycles were not counted */
  Span cycles;
  RelationValues *values; /* by relation */
  TextSample *texts;      /* by label; NULL if the summary has no text of the data */
  Reach *reaches;         /* by label; or NULL */
  uint32_t sketch_count;
  uint32_t *sketch_keys; /* ascending */
  Sketch *sketches;
  const uint8_t **pairs; /* by bucket; NULL if it has none */
  float pair_lifts[256]; /* by code */
  uint32_t *first_field; /* by bucket, and one more */
  ProfileField *fields;
  Span profiles; /* loaded on use */
};

typedef rdfcard_summary Summary;

/* Fills a summary from its file: the summary graph, the statistics that others build on, and the
 * rest. Only the rest points into the file. */
rdfcard_status summary_decode(Summary *summary, rdfcard_error *error);
rdfcard_status summary_decode_graph(Summary *summary, rdfcard_error *error);
rdfcard_status summary_decode_rest(Summary *summary, rdfcard_error *error);

FileToSave summary_to_save(const Summary *summary, const char *path);

/* Appends the edges, by predicate. */
rdfcard_status summary_list_edges(const Summary *summary, EdgeVector *edges);

/* The triples that two labels share, if that is nearly all of the smaller one; else 0. */
uint64_t summary_overlap(const Summary *summary, uint32_t a, uint32_t b);

static inline Relation *summary_relation(const Summary *summary, uint32_t label) {
  return &summary->relations[label / 2];
}

static inline EdgeMatrix *summary_matrix(const Summary *summary, uint32_t label) {
  return &summary_relation(summary, label)->sides[label % 2];
}

static inline RowDegrees *bucket_row_degrees(const Summary *summary, BucketRow at) {
  return &summary_matrix(summary, at.label)->degrees[at.row];
}

static inline uint64_t matrix_row_triples(const EdgeMatrix *matrix, uint32_t row) {
  uint64_t triples = 0;
  for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
    triples += matrix->weights[edge];
  }
  return triples;
}

static inline uint32_t matrix_find_row(const EdgeMatrix *matrix, uint32_t bucket) {
  if (matrix->row_of) {
    return matrix->row_of[bucket];
  }
  const size_t row = lower_bound_u32(matrix->rows, matrix->row_count, bucket);
  return row < matrix->row_count && matrix->rows[row] == bucket ? (uint32_t)row : NONE;
}

#endif
