/* Gathers the statistics: each shard makes a tally, and the advance adds them up. The sections so
 * far are passed on as a file of "parts". */
#include "summarizer/sharded/summary/shards.h"

static rdfcard_status save_parts(Work *work, Pass next) {
  buffer_clear(&work->bytes);
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    TRY(buffer_status(&work->survey.parts.sections[i]));
    put_text(&work->bytes, buffer_text(&work->survey.parts.sections[i]));
  }
  work->step.fingerprint_bits = work->survey.table.fingerprint_bits;
  work_begin_pass(work, next, work->step.shards);
  return work_save_bytes(work, (WorkFile){"parts", ++work->step.draft, 0});
}

static rdfcard_status resume(Work *work) {
  const WorkFile file = {"parts", work->step.draft, 0};
  Decoder in;
  TRY(work->index.file ? RDFCARD_OK : open_shards(work));
  TRY(load_buckets(work));
  TRY(work_load(work, file, &in));
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    buffer_append_text(&work->survey.parts.sections[i], take_text(&in));
  }
  TRY(work_check(work, file, &in));
  buffer_free(&work->bytes);
  TRY(survey_resume(&work->survey));
  work->survey.table.fingerprint_bits = work->step.fingerprint_bits;
  return RDFCARD_OK;
}

static WorkFile tally_file(const Work *work, uint32_t shard) {
  return (WorkFile){"tally", work->step.draft, shard};
}

rdfcard_status start_statistics(Work *work) {
  TRY(survey_start(&work->survey, (Buckets){work->bucket_of, work->step.bucket_count},
                   &work->edges));
  return save_parts(work, PASS_DEGREES);
}

rdfcard_status tally_degrees(Work *work) {
  Survey *survey = &work->survey;
  TRY(load_shard(work, SHARD_ALL));
  TRY(resume(work));
  TRY(degrees_start(survey, &survey->degrees));
  TRY(degrees_scan(survey->degrees, work->shard));
  TRY(values_start(survey, &survey->values));
  TRY(values_scan(survey->values, work->shard));
  degrees_save(survey->degrees, &work->bytes);
  values_save(survey->values, &work->bytes);
  values_free(survey->values);
  survey->values = NULL;
  TRY(work_save_bytes(work, tally_file(work, work->task)));
  TRY(term_prints(work->shard, &survey->table, survey->build->options.threads, &survey->prints));
  return work_save(work, (WorkFile){"prints", 0, work->task}, survey->prints,
                   work->shard->term_count * sizeof(TermPrint));
}

static rdfcard_status tell_apart(Work *work, TermPrint print, ProfileCode code, void *context) {
  TermPrint *previous = context;
  (void)code;
  TRY(survey_tell_apart(&work->survey, *previous, print));
  *previous = print;
  return RDFCARD_OK;
}

rdfcard_status settle_degrees(Work *work) {
  Survey *survey = &work->survey;
  work_sweep(work, "sample", NONE);
  TRY(resume(work));
  TRY(visit_prints(work, false, tell_apart, &(TermPrint){UINT64_MAX, 0}));
  TRY(degrees_start(survey, &survey->degrees));
  TRY(values_start(survey, &survey->values));
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    Decoder in;
    TRY(work_load(work, tally_file(work, shard), &in));
    degrees_merge(survey->degrees, &in);
    TRY(values_merge(survey->values, &in));
    TRY(work_check(work, tally_file(work, shard), &in));
  }
  TRY(build_report(survey->build, "counting cycles of", survey->summary->triple_count, "triples"));
  TRY(put_overlaps(survey, &survey->parts.sections[SECTION_OVERLAPS]));
  TRY(survey_settle(survey, NULL, &(bool){false}));
  return save_parts(work, PASS_PAIRS);
}

rdfcard_status tally_pairs(Work *work) {
  Survey *survey = &work->survey;
  TRY(load_shard(work, SHARD_SIDES));
  TRY(resume(work));
  TRY(pairs_start(survey, &survey->pairs));
  TRY(pairs_scan(survey->pairs, work->shard));
  pairs_save(survey->pairs, &work->bytes);
  return work_save_bytes(work, tally_file(work, work->task));
}

static rdfcard_status try_profiles(Work *work) {
  bool is_hopeless = false;
  TRY(rank_details(&work->survey));
  TRY(put_details(&work->survey, &work->step.plan, &is_hopeless));
  return is_hopeless ? assemble_summary(work, false) : save_parts(work, PASS_PROFILES);
}

rdfcard_status settle_pairs(Work *work) {
  Survey *survey = &work->survey;
  TRY(resume(work));
  TRY(pairs_start(survey, &survey->pairs));
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    Decoder in;
    TRY(work_load(work, tally_file(work, shard), &in));
    pairs_merge(survey->pairs, &in);
    TRY(work_check(work, tally_file(work, shard), &in));
  }
  TRY(put_pairs(survey->pairs, &survey->parts.sections[SECTION_PAIRS]));
  work->step.plan = profile_plan_start(survey);
  return try_profiles(work);
}

/* In the order of the shard's prints: each code's bits, and then those in whole bytes. */
rdfcard_status code_profiles(Work *work) {
  Survey *survey = &work->survey;
  Stream *prints = NULL;
  Spool *out = NULL;
  TRY(load_shard(work, SHARD_SIDES));
  TRY(resume(work));
  TRY(profile_codes_make(&work->codes, survey, work->shard, 1));
  TRY(work_read(work, (WorkFile){"prints", 0, work->task}, 1, &prints));
  TRY(work_write(work, (WorkFile){"codes", work->step.draft, work->task}, &out));
  while (stream_left(prints)) {
    TermPrint print;
    TRY(stream_copy(prints, sizeof print, &print));
    const ProfileCode code =
        profile_code(&work->codes, print_term(print) - work->shard->first_node);
    BitWriter bits = {.out = &out->pending};
    put_u32(bits.out, (uint32_t)code.bits);
    write_code(&bits, code);
    writer_align(&bits);
    TRY(spool_drain(out));
  }
  TRY(spool_commit(out));
  return work_save(work, tally_file(work, work->task), &work->codes.bits, sizeof work->codes.bits);
}

rdfcard_status settle_profiles(Work *work) {
  double bits = 0;
  work_sweep(work, "codes", work->step.draft);
  TRY(resume(work));
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    uint64_t more = 0;
    TRY(work_load_exactly(work, tally_file(work, shard), &more, sizeof more));
    bits += (double)more;
  }
  return profile_plan_settle(&work->step.plan, bits) ? assemble_summary(work, true)
                                                     : try_profiles(work);
}
