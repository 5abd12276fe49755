#include "cli/console.h"
#include "cli/inputs.h"

#include <stdio.h>

static const Option OPTIONS[] = {
    {"step-limit", 0, "STEPS", "fail after trying this many values (default: no limit)"},
    {0},
};

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  uint64_t step_limit = 0;
  TRY(operands_expect(call, 1, SIZE_MAX, "DATA"));
  TRY(option_integer(call, "step-limit", 1, UINT64_MAX, &step_limit));
  TRY(inputs_take_query(call, inputs));
  TRY(inputs_load_graph(call, operand_paths(call), inputs));
  char *count = NULL;
  console_progress(NULL, "counting", 1, "query");
  TRY(rdfcard_graph_count(inputs->graph, inputs->workload.queries.items[0].query, step_limit,
                          &count, &call->error));
  console_clear_progress();
  puts(count);
  rdfcard_string_free(count);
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
    .options = {QUERY_OPTIONS, OPTIONS, DATA_OPTIONS},
    .run = run,
};
