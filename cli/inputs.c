#include "cli/inputs.h"

#include "base/file/text_file.h"
#include "base/parallel.h"
#include "cli/console.h"
#include "estimator/conjunction.h"
#include "estimator/engine_reading.h"
#include "estimator/expression/instant.h"
#include "evaluation/generators/query_generator.h"
#include "rdf/dataset/dataset.h"
#include "rdf/sparql/prologue.h"
#include "rdf/term.h"
#include "summary/dataset.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

const Option DATA_OPTIONS[] = {
    {"syntax", 0, "NAME",
     "of the data: ntriples, nquads, turtle, trig or rdfxml (default: detected)"},
    {"lenient", 0, NULL, "keep what engines keep, skip bad lines, and say how many"},
    {"base", 0, "IRI", "for relative IRIs in the data (default: each file's own)"},
    {"graph", 0, "[IRI=]FILE",
     "more data, as the named graph IRI (default: the file's own); repeatable"},
    {"default-graph", 0, "KIND", "union (of all graphs; the default) or unnamed"},
    {"rdfs", 0, NULL, "add what follows by subclass, subproperty, domain and range"},
    {"ontology", 0, "FILE", "more data, such as the schema; implies --rdfs"},
    {"threads", 0, "N", "threads to use (default: all processors)"},
    {0},
};

const Option QUERY_OPTIONS[] = {
    {"query", 'e', "TEXT", "the query itself, in place of a file"},
    {0},
};

const Option DIALECT_OPTIONS[] = {
    {"prefixes", 0, "FILE", "declarations that the endpoint supplies, in SPARQL or Turtle"},
    {"property-function", 0, "IRI", "predicates that start so are computed; may be repeated"},
    {"hint", 0, "IRI", "predicates that start so are hints; may be repeated"},
    {"now", 0, "TIME", "what NOW() gives, such as 2026-01-31T12:00:00Z (default: the clock's)"},
    {0},
};

const Option ESTIMATE_OPTIONS[] = {
    {"mode", 0, "NAME", "expected, refined or sampled"},
    {"data", 0, "DATA", "the graph that was summarized; repeat it for several files"},

    {"seed", 0, "N", "for the random choices (default: 0)"},
    {"work-limit", 0, "STEPS", "approximate after this much work; a step is about 1 ns"},
    {0},
};

const Option GENERATOR_OPTIONS[] = {
    {"generate", 'n', "N", "the number of queries to make up (default: 200)"},
    {"constructs", 0, NULL, "with OPTIONAL, UNION, FILTER, paths, DISTINCT and so on"},
    {"subgraphs", 0, NULL, "trees and cyclic patterns of 4 to 32 vertices, with their classes"},
    {"isomorphic", 0, NULL, "the same, with filters that keep the vertices distinct"},
    {"step-limit", 0, "STEPS", "leave out those that take more to count (default: 20000000)"},
    {0},
};

rdfcard_status read_change_options(Invocation *call, rdfcard_change_options *options) {
  uint64_t threads = 0;
  TRY(option_integer(call, "threads", 1, MOST_THREADS, &threads));
  *options = (rdfcard_change_options){sizeof *options, (unsigned)threads};
  return RDFCARD_OK;
}

const char *default_graph_name(rdfcard_default_graph kind) {
  return (const char *const[]){"unknown", "union", "unnamed"}[kind];
}

rdfcard_status read_load_options(Invocation *call, rdfcard_load_options *options) {
  rdfcard_change_options changing;
  TRY(read_change_options(call, &changing));
  *options = (rdfcard_load_options){.size = sizeof *options,
                                    .syntax = option_text(call, "syntax"),
                                    .base_iri = option_text(call, "base"),
                                    .threads = changing.threads,
                                    .lenient = option_given(call, "lenient"),
                                    .progress = console_progress,
                                    .note = console_note};
  const char *kind = option_text(call, "default-graph");
  for (rdfcard_default_graph each = RDFCARD_DEFAULT_GRAPH_UNION;
       kind && each <= RDFCARD_DEFAULT_GRAPH_UNNAMED; each++) {
    options->default_graph = strcmp(kind, default_graph_name(each)) ? options->default_graph : each;
  }
  return kind && !options->default_graph
             ? FAIL_USAGE(call, "--default-graph takes union or unnamed, not \"%s\"", kind)
             : RDFCARD_OK;
}

rdfcard_status inputs_list_values(Invocation *call, Inputs *inputs, const char *name,
                                  Paths *paths) {
  const char **all = ARENA_ARRAY(&inputs->memory, const char *, paths->count + call->options.count);
  TRY_MEMORY(all);
  for (size_t i = 0; i < paths->count; i++) {
    all[i] = paths->items[i];
  }
  for (size_t i = 0; i < call->options.count; i++) {
    if (!strcmp(call->options.items[i].name, name)) {
      all[paths->count++] = call->options.items[i].value;
    }
  }
  paths->items = all;
  return RDFCARD_OK;
}

/* An IRI may have = in it, and so may a path: the first = after which a file exists is the one. */
static const char *file_of_graph(const char *value) {
  while (access(value, F_OK) && strchr(value, '=')) {
    value = strchr(value, '=') + 1;
  }
  return value;
}

static rdfcard_status split_named_file(Inputs *inputs, const char **path, const char **name) {
  const char *whole = *path;
  *path = file_of_graph(whole);
  const char *equals = *path == whole ? NULL : *path - 1;
  Buffer iri = {0};
  if (equals) {
    const size_t brackets = *whole == '<' && equals > whole + 1 && equals[-1] == '>';
    buffer_append(&iri, whole + brackets, (size_t)(equals - whole) - 2 * brackets);
  } else {
    iri_append_file(&iri, whole);
  }
  *name = iri.failed ? NULL : arena_string(&inputs->memory, buffer_text(&iri).bytes, iri.length);
  buffer_free(&iri);
  return *name ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

rdfcard_status inputs_add_named_files(Invocation *call, Inputs *inputs, Paths *paths,
                                      const char *const **graph_names) {
  const size_t unnamed = paths->count;
  TRY(inputs_list_values(call, inputs, "graph", paths));
  const char **all = ARENA_COPY(&inputs->memory, const char *, paths->items, paths->count);
  const char **names = ARENA_ZEROED(&inputs->memory, const char *, paths->count);
  TRY_MEMORY((paths->items = all) && (*graph_names = names));
  for (size_t i = unnamed; i < paths->count; i++) {
    TRY(split_named_file(inputs, &all[i], &names[i]));
  }
  return RDFCARD_OK;
}

rdfcard_status inputs_load_stated(Invocation *call, Paths paths, Inputs *inputs) {
  rdfcard_load_options options;
  TRY(read_load_options(call, &options));
  TRY(inputs_list_values(call, inputs, "ontology", &paths));
  TRY(inputs_add_named_files(call, inputs, &paths, &options.graph_names));
  if (!options.default_graph && inputs->summary &&
      inputs->summary->dataset.kind == DEFAULT_UNNAMED) {
    options.default_graph = RDFCARD_DEFAULT_GRAPH_UNNAMED;
  }
  TRY(rdfcard_graph_load(paths.items, paths.count, &options, &inputs->graph, &call->error));
  console_clear_progress();
  return RDFCARD_OK;
}

rdfcard_status saturate_if_asked(Invocation *call, rdfcard_graph **graph) {
  rdfcard_graph *saturated = NULL;
  if (wants_rdfs(call)) {
    console_progress(NULL, "reasoning on", (*graph)->triple_count, "triples");
    rdfcard_change_options options;
    TRY(read_change_options(call, &options));
    TRY(rdfcard_graph_saturate(*graph, &options, &saturated, &call->error));
    console_clear_progress();
    rdfcard_graph_close(*graph);
    *graph = saturated;
  }
  return RDFCARD_OK;
}

rdfcard_status inputs_load_graph(Invocation *call, Paths paths, Inputs *inputs) {
  TRY(inputs_load_stated(call, paths, inputs));
  return saturate_if_asked(call, &inputs->graph);
}

static rdfcard_status load_data_options(Invocation *call, Inputs *inputs) {
  Paths paths = {0};
  TRY(inputs_list_values(call, inputs, "data", &paths));
  const bool has_data = paths.count || option_given(call, "graph");
  if (!has_data && wants_rdfs(call)) {
    return FAIL_USAGE(
        call, "--rdfs applies to --data; a summary reasons only if it was made with --rdfs");
  }
  return has_data ? inputs_load_graph(call, paths, inputs) : RDFCARD_OK;
}

rdfcard_status inputs_start_estimator(Invocation *call, Inputs *inputs) {
  if (inputs->graph && !rdfcard_summary_matches(inputs->summary, inputs->graph)) {
    console_message("warning: %s was made from other data", inputs->summary->file->name);
  }
  if (inputs->graph) {
    TRY(rdfcard_source_from_graph(inputs->summary, inputs->graph, &inputs->source, &call->error));
  }
  TRY(rdfcard_estimator_new(inputs->summary, &inputs->estimator, &call->error));
  return rdfcard_estimator_set_source(inputs->estimator, inputs->source, &call->error);
}

rdfcard_status inputs_open_estimator(Invocation *call, Inputs *inputs) {
  TRY(rdfcard_summary_open(call->operands.items[0], &inputs->summary, &call->error));
  TRY(load_data_options(call, inputs));
  return inputs_start_estimator(call, inputs);
}

/* Only the declarations are kept, as each query reads them again. */
static rdfcard_status read_prefixes(Invocation *call, const char *path, IriScope *scope,
                                    Buffer *text) {
  const Place place = {input_name(path), 1, 1};
  TRY(text_file_read(path, text, &call->error));
  TRY(prefixes_collect(buffer_text(text), place, scope, &call->error));
  buffer_clear(text);
  for (uint32_t i = 0; i < scope->namespaces.count; i++) {
    buffer_append_text(text, TEXT("PREFIX "));
    buffer_append_text(text, interner_text(&scope->prefixes, i));
    buffer_append_char(text, ':');
    term_append_iri(text, buffer_text(&scope->namespaces.items[i]));
  }
  TRY(buffer_status(text));
  return text->length ? RDFCARD_OK
                      : FAIL_AT(&call->error, RDFCARD_ERR_SYNTAX, (Place){.name = place.name},
                                "no PREFIX or @prefix is declared here");
}

rdfcard_status inputs_read_dialect(Invocation *call, Inputs *inputs) {
  const char *path = option_text(call, "prefixes");
  Paths functions = {0};
  Paths hints = {0};
  IriScope scope = {0};
  Buffer text = {0};
  TRY(instant_check(option_text(call, "now"), &call->error));
  TRY(inputs_list_values(call, inputs, "property-function", &functions));
  TRY(inputs_list_values(call, inputs, "hint", &hints));
  const rdfcard_status status = path ? read_prefixes(call, path, &scope, &text) : RDFCARD_OK;
  inputs->workload.parsing = (rdfcard_parse_options){
      .prefixes = arena_string(&inputs->memory, buffer_text(&text).bytes, text.length),
      .property_functions = functions.items,
      .property_function_count = functions.count,
      .hints = hints.items,
      .hint_count = hints.count};
  iri_scope_free(&scope);
  buffer_free(&text);
  TRY_MEMORY(inputs->workload.parsing.prefixes);
  return status;
}

rdfcard_status inputs_take_query(Invocation *call, Inputs *inputs, size_t other_operands) {
  const char *text = option_text(call, "query");
  TRY(inputs_read_dialect(call, inputs));
  if (text) {
    return workload_add(&inputs->workload, (WrittenQuery){TEXT("query"), .text = text_of(text)},
                        &call->error);
  }
  TRY(operands_expect(call, other_operands + 1, SIZE_MAX, "a query file, or -e and a query"));
  return workload_add_file(&inputs->workload, call->operands.items[--call->operands.count],
                           &call->error);
}

rdfcard_status inputs_note_unknown_terms(Invocation *call, Inputs *inputs, const Query *query) {
  Conjunction all;
  TRY(choose_reading(inputs->summary, inputs->graph, &query, &call->error));
  TRY(conjunction_bind(inputs->summary ? summary_of_all_graphs(inputs->summary) : NULL, query,
                       &inputs->memory, &all, &call->error));
  for (uint32_t term = 0; term < all.constant_count; term++) {
    const Text name = conjunction_name(&all, term);
    if ((inputs->graph ? dataset_find_term(inputs->graph, name) : all.constants[term].bucket) ==
        NONE) {
      console_message("note: the graph does not have %.*s", TEXT_EXCERPT(name));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status inputs_generate_workload(Invocation *call, Inputs *inputs) {
  GeneratorOptions options = {.count = 200,
                              .step_limit = 20000000,
                              .constructs = option_given(call, "constructs"),
                              .subgraphs = option_given(call, "subgraphs") ||
                                           option_given(call, "isomorphic"),
                              .isomorphic = option_given(call, "isomorphic"),
                              .progress = console_progress};
  TRY(options_exclude(call, "constructs", "subgraphs"));
  TRY(options_exclude(call, "constructs", "isomorphic"));
  TRY(option_integer(call, "generate", 1, INT32_MAX, &options.count));
  TRY(option_integer(call, "step-limit", 1, UINT64_MAX, &options.step_limit));
  TRY(option_integer(call, "seed", 0, UINT64_MAX, &options.seed));
  size_t too_costly = 0;
  TRY(workload_generate(inputs->graph, options, &inputs->workload, &too_costly, &call->error));
  console_clear_progress();
  if (too_costly) {
    console_message("note: %zu queries were too costly to count; see --step-limit", too_costly);
  }
  if (inputs->workload.queries.count < options.count) {
    console_message("note: found only %zu distinct queries", inputs->workload.queries.count);
  }
  return RDFCARD_OK;
}

static rdfcard_status read_mode(Invocation *call, rdfcard_mode *mode) {
  const char *name = option_text(call, "mode");
  for (*mode = RDFCARD_MODE_DEFAULT; name && strcmp(name, rdfcard_mode_name(*mode)) != 0;) {
    if (!rdfcard_mode_name(++*mode)) {
      return FAIL_USAGE(call, "unknown mode \"%s\": choose %s", name, ESTIMATE_OPTIONS[0].help);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status read_estimate_options(Invocation *call, rdfcard_estimate_options *options) {
  *options = (rdfcard_estimate_options){.size = sizeof *options,
                                        .variance = option_given(call, "variance"),
                                        .exact = option_given(call, "exact"),
                                        .explain = option_given(call, "explain"),
                                        .now = option_text(call, "now")};
  TRY(option_integer(call, "seed", 0, UINT64_MAX, &options->seed));
  TRY(option_integer(call, "work-limit", 1, UINT64_MAX, &options->work_limit));
  options->variance_work_limit = options->work_limit;
  TRY(read_mode(call, &options->mode));
  if (options->mode == RDFCARD_MODE_SAMPLED && !option_given(call, "data")) {
    return FAIL_USAGE(call, "--mode sampled needs --data");
  }
  return RDFCARD_OK;
}

bool is_same_file(const char *path, const char *other_path) {
  struct stat facts;
  struct stat other;
  return !stat(path, &facts) && S_ISREG(facts.st_mode) && !stat(other_path, &other) &&
         other.st_dev == facts.st_dev && other.st_ino == facts.st_ino;
}

rdfcard_status require_output_path(Invocation *call, const char *option, const char *path) {
  return path && *path && strcmp(path, "-") != 0
             ? RDFCARD_OK
             : FAIL_USAGE(call, "expected %s and the file to write", option);
}

rdfcard_status refuse_overwriting(Invocation *call, const char *path, Paths inputs) {
  bool is_input = false;
  for (size_t i = 0; path && i < inputs.count; i++) {
    is_input |= is_same_file(path, inputs.items[i]);
  }
  for (size_t i = 0; path && i < call->options.count; i++) {
    const GivenOption *option = &call->options.items[i];
    is_input |= !strcmp(option->name, "graph") && is_same_file(path, file_of_graph(option->value));
  }
  return is_input ? FAIL_USAGE(call, "%s is an input, and would be overwritten", path) : RDFCARD_OK;
}

/* Neither file need be there yet. */
static bool is_same_place(const char *path, const char *other_path) {
  const char *const paths[] = {path, other_path};
  const char *names[2];
  struct stat folders[2];
  bool have_folders = true;
  for (size_t i = 0; i < 2; i++) {
    Buffer folder = {0};
    path_append_folder(&folder, paths[i]);
    have_folders &= !stat(buffer_string(&folder), &folders[i]);
    names[i] = strrchr(paths[i], '/') ? strrchr(paths[i], '/') + 1 : paths[i];
    buffer_free(&folder);
  }
  return is_same_file(path, other_path) ||
         (have_folders && !strcmp(names[0], names[1]) && folders[0].st_dev == folders[1].st_dev &&
          folders[0].st_ino == folders[1].st_ino);
}

rdfcard_status refuse_shared_outputs(Invocation *call, Paths options) {
  for (size_t i = 0; i < options.count; i++) {
    for (size_t j = 0; j < i; j++) {
      const char *first = option_text(call, options.items[j]);
      const char *second = option_text(call, options.items[i]);
      if (first && second && is_same_place(first, second)) {
        return FAIL_USAGE(call, "--%s and --%s name the same file", options.items[j],
                          options.items[i]);
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status read_output_path(Invocation *call, const char **path) {
  static const char *const inputs[] = {"buckets", "ontology", "data"};
  *path = option_text(call, "output");
  TRY(require_output_path(call, "-o", *path));
  for (size_t i = 0; i < call->options.count * COUNT_OF(inputs); i++) {
    const GivenOption *option = &call->options.items[i / COUNT_OF(inputs)];
    if (!strcmp(option->name, inputs[i % COUNT_OF(inputs)])) {
      TRY(refuse_overwriting(call, *path, (Paths){&option->value, 1}));
    }
  }
  return refuse_overwriting(call, *path, operand_paths(call));
}

rdfcard_status write_result(Invocation *call, const char *path, const Buffer *content) {
  const Span bytes = buffer_span(content);
  TRY(buffer_status(content));
  if (path) {
    return output_save_bytes(path, bytes, &call->error);
  }
  return fwrite(bytes.bytes, 1, bytes.length, stdout) == bytes.length
             ? RDFCARD_OK
             : FAIL_ERRNO(&call->error, "standard output", "write");
}

void inputs_close(Inputs *inputs) {
  workload_free(&inputs->workload);
  arena_free(&inputs->memory);
  rdfcard_search_index_close(inputs->search_index);
  rdfcard_estimator_free(inputs->estimator);
  rdfcard_source_free(inputs->source);
  rdfcard_summary_close(inputs->summary);
  rdfcard_graph_close(inputs->graph);
}
