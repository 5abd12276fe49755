#include "evaluation/evaluation.h"

#include <float.h>
#include <math.h>
#include <time.h>

static const double ROUNDING = 1e-9;

double clock_micros(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

rdfcard_status measure(rdfcard_estimator *estimator, const WorkloadQuery *query,
                       const rdfcard_estimate_options *options, Measurement *measurement,
                       rdfcard_error *error) {
  *measurement = (Measurement){.query = query,
                               .result = RDFCARD_INIT(rdfcard_estimate),
                               .count = fmin(strtod(query->count, NULL), DBL_MAX)};
  const double start = clock_micros();
  TRY(rdfcard_estimator_run(estimator, query->query, options, &measurement->result, error));
  measurement->micros = round((clock_micros() - start) * 100) / 100;
  measurement->qerror = rdfcard_qerror(measurement->result.estimate, measurement->count);
  return RDFCARD_OK;
}

static int compare_doubles(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_doubles(double *values, size_t count) {
  qsort(values, count, sizeof *values, compare_doubles);
}

double quantile(const double *sorted, size_t count, unsigned percent) {
  return count ? sorted[MAX((count * percent + 99) / 100, 1) - 1] : NAN;
}

static int compare_shapes(const void *a, const void *b) {
  return strcmp(((const Measurement *)a)->query->shape, ((const Measurement *)b)->query->shape);
}

static ShapeStatistics summarize(const char *shape, const Measurement *measurements, size_t count,
                                 double *scratch) {
  ShapeStatistics row = {.shape = shape, .queries = count};
  for (size_t i = 0; i < count; i++) {
    const Measurement *measurement = &measurements[i];
    const rdfcard_estimate *result = &measurement->result;
    const bool is_off = measurement->qerror > 1 + ROUNDING;
    row.under += is_off && result->estimate < measurement->count;
    row.over += is_off && result->estimate > measurement->count;
    row.approximate += result->approximate;
    row.exact_variances += result->has_variance && !result->variance_approximate;
    row.covered += result->has_interval && result->low <= measurement->count * (1 + ROUNDING) &&
                   measurement->count <= result->high * (1 + ROUNDING);
    scratch[i] = measurement->qerror;
  }
  sort_doubles(scratch, count);
  row.median = quantile(scratch, count, 50);
  row.p90 = quantile(scratch, count, 90);
  row.p95 = quantile(scratch, count, 95);
  row.max = quantile(scratch, count, 100);
  for (size_t i = 0; i < count; i++) {
    scratch[i] = measurements[i].micros;
  }
  sort_doubles(scratch, count);
  row.median_micros = quantile(scratch, count, 50);
  row.p99_micros = quantile(scratch, count, 99);
  row.max_micros = quantile(scratch, count, 100);
  for (size_t i = 0; i < count; i++) {
    scratch[i] = rdfcard_qerror(measurements[i].result.low, measurements[i].result.high);
  }
  sort_doubles(scratch, count);
  row.median_width = quantile(scratch, count, 50);
  return row;
}

static rdfcard_status add_rows(const Measurement *sorted, size_t count, double *scratch,
                               ShapeTable *table) {
  for (size_t start = 0, end = 0; start < count; start = end) {
    while (end < count && !compare_shapes(&sorted[start], &sorted[end])) {
      end++;
    }
    if (end - start < count || strcmp(sorted->query->shape, "-") != 0) {
      TRY(VECTOR_PUSH(*table,
                      summarize(sorted[start].query->shape, sorted + start, end - start, scratch)));
    }
  }
  return VECTOR_PUSH(*table, summarize("all", sorted, count, scratch));
}

rdfcard_status tabulate(const Measurement *measurements, size_t count, ShapeTable *table) {
  Measurement *sorted = NEW_ARRAY(Measurement, count);
  double *scratch = NEW_ARRAY(double, count);
  rdfcard_status status = RDFCARD_ERR_MEMORY;
  if (sorted && scratch) {
    memcpy(sorted, measurements, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_shapes);
    status = add_rows(sorted, count, scratch, table);
  }
  free(sorted);
  free(scratch);
  return status;
}
