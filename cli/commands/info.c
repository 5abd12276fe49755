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
  const char *text; /* or NULL for another kind */
  uint64_t number;
  const double *real;
  const bool *truth;
} Fact;

static void print_line(const Fact *fact) {
  printf("%-16s ", fact->key);
  if (fact->text || fact->truth) {
    puts(fact->text ? fact->text : *fact->truth ? "yes" : "no");
  } else if (fact->real) {
    printf("%.3g\n", *fact->real);
  } else {
    printf("%" PRIu64 "\n", fact->number);
  }
}

static void print_member(Json *json, const Fact *fact) {
  if (fact->text) {
    json_string(json, fact->key, fact->text);
  } else if (fact->truth) {
    json_boolean(json, fact->key, *fact->truth);
  } else if (fact->real) {
    json_number(json, fact->key, *fact->real);
  } else {
    json_integer(json, fact->key, fact->number);
  }
}

static void print_facts(const Invocation *call, const Fact *facts, size_t count) {
  if (!option_given(call, "json")) {
    for (size_t i = 0; i < count; i++) {
      print_line(&facts[i]);
    }
    return;
  }
  Json json = {0};
  json_open(&json, NULL, '{');
  for (size_t i = 0; i < count; i++) {
    print_member(&json, &facts[i]);
  }
  json_close(&json, '}');
}

static rdfcard_status describe_summary(Invocation *call, const rdfcard_summary *summary) {
  rdfcard_summary_info info = RDFCARD_INIT(rdfcard_summary_info);
  TRY(rdfcard_summary_verify(summary, &call->error));
  TRY(rdfcard_summary_get_info(summary, &info));
  const Fact facts[] = {
      {"kind", .text = "summary"},
      {"format_version", .number = info.format_version},
      {"method", .text = info.method},
      {"seed", .number = info.seed},
      {"triples", .number = info.triples},
      {"terms", .number = info.terms},
      {"predicates", .number = info.predicates},
      {"classes", .number = info.classes},
      {"buckets", .number = info.buckets},
      {"edges", .number = info.edges},
      {"bytes", .number = info.bytes},
      {"updates", .number = info.updates},
      {"added_triples", .number = info.added_triples},
      {"removed_triples", .number = info.removed_triples},
      {"placed_terms", .number = info.placed_terms},
      {"drift", .real = &info.drift},
      {"rebuild_advised", .truth = &info.rebuild_advised},
      {"named_graphs", .number = info.named_graphs},
      {"quads", .number = info.quads},
      {"default_graph", .text = default_graph_name(info.default_graph)},
      {"has_text", .truth = &info.has_text},
  };
  print_facts(call, facts, COUNT_OF(facts));
  return RDFCARD_OK;
}

static rdfcard_status describe_index(Invocation *call, const rdfcard_graph *graph) {
  rdfcard_graph_info info = RDFCARD_INIT(rdfcard_graph_info);
  TRY(rdfcard_graph_get_info(graph, &info));
  const Fact facts[] = {{"kind", .text = "index"},
                        {"triples", .number = info.triples},
                        {"terms", .number = info.terms},
                        {"predicates", .number = info.predicates},
                        {"named_graphs", .number = info.named_graphs},
                        {"quads", .number = info.quads},
                        {"default_graph", .text = default_graph_name(info.default_graph)}};
  print_facts(call, facts, COUNT_OF(facts));
  return RDFCARD_OK;
}

static rdfcard_status describe_search_index(Invocation *call, const rdfcard_search_index *index) {
  rdfcard_search_index_info info = RDFCARD_INIT(rdfcard_search_index_info);
  TRY(rdfcard_search_index_get_info(index, &info));
  const Fact facts[] = {
      {"kind", .text = "search index"},          {"terms", .number = info.terms},
      {"words", .number = info.words},           {"alpha", .number = info.alpha},
      {"partitions", .number = info.partitions}, {"portals", .number = info.portals},
      {"shapes", .number = info.shapes}};
  print_facts(call, facts, COUNT_OF(facts));
  return RDFCARD_OK;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  TRY(operands_expect(call, 1, 1, "SUMMARY"));
  const char *path = call->operands.items[0];
  rdfcard_status status = rdfcard_summary_open(path, &inputs->summary, &call->error);
  const rdfcard_error as_summary = call->error;
  if (status == RDFCARD_ERR_FOREIGN_FILE) {
    status = rdfcard_graph_open(path, &inputs->graph, &call->error);
  }
  if (status == RDFCARD_ERR_FOREIGN_FILE) {
    status = rdfcard_search_index_open(path, &inputs->search_index, &call->error);
  }
  call->error = status == RDFCARD_ERR_FOREIGN_FILE ? as_summary : call->error;
  TRY(status);
  return inputs->summary ? describe_summary(call, inputs->summary)
         : inputs->graph ? describe_index(call, inputs->graph)
                         : describe_search_index(call, inputs->search_index);
}

const Command INFO_COMMAND = {
    .name = "info",
    .operands = "FILE",
    .purpose = "Describe a summary, an index or a search index.",
    .details = "Every byte of the file is verified first.",
    .options = {OPTIONS},
    .run = run,
};
