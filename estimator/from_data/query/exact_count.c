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

static rdfcard_status count_conjunction(const Conjunction *conjunction, Sampler *sampler,
                                        uint64_t deadline, double *size, rdfcard_error *error) {
  if (conjunction->graphs && !source_knows_graphs(sampler->reader.source)) {
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED,
                "the query has quads, and the index knows no named graphs");
  }
  SampleOutcome outcome = {0};
  const rdfcard_status status =
      sampler_run(sampler, &(SampleRequest){conjunction, .work_limit = deadline, .counts = true},
                  &outcome, error);
  *size = outcome.total.found.count;
  if (status == RDFCARD_ERR_LIMIT || (status == RDFCARD_OK && *size >= 0x1p53)) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a query with %s is counted only up to %s",
                conjunction->graphs ? "quads" : "FILTER",
                status == RDFCARD_OK ? "2^53 answers" : "the limit on steps");
  }
  return status;
}

static rdfcard_status count_any(RowRun *run, Arena *memory, double *size, rdfcard_error *error) {
  const Query *query = run->query;
  Conjunction conjunction;
  bool is_pattern = !query->select;
  TRY(is_pattern
          ? conjunction_bind(NULL, query, memory, &conjunction, error)
          : conjunction_bind_unequal(NULL, query, source_knowledge(run->sampler->reader.source),
                                     memory, &conjunction, &is_pattern, error));
  return is_pattern ? count_conjunction(&conjunction, run->sampler, run->deadline, size, error)
                    : count_exactly(run, size, error);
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
  Arena memory = {0};
  const rdfcard_status status = count_any(&run, &memory, &size, error);
  arena_free(&memory);
  run_free(&run);
  sampler_free(&sampler);
  TRY(status);
  buffer_printf(&digits, "%.0f", size);
  count->choice = choices.names[0];
  count->decimal = digits.failed ? NULL : memory_string(buffer_string(&digits));
  buffer_free(&digits);
  return count->decimal ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}
