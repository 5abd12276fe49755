#include "summarizer/statistics/analysis.h"

#include "rdf/term.h"
#include "summarizer/statistics/profiles.h"
#include "summary/statistics/cycles.h"
#include "summary/statistics/decode_statistics.h"
#include "summary/statistics/values.h"

enum {
  FIXED_ROOM = 1 << 20,
  ROOM_PER_TERM = 8,
  EDGES_IN_FIXED_ROOM = 50000,
  CONTAINER_OVERHEAD = 1024,
  BYTES_PER_CHECKSUM_BYTE = CONTAINER_BLOCK_SIZE / 8,
};

/* A section may have one in so many of the bytes that are left. */
static const size_t SHARES[SECTION_COUNT] = {
    [SECTION_VALUES] = 5,   [SECTION_CYCLES] = 4, [SECTION_ROW_VALUES] = 24, [SECTION_TEXTS] = 7,
    [SECTION_SKETCHES] = 5, [SECTION_REACH] = 40, [SECTION_PAIRS] = 3};

size_t analysis_room(const Analysis *analysis, SummarySection section) {
  /* A larger edge budget has more room. */
  const uint64_t edges = MAX(analysis->summary->edge_count, EDGES_IN_FIXED_ROOM);
  const size_t allowed =
      FIXED_ROOM * edges / EDGES_IN_FIXED_ROOM + ROOM_PER_TERM * (size_t)analysis->table.term_count;
  size_t used = CONTAINER_OVERHEAD + allowed / BYTES_PER_CHECKSUM_BYTE;
  for (SummarySection i = SECTION_FACTS; i < section; i++) {
    used += i == SECTION_TERMS ? term_table_bytes(&analysis->table)
                               : analysis->parts.sections[i].length;
  }
  const size_t left = allowed - MIN(used, allowed);
  return SHARES[section] ? MIN(left, FIXED_ROOM) / SHARES[section] : left;
}

uint32_t analysis_label_of_instances(const Analysis *analysis) {
  const uint32_t type = view_find_term(&analysis->view, RDF_TERM("type"));
  return type == NONE || analysis->summary->relation_of[analysis->bucket_of[type]] == NONE
             ? NONE
             : analysis_label(analysis, type, IN);
}

/* Later statistics build on earlier ones, as the reader will see them. */
static rdfcard_status read_back(Analysis *analysis, SummarySection section,
                                rdfcard_status (*read)(Summary *, Decoder *)) {
  const Buffer *bytes = &analysis->parts.sections[section];
  Decoder in = {.rest = buffer_span(bytes)};
  TRY(buffer_status(bytes));
  TRY(read(analysis->summary, &in));
  return decoder_finished(&in) ? RDFCARD_OK : build_fail_graph(analysis->build);
}

rdfcard_status analysis_resume(Analysis *analysis) {
  TRY(parts_open_graph(&analysis->parts, &analysis->summary, analysis->build->error));
  analysis->table =
      term_table_shape(analysis->summary->term_count, analysis->summary->bucket_count);
  if (!analysis->parts.sections[SECTION_DEGREES].length) {
    return RDFCARD_OK;
  }
  TRY(read_back(analysis, SECTION_DEGREES, read_degrees));
  TRY(read_back(analysis, SECTION_OVERLAPS, read_overlaps));
  return read_back(analysis, SECTION_CYCLE_RELATIONS, read_cycle_relations);
}

rdfcard_status analysis_tell_apart(Analysis *analysis, TermPrint before, TermPrint print) {
  if (term_table_widen(&analysis->table, before, print)) {
    return RDFCARD_OK;
  }
  const Text term = view_term(&analysis->view, print_term(print));
  return FAIL_AT(analysis->build->error, RDFCARD_ERR_LIMIT,
                 (Place){.name = analysis->build->index_name},
                 "%.*s has the same fingerprint as another term", TEXT_EXCERPT(term));
}

/* A cycle's key depends on the numbers of its relations' synonyms. */
static bool has_same_synonyms(const Summary *a, const Summary *b) {
  return a->relation_count == b->relation_count &&
         !memcmp(a->synonyms, b->synonyms, 2 * (size_t)a->relation_count * sizeof *a->synonyms);
}

typedef struct {
  Analysis *analysis;
  size_t rooms[SECTION_PAIRS];
} Sampling;

static rdfcard_status put_sampled(void *context, size_t task, unsigned worker) {
  static rdfcard_status (*const put[])(const Analysis *, size_t, Buffer *) = {
      put_row_values, put_texts, put_sketches, put_reaches};
  const Sampling *work = context;
  const size_t section = SECTION_ROW_VALUES + task;
  (void)worker;
  TRY(build_check_cancelled(work->analysis->build));
  return put[task](work->analysis, work->rooms[section], &work->analysis->parts.sections[section]);
}

/* These sections do not depend on each other, but a view of a file serves one thread. */
static rdfcard_status put_all_sampled(Analysis *analysis) {
  Sampling work = {analysis, {0}};
  for (SummarySection section = SECTION_ROW_VALUES; section < SECTION_PAIRS; section++) {
    work.rooms[section] = analysis_room(analysis, section);
  }
  const rdfcard_status status =
      parallel_for(analysis->view.pages ? 1 : analysis->build->options.threads,
                   SECTION_PAIRS - SECTION_ROW_VALUES, put_sampled, &work);
  TRY(view_status(&analysis->view, analysis->build->error));
  return status == RDFCARD_ERR_CORRUPT ? build_fail_graph(analysis->build) : status;
}

rdfcard_status analysis_settle(Analysis *analysis, const Summary *earlier, bool *kept_cycles) {
  Buffer *sections = analysis->parts.sections;
  TRY(put_degrees(analysis->degrees, &sections[SECTION_DEGREES]));
  TRY(read_back(analysis, SECTION_DEGREES, read_degrees));

  TRY(read_back(analysis, SECTION_OVERLAPS, read_overlaps));
  TRY(put_cycle_relations(analysis, &sections[SECTION_CYCLE_RELATIONS]));
  TRY(read_back(analysis, SECTION_CYCLE_RELATIONS, read_cycle_relations));
  TRY(put_values(analysis->values, analysis_room(analysis, SECTION_VALUES),
                 &sections[SECTION_VALUES]));
  TRY(read_back(analysis, SECTION_VALUES, read_values));
  *kept_cycles = earlier && has_same_synonyms(earlier, analysis->summary);
  if (*kept_cycles) {
    buffer_append(&sections[SECTION_CYCLES], earlier->cycles.bytes, earlier->cycles.length);
  } else {
    TRY(put_cycles(analysis, analysis_room(analysis, SECTION_CYCLES), &sections[SECTION_CYCLES]));
  }
  return put_all_sampled(analysis);
}

static rdfcard_status put_terms(Analysis *analysis, const TermPrint *prints) {
  Buffer *section = &analysis->parts.sections[SECTION_TERMS];
  Buffer records = {0};
  TermWriter writer;
  term_writer_start(&writer, &analysis->table, section, &records);
  for (uint32_t i = 0; i < analysis->table.term_count; i++) {
    term_writer_add(&writer, prints[i], analysis->bucket_of[print_term(prints[i])]);
  }
  term_writer_finish(&writer);
  buffer_append_text(section, buffer_text(&records));
  const rdfcard_status status = buffer_status(&records);
  buffer_free(&records);
  return status;
}

static rdfcard_status make_term_table(Analysis *analysis) {
  for (uint32_t i = 1; i < analysis->table.term_count; i++) {
    TRY(analysis_tell_apart(analysis, analysis->prints[i - 1], analysis->prints[i]));
  }
  return put_terms(analysis, analysis->prints);
}

/* After the degrees of each direction, which take longest. */
enum {
  CHORE_OVERLAPS = DIRECTIONS,
  CHORE_TERMS,
  CHORE_VALUES,
  CHORES
};

static rdfcard_status do_chore(void *context, size_t chore, unsigned worker) {
  Analysis *analysis = context;
  (void)worker;
  TRY(build_check_cancelled(analysis->build));
  switch (chore) {
  case CHORE_TERMS:
    return make_term_table(analysis);
  case CHORE_VALUES:
    return values_scan(analysis->values, analysis->view.graph);
  case CHORE_OVERLAPS:
    return put_overlaps(analysis, &analysis->parts.sections[SECTION_OVERLAPS]);
  default:
    return degrees_scan_side(analysis->degrees, analysis->view.graph, (Direction)chore);
  }
}

static rdfcard_status rank_rows(void *context, size_t chore, unsigned worker) {
  Analysis *analysis = context;
  (void)worker;
  return chore ? pairs_start(analysis, &analysis->pairs) : rank_details(analysis);
}

rdfcard_status analyze_graph(Analysis *analysis, const Summary *earlier, bool *kept_cycles) {
  const Graph *graph = analysis->view.graph;
  const unsigned threads = analysis->build->options.threads;
  TRY(build_report(analysis->build, "gathering statistics", graph->triple_count, "triples"));
  TRY(term_prints(graph, &analysis->table, threads, &analysis->prints));
  TRY(degrees_start(analysis, &analysis->degrees));
  TRY(values_start(analysis, &analysis->values));
  TRY(build_in_parallel(analysis->build, CHORES, do_chore, analysis));
  TRY(analysis_settle(analysis, earlier, kept_cycles));
  TRY(parallel_for(threads, 2, rank_rows, analysis));
  TRY(build_check_cancelled(analysis->build));
  TRY(pairs_scan(analysis->pairs, graph));
  TRY(put_pairs(analysis->pairs, &analysis->parts.sections[SECTION_PAIRS]));
  return put_profiles(analysis, analysis->prints);
}

rdfcard_status analysis_finish(Analysis *analysis, Summary **summary) {
  TRY(parts_complete(&analysis->parts, analysis->summary, analysis->build->error));
  *summary = analysis->summary;
  analysis->summary = NULL;
  return RDFCARD_OK;
}

void analysis_free(Analysis *analysis) {
  free(analysis->prints);
  degrees_free(analysis->degrees);
  values_free(analysis->values);
  pairs_free(analysis->pairs);
  VECTOR_FREE(analysis->ranking.steps);
  free(analysis->ranking.bits);
  parts_free(&analysis->parts);
  rdfcard_summary_close(analysis->summary);
}
