#include "cli/eval_report.h"

#include "cli/json.h"

#include <stdio.h>

enum {
  WIDEST_LABEL = 40
};

/* A label from a file must not break a row, nor steer the terminal. */
static void print_label(const char *label, int width) {
  for (; *label; label++) {
    putchar((unsigned char)*label < ' ' || *label == 0x7F ? ' ' : *label);
    width -= (*label & 0xC0) != 0x80;
  }
  printf("%*s", MAX(width, 0), "");
}

static int widen(int width, const char *label) {
  const size_t length = MIN(strlen(label), WIDEST_LABEL);
  return MAX(width, (int)length);
}

/* Three digits or so, which is all that a q-error or a time deserves. */
static void print_figure(double value) {
  if (value >= 1e6) {
    printf(" %8.2e", value);
  } else {
    printf(" %8.*f", (value < 100) + (value < 10), value);
  }
}

static void print_rows(const Measurement *measurements, size_t count, int shape_width) {
  int id_width = (int)strlen("id");
  int count_width = (int)strlen("count");
  for (size_t i = 0; i < count; i++) {
    id_width = widen(id_width, measurements[i].query->id);
    count_width = widen(count_width, measurements[i].query->count);
  }
  printf("%-*s  %-*s  %*s %12s %8s %8s%s\n", id_width, "id", shape_width, "shape", count_width,
         "count", "estimate", "q-error", "micros",
         measurements->result.has_variance ? "     variance" : "");
  for (const Measurement *row = measurements; row < measurements + count; row++) {
    print_label(row->query->id, id_width + 2);
    print_label(row->query->shape, shape_width + 2);
    printf("%*s %12.6g", count_width, row->query->count, row->result.estimate);
    print_figure(row->qerror);
    print_figure(row->micros);
    if (row->result.has_variance) {
      printf(" %12.6g", row->result.variance);
    }
    printf("%s%s\n", row->result.approximate ? "  approximate" : "",
           row->result.variance_approximate ? "  approximate variance" : "");
  }
}

void eval_print_text(const Measurement *measurements, size_t count, const ShapeTable *table,
                     const Workload *workload) {
  int width = (int)strlen(workload->skipped.count ? "skipped" : "shape");
  for (size_t i = 0; i < table->count; i++) {
    width = widen(width, table->items[i].shape);
  }
  print_rows(measurements, count, width);
  const bool variances = measurements->result.has_variance;
  printf("\n%-*s %7s %35s %19s %26s\n", width, rdfcard_mode_name(measurements->result.mode), "",
         "------------- q-error -------------", "", "--------- micros ---------");
  printf("%-*s %7s %8s %8s %8s %8s %6s %5s %6s %8s %8s %8s%s%s\n", width, "shape", "queries",
         "median", "p90", "p95", "max", "under", "over", "approx", "median", "p99", "max",
         measurements->result.has_interval ? " covered high/low" : "",
         variances ? " variances" : "");
  for (const ShapeStatistics *row = table->items; row < table->items + table->count; row++) {
    print_label(row->shape, width);
    printf(" %7zu", row->queries);
    print_figure(row->median);
    print_figure(row->p90);
    print_figure(row->p95);
    print_figure(row->max);
    printf(" %6zu %5zu %6zu", row->under, row->over, row->approximate);
    print_figure(row->median_micros);
    print_figure(row->p99_micros);
    print_figure(row->max_micros);
    if (measurements->result.has_interval) {
      printf(" %6.1f%%", 100.0 * (double)row->covered / (double)row->queries);
      print_figure(row->median_width);
    }
    if (variances) {
      printf(" %9zu", row->exact_variances);
    }
    putchar('\n');
  }
  if (workload->skipped.count) {
    printf("%-*s %7zu\n", width, "skipped", workload->skipped.count);
  }
}

void eval_print_tsv(const Measurement *measurements, size_t count) {
  const bool variances = measurements->result.has_variance;
  printf("id\tshape\tcount\testimate\tqerror\tmicros%s%s\tapproximate%s\tguessed\tat_most\n",
         variances ? "\tvariance" : "", measurements->result.has_interval ? "\tlow\thigh" : "",
         variances ? "\tvariance_approximate" : "");
  for (const Measurement *row = measurements; row < measurements + count; row++) {
    const rdfcard_estimate *result = &row->result;
    print_label(row->query->id, 0);
    putchar('\t');
    print_label(row->query->shape, 0);
    printf("\t%s\t%s\t%s\t%.2f", row->query->count, decimal_of(result->estimate).text,
           decimal_of(row->qerror).text, row->micros);
    if (variances) {
      printf("\t%s", decimal_of(result->variance).text);
    }
    if (result->has_interval) {
      printf("\t%s\t%s", decimal_of(result->low).text, decimal_of(result->high).text);
    }
    printf("\t%d", result->approximate);
    if (variances) {
      printf("\t%d", result->variance_approximate);
    }
    putchar('\t');
    for (size_t i = 0; i < result->guessed_count; i++) {
      printf("%s%s", i ? "; " : "", result->guessed[i]);
    }
    printf("\t%s\n", decimal_of(result->at_most).text);
  }
}

static void add_measurement(Json *json, const Measurement *row) {
  json_open(json, NULL, '{');
  json_string(json, "id", row->query->id);
  json_string(json, "shape", row->query->shape);
  json_digits(json, "count", row->query->count);
  json_number(json, "estimate", row->result.estimate);
  json_number(json, "qerror", row->qerror);
  json_number(json, "micros", row->micros);
  json_boolean(json, "approximate", row->result.approximate);
  if (row->result.has_interval) {
    json_number(json, "low", row->result.low);
    json_number(json, "high", row->result.high);
  }
  if (row->result.has_variance) {
    json_number(json, "variance", row->result.variance);
    json_boolean(json, "variance_approximate", row->result.variance_approximate);
  }
  json_number(json, "at_most", row->result.at_most);
  json_strings(json, "guessed", row->result.guessed, row->result.guessed_count);
  json_close(json, '}');
}

static void add_statistics(Json *json, const char *key, const ShapeStatistics *row,
                           const rdfcard_estimate *sample) {
  json_open(json, key, '{');
  json_string(json, "shape", row->shape);
  json_integer(json, "queries", row->queries);
  json_number(json, "median", row->median);
  json_number(json, "p90", row->p90);
  json_number(json, "p95", row->p95);
  json_number(json, "max", row->max);
  json_integer(json, "under", row->under);
  json_integer(json, "over", row->over);
  json_integer(json, "approximate", row->approximate);
  json_number(json, "median_micros", row->median_micros);
  json_number(json, "p99_micros", row->p99_micros);
  json_number(json, "max_micros", row->max_micros);
  if (sample->has_interval) {
    json_integer(json, "covered", row->covered);
    json_number(json, "median_width", row->median_width);
  }
  if (sample->has_variance) {
    json_integer(json, "exact_variances", row->exact_variances);
  }
  json_close(json, '}');
}

void eval_print_json(const Measurement *measurements, size_t count, const ShapeTable *table,
                     const Workload *workload) {
  Json json = {0};
  json_open(&json, NULL, '{');
  json_string(&json, "mode", rdfcard_mode_name(measurements->result.mode));
  json_open(&json, "queries", '[');
  for (size_t i = 0; i < count; i++) {
    add_measurement(&json, &measurements[i]);
  }
  json_close(&json, ']');
  json_open(&json, "shapes", '[');
  for (size_t i = 0; i + 1 < table->count; i++) {
    add_statistics(&json, NULL, &table->items[i], &measurements->result);
  }
  json_close(&json, ']');
  add_statistics(&json, "all", &table->items[table->count - 1], &measurements->result);
  json_integer(&json, "skipped", workload->skipped.count);
  json_open(&json, "skipped_queries", '[');
  for (size_t i = 0; i < workload->skipped.count; i++) {
    json_open(&json, NULL, '{');
    json_string(&json, "id", workload->skipped.items[i].id);
    json_string(&json, "cause", workload->skipped.items[i].cause);
    json_close(&json, '}');
  }
  json_close(&json, ']');
  json_close(&json, '}');
}
