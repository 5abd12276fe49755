/* Writes each term's profile, in the order of the term table. */
#include "base/file/bit_stream.h"
#include "base/hash.h"
#include "base/parallel.h"
#include "summarizer/statistics/survey.h"
#include "summary/statistics/profile.h"

enum {
  TERMS_PER_TASK = 256 * PROFILES_PER_BLOCK,
  MOST_ATTEMPTS = 8,
};

typedef struct {
  const Survey *survey;
  uint32_t *term_at;    /* by record */
  uint32_t *block_ends; /* within the codes of the block's task */
  Buffer *codes;        /* by task */
  size_t task_count;
} Scribe;

static rdfcard_status write_targets(const Survey *survey, BucketRow at, TermList neighbours,
                                    U32Vector *scratch, BitWriter *out) {
  const EdgeMatrix *matrix = summary_matrix(survey->summary, at.label);
  const uint32_t *columns = matrix->columns + matrix->starts[at.row];
  const uint32_t column_count = matrix->starts[at.row + 1] - matrix->starts[at.row];
  TRY(VECTOR_RESERVE(*scratch, neighbours.count));
  uint32_t *buckets = scratch->items;
  for (size_t i = 0; i < neighbours.count; i++) {
    buckets[i] = survey->bucket_of[neighbours.items[i]];
  }
  sort_u32(buckets, neighbours.count);
  uint32_t count = 1;
  for (size_t i = 1; i < neighbours.count; i++) {
    count += buckets[i] != buckets[i - 1];
  }
  if (neighbours.count > 1) {
    write_golomb(out, count - 1, 0);
  }
  size_t spare = neighbours.count - count;
  for (size_t start = 0, end = 0, next = 0; start < neighbours.count; start = end) {
    while (end < neighbours.count && buckets[end] == buckets[start]) {
      end++;
    }
    const size_t skipped = lower_bound_u32(columns + next, column_count - next, buckets[start]);
    if (count == 1) {
      write_bits(out, skipped, bits_for(column_count));
    } else {
      write_golomb(out, skipped, target_order(column_count, count));
    }
    next += skipped + 1;
    if (spare && end < neighbours.count) {
      write_golomb(out, end - start - 1, 0);
      spare -= end - start - 1;
    }
  }
  return RDFCARD_OK;
}

typedef struct {
  KeyedVector groups; /* of one term, by label */
  U32Vector buckets;
} Scratch;

static rdfcard_status list_groups(const Survey *survey, uint32_t term, KeyedVector *groups) {
  groups->count = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &survey->graph->sides[direction];
    for (uint64_t group = side->first_group[term]; group < side->first_group[term + 1]; group++) {
      TRY(VECTOR_PUSH(*groups,
                      (Keyed){survey_label(survey, side->predicates[group], direction), group}));
    }
  }
  sort_keyed(groups->items, groups->count);
  return VECTOR_PUSH(*groups, (Keyed){UINT64_MAX, 0});
}

static const Keyed *seek_label(const Keyed *group, uint32_t label) {
  while (group->key < label) {
    group++;
  }
  return group;
}

/* The optional rows with detail, from this one on, that come before the next one of the term. */
static uint32_t count_absent(const Summary *summary, const BucketRow *at, const BucketRow *end,
                             const Keyed *group) {
  uint32_t absent = 0;
  for (; at < end; at++) {
    const RowDegrees *row = bucket_row_degrees(summary, *at);
    if (row->detail != DETAIL_NONE && row->is_optional) {
      group = seek_label(group, at->label);
      if (group->key == at->label) {
        break;
      }
      absent++;
    }
  }
  return absent;
}

static rdfcard_status write_profile(const Survey *survey, uint32_t term, Scratch *scratch,
                                    BitWriter *out) {
  const Summary *summary = survey->summary;
  const uint32_t *first_row = summary->first_row + survey->bucket_of[term];
  const BucketRow *end = summary->bucket_rows + first_row[1];
  TRY(list_groups(survey, term, &scratch->groups));
  const Keyed *group = scratch->groups.items;
  bool is_announced = false;
  for (const BucketRow *at = summary->bucket_rows + first_row[0]; at < end; at++) {
    const RowDegrees *row = bucket_row_degrees(summary, *at);
    if (row->detail == DETAIL_NONE) {
      continue;
    }
    group = seek_label(group, at->label);
    if (row->is_optional) {
      if (!is_announced) {
        write_golomb(out, count_absent(summary, at, end, group), 0);
      }
      is_announced = group->key != at->label;
    }
    if (group->key == at->label) {
      const TermList ends = group_neighbours(&survey->graph->sides[at->label % 2], group->value);
      if (!has_known_degree(row)) {
        write_golomb(out, ends.count - 1, row->degree_order);
      }
      TRY(row->detail == DETAIL_TARGETS ? write_targets(survey, *at, ends, &scratch->buckets, out)
                                        : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

static uint32_t task_end(const Scribe *scribe, size_t task) {
  return (uint32_t)MIN((task + 1) * TERMS_PER_TASK, scribe->survey->graph->term_count);
}

static rdfcard_status write_task(void *context, size_t task, unsigned worker) {
  (void)worker;
  const Scribe *scribe = context;
  BitWriter out = {.out = &scribe->codes[task]};
  Scratch scratch = {0};
  rdfcard_status status = RDFCARD_OK;
  buffer_clear(out.out);
  const uint32_t end = task_end(scribe, task);
  for (size_t record = task * TERMS_PER_TASK; record < end && status == RDFCARD_OK; record++) {
    graph_prefetch(scribe->survey->graph, (TermList){scribe->term_at, end}, record);
    status = write_profile(scribe->survey, scribe->term_at[record], &scratch, &out);
    if ((record + 1) % PROFILES_PER_BLOCK == 0 || record + 1 == end) {
      writer_align(&out);
      scribe->block_ends[record / PROFILES_PER_BLOCK] = (uint32_t)out.out->length;
    }
  }
  VECTOR_FREE(scratch.groups);
  VECTOR_FREE(scratch.buckets);
  return status != RDFCARD_OK ? status : buffer_status(out.out);
}

static rdfcard_status find_records(void *context, size_t task, unsigned worker) {
  (void)worker;
  const Scribe *scribe = context;
  const Survey *survey = scribe->survey;
  for (uint32_t term = (uint32_t)(task * TERMS_PER_TASK); term < task_end(scribe, task); term++) {
    TermEntry entry;
    TRY(term_table_find(&survey->summary->terms, graph_term(survey->graph, term), &entry, NULL));
    scribe->term_at[entry.record] = term;
  }
  return RDFCARD_OK;
}

/* The size that a choice of rows comes to is known only once it is written. */
static rdfcard_status fill_room(Scribe *scribe, double room, bool *fits) {
  const Survey *survey = scribe->survey;
  double planned = room;
  *fits = false;
  for (int attempt = 0; attempt < MOST_ATTEMPTS && room > 0 && !*fits; attempt++) {
    bool cut = false;
    TRY(choose_details(survey->summary, planned, &cut));
    TRY(parallel_for(survey->build->options.threads, scribe->task_count, write_task, scribe));
    double size = 1;
    for (size_t task = 0; task < scribe->task_count; task++) {
      size += (double)scribe->codes[task].length;
    }
    *fits = size <= room && (attempt || !cut || size > 0.85 * room);
    planned *= room / size * pow(0.95, attempt * attempt + 1);
  }
  return RDFCARD_OK;
}

static void put_codes(const Scribe *scribe, size_t blocks, Buffer *out) {
  const size_t blocks_per_task = TERMS_PER_TASK / PROFILES_PER_BLOCK;
  put_u32(out, 0);
  for (size_t block = 0, before = 0; block < blocks; block++) {
    put_u32(out, (uint32_t)before + scribe->block_ends[block]);
    before += (block + 1) % blocks_per_task ? 0 : scribe->block_ends[block];
  }
  for (size_t task = 0; task < scribe->task_count; task++) {
    buffer_append_text(out, buffer_text(&scribe->codes[task]));
  }
  put_u64(out, 0);
}

/* Four to a byte, as digits in base 3. */
static void put_details(const Summary *summary, bool has_profiles, Buffer *out) {
  const uint32_t rows = summary->first_row[summary->bucket_count];
  for (uint32_t first = 0; first < rows; first += 4) {
    uint64_t digits = 0;
    for (uint32_t i = MIN(first + 4, rows); has_profiles && i-- > first;) {
      digits = digits * DETAIL_COUNT + bucket_row_degrees(summary, summary->bucket_rows[i])->detail;
    }
    put_varint(out, digits);
  }
}

rdfcard_status put_profiles(const Survey *survey, size_t room, Buffer *details, Buffer *profiles) {
  const Summary *summary = survey->summary;
  const size_t blocks = task_count(summary->term_count, PROFILES_PER_BLOCK);
  const size_t overhead =
      task_count(summary->first_row[summary->bucket_count], 4) + 4 * (blocks + 1) + PROFILE_PADDING;
  Scribe scribe = {.survey = survey,
                   .term_at = NEW_ARRAY(uint32_t, summary->term_count),
                   .block_ends = NEW_ARRAY(uint32_t, blocks),
                   .task_count = task_count(summary->term_count, TERMS_PER_TASK)};
  scribe.codes = NEW_ZEROED(Buffer, scribe.task_count);
  bool fits = false;
  rdfcard_status status = RDFCARD_ERR_MEMORY;
  if (scribe.term_at && scribe.block_ends && scribe.codes) {
    status = parallel_for(survey->build->options.threads, scribe.task_count, find_records, &scribe);
  }
  if (status == RDFCARD_OK) {
    status = fill_room(&scribe, (double)MIN(room, UINT32_MAX) - (double)overhead, &fits);
  }
  if (fits) {
    put_codes(&scribe, blocks, profiles);
  }
  put_details(summary, fits, details);
  for (size_t task = 0; scribe.codes && task < scribe.task_count; task++) {
    buffer_free(&scribe.codes[task]);
  }
  free(scribe.codes);
  free(scribe.term_at);
  free(scribe.block_ends);
  return status;
}
