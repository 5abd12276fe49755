/* Measures plans: their true C_out over that of the best plan, and the time to find them. */
#include "evaluation/evaluation.h"
#include "evaluation/plan_quality.h"
#include "experiments/bench.h"

#include <stdio.h>

enum {
  MODES = 2,
  TIMED_PATTERNS = 10,
  REPEATS = 3,
  STEP_LIMIT = 30 * 1000 * 1000
};

typedef VECTOR(double) Figures;

typedef struct {
  Bench *bench;
  Figures ratios[MODES];
  Figures micros[MODES];
  size_t uncounted;
} Benchmark;

static rdfcard_status measure_mode(Benchmark *work, const WorkloadQuery *entry,
                                   const PlanTruth *truth, unsigned mode) {
  const rdfcard_estimate_options options = {.size = sizeof options,
                                            .mode = RDFCARD_MODE_REFINED + mode};
  double micros[REPEATS];
  double ratio = NAN;
  for (size_t i = 0; i < REPEATS; i++) {
    TRY(plan_measure(work->bench->estimator, entry->query, &options, truth, &ratio, &micros[i],
                     &work->bench->error));
  }
  sort_doubles(micros, REPEATS);
  printf("%td\t%zu\t%s\t%.4g\t%.0f\n", entry - work->bench->workload.queries.items,
         entry->query->patterns.count, rdfcard_mode_name(options.mode), ratio, micros[REPEATS / 2]);
  TRY(truth->is_complete ? VECTOR_PUSH(work->ratios[mode], ratio) : RDFCARD_OK);
  return entry->query->patterns.count == TIMED_PATTERNS
             ? VECTOR_PUSH(work->micros[mode], micros[REPEATS / 2])
             : RDFCARD_OK;
}

static rdfcard_status measure_query(Benchmark *work, const WorkloadQuery *entry) {
  PlanTruth truth = {0};
  rdfcard_status status = plan_truth_count(&truth, work->bench->graph, work->bench->estimator,
                                           entry->query, STEP_LIMIT);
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

static rdfcard_status measure_all(Benchmark *work) {
  puts("number\tpatterns\tmode\tratio\tmicros");
  for (size_t i = 0; i < work->bench->workload.queries.count; i++) {
    const WorkloadQuery *entry = &work->bench->workload.queries.items[i];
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

static rdfcard_status run(Bench *bench, char **arguments) {
  Benchmark work = {.bench = bench};
  const rdfcard_status status = *arguments ? RDFCARD_ERR_ARGUMENT : measure_all(&work);
  for (unsigned mode = 0; mode < MODES; mode++) {
    VECTOR_FREE(work.ratios[mode]);
    VECTOR_FREE(work.micros[mode]);
  }
  return status;
}

int main(int count, char **arguments) {
  return bench_main(count, arguments, "", run);
}
