/* The public face of estimation: options in, a mode chosen, a result out. */
#include "estimator/pattern_modes.h"
#include "estimator/query_modes.h"

#include "estimator/engine_reading.h"
#include "estimator/expression/instant.h"
#include "estimator/inequalities.h"

enum {
  DEFAULT_VARIANCE_WORK_LIMIT = 500 * 1000 * 1000,
  ARENA_KEPT = 1 << 20,
};

const char *rdfcard_mode_name(rdfcard_mode mode) {
  switch (mode) {
  case RDFCARD_MODE_DEFAULT:
    return "default";
  case RDFCARD_MODE_EXPECTED:
    return "expected";
  case RDFCARD_MODE_REFINED:
    return "refined";
  case RDFCARD_MODE_SAMPLED:
    return "sampled";
  }
  return NULL;
}

rdfcard_status rdfcard_estimator_new(const rdfcard_summary *summary, rdfcard_estimator **estimator,
                                     rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(estimator);
  if (!summary || !estimator) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_estimator *made = NEW_ZEROED(rdfcard_estimator, 1);
  if (!made || expansion_init(&made->expansion, summary) != RDFCARD_OK ||
      model_init(&made->model, summary) != RDFCARD_OK ||
      (summary->dataset.projection &&
       model_init(&made->projection, summary->dataset.projection) != RDFCARD_OK)) {
    rdfcard_estimator_free(made);
    return error_finish(error, RDFCARD_ERR_MEMORY);
  }
  made->summary = summary;
  made->model.guard = made->projection.guard = made->sampler.reader.guard =
      made->expansion.store.guard = &made->guard;
  *estimator = made;
  return RDFCARD_OK;
}

void rdfcard_estimator_free(rdfcard_estimator *estimator) {
  if (estimator) {
    arena_free(&estimator->arena);
    expansion_free(&estimator->expansion);
    model_free(&estimator->model);
    model_free(&estimator->projection);
    sampler_free(&estimator->sampler);
    buffer_free(&estimator->explanation);
    free(estimator);
  }
}

rdfcard_status rdfcard_estimator_set_source(rdfcard_estimator *estimator,
                                            const rdfcard_source *source, rdfcard_error *error) {
  error_clear(error);
  if (!estimator) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  if (source && source->summary != estimator->summary) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "the source was made for another summary");
  }
  estimator->sampler.reader.source = source;
  map_clear(&estimator->sampler.reader.buckets);
  return RDFCARD_OK;
}

rdfcard_status estimator_read_options(const Estimator *estimator,
                                      const rdfcard_estimate_options *theirs,
                                      rdfcard_estimate_options *options, rdfcard_error *error) {
  TRY(sized_read(options, sizeof *options, theirs, error));
  TRY(instant_check(options->now, error));
  const bool has_source = estimator->sampler.reader.source != NULL;
  if (!rdfcard_mode_name(options->mode)) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "unknown mode %d", (int)options->mode);
  }
  if (options->mode == RDFCARD_MODE_DEFAULT) {
    options->mode = options->exact ? RDFCARD_MODE_EXPECTED
                    : has_source   ? RDFCARD_MODE_SAMPLED
                                   : RDFCARD_MODE_REFINED;
  }
  if (options->exact && options->mode != RDFCARD_MODE_EXPECTED) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "only the expected mode has exact fractions");
  }
  if (options->mode == RDFCARD_MODE_SAMPLED && !has_source) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "the sampled mode needs the data");
  }
  if (!options->work_limit && options->mode != RDFCARD_MODE_SAMPLED) {
    options->work_limit = DEFAULT_WORK_LIMIT;
  }
  if (!options->variance_work_limit) {
    options->variance_work_limit = DEFAULT_VARIANCE_WORK_LIMIT;
  }
  return RDFCARD_OK;
}

void estimator_apply_bound(const Estimator *estimator, double bound, Buffer *explanation,
                           rdfcard_estimate *result) {
  result->at_most = result->proved_empty && result->mode != RDFCARD_MODE_SAMPLED ? 0 : bound;
  if (estimator_obeys_bound(estimator, result->mode)) {
    if (explanation && result->estimate > bound) {
      buffer_printf(explanation,
                    "That is more than the graph can have, so it is lowered to the bound.\n");
    }
    hold_to_bound(bound, &result->estimate, &result->low, &result->high);
    result->proved_empty |= bound == 0;
    result->counted |= bound == 0;
  }
}

static rdfcard_status estimate(Estimator *estimator, const Query *query,
                               const rdfcard_estimate_options *options, rdfcard_estimate *result,
                               rdfcard_error *error) {
  Conjunction conjunction;
  TRY(guard_check(&estimator->guard));
  arena_reset(&estimator->arena, ARENA_KEPT);
  buffer_clear(&estimator->explanation);
  bool is_pattern = !query_complication(query);
  if (is_pattern) {
    TRY(conjunction_bind(estimator->summary, query, &estimator->arena, &conjunction, error));
  } else if (options->mode != RDFCARD_MODE_EXPECTED && !options->variance) {
    const DataKnowledge data = options->mode == RDFCARD_MODE_SAMPLED
                                   ? source_knowledge(estimator->sampler.reader.source)
                                   : (DataKnowledge){.summary = estimator->summary};
    TRY(conjunction_bind_unequal(estimator->summary, query, data, &estimator->arena, &conjunction,
                                 &is_pattern, error));
  }
  TRY(is_pattern ? estimate_conjunction(estimator, &conjunction, options, true, result, error)
                 : estimate_whole_query(estimator, query, options, result, error));
  result->explanation = options->explain ? buffer_string(&estimator->explanation) : NULL;
  return buffer_status(&estimator->explanation);
}

rdfcard_status rdfcard_estimator_run(rdfcard_estimator *estimator, const rdfcard_query *query,
                                     const rdfcard_estimate_options *options,
                                     rdfcard_estimate *result, rdfcard_error *error) {
  error_clear(error);
  if (!estimator || !query || !result) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_estimate_options chosen;
  TRY(error_finish(error, choose_reading(estimator->summary, NULL, &query, error)));
  TRY(estimator_read_options(estimator, options, &chosen, error));
  estimator->guard = guard_start(chosen.cancellation, query_height(query));
  rdfcard_estimate ours = {0};
  TRY(guard_finish(&estimator->guard, error, estimate(estimator, query, &chosen, &ours, error)));
  return sized_write(result, &ours, sizeof ours, error);
}
