/* Codes each term's profile, in the order of the terms, which is that of the graph's arrays. */
#include "summarizer/statistics/profiles.h"
#include "summary/statistics/decode_statistics.h"
#include "summary/statistics/profile.h"

typedef struct {
  const Analysis *analysis;
  const Graph *graph;
  uint32_t stride;
  ProfileCodes *codes;
  uint32_t **field_of;       /* by label and row; NONE without detail */
  uint32_t *optional_before; /* by field, and one more */
  uint32_t *counts[MOST_THREADS];
} Scribe;

typedef struct {
  U64Vector present; /* a term's fields, each with its group's place among the term's */
  U32Vector buckets;
  uint32_t *counts; /* by bucket; zeros between uses */
} Scratch;

/* Lists the neighbours' buckets in order, and counts the neighbours in each. */
static rdfcard_status count_targets(const Analysis *analysis, TermList neighbours,
                                    Scratch *scratch) {
  U32Vector *buckets = &scratch->buckets;
  size_t count = 0;
  TRY(VECTOR_RESERVE(*buckets, MIN(neighbours.count, analysis->summary->bucket_count)));
  for (size_t i = 0; i < neighbours.count; i++) {
    const uint32_t bucket = buckets->items[count] = analysis->bucket_of[neighbours.items[i]];
    count += !scratch->counts[bucket]++;
  }
  sort_u32(buckets->items, count);
  buckets->count = count;
  return RDFCARD_OK;
}

static rdfcard_status write_targets(const Analysis *analysis, const ProfileField *field,
                                    TermList neighbours, Scratch *scratch, BitWriter *out) {
  const uint32_t *columns =
      summary_matrix(analysis->summary, field->label)->columns + field->first_edge;
  if (neighbours.count == 1) {
    write_bits(out,
               lower_bound_u32(columns, field->columns, analysis->bucket_of[*neighbours.items]),
               bits_for(field->columns));
    return RDFCARD_OK;
  }
  TRY(count_targets(analysis, neighbours, scratch));
  const uint32_t count = (uint32_t)scratch->buckets.count;
  const unsigned order = target_order(field->columns, MAX(count, 1));
  size_t spare = neighbours.count - count;
  write_golomb(out, count - 1, 0);
  for (size_t i = 0, next = 0; i < count; i++) {
    const uint32_t bucket = scratch->buckets.items[i];
    const size_t skipped = lower_bound_u32(columns + next, field->columns - next, bucket);
    if (count == 1) {
      write_bits(out, skipped, bits_for(field->columns));
    } else {
      write_golomb(out, skipped, order);
    }
    next = MIN(next + skipped + 1, field->columns);
    if (spare && i + 1 < count) {
      write_golomb(out, scratch->counts[bucket] - 1, 0);
      spare -= scratch->counts[bucket] - 1;
    }
    scratch->counts[bucket] = 0;
  }
  return RDFCARD_OK;
}

static rdfcard_status list_present(const Scribe *scribe, uint32_t node, uint32_t bucket,
                                   U64Vector *present) {
  present->count = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const TermList predicates = graph_predicates_of(scribe->graph, node, direction);

    for (uint32_t i = 0; i < predicates.count; i++) {
      const uint32_t label = analysis_label(scribe->analysis, predicates.items[i], direction);
      const EdgeMatrix *matrix = summary_matrix(scribe->analysis->summary, label);
      const uint32_t field = scribe->field_of[label][matrix_find_row(matrix, bucket)];
      TRY(field != NONE ? VECTOR_PUSH(*present, pack_pair(field, i)) : RDFCARD_OK);
    }
  }
  sort_u64(present->items, present->count);
  return RDFCARD_OK;
}

/* The first optional field that the term has from this place on, or `end`. */
static uint32_t next_optional(const Summary *summary, const U64Vector *present, size_t place,
                              uint32_t end) {
  for (; place < present->count; place++) {
    if (summary->fields[pair_high(present->items[place])].is_optional) {
      return pair_high(present->items[place]);
    }
  }
  return end;
}

static rdfcard_status write_profile(const Scribe *scribe, uint32_t node, Scratch *scratch,
                                    BitWriter *out) {
  const Summary *summary = scribe->analysis->summary;
  const uint32_t bucket = scribe->analysis->bucket_of[scribe->graph->first_node + node];
  const uint32_t *before = scribe->optional_before;
  const uint32_t end = summary->first_field[bucket + 1];
  const U64Vector *present = &scratch->present;
  if (summary->first_field[bucket] == end) {
    return RDFCARD_OK;
  }
  TRY(list_present(scribe, node, bucket, &scratch->present));
  /* The optional fields that the codes so far account for. */
  uint32_t covered = before[summary->first_field[bucket]];
  for (size_t i = 0; i < present->count; i++) {
    const uint32_t number = pair_high(present->items[i]);
    const ProfileField *field = &summary->fields[number];
    if (before[number + 1] > covered) {
      const uint32_t reached = before[next_optional(summary, present, i, end)];
      write_golomb(out, reached - covered, 0);
      covered = reached + 1;
    }
    const Adjacency *side = &scribe->graph->sides[field->label % 2];
    const TermList ends =
        group_neighbours(side, side->first_group[node] + pair_low(present->items[i]));
    if (!field->degree) {
      write_golomb(out, ends.count - 1, field->degree_order);
    }
    TRY(field->columns ? write_targets(scribe->analysis, field, ends, scratch, out) : RDFCARD_OK);
  }
  if (before[end] > covered) {
    write_golomb(out, before[end] - covered, 0);
  }
  return RDFCARD_OK;
}

static uint32_t part_end(const Graph *graph, size_t part) {
  return (uint32_t)MIN((part + 1) * TERMS_PER_CODE_PART, graph->term_count);
}

static rdfcard_status write_part(void *context, size_t part, unsigned worker) {
  Scribe *scribe = context;
  TRY(build_check_cancelled(scribe->analysis->build));
  /* Apart from the other parts, which share cache lines. */
  Buffer bytes = {0};
  BitWriter out = {.out = &bytes};
  if (!scribe->counts[worker]) {
    TRY_MEMORY(scribe->counts[worker] =
                   NEW_ZEROED(uint32_t, scribe->analysis->summary->bucket_count));
  }
  Scratch scratch = {.counts = scribe->counts[worker]};
  rdfcard_status status = RDFCARD_OK;
  const uint32_t end = part_end(scribe->graph, part);
  for (uint32_t node = (uint32_t)(part * TERMS_PER_CODE_PART); node < end && status == RDFCARD_OK;
       node++) {
    if (scribe->stride == 1 || hash_mix(node) % scribe->stride == 0) {
      status = write_profile(scribe, node, &scratch, &out);
    }
    scribe->codes->ends[node] = 8 * bytes.length + out.pending_bits;
  }
  writer_align(&out);
  put_u64(&bytes, 0);
  scribe->codes->parts[part] = bytes;
  VECTOR_FREE(scratch.present);
  VECTOR_FREE(scratch.buckets);
  return status != RDFCARD_OK ? status : buffer_status(&bytes);
}

static rdfcard_status index_fields(Scribe *scribe, Arena *arena) {
  const Summary *summary = scribe->analysis->summary;
  const uint32_t labels = 2 * summary->relation_count;
  const uint32_t fields = summary->first_field[summary->bucket_count];
  TRY_MEMORY(scribe->field_of = ARENA_ARRAY(arena, uint32_t *, labels));
  TRY_MEMORY(scribe->optional_before = ARENA_ZEROED(arena, uint32_t, (size_t)fields + 1));
  for (uint32_t label = 0; label < labels; label++) {
    const uint32_t rows = summary_matrix(summary, label)->row_count;
    TRY_MEMORY(scribe->field_of[label] = ARENA_NONES(arena, rows));
  }
  for (uint32_t i = 0, field = 0; field < fields; i++) {
    const BucketRow at = summary->bucket_rows[i];
    if (bucket_row_degrees(summary, at)->detail != DETAIL_NONE) {
      scribe->field_of[at.label][at.row] = field;
      scribe->optional_before[field + 1] =
          scribe->optional_before[field] + summary->fields[field].is_optional;
      field++;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status write_parts(Scribe *scribe, Arena *arena) {
  ProfileCodes *codes = scribe->codes;
  const size_t parts = task_count(scribe->graph->term_count, TERMS_PER_CODE_PART);
  TRY_MEMORY(codes->parts = NEW_ZEROED(Buffer, parts));
  TRY_MEMORY(codes->ends = NEW_ZEROED(uint64_t, scribe->graph->term_count));
  codes->part_count = parts;
  TRY(index_fields(scribe, arena));
  TRY(parallel_for(scribe->analysis->build->options.threads, parts, write_part, scribe));
  for (size_t part = 0; part < parts; part++) {
    codes->bits += codes->ends[part_end(scribe->graph, part) - 1];
  }
  return RDFCARD_OK;
}

rdfcard_status profile_codes_make(ProfileCodes *codes, Analysis *analysis, const Graph *graph,
                                  uint32_t stride) {
  const Span details = buffer_span(&analysis->parts.sections[SECTION_DETAILS]);
  TRY(read_details(analysis->summary, &(Decoder){.rest = details}));
  profile_codes_free(codes);
  Arena arena = {0};
  Scribe scribe = {analysis, graph, stride, .codes = codes};
  const rdfcard_status status = write_parts(&scribe, &arena);
  for (size_t worker = 0; worker < COUNT_OF(scribe.counts); worker++) {
    free(scribe.counts[worker]);
  }
  arena_free(&arena);
  return status;
}

void profile_codes_free(ProfileCodes *codes) {
  for (size_t part = 0; part < codes->part_count; part++) {
    buffer_free(&codes->parts[part]);
  }
  free(codes->parts);
  free(codes->ends);
  *codes = (ProfileCodes){0};
}
