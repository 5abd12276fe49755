/* Starts an analysis with the sections that need no statistics. */
#include "summarizer/schema.h"
#include "summarizer/statistics/analysis.h"

/* Names serve people, not estimates, so they give way to the size of the file. */
enum {
  MOST_NAME_BYTES = 128 << 10
};

static void put_facts(const Analysis *analysis, const Schema *schema, Buffer *out) {
  put_text(out, text_of(analysis->build->method->name));
  put_varint(out, analysis->build->options.seed);
  put_varint(out, analysis->view.graph->digest);
  put_varint(out, analysis->view.graph->predicate_count);
  put_varint(out, schema->class_count);
}

static uint32_t named_term(const Schema *schema, size_t rank) {
  const size_t predicates = schema->predicates.count;
  return (uint32_t)(rank < predicates ? schema->predicates.items[rank].value
                                      : schema->classes.items[rank - predicates].value);
}

static void put_names(const Analysis *analysis, const Schema *schema, Buffer *out) {
  size_t count = 0;
  for (size_t bytes = 0; count < schema->predicates.count + schema->classes.count; count++) {
    bytes += view_term(&analysis->view, named_term(schema, count)).length + 8;
    if (bytes > MOST_NAME_BYTES) {
      break;
    }
  }
  put_varint(out, count);
  for (size_t rank = 0; rank < count; rank++) {
    put_text(out, view_term(&analysis->view, named_term(schema, rank)));
    put_varint(out, analysis->bucket_of[named_term(schema, rank)]);
  }
}

/* Only a forged index lists other predicates than its triples have. */
static rdfcard_status check_predicates(const Analysis *analysis) {
  const Graph *graph = analysis->view.graph;
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    if (analysis->summary->relation_of[analysis->bucket_of[graph->predicates[rank]]] == NONE) {
      return build_fail_graph(analysis->build);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status analysis_start(Analysis *analysis, Buckets buckets, const EdgeVector *edges) {
  Buffer *sections = analysis->parts.sections;
  rdfcard_error *error = analysis->build->error;
  Schema schema;
  const rdfcard_status status = schema_rank(&analysis->view, &schema, error);
  if (status == RDFCARD_OK) {
    put_facts(analysis, &schema, &sections[SECTION_FACTS]);
    put_names(analysis, &schema, &sections[SECTION_NAMES]);
  }
  schema_free(&schema);
  TRY(status);
  TRY(view_status(&analysis->view, error));
  TRY(put_buckets(buckets, schema.term_count, &sections[SECTION_BUCKETS]));
  TRY(put_edges(edges, buckets.count, &sections[SECTION_EDGES], error));
  analysis->table = term_table_shape(schema.term_count, buckets.count);
  TRY(parts_open_graph(&analysis->parts, &analysis->summary, error));
  return check_predicates(analysis);
}
