#include "summarizer/statistics/survey.h"
#include "summary/statistics/cycles.h"
#include "summary/statistics/decode_statistics.h"

enum {
  FIXED_ROOM = 1 << 20,
  ROOM_PER_TERM = 8,
  EDGES_IN_FIXED_ROOM = 50000,
  CONTAINER_OVERHEAD = 1024,
  BYTES_PER_CHECKSUM_BYTE = CONTAINER_BLOCK_SIZE / 8,
};

enum {
  DEGREES,
  OVERLAPS,
  SURVEYED,
  VALUES,
  CYCLES,
  PAIRS,
  DETAILS,
  PROFILES,
  SECTION_COUNT
};
static const char *const TAGS[SECTION_COUNT] = {"degrees", "overlaps", "surveyed", "values",
                                                "cycles",  "pairs",    "details",  "profiles"};

/* The bytes that the file may still grow by. A larger edge budget has more room. */
static size_t room_left(const Survey *survey, const Buffer *sections) {
  const uint64_t edges = MAX(survey->summary->edge_count, EDGES_IN_FIXED_ROOM);
  const size_t allowed =
      FIXED_ROOM * edges / EDGES_IN_FIXED_ROOM + ROOM_PER_TERM * (size_t)survey->graph->term_count;
  size_t used =
      survey->summary->file->size + CONTAINER_OVERHEAD + allowed / BYTES_PER_CHECKSUM_BYTE;
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    used += sections[i].length;
  }
  return allowed - MIN(used, allowed);
}

/* Later statistics build on earlier ones, as the reader will see them. */
static rdfcard_status gather(const Survey *survey, rdfcard_status (*put)(const Survey *, Buffer *),
                             rdfcard_status (*read)(Summary *, Decoder *), Buffer *section) {
  TRY(put(survey, section));
  TRY(buffer_status(section));
  return read(survey->summary, &(Decoder){.rest = buffer_span(section)});
}

static rdfcard_status gather_all(const Survey *survey, Buffer *sections) {
  build_report(survey->build, "gathering statistics", survey->graph->triple_count, "triples");
  TRY(gather(survey, put_degrees, read_degrees, &sections[DEGREES]));
  TRY(gather(survey, put_overlaps, read_overlaps, &sections[OVERLAPS]));
  TRY(gather(survey, put_surveyed, read_surveyed, &sections[SURVEYED]));
  TRY(put_values(survey, MIN(room_left(survey, sections), FIXED_ROOM) / 5, &sections[VALUES]));
  TRY(put_cycles(survey, MIN(room_left(survey, sections), FIXED_ROOM) / 4, &sections[CYCLES]));
  TRY(put_pairs(survey, MIN(room_left(survey, sections), FIXED_ROOM) / 3, &sections[PAIRS]));
  return put_profiles(survey, room_left(survey, sections), &sections[DETAILS], &sections[PROFILES]);
}

rdfcard_status survey_and_create(const Build *build, const SummaryDraft *draft, Summary **summary) {
  Survey survey = {.build = build, .graph = draft->graph, .bucket_of = draft->buckets.bucket_of};
  TRY(summary_start(draft, &survey.summary, build->error));
  Buffer buffers[SECTION_COUNT] = {0};
  Section sections[SECTION_COUNT];
  rdfcard_status status = gather_all(&survey, buffers);
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    status = status != RDFCARD_OK ? status : buffer_status(&buffers[i]);
    sections[i] = (Section){TAGS[i], buffer_span(&buffers[i])};
  }
  if (status == RDFCARD_OK) {
    status = summary_finish(survey.summary, sections, SECTION_COUNT, summary, build->error);
  }
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    buffer_free(&buffers[i]);
  }
  rdfcard_summary_close(survey.summary);
  return status;
}
