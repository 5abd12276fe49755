#include "cli/console.h"
#include "cli/eval_report.h"
#include "cli/inputs.h"

static const Option OPTIONS[] = {
    {"variance", 0, NULL, "also compute the variance over all graphs with this summary"},
    {"tsv", 0, NULL, "print only the queries' rows, separated by tabs"},
    {"json", 0, NULL, "print JSON"},
    {0},
};

static rdfcard_status fill_in_counts(Invocation *call, Inputs *inputs) {
  for (size_t i = 0; i < inputs->workload.queries.count; i++) {
    WorkloadQuery *query = &inputs->workload.queries.items[i];
    if (query->count) {
      continue;
    }
    if (!inputs->graph) {
      return FAIL_USAGE(call, "%s: query %s has no count; give --data to have it counted",
                        call->operands.items[1], query->id);
    }
    char *count = NULL;
    console_progress(NULL, "counting", i, "queries");
    TRY(rdfcard_graph_count(inputs->graph, query->query, 0, &count, &call->error));
    query->count = arena_string(&inputs->memory, count, strlen(count));
    rdfcard_string_free(count);
    TRY_MEMORY(query->count);
  }
  return RDFCARD_OK;
}

static rdfcard_status report(const Invocation *call, const Measurement *measurements,
                             size_t count) {
  ShapeTable table = {0};
  const rdfcard_status status = tabulate(measurements, count, &table);
  console_clear_progress();
  if (status == RDFCARD_OK && option_given(call, "tsv")) {
    eval_print_tsv(measurements, count);
  } else if (status == RDFCARD_OK) {
    (option_given(call, "json") ? eval_print_json : eval_print_text)(measurements, count, &table);
  }
  VECTOR_FREE(table);
  return status;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  rdfcard_estimate_options options;
  const bool generates = option_given(call, "data") && call->operands.count < 2;
  TRY(operands_expect(call, generates ? 1 : 2, 2, "SUMMARY, and WORKLOAD or --data"));
  if (!generates && option_given(call, "generate")) {
    return FAIL_USAGE(call, "--generate takes the place of WORKLOAD");
  }
  TRY(options_exclude(call, "tsv", "json"));
  TRY(read_estimate_options(call, &options));
  TRY(inputs_open_estimator(call, inputs));
  /* So that no query's time includes reading the file. */
  TRY(rdfcard_summary_verify(inputs->summary, &call->error));
  TRY(generates ? inputs_generate_workload(call, inputs)
                : workload_read(call->operands.items[1], &inputs->workload, &call->error));
  if (inputs->workload.rounded_counts) {
    console_message("note: %zu counts have an exponent, so a spreadsheet may have rounded them",
                    inputs->workload.rounded_counts);
  }
  TRY(fill_in_counts(call, inputs));
  const size_t count = inputs->workload.queries.count;
  Measurement *measurements = ARENA_ARRAY(&inputs->memory, Measurement, count);
  TRY_MEMORY(measurements);
  for (size_t i = 0; i < count; i++) {
    const WorkloadQuery *query = &inputs->workload.queries.items[i];
    console_progress(NULL, "estimating", i, "queries");
    TRY(measure(inputs->estimator, query, &options, &measurements[i], &call->error));
    for (size_t j = 0; j < measurements[i].result.guessed_count; j++) {
      console_message("note: query %s: guessed at %s", query->id,
                      measurements[i].result.guessed[j]);
    }
    if (measurements[i].result.unknown_term) {
      console_message("note: query %s: the graph does not have %s", query->id,
                      measurements[i].result.unknown_term);
    }
  }
  return report(call, measurements, count);
}

const Command EVAL_COMMAND = {
    .name = "eval",
    .operands = "SUMMARY [WORKLOAD]",
    .purpose = "Measure the q-error of estimates against true counts.",
    .details = "WORKLOAD is a TSV or CSV file with the header id, shape, count and query, or a\n"
               "folder of .rq files. Missing counts are computed from --data. Without a\n"
               "WORKLOAD, queries are made up for --data.",
    .options = {ESTIMATE_OPTIONS, GENERATOR_OPTIONS, OPTIONS, DATA_OPTIONS},
    .run = run,
};
