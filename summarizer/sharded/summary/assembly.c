/* Writes the summary, whose term table and profiles are merged from the shards' and are never in
 * memory as a whole. */
#include "base/heap.h"
#include "summarizer/sharded/summary/shards.h"

static rdfcard_status read_code(Stream *reader, ProfileCode *code) {
  uint32_t bits = 0;
  TRY(stream_copy(reader, sizeof bits, &bits));
  code->bits = bits;
  return stream_take(reader, ((size_t)bits + 7) / 8, &code->bytes);
}

static rdfcard_status queue_print(Work *work, Stream *prints, Stream *codes) {
  TermPrint print;
  if (!stream_left(prints)) {
    stream_close(prints);
    if (codes) {
      stream_close(codes);
    }
    return RDFCARD_OK;
  }
  TRY(stream_copy(prints, sizeof print, &print));
  return heap_push(&work->heap, print);
}

rdfcard_status visit_prints(Work *work, bool has_codes, PrintVisitor visit, void *context) {
  const size_t shards = work->step.shards;
  Stream **prints = ARENA_ZEROED(&work->memory, Stream *, 2 * shards);
  TRY_MEMORY(prints);
  Stream **codes = prints + shards;
  for (uint32_t shard = 0; shard < shards; shard++) {
    /* The buckets have the greater part of the room. */
    TRY(work_read(work, (WorkFile){"prints", 0, shard}, 4 * shards, &prints[shard]));
    TRY(has_codes ? work_read(work, (WorkFile){"codes", work->step.draft, shard}, 4 * shards,
                              &codes[shard])
                  : RDFCARD_OK);
    TRY(queue_print(work, prints[shard], codes[shard]));
  }
  while (work->heap.count) {
    const TermPrint print = heap_pop(&work->heap);
    const size_t shard = lower_bound_u32(work->borders.items + 1, shards, print_term(print) + 1);
    ProfileCode code = {0};
    TRY(has_codes ? read_code(codes[shard], &code) : RDFCARD_OK);
    TRY(visit(work, print, code, context));
    TRY(queue_print(work, prints[shard], codes[shard]));
  }
  return RDFCARD_OK;
}

/* Each of the two sections has two halves that grow side by side. */
enum {
  DIRECTORY,
  RECORDS,
  OFFSETS,
  BLOCKS,
  HALVES
};

typedef struct {
  bool has_profiles;
  Spool *halves[HALVES];
  TermWriter terms;
  ProfileWriter profiles;
} Tables;

static rdfcard_status add_record(Work *work, TermPrint print, ProfileCode code, void *context) {
  Tables *tables = context;
  term_writer_add(&tables->terms, print, work->bucket_of[print_term(print)]);
  if (tables->has_profiles) {
    profile_writer_add(&tables->profiles, code);
  }
  for (size_t half = 0; half < HALVES; half++) {
    TRY(spool_drain(tables->halves[half]));
  }
  return RDFCARD_OK;
}

static rdfcard_status write_tables(Work *work, Tables *tables) {
  Spool **halves = tables->halves;
  for (uint32_t half = 0; half < HALVES; half++) {
    TRY(work_write(work, (WorkFile){"table", 0, half}, &halves[half]));
  }
  term_writer_start(&tables->terms, &work->analysis.table, &halves[DIRECTORY]->pending,
                    &halves[RECORDS]->pending);
  tables->profiles =
      (ProfileWriter){&halves[OFFSETS]->pending, .blocks = {.out = &halves[BLOCKS]->pending}};
  TRY(visit_prints(work, tables->has_profiles, add_record, tables));
  term_writer_finish(&tables->terms);
  if (tables->has_profiles) {
    profile_writer_finish(&tables->profiles);
  }
  for (size_t half = 0; half < HALVES; half++) {
    TRY(spool_commit(halves[half]));
  }
  return RDFCARD_OK;
}

static rdfcard_status write_summary(Work *work, ContainerWriter *writer, void *context) {
  Section sections[SECTION_COUNT];
  Stream *halves[HALVES];
  Stream *named = NULL;
  TRY(write_tables(work, context));
  TRY(load_projection(work, &named));
  TRY(parts_list(&work->analysis.parts, sections));
  sections[SECTION_PROJECTION].content.length = named ? stream_left(named) : 0;
  for (uint32_t half = 0; half < HALVES; half++) {
    TRY(work_read(work, (WorkFile){"table", 0, half}, HALVES, &halves[half]));
    sections[half < OFFSETS ? SECTION_TERMS : SECTION_PROFILES].content.length +=
        stream_left(halves[half]);
  }
  container_begin(writer, &SUMMARY_FILE, sections, SECTION_COUNT);
  for (SummarySection i = SECTION_FACTS; i < SECTION_COUNT; i++) {
    if (i == SECTION_TERMS || i == SECTION_PROFILES) {
      TRY(work_copy(halves[i == SECTION_TERMS ? DIRECTORY : OFFSETS], writer));
      TRY(work_copy(halves[i == SECTION_TERMS ? RECORDS : BLOCKS], writer));
    } else {
      TRY(i == SECTION_PROJECTION && named ? work_copy(named, writer)
                                           : container_append(writer, sections[i].content));
    }
    TRY(container_end_section(writer));
  }
  return RDFCARD_OK;
}

rdfcard_status assemble_summary(Work *work, bool has_profiles) {
  work_begin_pass(work, PASS_DONE, 0);
  return work_make_container(work, work->job->output, write_summary,
                             &(Tables){.has_profiles = has_profiles});
}
