#include "cli/inputs.h"
#include "evaluation/generators/labelled_graph.h"

static const Option OPTIONS[] = {
    {"triples", 'n', "N", "how many (default: 1000000)"},
    {"skew", 0, "S", "of the degrees, from 0 to 4 (default: 1)"},
    {"locality", 0, "P", "about the share of links within a community (default: 0.6)"},
    {"graphs", 0, "N", "spread them over about so many named graphs, as N-Quads"},
    {"labels", 0, "N", "make a clustered, undirected graph whose vertices have one of N classes"},
    {"seed", 0, "N", "for the schema and the data (default: 0)"},
    {0},
};

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  (void)inputs;
  GraphShape shape = DEFAULT_GRAPH_SHAPE;
  TRY(operands_expect(call, 0, 0, "no operand"));
  TRY(option_integer(call, "triples", 0, UINT64_MAX - 1, &shape.triples));
  TRY(option_integer(call, "seed", 0, UINT64_MAX, &shape.seed));
  TRY(option_integer(call, "graphs", 0, UINT64_MAX, &shape.graphs));
  TRY(option_real_from(call, "skew", 0, 4, &shape.skew));
  TRY(option_real_from(call, "locality", 0, 1, &shape.locality));
  TRY(option_integer(call, "labels", 1, UINT32_MAX, &shape.labels));
  TRY(options_exclude(call, "labels", "graphs"));
  return (shape.labels ? labelled_graph_generate : graph_generate)(shape, stdout, "standard output",
                                                                   &call->error);
}

const Command GENERATE_COMMAND = {
    .name = "generate",
    .operands = "",
    .purpose = "Make up a graph, and print it as N-Triples.",
    .details = "It has classes, communities, skewed degrees and typed literals.",
    .options = {OPTIONS},
    .run = run,
};
