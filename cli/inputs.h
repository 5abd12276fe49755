/* What the commands open, from the options that they share. */
#ifndef RDFCARD_CLI_INPUTS_H
#define RDFCARD_CLI_INPUTS_H

#include "cli/command.h"
#include "evaluation/workloads/workload.h"
#include "rdf/query.h"
#include "rdfcard-build.h"
#include "rdfcard-search.h"

extern const Option DATA_OPTIONS[];
extern const Option QUERY_OPTIONS[];
extern const Option DIALECT_OPTIONS[];
extern const Option ESTIMATE_OPTIONS[];
extern const Option GENERATOR_OPTIONS[];

#define METHODS_HELP                                                                               \
  "The methods are split and typed, which keep to a budget, and the quotients weak, strong,\n"     \
  "typed-weak, typed-strong, typed-weak-general, typed-strong-general, type-hierarchy, types,\n"   \
  "1-forward, 1-backward, 1-forward-backward and bisimulation."

#define CHOICE_NOTE "an engine may get another count, as the standard leaves it a choice: "

/* All zeros has nothing open. */
struct Inputs {
  rdfcard_graph *graph;
  rdfcard_summary *summary;
  rdfcard_source *source;
  rdfcard_estimator *estimator;
  rdfcard_search_index *search_index;
  Workload workload;
  Arena memory; /* for whatever else a command needs */
};

typedef struct {
  const char *const *items;
  size_t count;
} Paths;

static inline Paths operand_paths(const Invocation *call) {
  return (Paths){call->operands.items, call->operands.count};
}

/* Adds the values of an option that may be repeated. */
rdfcard_status inputs_list_values(Invocation *call, Inputs *inputs, const char *name, Paths *paths);

rdfcard_status read_change_options(Invocation *call, rdfcard_change_options *options);
const char *default_graph_name(rdfcard_default_graph kind);

/* Appends the files of --graph, and gives the graph names of all paths. */
rdfcard_status inputs_add_named_files(Invocation *call, Inputs *inputs, Paths *paths,
                                      const char *const **graph_names);

rdfcard_status read_load_options(Invocation *call, rdfcard_load_options *options);

static inline bool wants_rdfs(const Invocation *call) {
  return option_given(call, "rdfs") || option_given(call, "ontology");
}

/* The last is the first two together. */
rdfcard_status inputs_load_stated(Invocation *call, Paths paths, Inputs *inputs);
rdfcard_status saturate_if_asked(Invocation *call, rdfcard_graph **graph);
rdfcard_status inputs_load_graph(Invocation *call, Paths paths, Inputs *inputs);

/* For the summary that is open, and the graph if there is one. */
rdfcard_status inputs_start_estimator(Invocation *call, Inputs *inputs);

/* Opens the summary that is the first operand, and the graph of the --data options, if any. */
rdfcard_status inputs_open_estimator(Invocation *call, Inputs *inputs);

/* Sets how the workload's queries will be parsed. */
rdfcard_status inputs_read_dialect(Invocation *call, Inputs *inputs);

/* Reads the query of -e, or else that of the last operand, which it removes. */
rdfcard_status inputs_take_query(Invocation *call, Inputs *inputs, size_t other_operands);

/* Names the constants of the query's patterns that the graph lacks, as they are often typos. */
rdfcard_status inputs_note_unknown_terms(Invocation *call, Inputs *inputs, const Query *query);

/* Makes up queries for the graph that has been loaded. */
rdfcard_status inputs_generate_workload(Invocation *call, Inputs *inputs);

rdfcard_status read_estimate_options(Invocation *call, rdfcard_estimate_options *options);

bool is_same_file(const char *path, const char *other_path);
rdfcard_status require_output_path(Invocation *call, const char *option, const char *path);

/* The path may be NULL. */
rdfcard_status refuse_overwriting(Invocation *call, const char *path, Paths inputs);

/* Fails if two of these options name the same file. */
rdfcard_status refuse_shared_outputs(Invocation *call, Paths options);

/* The path of -o, which must not be one of the inputs. */
rdfcard_status read_output_path(Invocation *call, const char **path);

/* To standard output if the path is NULL. */
rdfcard_status write_result(Invocation *call, const char *path, const Buffer *content);

void inputs_close(Inputs *inputs);

#endif
