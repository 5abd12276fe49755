#include "explorer/export.h"

#include "base/unicode.h"
#include "cli/console.h"
#include "cli/inputs.h"

static const Option OPTIONS[] = {
    {"output", 'o', "OUT.ttl", "the file to write (default: standard output)"},
    {"method", 0, "NAME", "how to summarize DATA (default: strong)"},
    {"void", 0, NULL, "the statistics of DATA in the VoID vocabulary, in place of a summary"},
    {0},
};

static rdfcard_status make_text(Invocation *call, Inputs *inputs, Buffer *text) {
  const char *first = call->operands.items[0];
  if (call->operands.count == 1 && text_has_extension(text_of(first), ".rcs")) {
    if (option_given(call, "void") || option_given(call, "method") || wants_rdfs(call)) {
      return FAIL_USAGE(call, "--void, --method and --rdfs need DATA, not a summary");
    }
    TRY(rdfcard_summary_open(first, &inputs->summary, &call->error));
    return export_summary(inputs->summary, NULL, text, &call->error);
  }
  const char *method = option_text(call, "method");
  const rdfcard_build_options options = {.size = sizeof options,
                                         .method = method ? method : "strong",
                                         .progress = console_progress,
                                         .note = console_note};
  TRY(rdfcard_build_options_check(&options, &call->error));
  TRY(inputs_load_graph(call, operand_paths(call), inputs));
  if (option_given(call, "void")) {
    return export_void(inputs->graph, text);
  }
  TRY(rdfcard_summary_build(inputs->graph, &options, &inputs->summary, &call->error));
  console_clear_progress();
  return export_summary(inputs->summary, inputs->graph, text, &call->error);
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  const char *output = NULL;
  TRY(operands_expect(call, 1, SIZE_MAX, "SUMMARY.rcs or DATA"));
  TRY(options_exclude(call, "void", "method"));
  TRY(option_given(call, "output") ? read_output_path(call, &output) : RDFCARD_OK);
  Buffer text = {0};
  rdfcard_status status = make_text(call, inputs, &text);
  status = status != RDFCARD_OK ? status : write_result(call, output, &text);
  buffer_free(&text);
  return status;
}

const Command EXPORT_COMMAND = {
    .name = "export",
    .operands = "(SUMMARY.rcs | DATA...)",
    .purpose = "Print a summary, or a graph's statistics, as Turtle.",
    .details = METHODS_HELP,
    .options = {OPTIONS, DATA_OPTIONS},
    .run = run,
};
