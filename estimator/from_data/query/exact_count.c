#include "estimator/from_data/query/exact_count.h"
#include "estimator/from_data/query/operators/operators.h"

enum {
  STEPS_PER_CANDIDATE = 50 /* what a step of count is worth */
};

static rdfcard_status count_exactly(RowRun *run, double *size, rdfcard_error *error) {
  TRY(run_start(run));
  const rdfcard_status status = run->needs.unevaluable ? RDFCARD_OK : run_query(run, size);
  const char *unknown = run->guesses->count ? run->guesses->names[0] : run->needs.unevaluable;
  if (unknown) {
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED, "cannot count exactly with %s", unknown);
  }
  if (status == RDFCARD_ERR_LIMIT || (status == RDFCARD_OK && *size >= 0x1p53)) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a query with %s is counted only up to %s",
                query_complication(run->query),
                status == RDFCARD_OK ? "2^53 answers" : "the limit on steps, and 2 GiB of rows");
  }
  return status;
}

static rdfcard_status count_quads(const Query *query, Sampler *sampler, uint64_t deadline,
                                  double *size, rdfcard_error *error) {
  if (!source_knows_graphs(sampler->reader.source)) {
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED,
                "the query has quads, and the index knows no named graphs");
  }
  Arena memory = {0};
  Conjunction quads;
  SampleOutcome outcome = {0};
  rdfcard_status status = conjunction_bind(NULL, query, &memory, &quads, error);
  status =
      status != RDFCARD_OK
          ? status
          : sampler_run(sampler, &(SampleRequest){&quads, .work_limit = deadline, .counts = true},
                        &outcome, error);
  arena_free(&memory);
  *size = outcome.total.found.count;
  if (status == RDFCARD_ERR_LIMIT || (status == RDFCARD_OK && *size >= 0x1p53)) {
    return FAIL(error, RDFCARD_ERR_LIMIT,
                "quads are counted only up to the limit on steps, and 2^53 answers");
  }
  return status;
}

rdfcard_status count_rows(const Graph *graph, const Query *query,
                          const rdfcard_count_options *options, Guard *guard, rdfcard_count *count,
                          rdfcard_error *error) {
  const Source source = {
      .graph = graph, .term_count = graph->term_count, .predicate_count = graph->predicate_count};
  Sampler sampler = {.reader = {.source = &source, .guard = guard, .error = error}};
  Guesses guesses = {0};
  Guesses choices = {0};
  RowRun run = {.query = query,
                .sampler = &sampler,
                .guesses = &guesses,
                .choices = &choices,
                .now = options->now,
                .deadline = MIN(options->step_limit - 1, UINT64_MAX / STEPS_PER_CANDIDATE / 2) *
                            STEPS_PER_CANDIDATE,
                .samples = INFINITY};
  double size = 0;
  Buffer digits = {0};
  const rdfcard_status status = query->select
                                    ? count_exactly(&run, &size, error)
                                    : count_quads(query, &sampler, run.deadline, &size, error);
  run_free(&run);
  sampler_free(&sampler);
  TRY(status);
  buffer_printf(&digits, "%.0f", size);
  count->choice = choices.names[0];
  count->decimal = digits.failed ? NULL : memory_string(buffer_string(&digits));
  buffer_free(&digits);
  return count->decimal ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}
