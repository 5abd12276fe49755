/* Starts an analysis with the sections that need no statistics. */
#include "summarizer/schema.h"
#include "summarizer/statistics/analysis.h"
#include "summary/dataset.h"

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

/* The buckets that have no other predicates than a projection's own. */
static rdfcard_status put_hidden(const Analysis *analysis, uint32_t buckets, Buffer *out) {
  enum {
    HIDDEN = 1,
    VISIBLE = 2
  };
  const Graph *graph = analysis->view.graph;
  uint8_t *kinds = NEW_ZEROED(uint8_t, buckets);
  TRY_MEMORY(kinds);
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    const uint32_t predicate = graph->predicates[rank];
    kinds[analysis->bucket_of[predicate]] |=
        text_starts_with(view_term(&analysis->view, predicate), TEXT(PROJECTION_NAMESPACE))
            ? HIDDEN
            : VISIBLE;
  }
  for (uint32_t bucket = 0; bucket < buckets; bucket++) {
    if (kinds[bucket] == HIDDEN) {
      put_varint(out, bucket);
    }
  }
  free(kinds);
  return RDFCARD_OK;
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
  TRY(analysis->view.graph->dataset.kind == DEFAULT_PROJECTION
          ? put_hidden(analysis, buckets.count, &sections[SECTION_FACTS])
          : RDFCARD_OK);
  TRY(view_status(&analysis->view, error));
  TRY(put_buckets(buckets, schema.term_count, &sections[SECTION_BUCKETS]));
  TRY(put_edges(edges, buckets.count, &sections[SECTION_EDGES], error));
  analysis->table = term_table_shape(schema.term_count, buckets.count);
  TRY(parts_open_graph(&analysis->parts, &analysis->summary, error));
  return check_predicates(analysis);
}
