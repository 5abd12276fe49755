/* Estimates set against true counts. */
#ifndef RDFCARD_EVALUATION_EVALUATION_H
#define RDFCARD_EVALUATION_EVALUATION_H

#include "evaluation/workloads/workload.h"

typedef struct {
  const WorkloadQuery *query;
  rdfcard_estimate result; /* whose strings last until the estimator's next run */
  double count;
  double qerror;
  double micros;
} Measurement;

/* Quantiles are by nearest rank. */
typedef struct {
  const char *shape;
  size_t queries;
  double median;
  double p90;
  double p95;
  double max;
  size_t under; /* estimates that are too low by more than rounding */
  size_t over;
  size_t approximate;
  size_t exact_variances;
  size_t covered;      /* by their intervals */
  double median_width; /* high over low, both first raised to at least 1 */
  double median_micros;
  double p99_micros;
  double max_micros;
} ShapeStatistics;

typedef VECTOR(ShapeStatistics) ShapeTable;

double clock_micros(void);

/* The query must have its count. */
rdfcard_status measure(rdfcard_estimator *estimator, const WorkloadQuery *query,
                       const rdfcard_estimate_options *options, Measurement *measurement,
                       rdfcard_error *error);

/* A row for each shape by name, then one for all queries. There must be a measurement. */
rdfcard_status tabulate(const Measurement *measurements, size_t count, ShapeTable *table);

void sort_doubles(double *values, size_t count);
double quantile(const double *sorted, size_t count, unsigned percent);

#endif
