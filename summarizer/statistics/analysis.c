#include "summarizer/statistics/analysis.h"

#include "base/parallel.h"
#include "summarizer/statistics/profiles.h"
#include "summary/statistics/cycles.h"
#include "summary/statistics/decode_statistics.h"

enum {
  FIXED_ROOM = 1 << 20,
  ROOM_PER_TERM = 8,
  EDGES_IN_FIXED_ROOM = 50000,
  CONTAINER_OVERHEAD = 1024,
  BYTES_PER_CHECKSUM_BYTE = CONTAINER_BLOCK_SIZE / 8,
};

size_t survey_room(const Survey *survey, SummarySection section) {
  /* A larger edge budget has more room. */
  const uint64_t edges = MAX(survey->summary->edge_count, EDGES_IN_FIXED_ROOM);
  const size_t allowed =
      FIXED_ROOM * edges / EDGES_IN_FIXED_ROOM + ROOM_PER_TERM * (size_t)survey->table.term_count;
  size_t used = CONTAINER_OVERHEAD + allowed / BYTES_PER_CHECKSUM_BYTE;
  for (SummarySection i = SECTION_FACTS; i < section; i++) {
    used +=
        i == SECTION_TERMS ? term_table_bytes(&survey->table) : survey->parts.sections[i].length;
  }
  const size_t left = allowed - MIN(used, allowed);
  const size_t shares = section == SECTION_VALUES ? 5 : section == SECTION_CYCLES ? 4 : 3;
  return section <= SECTION_PAIRS ? MIN(left, FIXED_ROOM) / shares : left;
}

/* Later statistics build on earlier ones, as the reader will see them. */
static rdfcard_status read_back(Survey *survey, SummarySection section,
                                rdfcard_status (*read)(Summary *, Decoder *)) {
  const Buffer *bytes = &survey->parts.sections[section];
  Decoder in = {.rest = buffer_span(bytes)};
  TRY(buffer_status(bytes));
  TRY(read(survey->summary, &in));
  return decoder_finished(&in) ? RDFCARD_OK : build_fail_graph(survey->build);
}

rdfcard_status survey_resume(Survey *survey) {
  TRY(parts_open_outline(&survey->parts, &survey->summary, survey->build->error));
  survey->table = term_table_shape(survey->summary->term_count, survey->summary->bucket_count);
  return survey->parts.sections[SECTION_DEGREES].length
             ? read_back(survey, SECTION_DEGREES, read_degrees)
             : RDFCARD_OK;
}

rdfcard_status survey_tell_apart(Survey *survey, TermPrint before, TermPrint print) {
  if (term_table_widen(&survey->table, before, print)) {
    return RDFCARD_OK;
  }
  const Text term = probe_term(&survey->probe, print_term(print));
  return FAIL_AT(survey->build->error, RDFCARD_ERR_LIMIT,
                 (Place){.name = survey->build->index_name},
                 "%.*s has the same fingerprint as another term", TEXT_EXCERPT(term));
}

/* A cycle's key depends on the numbers of its relations' synonyms. */
static bool has_same_synonyms(const Summary *a, const Summary *b) {
  return a->relation_count == b->relation_count &&
         !memcmp(a->synonyms, b->synonyms, 2 * (size_t)a->relation_count * sizeof *a->synonyms);
}

rdfcard_status survey_settle(Survey *survey, const Summary *earlier, bool *kept_cycles) {
  Buffer *sections = survey->parts.sections;
  TRY(put_degrees(survey->degrees, &sections[SECTION_DEGREES]));
  TRY(read_back(survey, SECTION_DEGREES, read_degrees));

  TRY(read_back(survey, SECTION_OVERLAPS, read_overlaps));
  TRY(put_surveyed(survey, &sections[SECTION_SURVEYED]));
  TRY(read_back(survey, SECTION_SURVEYED, read_surveyed));
  TRY(put_values(survey->values, survey_room(survey, SECTION_VALUES), &sections[SECTION_VALUES]));
  *kept_cycles = earlier && has_same_synonyms(earlier, survey->summary);
  if (*kept_cycles) {
    buffer_append(&sections[SECTION_CYCLES], earlier->cycles.bytes, earlier->cycles.length);
    return RDFCARD_OK;
  }
  return put_cycles(survey, survey_room(survey, SECTION_CYCLES), &sections[SECTION_CYCLES]);
}

static rdfcard_status put_terms(Survey *survey, const TermPrint *prints) {
  Buffer *section = &survey->parts.sections[SECTION_TERMS];
  Buffer records = {0};
  TermWriter writer;
  term_writer_start(&writer, &survey->table, section, &records);
  for (uint32_t i = 0; i < survey->table.term_count; i++) {
    term_writer_add(&writer, prints[i], survey->bucket_of[print_term(prints[i])]);
  }
  term_writer_finish(&writer);
  buffer_append_text(section, buffer_text(&records));
  const rdfcard_status status = buffer_status(&records);
  buffer_free(&records);
  return status;
}

static rdfcard_status make_term_table(Survey *survey) {
  for (uint32_t i = 1; i < survey->table.term_count; i++) {
    TRY(survey_tell_apart(survey, survey->prints[i - 1], survey->prints[i]));
  }
  return put_terms(survey, survey->prints);
}

/* After the degrees of each direction, which take longest. */
enum {
  CHORE_OVERLAPS = DIRECTIONS,
  CHORE_TERMS,
  CHORE_VALUES,
  CHORES
};

static rdfcard_status do_chore(void *context, size_t chore, unsigned worker) {
  Survey *survey = context;
  (void)worker;
  TRY(build_check_cancelled(survey->build));
  switch (chore) {
  case CHORE_TERMS:
    return make_term_table(survey);
  case CHORE_VALUES:
    return values_scan(survey->values, survey->probe.graph);
  case CHORE_OVERLAPS:
    return put_overlaps(survey, &survey->parts.sections[SECTION_OVERLAPS]);
  default:
    return degrees_scan_side(survey->degrees, survey->probe.graph, (Direction)chore);
  }
}

static rdfcard_status rank_rows(void *context, size_t chore, unsigned worker) {
  Survey *survey = context;
  (void)worker;
  return chore ? pairs_start(survey, &survey->pairs) : rank_details(survey);
}

rdfcard_status survey_graph(Survey *survey, const Summary *earlier, bool *kept_cycles) {
  const Graph *graph = survey->probe.graph;
  const unsigned threads = survey->build->options.threads;
  TRY(build_report(survey->build, "gathering statistics", graph->triple_count, "triples"));
  TRY(term_prints(graph, &survey->table, threads, &survey->prints));
  TRY(degrees_start(survey, &survey->degrees));
  TRY(values_start(survey, &survey->values));
  const rdfcard_status status = parallel_for(threads, CHORES, do_chore, survey);
  TRY(status == RDFCARD_ERR_CORRUPT ? build_fail_graph(survey->build) : status);
  TRY(survey_settle(survey, earlier, kept_cycles));
  TRY(parallel_for(threads, 2, rank_rows, survey));
  TRY(build_check_cancelled(survey->build));
  TRY(pairs_scan(survey->pairs, graph));
  TRY(put_pairs(survey->pairs, &survey->parts.sections[SECTION_PAIRS]));
  return put_profiles(survey, survey->prints);
}

rdfcard_status survey_finish(Survey *survey, Summary **summary) {
  TRY(parts_complete(&survey->parts, survey->summary, survey->build->error));
  *summary = survey->summary;
  survey->summary = NULL;
  return RDFCARD_OK;
}

void survey_free(Survey *survey) {
  free(survey->prints);
  degrees_free(survey->degrees);
  values_free(survey->values);
  pairs_free(survey->pairs);
  VECTOR_FREE(survey->ranking.steps);
  free(survey->ranking.bits);
  parts_free(&survey->parts);
  rdfcard_summary_close(survey->summary);
}
