#include "cli/inputs.h"

#include <stdio.h>

static const Option OPTIONS[] = {
    {"seed", 0, "N", "for the random choices (default: 0)"},
    {0},
};

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  TRY(operands_expect(call, !option_given(call, "graph"), SIZE_MAX, "DATA"));
  TRY(inputs_load_graph(call, operand_paths(call), inputs));
  TRY(inputs_generate_workload(call, inputs));
  puts("id\tshape\tcount\tquery");
  for (size_t i = 0; i < inputs->workload.queries.count; i++) {
    const WorkloadQuery *query = &inputs->workload.queries.items[i];
    printf("%s\t%s\t%s\t%s\n", query->id, query->shape, query->count, query->text);
  }
  return RDFCARD_OK;
}

const Command WORKLOAD_COMMAND = {
    .name = "workload",
    .operands = "DATA...",
    .purpose = "Make up queries for a graph, and print them with their true counts.",
    .details = "The queries come from random walks. The output is a WORKLOAD for eval.",
    .options = {GENERATOR_OPTIONS, OPTIONS, DATA_OPTIONS},
    .run = run,
};
