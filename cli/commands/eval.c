#include "cli/console.h"
#include "cli/eval_report.h"
#include "cli/inputs.h"
#include "estimator/expression/instant.h"
#include "summary/summary.h"

static const double FEW_TRIPLES_PER_EDGE = 5;

static const Option OPTIONS[] = {
    {"variance", 0, NULL, "also compute the variance over all graphs with this summary"},
    {"where", 0, NULL, "measure SELECT * over each query's WHERE clause"},
    {"strict", 0, NULL, "stop at the first query that cannot be measured"},
    {"tsv", 0, NULL, "print only the queries' rows, separated by tabs"},
    {"json", 0, NULL, "print JSON"},
    {0},
};

typedef struct {
  Invocation *call;
  Inputs *inputs;
  rdfcard_estimate_options estimating;
  rdfcard_count_options counting;
  size_t skips_noted;
} Job;

/* An id from a file must not steer the terminal. */
static void note_query(const char *id, const char *what, const char *text) {
  rdfcard_error note;
  error_describe(&note, RDFCARD_OK, (Place){0}, "query %.200s%s%s", id, what, text);
  console_note(NULL, note.message);
}

static void note_skips(Job *job) {
  const Workload *workload = &job->inputs->workload;
  for (; job->skips_noted < workload->skipped.count; job->skips_noted++) {
    const SkippedQuery *skipped = &workload->skipped.items[job->skips_noted];
    note_query(skipped->id, " is skipped: ", skipped->cause);
  }
}

static rdfcard_status read_queries(Job *job, bool generates) {
  Invocation *call = job->call;
  Workload *workload = &job->inputs->workload;
  TRY(inputs_read_dialect(call, job->inputs));
  workload->skips_bad_queries = !option_given(call, "strict");
  TRY(generates ? inputs_generate_workload(call, job->inputs)
                : workload_read(call->operands.items[1], workload, &call->error));
  note_skips(job);
  if (workload->rounded_counts) {
    console_message("note: %zu counts have an exponent, so a spreadsheet may have rounded them",
                    workload->rounded_counts);
  }
  if (workload->other_requests) {
    console_message("note: lines of the log without a query: %zu", workload->other_requests);
  }
  bool can_count = job->inputs->graph || !workload->queries.count;
  for (size_t i = 0; i < workload->queries.count; i++) {
    WorkloadQuery *query = &workload->queries.items[i];
    query->count =
        option_given(call, "where") && query_keep_where(query->query) ? NULL : query->count;
    can_count |= query->count != NULL;
  }
  return can_count ? RDFCARD_OK
                   : FAIL_USAGE(call, "%s: query %s has no count; give --data to have it counted",
                                call->operands.items[1], workload->queries.items[0].id);
}

static rdfcard_status fill_in_count(const Job *job, WorkloadQuery *query) {
  rdfcard_error *error = &job->call->error;
  rdfcard_count count = RDFCARD_INIT(rdfcard_count);
  if (!job->inputs->graph) {
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED, "it has no count; give --data to have it counted");
  }
  TRY(rdfcard_graph_count_with(job->inputs->graph, query->query, &job->counting, &count, error));
  query->count = arena_string(&job->inputs->memory, count.decimal, strlen(count.decimal));
  rdfcard_string_free(count.decimal);
  if (count.choice) {
    note_query(query->id, ": " CHOICE_NOTE, count.choice);
  }
  return query->count ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

static rdfcard_status evaluate(const Job *job, WorkloadQuery *query, Measurement *measurement) {
  rdfcard_estimate *result = &measurement->result;
  TRY(query->count ? RDFCARD_OK : fill_in_count(job, query));
  TRY(measure(job->inputs->estimator, query, &job->estimating, measurement, &job->call->error));
  TRY_MEMORY(!result->guessed_count ||
             (result->guessed = ARENA_COPY(&job->inputs->memory, const char *, result->guessed,
                                           result->guessed_count)));
  for (size_t i = 0; i < result->guessed_count; i++) {
    note_query(query->id, ": guessed at ", result->guessed[i]);
  }
  if (result->unknown_term) {
    note_query(query->id, ": the graph does not have ", result->unknown_term);
  }
  return RDFCARD_OK;
}

static rdfcard_status evaluate_all(Job *job, Measurement *measurements, size_t *count) {
  Workload *workload = &job->inputs->workload;
  rdfcard_error *error = &job->call->error;
  for (size_t i = 0; i < workload->queries.count; i++) {
    WorkloadQuery *query = &workload->queries.items[i];
    console_progress(NULL, "measuring", i, "queries");
    const rdfcard_status status = evaluate(job, query, &measurements[*count]);
    *count += status == RDFCARD_OK;
    if (workload_skip(workload, text_of(query->id), status, error) != RDFCARD_OK) {
      error_finish(error, status);
      const rdfcard_error cause = *error;
      return FAIL(error, status, "query %.200s: %s", query->id, cause.message);
    }
    note_skips(job);
  }
  return *count ? RDFCARD_OK : FAIL(error, RDFCARD_ERR_UNSUPPORTED, "every query was skipped");
}

static rdfcard_status report(const Job *job, const Measurement *measurements, size_t count) {
  ShapeTable table = {0};
  const rdfcard_status status = tabulate(measurements, count, &table);
  console_clear_progress();
  if (status == RDFCARD_OK && option_given(job->call, "tsv")) {
    eval_print_tsv(measurements, count);
  } else if (status == RDFCARD_OK) {
    (option_given(job->call, "json") ? eval_print_json : eval_print_text)(
        measurements, count, &table, &job->inputs->workload);
  }
  VECTOR_FREE(table);
  return status;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  const bool generates = option_given(call, "data") && call->operands.count < 2;
  const Instant start = instant_now();
  Job job = {call, inputs, .counting = RDFCARD_INIT(rdfcard_count_options)};
  TRY(operands_expect(call, generates ? 1 : 2, 2, "SUMMARY, and WORKLOAD or --data"));
  if (!generates && option_given(call, "generate")) {
    return FAIL_USAGE(call, "--generate takes the place of WORKLOAD");
  }
  TRY(options_exclude(call, "tsv", "json"));
  TRY(read_estimate_options(call, &job.estimating));
  TRY(option_integer(call, "step-limit", 1, UINT64_MAX, &job.counting.step_limit));
  job.counting.now = job.estimating.now = job.estimating.now ? job.estimating.now : start.text;
  TRY(inputs_open_estimator(call, inputs));
  /* So that no query's time includes reading the file. */
  TRY(rdfcard_summary_verify(inputs->summary, &call->error));
  TRY(read_queries(&job, generates));
  const double triples_per_edge =
      (double)inputs->summary->triple_count / MAX(inputs->summary->edge_count, 1);
  if (inputs->summary->edge_count && triples_per_edge < FEW_TRIPLES_PER_EDGE) {
    console_message("note: with %.1f triples for each edge, the summary is nearly the whole graph; "
                    "a lower --edges shows what to expect of a larger graph",
                    triples_per_edge);
  }
  Measurement *measurements =
      ARENA_ARRAY(&inputs->memory, Measurement, inputs->workload.queries.count);
  size_t count = 0;
  TRY_MEMORY(measurements);
  TRY(evaluate_all(&job, measurements, &count));
  return report(&job, measurements, count);
}

const Command EVAL_COMMAND = {
    .name = "eval",
    .operands = "SUMMARY [WORKLOAD]",
    .purpose = "Measure the q-error of estimates against true counts.",
    .details =
        "WORKLOAD is a TSV or CSV file with the header id, shape, count and query, a log of\n"
        "URL-encoded queries, or a folder of .rq files. Missing counts are computed from\n"
        "--data, within --step-limit if that is given. A query that cannot be measured is\n"
        "skipped with a note. Without a WORKLOAD, queries are made up for --data.",
    .options = {ESTIMATE_OPTIONS, DIALECT_OPTIONS, GENERATOR_OPTIONS, OPTIONS, DATA_OPTIONS},
    .run = run,
};
