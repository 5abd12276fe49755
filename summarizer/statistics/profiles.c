#include "summarizer/statistics/profiles.h"

#include "summary/statistics/profile.h"

enum {
  TRIAL_TERMS = 1 << 13, /* about so many tell the size of a plan's codes */
  LEAST_STRIDE = 4,
  MOST_TRIALS = 2,
  PREFETCH_DISTANCE = 16
};

static void start_block(ProfileWriter *writer) {
  writer_align(&writer->blocks);
  writer->bits += -writer->bits % 8;
  put_u32(writer->offsets, (uint32_t)(writer->bits / 8));
}

void profile_writer_add(ProfileWriter *writer, ProfileCode code) {
  if (writer->count++ % PROFILES_PER_BLOCK == 0) {
    start_block(writer);
  }
  write_code(&writer->blocks, code);
  writer->bits += code.bits;
}

void profile_writer_finish(ProfileWriter *writer) {
  start_block(writer);
  put_u64(writer->blocks.out, 0);
}

/* Only the codes of all terms can settle the plan. */
static rdfcard_status fill_room(Analysis *analysis, ProfileCodes *codes, bool *is_hopeless) {
  const Graph *graph = analysis->view.graph;
  const uint32_t stride = MAX(graph->term_count / TRIAL_TERMS, LEAST_STRIDE);
  ProfilePlan plan = profile_plan_start(analysis);
  TRY(put_details(analysis, &plan, is_hopeless));
  for (int trial = 0; trial < MOST_TRIALS && graph->term_count > TRIAL_TERMS && !*is_hopeless;
       trial++) {
    TRY(profile_codes_make(codes, analysis, graph, stride));
    plan.attempts = 0;
    if (profile_plan_settle(&plan, (double)codes->bits * stride)) {
      break;
    }
    TRY(put_details(analysis, &plan, is_hopeless));
  }
  while (!*is_hopeless) {
    TRY(profile_codes_make(codes, analysis, graph, 1));
    if (profile_plan_settle(&plan, (double)codes->bits)) {
      break;
    }
    TRY(put_details(analysis, &plan, is_hopeless));
  }
  return RDFCARD_OK;
}

rdfcard_status put_profiles(Analysis *analysis, const TermPrint *prints) {
  Buffer *section = &analysis->parts.sections[SECTION_PROFILES];
  const uint32_t terms = analysis->table.term_count;
  ProfileCodes codes = {0};
  Buffer blocks = {0};
  bool is_hopeless = false;
  rdfcard_status status = fill_room(analysis, &codes, &is_hopeless);
  if (status == RDFCARD_OK && !is_hopeless && codes.ends) {
    ProfileWriter writer = {section, .blocks = {.out = &blocks}};
    for (uint32_t i = 0; i < terms; i++) {
      __builtin_prefetch(codes.ends +
                         print_term(prints[MIN(i + 2 * PREFETCH_DISTANCE, terms - 1)]));
      const ProfileCode soon =
          profile_code(&codes, print_term(prints[MIN(i + PREFETCH_DISTANCE, terms - 1)]));
      __builtin_prefetch(soon.bytes + soon.first_bit / 8);
      profile_writer_add(&writer, profile_code(&codes, print_term(prints[i])));
    }
    profile_writer_finish(&writer);
    buffer_append_text(section, buffer_text(&blocks));
    status = buffer_status(&blocks);
  }
  profile_codes_free(&codes);
  buffer_free(&blocks);
  return status;
}
