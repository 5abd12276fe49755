#include "cli/console.h"
#include "cli/sharded.h"
#include "explorer/search/index/search_index.h"

#include <inttypes.h>

static const Option OPTIONS[] = {
    {"output", 'o', "OUT.rci", "the index to write"},
    {"keywords", 0, "OUT.rck", "also write a search index, for rdfcard search"},
    {"alpha", 0, "N", "the hops from the root of each of its partitions (default: 1)"},
    {0},
};

static rdfcard_status read_search_options(Invocation *call, Inputs *inputs,
                                          rdfcard_search_index_options *options) {
  static const char *const outputs[] = {"output", "keywords"};
  const char *path = option_text(call, "keywords");
  Paths read = operand_paths(call);
  uint64_t alpha = 0;
  TRY(option_integer(call, "alpha", 1, MOST_ALPHA, &alpha));
  *options = (rdfcard_search_index_options){sizeof *options, .alpha = (uint32_t)alpha};
  TRY(path || alpha ? require_output_path(call, "--keywords", path) : RDFCARD_OK);
  TRY(options_exclude(call, "keywords", "memory"));
  TRY(inputs_list_values(call, inputs, "ontology", &read));
  TRY(refuse_overwriting(call, path, read));
  return refuse_shared_outputs(call, (Paths){outputs, COUNT_OF(outputs)});
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  const char *output = NULL;
  const char *keywords = option_text(call, "keywords");
  rdfcard_search_index_options searching;
  TRY(operands_expect(call, !option_given(call, "graph"), SIZE_MAX, "DATA"));
  TRY(read_output_path(call, &output));
  TRY(read_search_options(call, inputs, &searching));
  if (wants_shards(call)) {
    return build_in_shards(call, inputs, NULL, output);
  }
  TRY(inputs_load_graph(call, operand_paths(call), inputs));
  rdfcard_graph_info info = RDFCARD_INIT(rdfcard_graph_info);
  TRY(rdfcard_graph_get_info(inputs->graph, &info));
  if (keywords) {
    console_progress(NULL, "indexing the words of", info.terms, "terms");
    TRY(rdfcard_search_index_build(inputs->graph, &searching, &inputs->search_index, &call->error));
  }
  console_progress(NULL, "writing", info.triples, "triples");
  const FileToSave files[] = {graph_to_save(inputs->graph, output),
                              search_index_to_save(inputs->search_index, keywords)};
  TRY(output_save(files, COUNT_OF(files), true, &call->error));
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
