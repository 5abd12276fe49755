/* Gathers the statistics: each shard makes a tally, and the advance adds them up. The sections so
 * far are passed on as a file of "parts". */
#include "summarizer/sharded/summary/shards.h"

static rdfcard_status save_parts(Work *work, Pass next) {
  buffer_clear(&work->bytes);
  for (size_t i = 0; i < SECTION_COUNT; i++) {
    TRY(buffer_status(&work->analysis.parts.sections[i]));
    put_text(&work->bytes, buffer_text(&work->analysis.parts.sections[i]));
  }
  work->step.fingerprint_bits = work->analysis.table.fingerprint_bits;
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
    buffer_append_text(&work->analysis.parts.sections[i], take_text(&in));
  }
  TRY(work_check(work, file, &in));
  buffer_free(&work->bytes);
  TRY(analysis_resume(&work->analysis));
  work->analysis.table.fingerprint_bits = work->step.fingerprint_bits;
  return RDFCARD_OK;
}

static WorkFile tally_file(const Work *work, uint32_t shard) {
  return (WorkFile){"tally", work->step.draft, shard};
}

rdfcard_status start_statistics(Work *work) {
  TRY(analysis_start(&work->analysis, (Buckets){work->bucket_of, work->step.bucket_count},
                     &work->edges));
  return save_parts(work, PASS_DEGREES);
}

rdfcard_status tally_degrees(Work *work) {
  Analysis *analysis = &work->analysis;
  TRY(load_shard(work, SHARD_ALL));
  TRY(resume(work));
  TRY(degrees_start(analysis, &analysis->degrees));
  TRY(degrees_scan(analysis->degrees, work->shard));
  TRY(values_start(analysis, &analysis->values));
  TRY(values_scan(analysis->values, work->shard));
  degrees_save(analysis->degrees, &work->bytes);
  values_save(analysis->values, &work->bytes);
  values_free(analysis->values);
  analysis->values = NULL;
  TRY(work_save_bytes(work, tally_file(work, work->task)));
  TRY(term_prints(work->shard, &analysis->table, analysis->build->options.threads,
                  &analysis->prints));
  return work_save(work, (WorkFile){"prints", 0, work->task}, analysis->prints,
                   work->shard->term_count * sizeof(TermPrint));
}

static rdfcard_status tell_apart(Work *work, TermPrint print, ProfileCode code, void *context) {
  TermPrint *previous = context;
  (void)code;
  TRY(analysis_tell_apart(&work->analysis, *previous, print));
  *previous = print;
  return RDFCARD_OK;
}

rdfcard_status settle_degrees(Work *work) {
  Analysis *analysis = &work->analysis;
  work_sweep(work, "sample", NONE);
  TRY(resume(work));
  TRY(visit_prints(work, false, tell_apart, &(TermPrint){UINT64_MAX, 0}));
  TRY(degrees_start(analysis, &analysis->degrees));
  TRY(values_start(analysis, &analysis->values));
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    Decoder in;
    TRY(work_load(work, tally_file(work, shard), &in));
    degrees_merge(analysis->degrees, &in);
    TRY(values_merge(analysis->values, &in));
    TRY(work_check(work, tally_file(work, shard), &in));
  }
  TRY(build_report(analysis->build, "counting cycles of", analysis->summary->triple_count,
                   "triples"));
  TRY(put_overlaps(analysis, &analysis->parts.sections[SECTION_OVERLAPS]));
  TRY(analysis_settle(analysis, NULL, &(bool){false}));
  return save_parts(work, PASS_PAIRS);
}

rdfcard_status tally_pairs(Work *work) {
  Analysis *analysis = &work->analysis;
  TRY(load_shard(work, SHARD_SIDES));
  TRY(resume(work));
  TRY(pairs_start(analysis, &analysis->pairs));
  TRY(pairs_scan(analysis->pairs, work->shard));
  pairs_save(analysis->pairs, &work->bytes);
  return work_save_bytes(work, tally_file(work, work->task));
}

static rdfcard_status try_profiles(Work *work) {
  bool is_hopeless = false;
  TRY(rank_details(&work->analysis));
  TRY(put_details(&work->analysis, &work->step.plan, &is_hopeless));
  return is_hopeless ? assemble_summary(work, false) : save_parts(work, PASS_PROFILES);
}

rdfcard_status settle_pairs(Work *work) {
  Analysis *analysis = &work->analysis;
  TRY(resume(work));
  TRY(pairs_start(analysis, &analysis->pairs));
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    Decoder in;
    TRY(work_load(work, tally_file(work, shard), &in));
    pairs_merge(analysis->pairs, &in);
    TRY(work_check(work, tally_file(work, shard), &in));
  }
  TRY(put_pairs(analysis->pairs, &analysis->parts.sections[SECTION_PAIRS]));
  work->step.plan = profile_plan_start(analysis);
  return try_profiles(work);
}

/* In the order of the shard's prints: each code's bits, and then those in whole bytes. */
rdfcard_status code_profiles(Work *work) {
  Analysis *analysis = &work->analysis;
  Stream *prints = NULL;
  Spool *out = NULL;
  TRY(load_shard(work, SHARD_SIDES));
  TRY(resume(work));
  TRY(profile_codes_make(&work->codes, analysis, work->shard, 1));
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
