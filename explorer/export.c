#include "explorer/export.h"

#include "explorer/short_names.h"
#include "rdf/term.h"
#include "summarizer/quotients/quotients.h"

#include <inttypes.h>

typedef struct {
  ShortNames names;
  Buffer body;
} Document;

static rdfcard_status finish(Document *document, rdfcard_status status, const char *more,
                             Buffer *out) {
  short_names_declare(&document->names, out);
  buffer_printf(out, "%s\n", more);
  buffer_append_text(out, buffer_text(&document->body));
  status = status != RDFCARD_OK ? status : buffer_status(&document->body);
  short_names_free(&document->names);
  buffer_free(&document->body);
  return status != RDFCARD_OK ? status : buffer_status(out);
}

/* No prefix that is made up has a hyphen. */
#define BUCKET_PREFIX "summary-node"

static rdfcard_status name_schema_nodes(const Summary *summary, const Graph *graph, Text *texts,
                                        rdfcard_error *error) {
  Buckets schema = {NEW_ARRAY(uint32_t, graph->term_count), 0};
  Quotient quotient = {0};
  const Build build = {.graph = graph};
  rdfcard_status status =
      schema.bucket_of ? quotient_start(&quotient, &build, &schema) : RDFCARD_ERR_MEMORY;
  for (uint32_t term = 0; term < graph->term_count && status == RDFCARD_OK; term++) {
    TermEntry entry = {NONE, NONE};
    status = schema.bucket_of[term] == NONE
                 ? RDFCARD_OK
                 : term_table_find(&summary->terms, graph_term(graph, term), &entry, error);
    if (entry.bucket != NONE) {
      texts[entry.bucket] = graph_term(graph, term);
    }
  }
  quotient_free(&quotient);
  free(schema.bucket_of);
  return status;
}

static rdfcard_status write_bucket(Document *document, const Summary *summary, const Text *texts,
                                   uint32_t bucket) {
  if (texts[bucket].length && summary->bucket_sizes[bucket] == 1 &&
      !term_is_literal(texts[bucket])) {
    TRY(short_name_append(&document->names, texts[bucket], &document->body));
  } else {
    buffer_printf(&document->body, BUCKET_PREFIX ":%u", bucket);
  }
  buffer_append_char(&document->body, ' ');
  return RDFCARD_OK;
}

static rdfcard_status write_edges(Document *document, const Summary *summary, const Text *texts) {
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    if (!texts[bucket].length || summary->bucket_sizes[bucket] > 1) {
      buffer_printf(&document->body, "# terms of " BUCKET_PREFIX ":%u: %u\n", bucket,
                    summary->bucket_sizes[bucket]);
    }
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      const BucketRow at = summary->bucket_rows[i];
      const EdgeMatrix *matrix = summary_matrix(summary, at.label);
      for (uint32_t edge = matrix->starts[at.row];
           at.label % 2 == OUT && edge < matrix->starts[at.row + 1]; edge++) {
        TRY(write_bucket(document, summary, texts, bucket));
        TRY(write_bucket(document, summary, texts, summary_relation(summary, at.label)->predicate));
        TRY(write_bucket(document, summary, texts, matrix->columns[edge]));
        buffer_printf(&document->body, ". # %" PRIu64 "\n", matrix->weights[edge]);
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status export_summary(const Summary *summary, const Graph *graph, Buffer *out,
                              rdfcard_error *error) {
  Document document = {0};
  Text *texts = NEW_ZEROED(Text, summary->bucket_count);
  TRY_MEMORY(texts);
  for (uint32_t i = 0; i < summary->name_count; i++) {
    texts[summary->names[i].bucket] = summary->names[i].text;
  }
  rdfcard_status status = graph ? name_schema_nodes(summary, graph, texts, error) : RDFCARD_OK;
  status = status != RDFCARD_OK ? status : write_edges(&document, summary, texts);
  free(texts);
  return finish(&document, status, "PREFIX " BUCKET_PREFIX ": <urn:rdfcard:bucket:>\n", out);
}

static rdfcard_status write_statistics(Document *document, const Graph *graph) {
  Buffer *out = &document->body;
  const TermList classes = graph_classes(graph);
  const uint32_t type = graph_find_term(graph, RDF_TERM("type"));
  uint32_t distinct[DIRECTIONS] = {0};
  uint32_t entities = 0;
  for (uint32_t term = 0; term < graph->term_count; term++) {
    distinct[OUT] += graph_degree(graph, term, OUT) > 0;
    distinct[IN] += graph_degree(graph, term, IN) > 0;
    entities += graph_degree(graph, term, OUT) && term_is_iri(graph_term(graph, term));
  }
  /* As the first, it gets the prefix void. */
  buffer_printf(out, "[] a ");
  TRY(short_name_append(&document->names, TEXT("<http://rdfs.org/ns/void#Dataset>"), out));
  buffer_printf(out,
                " ;\n  void:triples %" PRIu64
                " ;\n  void:entities %u ;\n  void:classes %zu ;\n  void:properties %u ;\n"
                "  void:distinctSubjects %u ;\n  void:distinctObjects %u",
                graph->triple_count, entities, classes.count, graph->predicate_count, distinct[OUT],
                distinct[IN]);
  for (size_t i = 0; i < classes.count; i++) {
    buffer_printf(out, " ;\n  void:classPartition [ void:class ");
    TRY(short_name_append(&document->names, graph_term(graph, classes.items[i]), out));
    buffer_printf(out, " ; void:entities %zu ]",
                  graph_neighbours(graph, classes.items[i], type, IN).count);
  }
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    const uint32_t predicate = graph->predicates[rank];
    buffer_printf(out, " ;\n  void:propertyPartition [ void:property ");
    TRY(short_name_append(&document->names, graph_term(graph, predicate), out));
    buffer_printf(
        out, " ; void:triples %" PRIu64 " ; void:distinctSubjects %zu ; void:distinctObjects %zu ]",
        graph->predicate_triples[rank], graph_members(graph, predicate, OUT).count,
        graph_members(graph, predicate, IN).count);
  }
  buffer_printf(out, " .\n");
  return RDFCARD_OK;
}

rdfcard_status export_void(const Graph *graph, Buffer *out) {
  Document document = {0};
  return finish(&document, write_statistics(&document, graph), "", out);
}
