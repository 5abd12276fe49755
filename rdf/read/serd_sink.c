#include "rdf/read/serd_sink.h"

#include "base/unicode.h"
#include "rdf/term.h"

#include <stdio.h>

enum {
  TERMS_PER_FLUSH = 3 << 12
};

static Text text_of_node(const SerdNode *node) {
  return node && node->buf ? (Text){(const char *)node->buf, node->n_bytes} : TEXT("");
}

static bool is_line_based(const SerdSinkState *sink) {
  return sink->syntax == SERD_NTRIPLES || sink->syntax == SERD_NQUADS;
}

static void record(SerdSinkState *sink, rdfcard_status status, const char *format,
                   va_list arguments) {
  if (sink->status == RDFCARD_OK) {
    sink->status = status;
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): serd has started its list. */
    (void)vsnprintf(sink->cause, sizeof sink->cause, format, arguments);
    /* serd ends with a newline, and quotes single bytes of longer characters. */
    size_t length = text_trim(text_of(sink->cause)).length;
    sink->cause[length] = '\0';
    for (size_t valid; (valid = utf8_valid_length((Text){sink->cause, length})) < length;) {
      sink->cause[valid] = '?';
    }
  }
}

void serd_sink_fail(SerdSinkState *sink, rdfcard_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  record(sink, status, format, arguments);
  va_end(arguments);
}

static SerdStatus report(SerdSinkState *sink, rdfcard_status status) {
  if (status != RDFCARD_OK) {
    serd_sink_fail(sink, status, "%s", batch_describe_failure(status));
  }
  return sink->status == RDFCARD_OK ? SERD_SUCCESS : SERD_ERR_BAD_SYNTAX;
}

static SerdStatus on_error(void *handle, const SerdError *error) {
  SerdSinkState *sink = handle;
  if (sink->status == RDFCARD_OK) {
    sink->column = error->col;
    record(sink, RDFCARD_ERR_SYNTAX, error->fmt, *error->args);
  }
  return SERD_SUCCESS;
}

static SerdStatus on_base(void *handle, const SerdNode *iri) {
  SerdSinkState *sink = handle;
  return report(sink, is_line_based(sink) ? RDFCARD_ERR_SYNTAX
                                          : iri_scope_set_base(&sink->scope, text_of_node(iri)));
}

static SerdStatus on_prefix(void *handle, const SerdNode *name, const SerdNode *iri) {
  SerdSinkState *sink = handle;
  return report(sink, is_line_based(sink) ? RDFCARD_ERR_SYNTAX
                                          : iri_scope_set_prefix(&sink->scope, text_of_node(name),
                                                                 text_of_node(iri)));
}

static rdfcard_status full_iri(SerdSinkState *sink, const SerdNode *node, Text *iri) {
  *iri = text_of_node(node);
  if (!node || !node->buf || (node->type == SERD_URI && is_line_based(sink))) {
    return RDFCARD_OK;
  }
  buffer_clear(&sink->iri);
  if (node->type == SERD_URI) {
    iri_append_resolved(&sink->iri, buffer_text(&sink->scope.base), *iri);
  } else if (!iri_scope_expand(&sink->scope, *iri, &sink->iri)) {
    serd_sink_fail(
        sink, RDFCARD_ERR_SYNTAX,
        is_line_based(sink)
            ? "\"%.*s\" is not an IRI in angle brackets, and N-Triples and N-Quads have no prefixes"
            : "the prefix of \"%.*s\" is not declared",
        TEXT_EXCERPT(*iri));
    return RDFCARD_ERR_SYNTAX;
  }
  *iri = buffer_text(&sink->iri);
  return buffer_status(&sink->iri);
}

static void append_blank(SerdSinkState *sink, Text label) {
  const bool marked = !is_line_based(sink) && label.length && label.bytes[0] == NAMED_BLANK_MARK;
  term_append_blank(&sink->batch.text, sink->file, text_slice(label, marked, label.length),
                    marked || is_line_based(sink));
  if (sink->restarts && !marked) {
    buffer_printf(&sink->batch.text, "_%llu", (unsigned long long)sink->restarts);
  }
}

static rdfcard_status append_term(SerdSinkState *sink, const SerdNode *node,
                                  const SerdNode *datatype, const SerdNode *language) {
  Buffer *text = &sink->batch.text;
  const size_t start = text->length;
  Text iri = {0};
  if (node->type == SERD_BLANK) {
    append_blank(sink, text_of_node(node));
  } else if (node->type == SERD_LITERAL) {
    if (!language_direction_is_valid(text_of_node(language))) {
      serd_sink_fail(sink, RDFCARD_ERR_SYNTAX, "a base direction is --ltr or --rtl");
      return RDFCARD_ERR_SYNTAX;
    }
    TRY(full_iri(sink, datatype, &iri));
    term_append_literal(text, text_of_node(node), text_of_node(language), iri);
  } else {
    TRY(full_iri(sink, node, &iri));
    term_append_iri(text, iri);
  }
  const Text term = text_slice(buffer_text(text), start, text->length);
  if (!text->failed && utf8_valid_length(term) < term.length) {
    serd_sink_fail(sink, RDFCARD_ERR_SYNTAX, "a term is not valid Unicode");
    return RDFCARD_ERR_SYNTAX;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_statement(SerdSinkState *sink,
                                    const SerdNode *const nodes[QUAD_POSITIONS],
                                    const SerdNode *datatype, const SerdNode *language) {
  TRY(sink->status);
  const bool is_named = nodes[GRAPH] && nodes[GRAPH]->buf;
  sink->saw_graph_name |= is_named;
  TRY(is_named ? append_term(sink, nodes[GRAPH], NULL, NULL) : RDFCARD_OK);
  TRY(batch_finish_graph(&sink->batch));
  for (int position = 0; position < POSITIONS; position++) {
    TRY(append_term(sink, nodes[position], datatype, language));
    TRY(batch_finish_term(&sink->batch));
  }
  const bool full = sink->draft && sink->batch.terms.count >= TERMS_PER_FLUSH;
  return full ? batch_flush(&sink->batch, sink->draft) : RDFCARD_OK;
}

static SerdStatus on_statement(void *handle, SerdStatementFlags flags, const SerdNode *graph,
                               const SerdNode *subject, const SerdNode *predicate,
                               const SerdNode *object, const SerdNode *datatype,
                               const SerdNode *language) {
  SerdSinkState *sink = handle;
  if (flags && is_line_based(sink)) {
    serd_sink_fail(sink, RDFCARD_ERR_SYNTAX, "[ ] and ( ) belong to Turtle");
  }
  const SerdNode *const nodes[] = {subject, predicate, object, graph};
  return report(sink, add_statement(sink, nodes, datatype, language));
}

/* Sources report their own failures through serd_sink_fail. */
static int no_source_error(void *source) {
  (void)source;
  return 0;
}

rdfcard_status serd_sink_parse(SerdSinkState *sink, SerdSource read, void *source,
                               size_t page_size) {
  sink->status = RDFCARD_OK;
  sink->column = 0;
  SerdReader *reader =
      serd_reader_new(sink->syntax, sink, NULL, on_base, on_prefix, on_statement, NULL);
  TRY_MEMORY(reader);
  serd_reader_set_strict(reader, true);
  serd_reader_set_error_sink(reader, on_error, sink);
  const SerdStatus outcome = serd_reader_read_source(reader, read, no_source_error, source,
                                                     (const uint8_t *)"", page_size);
  serd_reader_free(reader);
  /* SERD_FAILURE may be all that serd says of a line that is no statement, before it stops. */
  if (outcome != SERD_SUCCESS) {
    serd_sink_fail(sink, RDFCARD_ERR_SYNTAX, "expected a statement");
  }
  return sink->status;
}

void serd_sink_free(SerdSinkState *sink) {
  iri_scope_free(&sink->scope);
  batch_free(&sink->batch);
  buffer_free(&sink->iri);
}
