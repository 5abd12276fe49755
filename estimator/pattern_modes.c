#include "estimator/pattern_modes.h"
#include "estimator/from_summary/pattern/bound/bound.h"
#include "estimator/from_summary/pattern/quads.h"
#include "estimator/from_summary/pattern/refined/explain.h"

enum {
  EDGES_IN_CACHE = 25000,
  /* It only guards against huge queries; the refined mode keeps to far less by itself. */
  PRIOR_WORK_LIMIT = 20 * 1000 * 1000
};

typedef struct {
  Estimator *estimator;
  const Conjunction *query;
  const rdfcard_estimate_options *options;
  Buffer *explanation; /* or NULL */
  QueryGraph query_graph;
  rdfcard_estimate *result;
  rdfcard_error *error;
} Run;

typedef rdfcard_status (*MomentFunction)(Expansion *, const Conjunction *, uint64_t, mpq_ptr,
                                         Moment *);

/* Steps take longer as a summary's matrices outgrow the caches. */
static uint64_t limit_for_size(const Summary *summary, uint64_t work_limit) {
  return MAX((uint64_t)((uint128)work_limit * EDGES_IN_CACHE /
                        (EDGES_IN_CACHE + MIN(summary->edge_count, 2 * EDGES_IN_CACHE))),
             1);
}

/* Computes in rationals if `fraction` is not NULL, and sets it unless the limit was reached. */
static rdfcard_status compute_moment(rdfcard_estimator *estimator, MomentFunction function,
                                     const Conjunction *conjunction, uint64_t work_limit,
                                     const char **fraction, Moment *moment) {
  work_limit = limit_for_size(estimator->summary, work_limit);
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

static rdfcard_status run_expected(const Run *run) {
  rdfcard_estimate *result = run->result;
  Moment mean;
  TRY(compute_moment(run->estimator, expected_mean, run->query, run->options->work_limit,
                     run->options->exact ? &result->exact_expectation : NULL, &mean));
  result->estimate = result->expectation = mean.value;
  result->approximate = mean.approximate;
  result->proved_empty = mean.empty;
  result->work += mean.work;
  if (run->explanation) {
    TRY(run->query_graph.scale > 0
            ? explain_patterns(&run->estimator->model, &run->query_graph, run->explanation)
            : RDFCARD_OK);
    buffer_printf(run->explanation,
                  "The estimate is the mean over all graphs with the same buckets and weights.\n"
                  "It takes every term for an average member of its bucket.\n");
  }
  return RDFCARD_OK;
}

static rdfcard_status add_variance(const Run *run) {
  rdfcard_estimate *result = run->result;
  const rdfcard_estimate_options *options = run->options;
  Moment mean = {.value = result->expectation, .empty = result->proved_empty};
  Moment variance = {0};
  if (options->mode != RDFCARD_MODE_EXPECTED) {
    TRY(compute_moment(run->estimator, expected_mean, run->query, options->variance_work_limit,
                       NULL, &mean));
  }
  if (!mean.empty) {
    TRY(compute_moment(run->estimator, expected_variance, run->query, options->variance_work_limit,
                       options->exact ? &result->exact_variance : NULL, &variance));
  }
  result->expectation = mean.value;
  /* A sum that was cut short must not claim certainty; a Poisson count's variance stands in. */
  result->variance = variance.approximate && variance.value == 0 ? mean.value : variance.value;
  result->variance_approximate = variance.approximate || mean.approximate;
  result->work += mean.work + variance.work;
  return RDFCARD_OK;
}

static rdfcard_status refine_quads(const Run *run, uint64_t work_limit, Buffer *explanation,
                                   Refined *refined) {
  Model *model = estimator_model(run->estimator, true);
  Arena *arena = &run->estimator->arena;
  const ArenaMark mark = arena_mark(arena);
  Conjunction projected;
  QueryGraph query_graph = {0};
  double factor = 1;
  TRY(conjunction_project(run->estimator->summary, run->query, false, arena, &projected, &factor,
                          run->error));
  TRY(conjunction_find_unknown(&projected) == NONE
          ? model_start(model, &projected, &query_graph, run->error)
          : RDFCARD_OK);
  TRY(refined_estimate(model, &query_graph, work_limit, explanation, refined));
  run->result->work += query_graph.scale > 0 ? model->work : 0;
  refined->estimate = refined->estimate > 0 ? MAX(refined->estimate * factor, 1) : 0;
  arena_release(arena, mark);
  return RDFCARD_OK;
}

static rdfcard_status refine(const Run *run, uint64_t work_limit, Buffer *explanation,
                             Refined *refined) {
  if (run->query->graphs) {
    return refine_quads(run, work_limit, explanation, refined);
  }
  Model *model = &run->estimator->model;
  const uint64_t before = model->work;
  TRY(refined_estimate(model, &run->query_graph, work_limit, explanation, refined));
  run->result->work += model->work - before;
  return RDFCARD_OK;
}

static rdfcard_status run_refined(const Run *run) {
  rdfcard_estimate *result = run->result;
  Refined refined;
  TRY(refine(run, run->options->work_limit, run->explanation, &refined));
  result->estimate = refined.estimate;
  result->approximate = refined.approximate;
  result->proved_empty = refined.estimate == 0;
  refined_interval(&refined, &result->low, &result->high);
  return RDFCARD_OK;
}

static rdfcard_status name_unknown(const Run *run, uint32_t constant) {
  const Text term = conjunction_name(run->query, constant);
  run->result->proved_empty = true;
  run->result->unknown_term = arena_string(&run->estimator->arena, term.bytes, term.length);
  TRY_MEMORY(run->result->unknown_term);
  if (run->explanation) {
    buffer_printf(run->explanation, "The graph does not have %.*s.\n", TEXT_EXCERPT(term));
  }
  return RDFCARD_OK;
}

static rdfcard_status run_sampled(const Run *run) {
  Sampler *sampler = &run->estimator->sampler;
  const bool has_guide = run->query_graph.scale > 0;
  const uint64_t limit = run->options->work_limit;
  const SampleRequest request = {.query = run->query,
                                 .query_graph = has_guide ? &run->query_graph : NULL,
                                 .model = &run->estimator->model,
                                 .seed = run->options->seed,
                                 .work_limit = limit ? limit : SAMPLING_WORK_LIMIT,
                                 .usual_work = limit ? limit : USUAL_SAMPLING_WORK,
                                 .explanation = run->explanation};
  SampleOutcome outcome;
  Refined prior;
  TRY(sampler_run(sampler, &request, &outcome, run->error));
  run->result->work += sampler->reader.work;
  const bool has_prior =
      (has_guide || (run->query->graphs && summary_knows_graphs(run->estimator->summary))) &&
      sample_is_weak(&outcome.total);
  TRY(has_prior ? refine(run, PRIOR_WORK_LIMIT, NULL, &prior) : RDFCARD_OK);
  if (has_prior && prior.estimate == 0 && outcome.total.found.count == 0 &&
      sampler->reader.source->is_summarized) {
    outcome.total = (PartEstimate){.found.is_exact = true};
  }
  sample_conclude(&outcome.total, has_prior ? &prior : NULL, run->explanation, run->result);
  return outcome.unknown == NONE ? RDFCARD_OK : name_unknown(run, outcome.unknown);
}

static rdfcard_status check_quads(const Run *run) {
  const Estimator *estimator = run->estimator;
  const rdfcard_mode mode = run->options->mode;
  if (mode == RDFCARD_MODE_EXPECTED || run->options->variance) {
    return FAIL(run->error, RDFCARD_ERR_UNSUPPORTED,
                "the expected mode and the variance are not defined for quads");
  }
  if (mode == RDFCARD_MODE_SAMPLED ? !source_knows_graphs(estimator->sampler.reader.source)
                                   : !summary_knows_graphs(estimator->summary)) {
    return FAIL(run->error, RDFCARD_ERR_UNSUPPORTED,
                "the query has quads, and the %s knows no named graphs",
                mode == RDFCARD_MODE_SAMPLED ? "source" : "summary");
  }
  return RDFCARD_OK;
}

static rdfcard_status add_bound(const Run *run) {
  Estimator *estimator = run->estimator;
  const ArenaMark mark = arena_mark(&estimator->arena);
  double bound = INFINITY;
  if (!run->query->graphs) {
    TRY(query_graph_bound(&estimator->model, &run->query_graph, NULL, &bound));
  } else {
    TRY(conjunction_bound(estimator_model(estimator, true),
                          (PatternToBound){estimator->summary, run->query, NULL, false},
                          &estimator->arena, &bound, run->error));
  }
  arena_release(&estimator->arena, mark);
  estimator_apply_bound(estimator, bound, run->explanation, run->result);
  return RDFCARD_OK;
}

rdfcard_status estimate_conjunction(Estimator *estimator, const Conjunction *conjunction,
                                    const rdfcard_estimate_options *options, bool bounds,
                                    rdfcard_estimate *result, rdfcard_error *error) {
  Run run = {estimator,        conjunction,
             options,          options->explain ? &estimator->explanation : NULL,
             .result = result, .error = error};
  TRY(conjunction->graphs ? check_quads(&run) : RDFCARD_OK);
  const uint32_t unknown = conjunction_find_unknown(conjunction);
  result->mode = options->mode;
  result->has_interval = options->mode != RDFCARD_MODE_EXPECTED;
  result->has_variance = options->variance;
  TRY(unknown == NONE && !conjunction->graphs
          ? model_start(&estimator->model, conjunction, &run.query_graph, error)
          : RDFCARD_OK);
  if (options->mode == RDFCARD_MODE_SAMPLED) {
    TRY(run_sampled(&run));
  } else if (unknown != NONE && !conjunction->graphs) {
    TRY(name_unknown(&run, unknown));
  } else {
    TRY(options->mode == RDFCARD_MODE_REFINED ? run_refined(&run) : run_expected(&run));
  }
  TRY(bounds ? add_bound(&run) : RDFCARD_OK);
  result->counted |= result->proved_empty;
  if (result->proved_empty && options->exact) {
    result->exact_expectation = "0";
    result->exact_variance = options->variance ? "0" : NULL;
  }
  return options->variance && unknown == NONE ? add_variance(&run) : RDFCARD_OK;
}
