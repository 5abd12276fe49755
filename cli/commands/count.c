#include "cli/console.h"
#include "cli/inputs.h"

#include <stdio.h>

static const Option OPTIONS[] = {
    {"step-limit", 0, "STEPS", "fail after trying this many values (default: no limit)"},
    {0},
};

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  rdfcard_count_options options = {.size = sizeof options, .now = option_text(call, "now")};
  TRY(operands_expect(call, !option_given(call, "graph"), SIZE_MAX, "DATA"));
  TRY(option_integer(call, "step-limit", 1, UINT64_MAX, &options.step_limit));
  TRY(inputs_take_query(call, inputs, !option_given(call, "graph")));
  TRY(inputs_load_graph(call, operand_paths(call), inputs));
  rdfcard_count count = RDFCARD_INIT(rdfcard_count);
  console_progress(NULL, "counting", 1, "query");
  TRY(rdfcard_graph_count_with(inputs->graph, inputs->workload.queries.items[0].query, &options,
                               &count, &call->error));
  console_clear_progress();
  puts(count.decimal);
  rdfcard_string_free(count.decimal);
  if (count.choice) {
    console_message("note: " CHOICE_NOTE "%s", count.choice);
  }
  return inputs_note_unknown_terms(call, inputs, inputs->workload.queries.items[0].query);
}

const Command COUNT_COMMAND = {
    .name = "count",
    .operands = "DATA... (QUERY.rq | -e TEXT)",
    .purpose = "Print the true number of answers of a query.",
    .details =
        "The answers of a basic graph pattern are not listed, so their number may be of any size.\n"
        "A construct that cannot be counted on this data alone, such as SERVICE, is refused by "
        "name.",
    .options = {QUERY_OPTIONS, DIALECT_OPTIONS, OPTIONS, DATA_OPTIONS},
    .run = run,
};
