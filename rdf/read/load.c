/* Chooses a reader for each file, and builds one graph from all of them. */
#include "base/parallel.h"
#include "base/unicode.h"
#include "rdf/read/reading.h"

enum {
  SNIFF_SIZE = 4096
};

typedef struct {
  const char *name;
  const char *extension;
  SerdSyntax serd;
} Syntax;

static const Syntax SYNTAXES[] = {
    {"ntriples", ".nt", SERD_NTRIPLES},
    {"nquads", ".nq", SERD_NQUADS},
    {"turtle", ".ttl", SERD_TURTLE},
    {"trig", ".trig", SERD_TRIG},
};

static const Syntax *find_syntax(const char *name, const char *path) {
  const Text stem = codec_strip_extension(text_of(path));
  for (size_t i = 0; i < COUNT_OF(SYNTAXES); i++) {
    if (name ? !strcmp(name, SYNTAXES[i].name) : text_has_extension(stem, SYNTAXES[i].extension)) {
      return &SYNTAXES[i];
    }
  }
  return NULL;
}

static rdfcard_status parse(Reading *reading, const char *path) {
  const Syntax *syntax = find_syntax(reading->options->syntax, path);
  if (!reading->pending.length) {
    return RDFCARD_OK;
  }
  if (reading->options->base_iri) {
    buffer_append_text(&reading->base, text_of(reading->options->base_iri));
  } else {
    iri_append_file(&reading->base, path);
  }
  TRY(buffer_status(&reading->base));
  if (syntax) {
    return syntax->serd == SERD_NTRIPLES || syntax->serd == SERD_NQUADS
               ? read_lines(reading, syntax->serd, false)
               : read_turtle(reading, syntax->serd);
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

/* Adds a file to the draft or, if it is an index and may be one, opens it. */
static rdfcard_status read_file(Reading *reading, const char *path, Graph **index) {
  Buffer *start = &reading->pending;
  TRY(input_open(&reading->input, path, reading->error));
  TRY(input_read(&reading->input, SNIFF_SIZE, start, reading->error));
  const Place place = {.name = reading->input.name};
  const FileKind *kind = container_kind_of(buffer_span(start));
  if (kind == &INDEX_FILE && index) {
    return open_index(reading, path, index);
  }
  if (kind) {
    return FAIL_AT(reading->error, RDFCARD_ERR_FOREIGN_FILE, place, "%s",
                   kind == &INDEX_FILE ? "an index cannot be combined with other files"
                                       : "this is a summary, not RDF data or an index");
  }
  if (text_starts_with(buffer_text(start), UTF8_BYTE_ORDER_MARK)) {
    start->length -= UTF8_BYTE_ORDER_MARK.length;
    memmove(start->bytes, start->bytes + UTF8_BYTE_ORDER_MARK.length, start->length);
  }
  const rdfcard_status status = parse(reading, path);
  if (status == RDFCARD_ERR_LIMIT && interner_count(&reading->draft->terms) == INTERNER_CAPACITY) {
    return FAIL_AT(reading->error, status, place, "a graph has at most %u terms",
                   INTERNER_CAPACITY);
  }
  return status;
}

static rdfcard_status load(const char *const *paths, size_t path_count,
                           const rdfcard_load_options *options, GraphDraft *draft, Graph **graph,
                           rdfcard_error *error) {
  bool merged_graphs = false;
  for (size_t i = 0; i < path_count; i++) {
    if (!paths[i]) {
      return RDFCARD_ERR_ARGUMENT;
    }
    Reading reading = {
        .options = options, .draft = draft, .file = i + 1, .line = 1, .error = error};
    const rdfcard_status status = read_file(&reading, paths[i], path_count == 1 ? graph : NULL);
    merged_graphs |= reading.saw_graph_name;
    input_close(&reading.input);
    buffer_free(&reading.pending);
    buffer_free(&reading.base);
    TRY(status);
  }
  if (*graph) {
    return RDFCARD_OK;
  }
  if (merged_graphs && options->note) {
    options->note(options->context, "named graphs are merged into one graph");
  }
  if (options->progress) {
    options->progress(options->context, "indexing", draft->triples.count, "triples");
  }
  return graph_build(draft, options->threads, graph);
}

rdfcard_status rdfcard_graph_load(const char *const *paths, size_t path_count,
                                  const rdfcard_load_options *options, rdfcard_graph **graph,
                                  rdfcard_error *error) {
  error_clear(error);
  if (graph) {
    *graph = NULL;
  }
  if (!graph || (!paths && path_count)) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_load_options ours;
  TRY(sized_read(&ours, sizeof ours, options, error));
  if (ours.syntax && !find_syntax(ours.syntax, "")) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT,
                "unknown syntax \"%s\": choose ntriples, nquads, turtle or trig", ours.syntax);
  }
  ours.threads = parallel_threads(ours.threads);
  GraphDraft draft = {0};
  const rdfcard_status status = load(paths, path_count, &ours, &draft, graph, error);
  graph_draft_free(&draft);
  return error_finish(error, status);
}
