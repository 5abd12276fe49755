/* Measures plans: their true C_out over that of the best plan, and the time to find them. */
#include "experiments/evaluation.h"
#include "experiments/plan_quality.h"
#include "rdfcard-build.h"

#include <stdio.h>

enum {
  MODES = 2,
  TIMED_PATTERNS = 10,
  REPEATS = 3,
  STEP_LIMIT = 30 * 1000 * 1000
};

typedef VECTOR(double) Figures;

typedef struct {
  Summary *summary;
  Graph *graph;
  rdfcard_source *source;
  Estimator *estimator;
  Workload workload;
  Figures ratios[MODES];
  Figures micros[MODES];
  size_t uncounted;
  rdfcard_error error;
} Benchmark;

static rdfcard_status measure_mode(Benchmark *work, const WorkloadQuery *entry,
                                   const PlanTruth *truth, unsigned mode) {
  const rdfcard_estimate_options options = {.size = sizeof options,
                                            .mode = RDFCARD_MODE_REFINED + mode};
  double micros[REPEATS];
  double ratio = NAN;
  for (size_t i = 0; i < REPEATS; i++) {
    TRY(plan_measure(work->estimator, entry->query, &options, truth, &ratio, &micros[i],
                     &work->error));
  }
  sort_doubles(micros, REPEATS);
  printf("%s\t%zu\t%s\t%.4g\t%.0f\n", entry->id, entry->query->patterns.count,
         rdfcard_mode_name(options.mode), ratio, micros[REPEATS / 2]);
  TRY(truth->is_complete ? VECTOR_PUSH(work->ratios[mode], ratio) : RDFCARD_OK);
  return entry->query->patterns.count == TIMED_PATTERNS
             ? VECTOR_PUSH(work->micros[mode], micros[REPEATS / 2])
             : RDFCARD_OK;
}

static rdfcard_status measure_query(Benchmark *work, const WorkloadQuery *entry) {
  PlanTruth truth = {0};
  rdfcard_status status =
      plan_truth_count(&truth, work->graph, work->estimator, entry->query, STEP_LIMIT);
  work->uncounted += !truth.is_complete;
  for (unsigned mode = 0; mode < MODES && status == RDFCARD_OK; mode++) {
    status = measure_mode(work, entry, &truth, mode);
  }
  plan_truth_free(&truth);
  return status;
}

static double quantile_of(Figures *figures, unsigned percent) {
  if (!figures->count) {
    return NAN;
  }
  sort_doubles(figures->items, figures->count);
  return quantile(figures->items, figures->count, percent);
}

static rdfcard_status run(Benchmark *work, const char *const *paths) {
  TRY(rdfcard_summary_open(paths[0], &work->summary, &work->error));
  TRY(rdfcard_graph_load(&paths[1], 1, NULL, &work->graph, &work->error));
  TRY(workload_read(paths[2], &work->workload, &work->error));
  TRY(rdfcard_source_from_graph(work->summary, work->graph, &work->source, &work->error));
  TRY(rdfcard_estimator_new(work->summary, &work->estimator, &work->error));
  TRY(rdfcard_estimator_set_source(work->estimator, work->source, &work->error));
  puts("id\tpatterns\tmode\tratio\tmicros");
  for (size_t i = 0; i < work->workload.queries.count; i++) {
    const WorkloadQuery *entry = &work->workload.queries.items[i];
    TRY(plan_has_choice(entry->query) ? measure_query(work, entry) : RDFCARD_OK);
  }
  printf("\nmode\tqueries\tuncounted\tmedian\tp95\tmax\tqueries of %d\tmedian micros\n",
         TIMED_PATTERNS);
  for (unsigned mode = 0; mode < MODES; mode++) {
    Figures *ratios = &work->ratios[mode];
    printf("%s\t%zu\t%zu\t%.3f\t%.3f\t%.3g\t%zu\t%.0f\n",
           rdfcard_mode_name(RDFCARD_MODE_REFINED + mode), ratios->count, work->uncounted,
           quantile_of(ratios, 50), quantile_of(ratios, 95), quantile_of(ratios, 100),
           work->micros[mode].count, quantile_of(&work->micros[mode], 50));
  }
  return RDFCARD_OK;
}

int main(int count, char **arguments) {
  if (count != 4) {
    (void)fputs("usage: plans SUMMARY.rcs DATA WORKLOAD\n", stderr);
    return 2;
  }
  Benchmark work = {0};
  const rdfcard_status status =
      error_finish(&work.error, run(&work, (const char *const *)arguments + 1));
  if (status != RDFCARD_OK) {
    (void)fprintf(stderr, "plans: %s\n", work.error.message);
  }
  for (unsigned mode = 0; mode < MODES; mode++) {
    VECTOR_FREE(work.ratios[mode]);
    VECTOR_FREE(work.micros[mode]);
  }
  workload_free(&work.workload);
  rdfcard_estimator_free(work.estimator);
  rdfcard_source_free(work.source);
  rdfcard_graph_close(work.graph);
  rdfcard_summary_close(work.summary);
  return status != RDFCARD_OK;
}
