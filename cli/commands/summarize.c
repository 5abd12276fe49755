#include "base/parallel.h"
#include "cli/console.h"
#include "cli/sharded.h"

#include <inttypes.h>

static const Option OPTIONS[] = {
    {"output", 'o', "OUT.rcs", "the summary to write"},
    {"method", 0, "NAME", "how to choose buckets (default: split)"},
    {"edges", 0, "N", "the most edges of the summary (default: 50000; typed: 30000)"},
    {"seed", 0, "N", "for the random choices (default: 0)"},
    {"no-text", 0, NULL, "keep samples of the data's strings and IRIs out of the summary"},
    {"buckets", 0, "MAP.tsv", "your own buckets: lines of a term, a tab and a name"},
    {"partitions", 0, "N", "typed: the parts to ask METIS for (default: 10)"},
    {"histogram", 0, "RULE", "typed: [out:|in:][IRI=]BINS, or auto for BINS; repeatable"},
    {0},
};

static rdfcard_status parse_rule(Invocation *call, const char *text, Arena *arena,
                                 rdfcard_histogram_rule *rule) {
  *rule = (rdfcard_histogram_rule){0};
  if (!strncmp(text, "out:", 4) || !strncmp(text, "in:", 3)) {
    rule->direction = text[0] == 'o' ? RDFCARD_DIRECTION_OUT : RDFCARD_DIRECTION_IN;
    text = strchr(text, ':') + 1;
  }
  const char *equals = strrchr(text, '=');
  if (equals) {
    const size_t brackets = text[0] == '<' && equals[-1] == '>';
    TRY_MEMORY(rule->predicate =
                   arena_string(arena, text + brackets, (size_t)(equals - text) - 2 * brackets));
    text = equals + 1;
  }
  uint64_t bins = 0;
  TRY(strcmp(text, "auto") ? parse_integer(call, "histogram", text, 1, INT32_MAX, &bins)
                           : RDFCARD_OK);
  rule->bins = (uint32_t)bins;
  return RDFCARD_OK;
}

static rdfcard_status read_options(Invocation *call, Arena *arena, rdfcard_build_options *options) {
  uint64_t threads = 0;
  uint64_t partitions = 0;
  TRY(option_integer(call, "edges", 1, INT32_MAX, &options->edges));
  TRY(option_integer(call, "seed", 0, UINT64_MAX, &options->seed));
  TRY(option_integer(call, "threads", 1, MOST_THREADS, &threads));
  TRY(option_integer(call, "partitions", 1, INT32_MAX, &partitions));
  options->threads = (unsigned)threads;
  options->partitions = (uint32_t)partitions;
  rdfcard_histogram_rule *rules = ARENA_ARRAY(arena, rdfcard_histogram_rule, call->options.count);
  TRY_MEMORY(options->histogram_rules = rules);
  for (size_t i = 0; i < call->options.count; i++) {
    if (!strcmp(call->options.items[i].name, "histogram")) {
      TRY(parse_rule(call, call->options.items[i].value, arena,
                     &rules[options->histogram_rule_count++]));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  rdfcard_build_options options = {.size = sizeof options,
                                   .method = option_text(call, "method"),
                                   .bucket_map = option_text(call, "buckets"),
                                   .progress = console_progress,
                                   .note = console_note,
                                   .no_text = option_given(call, "no-text")};
  const char *output = NULL;
  TRY(operands_expect(call, !option_given(call, "graph"), SIZE_MAX, "DATA"));
  TRY(read_output_path(call, &output));
  TRY(read_options(call, &inputs->memory, &options));
  TRY(rdfcard_build_options_check(&options, &call->error));
  if (wants_shards(call)) {
    return build_in_shards(call, inputs, &options, output);
  }
  TRY(inputs_load_graph(call, operand_paths(call), inputs));
  TRY(rdfcard_summary_build(inputs->graph, &options, &inputs->summary, &call->error));
  TRY(rdfcard_summary_save(inputs->summary, output, &call->error));
  rdfcard_summary_info info = RDFCARD_INIT(rdfcard_summary_info);
  TRY(rdfcard_summary_get_info(inputs->summary, &info));
  console_report("%s: %" PRIu64 " triples in %" PRIu64 " buckets and %" PRIu64 " edges, %" PRIu64
                 " bytes",
                 output, info.triples, info.buckets, info.edges, info.bytes);
  return RDFCARD_OK;
}

const Command SUMMARIZE_COMMAND = {
    .name = "summarize",
    .operands = "DATA... -o OUT.rcs",
    .purpose = "Summarize a graph.",
    .details = "DATA is an RDF file, which may be compressed, or a folder, or - for standard "
               "input, or an\nindex.\n" METHODS_HELP,
    .options = {OPTIONS, DATA_OPTIONS, SHARDED_OPTIONS},
    .run = run,
};
