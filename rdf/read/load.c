#include "rdf/read/load.h"
#include "base/parallel.h"
#include "rdf/dataset/dataset.h"
#include "rdf/read/combine.h"
#include "rdf/read/readers.h"
#include "rdf/read/syntaxes.h"

#include <inttypes.h>

enum {
  SNIFF_SIZE = 4096
};

static rdfcard_status parse(Reading *reading, const char *path) {
  static const SerdSyntax for_serd[] = {SERD_NTRIPLES, SERD_NQUADS, SERD_TURTLE, SERD_TRIG};
  Syntax syntax =
      reading->options->syntax ? syntax_named(reading->options->syntax) : SYNTAX_UNKNOWN;
  if (!reading->pending.length) {
    return RDFCARD_OK;
  }
  TRY(reading->options->syntax
          ? RDFCARD_OK
          : syntax_detect(path, buffer_text(&reading->pending), &syntax, reading->error));
  if (reading->options->base_iri) {
    buffer_append_text(&reading->base, text_of(reading->options->base_iri));
  } else {
    iri_append_file(&reading->base, path);
  }
  TRY(buffer_status(&reading->base));
  if (syntax == SYNTAX_RDFXML) {
    return read_xml(reading);
  }
  if (syntax < SYNTAX_RDFXML) {
    return syntax <= SYNTAX_NQUADS ? read_lines(reading, for_serd[syntax], false)
                                   : read_turtle(reading, for_serd[syntax]);
  }
  /* N-Quads includes N-Triples, and TriG includes everything but N-Quads. */
  TRY(read_lines(reading, SERD_NQUADS, true));
  return reading->pending.length ? read_turtle(reading, SERD_TRIG) : RDFCARD_OK;
}

/* An index that is compressed or comes through a pipe cannot be mapped. */
static rdfcard_status open_index(Reading *reading, const char *path, Graph **graph) {
  Input *input = &reading->input;
  if (!input->codec && input->file != stdin && ftell(input->file) >= 0) {
    return rdfcard_graph_open(path, graph, reading->error);
  }
  while (!input->ended) {
    TRY(input_read(input, SNIFF_SIZE, &reading->pending, reading->error));
  }
  Container *file = NULL;
  TRY(container_open_memory(&INDEX_FILE, input->name, buffer_span(&reading->pending), &file,
                            reading->error));
  return graph_from_container(file, graph, reading->error);
}

static rdfcard_status add_index(Reading *reading, const Graph *graph) {
  GraphDraft *draft = reading->draft;
  const DefaultGraph kind = graph->dataset.kind;
  if (kind == DEFAULT_MERGED && !draft->graph_name.length) {
    if (reading->options->default_graph == RDFCARD_DEFAULT_GRAPH_UNNAMED) {
      return FAIL_AT(reading->error, RDFCARD_ERR_UNSUPPORTED, (Place){.name = reading->input.name},
                     "this index is of release 0.1, which merged all graphs; make it again from "
                     "the RDF files");
    }
    draft->kind = kind;
  } else if (kind == DEFAULT_UNNAMED && draft->kind == DEFAULT_UNION &&
             !reading->options->default_graph) {
    draft->kind = kind;
  }
  return draft_add_graph(draft, graph, &reading->file);
}

/* It is taken as it is if it is all the data, which `whole` says by not being NULL. */
static rdfcard_status read_index(Reading *reading, const char *path, Graph **whole) {
  Graph *graph = NULL;
  TRY(open_index(reading, path, &graph));
  const bool keeps_kind =
      !reading->options->default_graph ||
      (reading->draft->kind == DEFAULT_UNNAMED) == (graph->dataset.kind == DEFAULT_UNNAMED);
  if (whole && keeps_kind && !reading->draft->graph_name.length) {
    *whole = graph;
    return RDFCARD_OK;
  }
  const rdfcard_status status = add_index(reading, graph);
  rdfcard_graph_close(graph);
  return status;
}

static rdfcard_status read_file(Reading *reading, const char *path, Graph **index) {
  Buffer *start = &reading->pending;
  TRY(input_open(&reading->input, path, reading->error));
  TRY(input_read(&reading->input, SNIFF_SIZE, start, reading->error));
  const Place place = {.name = reading->input.name};
  const FileKind *kind = container_kind_of(buffer_span(start));
  if (kind == &INDEX_FILE && reading->draft->spill) {
    return FAIL_AT(reading->error, RDFCARD_ERR_UNSUPPORTED, place,
                   "under a memory limit, an index can only be summarized, alone and uncompressed");
  }
  if (kind == &INDEX_FILE) {
    return read_index(reading, path, index);
  }
  if (kind) {
    return FAIL_AT(reading->error, RDFCARD_ERR_FOREIGN_FILE, place,
                   "this is %s, not RDF data or an index", kind->noun);
  }
  TRY(transcoder_start(&reading->input.transcoder, place.name, reading->input.ended, start,
                       reading->error));
  const size_t earlier_triples = draft_triples_read(reading->draft);
  const rdfcard_status status = parse(reading, path);
  if (status == RDFCARD_ERR_LIMIT && interner_count(&reading->draft->terms) == INTERNER_CAPACITY) {
    return FAIL_AT(reading->error, status, place, "a graph has at most %u terms",
                   INTERNER_CAPACITY);
  }
  if (status == RDFCARD_OK && reading->skipped &&
      draft_triples_read(reading->draft) == earlier_triples) {
    return FAIL_AT(reading->error, RDFCARD_ERR_SYNTAX,
                   ((Place){place.name, reading->first_skipped, 0}),
                   "%s; no line of the file could be read", reading->first_cause);
  }
  if (status == RDFCARD_OK && reading->skipped) {
    loading_note(reading->options,
                 "%s: bad lines skipped: %" PRIu64 "; the first is line %" PRIu64 ": %s",
                 place.name, reading->skipped, reading->first_skipped, reading->first_cause);
  }
  return status;
}

static rdfcard_status read_each(const FileList *list, Range some,
                                const rdfcard_load_options *options, GraphDraft *draft,
                                Graph **index, rdfcard_error *error) {
  draft->kind =
      options->default_graph == RDFCARD_DEFAULT_GRAPH_UNNAMED ? DEFAULT_UNNAMED : DEFAULT_UNION;
  for (size_t i = some.start, files = some.start; i < some.end; i++) {
    Reading reading = {
        .options = options, .draft = draft, .file = files + 1, .line = 1, .error = error};
    draft->graph_name = text_of(list->graph_names.items[i] ? list->graph_names.items[i] : "");
    const rdfcard_status status = read_file(&reading, list->paths.items[i], index);
    files = reading.file;
    if (options->skipped_lines) {
      *options->skipped_lines += reading.skipped;
    }
    input_close(&reading.input);
    buffer_free(&reading.pending);
    buffer_free(&reading.base);
    TRY(status);
  }
  if (draft->kind == DEFAULT_MERGED && draft->quads.count) {
    loading_note(options,
                 "named graphs are merged into one, as they are in the index of release 0.1");
  }
  return RDFCARD_OK;
}

rdfcard_status read_files(const FileList *list, Range files, const rdfcard_load_options *options,
                          GraphDraft *draft, rdfcard_error *error) {
  return read_each(list, files, options, draft, NULL, error);
}

static rdfcard_status load(const FileList *list, const rdfcard_load_options *options,
                           GraphDraft *draft, Graph **graph, rdfcard_error *error) {
  TRY(read_each(list, (Range){0, list->paths.count}, options, draft,
                list->paths.count == 1 ? graph : NULL, error));
  if (*graph) {
    return RDFCARD_OK;
  }
  if (options->progress) {
    options->progress(options->context, "indexing", draft_triples_read(draft), "triples");
  }
  TRY(cancellation_check(options->cancellation));
  const rdfcard_status status = graph_build(draft, options->threads, graph);
  return status == RDFCARD_ERR_LIMIT ? FAIL(error, status, TOO_MANY_QUADS) : status;
}

rdfcard_status load_options_read(rdfcard_load_options *ours, const rdfcard_load_options *options,
                                 rdfcard_error *error) {
  TRY(sized_read(ours, sizeof *ours, options, error));
  if (ours->syntax && syntax_named(ours->syntax) == SYNTAX_UNKNOWN) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "unknown syntax \"%s\": choose " SYNTAX_NAMES,
                ours->syntax);
  }
  if (ours->default_graph > RDFCARD_DEFAULT_GRAPH_UNNAMED) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "unknown kind of default graph");
  }
  ours->threads = parallel_threads(ours->threads);
  return RDFCARD_OK;
}

rdfcard_status rdfcard_graph_load(const char *const *paths, size_t path_count,
                                  const rdfcard_load_options *options, rdfcard_graph **graph,
                                  rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(graph);
  if (!graph || (!paths && path_count)) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_load_options ours;
  TRY(load_options_read(&ours, options, error));
  GraphDraft draft = {0};
  FileList files = {0};
  rdfcard_status status = file_list_make(&files, paths, path_count, &ours, error);
  status = status != RDFCARD_OK ? status : load(&files, &ours, &draft, graph, error);
  file_list_free(&files);
  graph_draft_free(&draft);
  return error_finish(error, status);
}
