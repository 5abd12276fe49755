#include "estimator/from_data/query/replicate.h"
#include "estimator/from_data/query/operators/operators.h"
#include "estimator/from_data/replicates.h"

enum {
  FIRST_SAMPLES = 48,
  LEAST_RUNS = 5,
  ONE_COUNTING_IN = 6, /* of the work, for a first try at counting exactly */
};

static const double GOOD_ERROR = 0.02;
static const double POOR_ERROR = 0.2;
static const double GROWTH = 1.6;

/* Sets `size` to -1 if the run is given up after that many steps. */
static rdfcard_status run_once(RowRun *run, double samples, uint64_t steps, Buffer *explanation,
                               double *size) {
  const uint64_t deadline = run->deadline;
  const Guesses guesses = *run->guesses;
  run->samples = samples;
  run->deadline = MIN(deadline, run->sampler->reader.work + MIN(steps, deadline));
  const rdfcard_status status = run_query(run, size);
  run->deadline = deadline;
  if (status == RDFCARD_ERR_LIMIT) {
    *size = -1;
    *run->guesses = guesses;
    return RDFCARD_OK;
  }
  if (explanation && status == RDFCARD_OK) {
    buffer_printf(explanation,
                  !run->is_exact        ? "  %12.6g  from %.0f samples\n"
                  : run->guesses->count ? "  %12.6g  from all rows, with guesses\n"
                                        : "  %12.6g  counted\n",
                  *size, samples);
  }
  return status;
}

/* A poor result gets more than the usual work, and that of a large pattern all that there is. */
static uint64_t find_allowance(const RowRun *run, const Replicates *series) {
  const double error = sqrt(replicates_variance(series)) / MAX(series->mean, 1e-300);
  if (series->mean > 0 && error < IMPRECISE_ERROR && series->runs >= LEAST_RUNS) {
    return run->usual_work;
  }
  const uint64_t times = series->mean == 0 ? 3 : error > POOR_ERROR && series->runs >= 3 ? 10 : 2;
  return run->has_beam ? run->deadline
                       : MIN(run->usual_work, UINT64_MAX / 16) * times + run->lasting_work;
}

rdfcard_status run_replicates(RowRun *run, Buffer *explanation, PartEstimate *result) {
  const uint64_t *work = &run->sampler->reader.work;
  const uint64_t usual_work = run->usual_work;
  Replicates series = {0};
  double size = -1;
  double samples = FIRST_SAMPLES;
  if (explanation) {
    buffer_printf(explanation, "Results of running the query on the data:\n");
  }
  TRY(run_once(run, INFINITY, usual_work / ONE_COUNTING_IN, explanation, &size));
  while ((size < 0 || !run->is_exact) && *work < run->deadline && samples >= 2) {
    const uint64_t before = *work;
    const uint64_t lasting = run->lasting_work;
    const size_t sieves = run->sieve_count;
    TRY(run_once(run, samples, series.runs > 0 ? UINT64_MAX : (run->deadline - before) / 2,
                 explanation, &size));
    if (size < 0) {
      samples /= 8;
      continue;
    }
    /* Runs without a sieve that is there now have seen far less. */
    series = run->sieve_count > sieves ? (Replicates){0} : series;
    replicates_add(&series, size, samples);
    const double error = sqrt(replicates_variance(&series));
    const uint64_t end = MIN(find_allowance(run, &series), run->deadline);
    const double left = (double)(end - MIN(*work, end));
    const double cost = (double)(*work - before - (run->lasting_work - lasting) + 1);
    const double affordable = samples * left / cost / MAX(LEAST_RUNS - series.runs, 1.3);
    if (series.runs >= LEAST_RUNS ? error < GOOD_ERROR * series.mean || affordable < samples / 2
                                  : series.runs >= 3 && left == 0) {
      break;
    }
    samples = MIN(samples * (series.mean > 0 ? GROWTH : 2 * GROWTH),
                  MAX(affordable, left > 0 && series.runs > 1 ? 0 : samples / 2));
  }
  const bool is_exact = size >= 0 && run->is_exact;
  *result = (PartEstimate){.found = {.count = is_exact ? size : series.mean,
                                     .variance = is_exact ? 0 : replicates_variance(&series),
                                     .is_exact = is_exact}};
  result->is_cut = !is_exact && !(sqrt(result->found.variance) < IMPRECISE_ERROR * series.mean);
  return RDFCARD_OK;
}
