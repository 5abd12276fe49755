#include "estimator/query_modes.h"
#include "estimator/from_data/query/replicate.h"
#include "estimator/from_summary/query/bound.h"
#include "estimator/from_summary/query/operators.h"

/* How far, either way, a guess widens the interval of a sample. Fit it with `scripts/study --fit`.
 */
static const double GUESS_WIDENING = 5;

typedef struct {
  Estimator *estimator;
  const Query *query;
  const rdfcard_estimate_options *options;
  Buffer *explanation; /* or NULL */
  rdfcard_estimate *result;
  rdfcard_error *error;
} Job;

static double final_size(const Select *select, double rows) {
  if (select->form == FORM_CONSTRUCT) {
    return rows;
  }
  return select->form == FORM_ASK ? MIN(select_slice(select, rows), 1) : select_slice(select, rows);
}

static rdfcard_status refine(const Job *job, uint64_t work_limit, Buffer *explanation,
                             const Map *evidence, Refined *rows) {
  Estimation work = {.query = job->query,
                     .summary = job->estimator->summary,
                     .model = estimator_model(job->estimator, job->query->has_graphs),
                     .guesses = &job->estimator->guesses,
                     .error = job->error,
                     .explanation = explanation,
                     .now = job->options->now,
                     .work_limit = work_limit,
                     .evidence = evidence};
  const rdfcard_status status = estimation_run(&work, rows);
  job->result->work += work.work;
  estimation_free(&work);
  return status;
}

/* An OFFSET may leave nothing, but an estimate cannot prove that. */
static void conclude_refined(const Job *job, const Refined *rows) {
  const Select *select = job->query->select;
  rdfcard_estimate *result = job->result;
  refined_interval(rows, &result->low, &result->high);
  result->proved_empty = rows->estimate == 0 || !select->limit;
  result->estimate = result->proved_empty ? 0 : MAX(final_size(select, rows->estimate), 1);
  result->low = final_size(select, result->low);
  result->high = MAX(final_size(select, result->high), result->estimate);
  result->approximate |= rows->approximate;
}

static rdfcard_status conclude_sampled(const Job *job, const PartEstimate *sample,
                                       const Map *evidence) {
  Estimator *estimator = job->estimator;
  rdfcard_estimate *result = job->result;
  result->work += estimator->sampler.reader.work;
  Refined rows;
  if (sample->found.is_exact || sample->found.count > 0) {
    const Guesses guesses = estimator->guesses;
    const bool has_prior = sample_is_weak(sample);
    TRY(has_prior ? refine(job, DEFAULT_WORK_LIMIT / 4, NULL, evidence, &rows) : RDFCARD_OK);
    estimator->guesses = guesses;
    rows.estimate = has_prior ? final_size(job->query->select, rows.estimate) : 0;
    sample_conclude(sample, has_prior ? &rows : NULL, job->explanation, result);
    const double most = final_size(job->query->select, LARGEST_COUNT);
    result->high = MIN(result->high, most);
  }
  if (sample->found.count > 0 || (sample->found.is_exact && !estimator->guesses.count)) {
    return RDFCARD_OK;
  }
  *result = (rdfcard_estimate){.work = result->work, .approximate = !sample->found.is_exact};
  TRY(refine(job, DEFAULT_WORK_LIMIT / 4, NULL, evidence, &rows));
  rows.estimate = MAX(rows.estimate, !estimator->sampler.reader.source->is_summarized);
  rows.ways = 0;
  conclude_refined(job, &rows);
  if (job->explanation) {
    buffer_printf(job->explanation,
                  "No sample led to an answer, so the estimate is the summary's, with "
                  "the shares of rows\nthat filters were seen to keep.\n");
  }
  return RDFCARD_OK;
}

static rdfcard_status run_sampled(const Job *job) {
  Estimator *estimator = job->estimator;
  const uint64_t limit = MIN(job->options->work_limit, UINT64_MAX / 4);
  RowRun run = {.query = job->query,
                .sampler = &estimator->sampler,
                .model = &estimator->model,
                .guesses = &estimator->guesses,
                .choices = &estimator->guesses,
                .now = job->options->now,
                .random = random_seeded(job->options->seed),
                .deadline = limit ? limit : SAMPLING_WORK_LIMIT,
                .usual_work = limit ? limit : USUAL_QUERY_SAMPLING_WORK};
  PartEstimate sample = {.is_cut = true};
  estimator->sampler.reader.error = job->error;
  rdfcard_status status = run_start(&run);
  status = status != RDFCARD_OK ? status : run_replicates(&run, job->explanation, &sample);
  status = status != RDFCARD_OK ? status : conclude_sampled(job, &sample, &run.evidence);
  run_free(&run);
  return status;
}

static rdfcard_status find_unknown_term(const Job *job) {
  Estimator *estimator = job->estimator;
  Conjunction all;
  TRY(conjunction_bind(estimator_model(estimator, job->query->has_graphs)->summary, job->query,
                       &estimator->arena, &all, job->error));
  for (uint32_t term = 0; term < all.constant_count && !job->result->unknown_term; term++) {
    const Text name = conjunction_name(&all, term);
    Value value = NO_VALUE;
    if (all.constants[term].bucket == NONE) {
      TRY(job->options->mode == RDFCARD_MODE_SAMPLED
              ? reader_find(&estimator->sampler.reader, name, &value)
              : RDFCARD_OK);
      TRY_MEMORY(value || (job->result->unknown_term =
                               arena_string(&estimator->arena, name.bytes, name.length)));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status estimate_whole_query(Estimator *estimator, const Query *query,
                                    const rdfcard_estimate_options *options,
                                    rdfcard_estimate *result, rdfcard_error *error) {
  const Job job = {estimator, query, options, options->explain ? &estimator->explanation : NULL,
                   result,    error};
  if (query->select->form == FORM_DESCRIBE) {
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED,
                "DESCRIBE cannot be estimated: each engine chooses its result");
  }
  if (options->mode == RDFCARD_MODE_EXPECTED || options->variance) {
    return FAIL(
        error, RDFCARD_ERR_UNSUPPORTED,
        "the expected mode and the variance are of a basic graph pattern, and this query has %s",
        query_complication(query));
  }
  Refined rows;
  estimator->guesses.count = 0;
  if (options->mode == RDFCARD_MODE_SAMPLED) {
    TRY(run_sampled(&job));
  } else {
    TRY(refine(&job, options->work_limit, job.explanation, NULL, &rows));
    conclude_refined(&job, &rows);
  }
  result->mode = options->mode;
  result->has_interval = true;
  result->guessed = estimator->guesses.names;
  result->guessed_count = estimator->guesses.count;
  result->counted = result->proved_empty || (result->counted && !result->guessed_count);
  if (result->guessed_count && options->mode == RDFCARD_MODE_SAMPLED) {
    const Select *select = query->select;
    result->low = floor(result->low / GUESS_WIDENING);
    result->high = MIN(saturate(result->high * GUESS_WIDENING), final_size(select, LARGEST_COUNT));
  }
  result->estimate = result->proved_empty ? 0 : MAX(result->estimate, MIN(result->high, 1));
  double bound = INFINITY;
  TRY(query_bound(estimator->summary, estimator_model(estimator, query->has_graphs), query,
                  &estimator->arena, &bound, error));
  estimator_apply_bound(estimator, bound, job.explanation, result);
  return find_unknown_term(&job);
}
