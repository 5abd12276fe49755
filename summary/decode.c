/* Reads the sections of a .rcs file. A valid checksum proves nothing about them, so every number is
 * checked before it is used. */
#include "base/unicode.h"
#include "summary/dataset.h"
#include "summary/statistics/cycles.h"
#include "summary/statistics/decode_statistics.h"
#include "summary/statistics/pairs.h"
#include "summary/statistics/reach.h"
#include "summary/statistics/sketches.h"
#include "summary/statistics/texts.h"
#include "summary/statistics/values.h"

typedef rdfcard_status (*SectionReader)(Summary *summary, Decoder *in);

static rdfcard_status read_facts(Summary *summary, Decoder *in) {
  const Text method = take_text(in);
  for (size_t i = 0; i < method.length; i++) {
    const uint8_t c = (uint8_t)method.bytes[i];
    in->failed |= !is_letter(c) && !is_digit(c) && c != '-';
  }
  TRY_MEMORY(summary->method = arena_string(&summary->memory, method.bytes, method.length));
  summary->seed = take_varint(in);
  summary->graph_digest = take_varint(in);
  summary->predicate_count = (uint32_t)take_below(in, NONE);
  summary->class_count = (uint32_t)take_below(in, NONE);
  while (in->rest.length && !in->failed) {
    const uint32_t relation =
        summary->bucket_count ? summary->relation_of[take_below(in, summary->bucket_count)] : NONE;
    in->failed |= relation == NONE;
    summary->relations[MIN(relation, summary->relation_count)].is_hidden = true;
  }
  return RDFCARD_OK;
}

static rdfcard_status read_buckets(Summary *summary, Decoder *in) {
  summary->bucket_count = take_count(in);
  summary->bucket_sizes = ARENA_ARRAY(&summary->memory, uint32_t, summary->bucket_count);
  TRY_MEMORY(summary->bucket_sizes);
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    const uint64_t size = take_below(in, (uint64_t)INTERNER_CAPACITY - summary->term_count + 1);
    in->failed |= size == 0;
    summary->bucket_sizes[bucket] = (uint32_t)size;
    summary->term_count += (uint32_t)size;
  }
  return RDFCARD_OK;
}

static rdfcard_status allocate_matrix(Arena *memory, uint32_t most_rows, uint32_t edge_count,
                                      EdgeMatrix *matrix) {
  *matrix = (EdgeMatrix){.rows = ARENA_ARRAY(memory, uint32_t, most_rows),
                         .starts = ARENA_ARRAY(memory, uint32_t, (size_t)most_rows + 1),
                         .columns = ARENA_ARRAY(memory, uint32_t, edge_count),
                         .weights = ARENA_ARRAY(memory, uint64_t, edge_count),
                         .densities = ARENA_ARRAY(memory, double, edge_count)};
  TRY_MEMORY(matrix->rows && matrix->starts && matrix->columns && matrix->weights &&
             matrix->densities);
  return RDFCARD_OK;
}

/* Sets entry `index`; entries must come in order. */
static void set_entry(EdgeMatrix *matrix, uint32_t index, uint32_t row, uint32_t column,
                      uint64_t weight, double density) {
  if (!matrix->row_count || matrix->rows[matrix->row_count - 1] != row) {
    matrix->starts[matrix->row_count] = index;
    matrix->rows[matrix->row_count++] = row;
  }
  matrix->starts[matrix->row_count] = index + 1;
  matrix->columns[index] = column;
  matrix->weights[index] = weight;
  matrix->densities[index] = density;
}

/* Turns a matrix round, which also sorts its rows. `counts` is by bucket, and all zeros before and
 * after. */
static void transpose(const EdgeMatrix *from, uint32_t edge_count, uint32_t *counts,
                      EdgeMatrix *to) {
  to->row_count = 0;
  for (uint32_t edge = 0; edge < edge_count; edge++) {
    to->columns[to->row_count] = from->columns[edge];
    to->row_count += !counts[from->columns[edge]]++;
  }
  sort_u32(to->columns, to->row_count);
  to->starts[0] = 0;
  for (uint32_t row = 0; row < to->row_count; row++) {
    const uint32_t bucket = to->rows[row] = to->columns[row];
    to->starts[row + 1] = to->starts[row] + counts[bucket];
    counts[bucket] = to->starts[row];
  }
  for (uint32_t row = 0; row < from->row_count; row++) {
    for (uint32_t edge = from->starts[row]; edge < from->starts[row + 1]; edge++) {
      const uint32_t place = counts[from->columns[edge]]++;
      to->columns[place] = from->rows[row];
      to->weights[place] = from->weights[edge];
      to->densities[place] = from->densities[edge];
    }
  }
  for (uint32_t row = 0; row < to->row_count; row++) {
    counts[to->rows[row]] = 0;
  }
}

static void read_entries(Summary *summary, Decoder *in, Relation *relation) {
  const uint32_t *sizes = summary->bucket_sizes;
  uint32_t subject = 0;
  uint32_t least_object = 0;
  for (uint32_t i = 0; i < relation->edge_count; i++) {
    const uint32_t step = (uint32_t)take_below(in, summary->bucket_count - subject);
    subject += step;
    least_object = step ? 0 : least_object;
    const uint32_t object =
        least_object + (uint32_t)take_below(in, summary->bucket_count - least_object);
    const uint64_t weight = take_below(in, INT64_MAX - summary->triple_count);
    if (in->failed) {
      return;
    }
    const uint128 room = (uint128)sizes[subject] * sizes[relation->predicate] * sizes[object];
    in->failed = weight == 0 || weight > room;
    const double real_room = room >> 63 ? (double)room : (double)(int64_t)room;
    set_entry(&relation->sides[OUT], i, subject, object, weight, (double)weight / real_room);

    relation->triples += weight;
    summary->triple_count += weight;
    least_object = object + 1;
  }
}

static rdfcard_status read_relation(Summary *summary, Decoder *in, uint32_t *counts,
                                    Relation *relation) {
  const uint32_t count = relation->edge_count;
  const uint32_t most_rows = MIN(count, summary->bucket_count);
  TRY(allocate_matrix(&summary->memory, most_rows, count, &relation->sides[OUT]));
  TRY(allocate_matrix(&summary->memory, most_rows, count, &relation->sides[IN]));
  read_entries(summary, in, relation);
  if (!in->failed) {
    transpose(&relation->sides[OUT], count, counts, &relation->sides[IN]);
  }
  return RDFCARD_OK;
}

static rdfcard_status read_edges(Summary *summary, Decoder *in) {
  const uint32_t count = summary->relation_count = take_count(in);
  TRY_MEMORY(summary->relations = ARENA_ZEROED(&summary->memory, Relation, (size_t)count + 1));
  TRY_MEMORY(summary->relation_of = ARENA_NONES(&summary->memory, summary->bucket_count));
  uint32_t *counts = ARENA_ZEROED(&summary->memory, uint32_t, summary->bucket_count);
  TRY_MEMORY(counts);
  for (uint32_t index = 0; index < count; index++) {
    Relation *relation = &summary->relations[index];
    relation->predicate = (uint32_t)take_below(in, summary->bucket_count);
    relation->edge_count = take_count(in);
    in->failed |= !relation->edge_count || relation->edge_count >= INT32_MAX - summary->edge_count;
    if (in->failed || (index && relation->predicate <= relation[-1].predicate)) {
      in->failed = true;
      break;
    }
    relation->pooled = summary->bucket_sizes[relation->predicate];
    summary->relation_of[relation->predicate] = index;
    summary->edge_count += relation->edge_count;
    TRY(read_relation(summary, in, counts, relation));
  }
  return RDFCARD_OK;
}

/* Leaves the rows unsorted. `sums` is all zeros, before and after. */
static void add_up_rows(const Summary *summary, uint64_t *sums, uint32_t *columns, Relation *all) {
  all->edge_count = 0;
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    uint32_t count = 0;
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      const BucketRow at = summary->bucket_rows[i];
      const EdgeMatrix *matrix = summary_matrix(summary, at.label);
      for (uint32_t edge = matrix->starts[at.row];
           at.label % 2 == OUT && !summary_relation(summary, at.label)->is_hidden &&
           edge < matrix->starts[at.row + 1];
           edge++) {
        columns[count] = matrix->columns[edge];
        count += !sums[matrix->columns[edge]];
        sums[matrix->columns[edge]] += matrix->weights[edge];
      }
    }

    for (uint32_t i = 0; i < count; i++) {
      all->triples += sums[columns[i]];
      const double room = (double)summary->bucket_sizes[bucket] * summary->bucket_sizes[columns[i]];
      set_entry(&all->sides[OUT], all->edge_count++, bucket, columns[i], sums[columns[i]],
                (double)sums[columns[i]] / room);
      sums[columns[i]] = 0;
    }
  }
}

static rdfcard_status add_relation_of_all(Summary *summary) {
  Arena *memory = &summary->memory;
  Relation *all = &summary->relations[summary->relation_count];
  *all = (Relation){.predicate = NONE, .pooled = 1};
  uint64_t *sums = ARENA_ZEROED(memory, uint64_t, summary->bucket_count);
  uint32_t *columns = ARENA_ARRAY(memory, uint32_t, (size_t)summary->bucket_count + 1);
  TRY_MEMORY(sums && columns);
  for (Direction direction = OUT; direction <= IN; direction++) {
    TRY(allocate_matrix(memory, summary->bucket_count, summary->edge_count,
                        &all->sides[direction]));
  }
  add_up_rows(summary, sums, columns, all);
  memset(columns, 0, summary->bucket_count * sizeof *columns);
  transpose(&all->sides[OUT], all->edge_count, columns, &all->sides[IN]);
  transpose(&all->sides[IN], all->edge_count, columns, &all->sides[OUT]);
  TRY(index_matrix(summary, &all->sides[OUT]));
  return index_matrix(summary, &all->sides[IN]);
}

static rdfcard_status read_names(Summary *summary, Decoder *in) {
  summary->name_count = take_count(in);
  TRY_MEMORY(summary->names = ARENA_ARRAY(&summary->memory, Name, summary->name_count));
  for (Name *name = summary->names; name < summary->names + summary->name_count; name++) {
    name->text = take_text(in);
    name->bucket = (uint32_t)take_below(in, summary->bucket_count);
    in->failed |= !name->text.length;
  }
  return RDFCARD_OK;
}

static rdfcard_status read_drift(Summary *summary, Decoder *in) {
  Drift *drift = &summary->drift;
  if (in->rest.length) {
    drift->updates = take_varint(in);
    drift->built_triples = take_varint(in);
    drift->built_edges = take_varint(in);
    drift->added_triples = take_varint(in);
    drift->removed_triples = take_varint(in);
    drift->placed_terms = take_varint(in);
    drift->cycle_age = take_varint(in);
  }
  return RDFCARD_OK;
}

static rdfcard_status read_section(Summary *summary, const char *tag, SectionReader read,
                                   rdfcard_error *error) {
  Decoder in = {0};
  TRY(container_section(summary->file, tag, &in.rest, error));
  TRY(read(summary, &in));
  if (!decoder_finished(&in)) {
    return FAIL_AT(error, RDFCARD_ERR_CORRUPT, (Place){.name = summary->file->name},
                   "the file is corrupt: its section \"%s\" is inconsistent", tag);
  }
  return RDFCARD_OK;
}

/* For a section that earlier releases did not write. */
static rdfcard_status read_optional(Summary *summary, const char *tag, SectionReader read,
                                    rdfcard_error *error) {
  return container_find(summary->file, tag).length ? read_section(summary, tag, read, error)
                                                   : RDFCARD_OK;
}

rdfcard_status summary_decode_graph(Summary *summary, rdfcard_error *error) {
  TRY(read_section(summary, "buckets", read_buckets, error));
  TRY(read_section(summary, "edges", read_edges, error));
  TRY(read_section(summary, "facts", read_facts, error));
  TRY(index_rows(summary));
  return add_relation_of_all(summary);
}

static rdfcard_status open_projection(Summary *summary, rdfcard_error *error) {
  Span image = {0};
  Summary *projection = summary->dataset.projection = NEW_ZEROED(Summary, 1);
  TRY_MEMORY(projection);
  TRY(container_section(summary->file, "named", &image, error));
  TRY(container_open_memory(&SUMMARY_FILE, summary->file->name, image, &projection->file, error));
  if (container_find(projection->file, "named").length) {
    return FAIL_CORRUPT(error, summary->file, "its summaries nest");
  }
  return summary_decode(projection, error);
}

rdfcard_status summary_decode_rest(Summary *summary, rdfcard_error *error) {
  summary->dataset.kind = DEFAULT_MERGED;
  TRY(read_optional(summary, "dataset", read_dataset, error));
  TRY(summary->dataset.quad_count ? open_projection(summary, error) : RDFCARD_OK);
  TRY(read_section(summary, "names", read_names, error));
  TRY(term_table_open(&summary->terms, summary->file, summary->term_count, summary->bucket_count,
                      error));
  TRY(read_section(summary, "drift", read_drift, error));
  TRY(read_section(summary, "cycles", read_cycles, error));
  TRY(read_section(summary, "pairs", read_pairs, error));
  TRY(read_section(summary, "values", read_values, error));
  TRY(read_optional(summary, "kinds", read_row_values, error));
  TRY(read_optional(summary, "texts", read_texts, error));
  TRY(read_optional(summary, "sketches", read_sketches, error));
  TRY(read_optional(summary, "reach", read_reaches, error));
  summary->profiles = container_find(summary->file, "profiles");
  return read_section(summary, "details", read_details, error);
}

rdfcard_status summary_decode(Summary *summary, rdfcard_error *error) {
  TRY(summary_decode_graph(summary, error));
  TRY(read_section(summary, "degrees", read_degrees, error));
  TRY(read_section(summary, "overlaps", read_overlaps, error));
  TRY(read_section(summary, "surveyed", read_cycle_relations, error));
  return summary_decode_rest(summary, error);
}
