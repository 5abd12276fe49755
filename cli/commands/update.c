#include "summarizer/update/update.h"
#include "cli/console.h"
#include "cli/inputs.h"
#include "explorer/search/index/search_index.h"

#include <inttypes.h>

static const Option OPTIONS[] = {
    {"output", 'o', "OUT.rcs", "the summary to write; it may be SUMMARY"},
    {"data", 0, "DATA", "the graph before the change; repeat it for several files"},
    {"add", 0, "FILE", "triples to add; repeatable"},
    {"remove", 0, "FILE", "triples to remove; repeatable"},
    {"index", 0, "OUT.rci", "also write the changed graph; it may be DATA, if that is an index"},
    {"keywords", 0, "FILE.rck", "also bring this search index of DATA up to date"},
    {0},
};

typedef struct {
  rdfcard_graph *added;
  rdfcard_graph *removed;
  rdfcard_graph *changed;
  rdfcard_graph *reasoned; /* the changed graph with what follows from it */
  Difference difference;
  rdfcard_summary *updated;
  rdfcard_search_index *search_index;
} Results;

static rdfcard_status load_change(Invocation *call, Inputs *inputs, const char *name,
                                  const rdfcard_load_options *options, rdfcard_graph **graph) {
  Paths paths = {0};
  TRY(inputs_list_values(call, inputs, name, &paths));
  return paths.count ? rdfcard_graph_load(paths.items, paths.count, options, graph, &call->error)
                     : RDFCARD_OK;
}

static rdfcard_status check_paths(Invocation *call, Inputs *inputs, Paths *data) {
  static const char *const changes[] = {"add", "remove", "ontology"};
  static const char *const outputs[] = {"output", "index", "keywords"};
  const char *output = option_text(call, "output");
  const char *index = option_text(call, "index");
  TRY(operands_expect(call, 1, 1, "SUMMARY"));
  TRY(inputs_list_values(call, inputs, "data", data));
  if (!data->count || !(option_given(call, "add") || option_given(call, "remove"))) {
    return FAIL_USAGE(call, "expected --data, and --add or --remove");
  }
  TRY(require_output_path(call, "-o", output));
  TRY(index ? require_output_path(call, "--index", index) : RDFCARD_OK);
  Paths kept = {0};
  for (size_t i = 0; i < COUNT_OF(changes); i++) {
    TRY(inputs_list_values(call, inputs, changes[i], &kept));
  }
  TRY(refuse_overwriting(call, output, kept));
  TRY(refuse_overwriting(call, output, *data));
  TRY(refuse_overwriting(call, index, kept));
  TRY(refuse_overwriting(call, index, operand_paths(call)));
  return refuse_shared_outputs(call, (Paths){outputs, COUNT_OF(outputs)});
}

static rdfcard_status update(Invocation *call, Inputs *inputs, Results *made) {
  Paths data = {0};
  rdfcard_load_options load;
  TRY(check_paths(call, inputs, &data));
  TRY(read_load_options(call, &load));
  const char *index = option_text(call, "index");
  TRY(rdfcard_summary_open(call->operands.items[0], &inputs->summary, &call->error));
  const char *keywords = option_text(call, "keywords");
  TRY(keywords ? rdfcard_search_index_open(keywords, &inputs->search_index, &call->error)
               : RDFCARD_OK);
  TRY(load_change(call, inputs, "add", &load, &made->added));
  TRY(load_change(call, inputs, "remove", &load, &made->removed));
  TRY(inputs_load_stated(call, data, inputs));
  TRY(inputs->graph->file ? RDFCARD_OK : refuse_overwriting(call, index, data));
  const rdfcard_change_options changing = {sizeof changing, load.threads};
  TRY(rdfcard_graph_change(inputs->graph, made->added, made->removed, &changing, &made->changed,
                           &call->error));
  TRY(saturate_if_asked(call, &inputs->graph));
  TRY(wants_rdfs(call)
          ? rdfcard_graph_saturate(made->changed, &changing, &made->reasoned, &call->error)
          : RDFCARD_OK);
  const rdfcard_update_options options = {sizeof options, load.threads,
                                          .progress = console_progress, .note = console_note};
  made->difference = (Difference){.before = inputs->graph,
                                  .after = made->reasoned ? made->reasoned : made->changed};
  TRY(summary_update(inputs->summary, &made->difference, &options, &made->updated, &call->error));
  TRY(keywords ? search_index_update(inputs->search_index, &made->difference, &made->search_index,
                                     &call->error)
               : RDFCARD_OK);
  const FileToSave files[] = {graph_to_save(made->changed, index),
                              summary_to_save(made->updated, option_text(call, "output")),
                              search_index_to_save(made->search_index, keywords)};
  TRY(output_save(files, COUNT_OF(files), true, &call->error));
  rdfcard_summary_info info = RDFCARD_INIT(rdfcard_summary_info);
  TRY(rdfcard_summary_get_info(made->updated, &info));
  console_report("%s: %" PRIu64 " triples, drift %.3g%s", option_text(call, "output"), info.triples,
                 info.drift, info.rebuild_advised ? "; a rebuild would pay" : "");
  return RDFCARD_OK;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  Results made = {0};
  const rdfcard_status status = update(call, inputs, &made);
  difference_free(&made.difference);
  rdfcard_graph_close(made.added);
  rdfcard_graph_close(made.removed);
  rdfcard_graph_close(made.changed);
  rdfcard_graph_close(made.reasoned);
  rdfcard_summary_close(made.updated);
  rdfcard_search_index_close(made.search_index);
  return status;
}

const Command UPDATE_COMMAND = {
    .name = "update",
    .operands = "SUMMARY --data DATA [--add FILE] [--remove FILE] -o OUT.rcs",
    .purpose = "Add and remove triples without a rebuild.",
    .details = "Triples are removed first. It is fastest when DATA is an index.",
    .options = {OPTIONS, DATA_OPTIONS},
    .run = run,
};
