#include "cli/console.h"
#include "cli/sharded.h"

#include <inttypes.h>

static const Option OPTIONS[] = {
    {"output", 'o', "OUT.rci", "the index to write"},
    {0},
};

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  const char *output = NULL;
  TRY(operands_expect(call, 1, SIZE_MAX, "DATA"));
  TRY(read_output_path(call, &output));
  if (wants_shards(call)) {
    return build_in_shards(call, NULL, output);
  }
  TRY(inputs_load_graph(call, operand_paths(call), inputs));
  rdfcard_graph_info info = RDFCARD_INIT(rdfcard_graph_info);
  TRY(rdfcard_graph_get_info(inputs->graph, &info));
  console_progress(NULL, "writing", info.triples, "triples");
  TRY(rdfcard_graph_save(inputs->graph, output, &call->error));
  console_report("%s: %" PRIu64 " triples, %" PRIu64 " terms", output, info.triples, info.terms);
  return RDFCARD_OK;
}

const Command INDEX_COMMAND = {
    .name = "index",
    .operands = "DATA... -o OUT.rci",
    .purpose = "Store a graph in a form that needs no parsing.",
    .details = "An index can stand for DATA in every other command.",
    .options = {OPTIONS, DATA_OPTIONS, SHARDED_OPTIONS},
    .run = run,
};
