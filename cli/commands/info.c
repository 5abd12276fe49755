#include "cli/inputs.h"
#include "cli/json.h"

#include <inttypes.h>
#include <stdio.h>

static const Option OPTIONS[] = {
    {"json", 0, NULL, "print JSON"},
    {0},
};

typedef struct {
  const char *key;
  const char *text; /* or NULL for a number */
  uint64_t number;
} Fact;

static void print_facts(const Invocation *call, const Fact *facts, size_t count) {
  if (!option_given(call, "json")) {
    for (const Fact *fact = facts; fact < facts + count; fact++) {
      if (fact->text) {
        printf("%-15s %s\n", fact->key, fact->text);
      } else {
        printf("%-15s %" PRIu64 "\n", fact->key, fact->number);
      }
    }
    return;
  }
  Json json = {0};
  json_open(&json, NULL, '{');
  for (const Fact *fact = facts; fact < facts + count; fact++) {
    if (fact->text) {
      json_string(&json, fact->key, fact->text);
    } else {
      json_integer(&json, fact->key, fact->number);
    }
  }
  json_close(&json, '}');
}

static rdfcard_status describe_summary(Invocation *call, const rdfcard_summary *summary) {
  rdfcard_summary_info info = RDFCARD_INIT(rdfcard_summary_info);
  TRY(rdfcard_summary_verify(summary, &call->error));
  TRY(rdfcard_summary_get_info(summary, &info));
  const Fact facts[] = {
      {"kind", "summary", 0},
      {"format_version", NULL, info.format_version},
      {"method", info.method, 0},
      {"seed", NULL, info.seed},
      {"triples", NULL, info.triples},
      {"terms", NULL, info.terms},
      {"predicates", NULL, info.predicates},
      {"classes", NULL, info.classes},
      {"buckets", NULL, info.buckets},
      {"edges", NULL, info.edges},
      {"bytes", NULL, info.bytes},
  };
  print_facts(call, facts, COUNT_OF(facts));
  return RDFCARD_OK;
}

static rdfcard_status describe_index(Invocation *call, const rdfcard_graph *graph) {
  rdfcard_graph_info info = RDFCARD_INIT(rdfcard_graph_info);
  TRY(rdfcard_graph_get_info(graph, &info));
  const Fact facts[] = {{"kind", "index", 0},
                        {"triples", NULL, info.triples},
                        {"terms", NULL, info.terms},
                        {"predicates", NULL, info.predicates}};
  print_facts(call, facts, COUNT_OF(facts));
  return RDFCARD_OK;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  TRY(operands_expect(call, 1, 1, "SUMMARY"));
  const char *path = call->operands.items[0];
  rdfcard_status status = rdfcard_summary_open(path, &inputs->summary, &call->error);
  if (status == RDFCARD_ERR_FOREIGN_FILE) {
    rdfcard_error as_index;
    status = rdfcard_graph_open(path, &inputs->graph, &as_index);
    call->error = status == RDFCARD_ERR_FOREIGN_FILE ? call->error : as_index;
  }
  TRY(status);
  return inputs->summary ? describe_summary(call, inputs->summary)
                         : describe_index(call, inputs->graph);
}

const Command INFO_COMMAND = {
    .name = "info",
    .operands = "SUMMARY",
    .purpose = "Describe a summary or an index.",
    .details = "Every byte of the file is verified first.",
    .options = {OPTIONS},
    .run = run,
};
