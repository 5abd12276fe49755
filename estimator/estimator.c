/* The public face of estimation: options in, a mode chosen, a result out. */
#include "estimator/expected/expected.h"

enum {
  DEFAULT_WORK_LIMIT = 50 * 1000 * 1000,
  DEFAULT_VARIANCE_WORK_LIMIT = 500 * 1000 * 1000,
  ARENA_KEPT = 1 << 20,
};

struct rdfcard_estimator {
  const Summary *summary;
  Arena arena; /* of one run, and of its result */
  Expansion expansion;
};

typedef rdfcard_status (*MomentFunction)(Expansion *, const Conjunction *, uint64_t, mpq_ptr,
                                         Moment *);

const char *rdfcard_mode_name(rdfcard_mode mode) {
  switch (mode) {
  case RDFCARD_MODE_DEFAULT:
    return "default";
  case RDFCARD_MODE_EXPECTED:
    return "expected";
  }
  return NULL;
}

rdfcard_status rdfcard_estimator_new(const rdfcard_summary *summary, rdfcard_estimator **estimator,
                                     rdfcard_error *error) {
  error_clear(error);
  if (estimator) {
    *estimator = NULL;
  }
  if (!summary || !estimator) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_estimator *made = NEW_ZEROED(rdfcard_estimator, 1);
  if (!made || expansion_init(&made->expansion, summary) != RDFCARD_OK) {
    rdfcard_estimator_free(made);
    return error_finish(error, RDFCARD_ERR_MEMORY);
  }
  made->summary = summary;
  *estimator = made;
  return RDFCARD_OK;
}

void rdfcard_estimator_free(rdfcard_estimator *estimator) {
  if (estimator) {
    arena_free(&estimator->arena);
    expansion_free(&estimator->expansion);
    free(estimator);
  }
}

/* Computes in rationals if `fraction` is not NULL, and sets it unless the limit was reached. */
static rdfcard_status compute_moment(rdfcard_estimator *estimator, MomentFunction function,
                                     const Conjunction *conjunction, uint64_t work_limit,
                                     const char **fraction, Moment *moment) {
  if (!fraction) {
    return function(&estimator->expansion, conjunction, work_limit, NULL, moment);
  }
  mpq_t ratio;
  mpq_init(ratio);
  rdfcard_status status = function(&estimator->expansion, conjunction, work_limit, ratio, moment);
  if (status == RDFCARD_OK && !moment->approximate) {
    const size_t size =
        mpz_sizeinbase(mpq_numref(ratio), 10) + mpz_sizeinbase(mpq_denref(ratio), 10) + 3;
    char *text = ARENA_ARRAY(&estimator->arena, char, size);
    *fraction = text ? mpq_get_str(text, 10, ratio) : NULL;
    status = text ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
  }
  mpq_clear(ratio);
  return status;
}

static rdfcard_status add_variance(rdfcard_estimator *estimator, const Conjunction *conjunction,
                                   const rdfcard_estimate_options *options,
                                   rdfcard_estimate *result) {
  Moment variance;
  TRY(compute_moment(estimator, expected_variance, conjunction, options->variance_work_limit,
                     options->exact ? &result->exact_variance : NULL, &variance));
  /* A sum that was cut short must not claim certainty; a Poisson count's variance stands in. */
  result->variance =
      variance.approximate && variance.value == 0 ? result->estimate : variance.value;
  result->variance_approximate = variance.approximate;
  result->work += variance.work;
  return RDFCARD_OK;
}

static rdfcard_status estimate(rdfcard_estimator *estimator, const Query *query,
                               const rdfcard_estimate_options *options, rdfcard_estimate *result,
                               rdfcard_error *error) {
  Conjunction conjunction;
  uint32_t unknown = NONE;
  Moment mean = {.empty = true};
  TRY(conjunction_bind(estimator->summary, query, &estimator->arena, &conjunction, &unknown,
                       error));
  if (unknown == NONE) {
    TRY(compute_moment(estimator, expected_mean, &conjunction, options->work_limit,
                       options->exact ? &result->exact_expectation : NULL, &mean));
  } else {
    const Text term = query_term(query, unknown);
    TRY_MEMORY(result->unknown_term = arena_string(&estimator->arena, term.bytes, term.length));
  }
  result->mode = RDFCARD_MODE_EXPECTED;
  result->estimate = mean.value;
  result->approximate = mean.approximate;
  result->proved_empty = mean.empty;
  result->work = mean.work;
  result->has_variance = options->variance;
  if (mean.empty && options->exact) {
    result->exact_expectation = "0";
    result->exact_variance = options->variance ? "0" : NULL;
  }
  return options->variance && !mean.empty ? add_variance(estimator, &conjunction, options, result)
                                          : RDFCARD_OK;
}

rdfcard_status rdfcard_estimator_run(rdfcard_estimator *estimator, const rdfcard_query *query,
                                     const rdfcard_estimate_options *options,
                                     rdfcard_estimate *result, rdfcard_error *error) {
  error_clear(error);
  if (!estimator || !query || !result) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_estimate_options chosen;
  TRY(sized_read(&chosen, sizeof chosen, options, error));
  if (!rdfcard_mode_name(chosen.mode)) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "unknown mode %d", (int)chosen.mode);
  }
  chosen.work_limit = chosen.work_limit ? chosen.work_limit : DEFAULT_WORK_LIMIT;
  chosen.variance_work_limit =
      chosen.variance_work_limit ? chosen.variance_work_limit : DEFAULT_VARIANCE_WORK_LIMIT;
  arena_reset(&estimator->arena, ARENA_KEPT);
  rdfcard_estimate ours = {0};
  TRY(error_finish(error, estimate(estimator, query, &chosen, &ours, error)));
  return sized_write(result, &ours, sizeof ours, error);
}
