#include "summary/statistics/decode_statistics.h"

enum {
  SPARSEST_INDEXED = 128 /* a matrix with fewer rows than one bucket in so many is searched */
};

rdfcard_status index_matrix(Summary *summary, EdgeMatrix *matrix) {
  if ((uint64_t)matrix->row_count * SPARSEST_INDEXED >= summary->bucket_count) {
    TRY_MEMORY(matrix->row_of = ARENA_NONES(&summary->memory, summary->bucket_count));
    for (uint32_t row = 0; row < matrix->row_count; row++) {
      matrix->row_of[matrix->rows[row]] = row;
    }
  }
  return RDFCARD_OK;
}

rdfcard_status index_rows(Summary *summary) {
  Arena *memory = &summary->memory;
  uint32_t *starts = ARENA_ZEROED(memory, uint32_t, (size_t)summary->bucket_count + 2);
  TRY_MEMORY(summary->first_row = starts);
  size_t total = 0;
  for (uint32_t label = 0; label < 2 * summary->relation_count; label++) {
    EdgeMatrix *matrix = summary_matrix(summary, label);
    TRY(index_matrix(summary, matrix));
    for (uint32_t row = 0; row < matrix->row_count; row++) {
      starts[matrix->rows[row] + 2]++;
    }
    total += matrix->row_count;
  }
  for (size_t bucket = 1; bucket <= summary->bucket_count; bucket++) {
    starts[bucket + 1] += starts[bucket];
  }
  TRY_MEMORY(summary->bucket_rows = ARENA_ARRAY(memory, BucketRow, total));
  for (uint32_t label = 0; label < 2 * summary->relation_count; label++) {
    const EdgeMatrix *matrix = summary_matrix(summary, label);
    for (uint32_t row = 0; row < matrix->row_count; row++) {
      summary->bucket_rows[starts[matrix->rows[row] + 1]++] = (BucketRow){label, row};
    }
  }
  return RDFCARD_OK;
}

/* `owners` counts the pairs of a member and a predicate. */
static RowDegrees read_row(Decoder *in, uint64_t owners, uint64_t total, double collision) {
  const uint64_t others = owners > 1 ? take_below(in, MIN(owners, total)) : 0;
  const uint64_t holders = MAX(others + 1, 1);
  const uint64_t least = (total + holders - 1) / holders;
  const uint64_t most = least + (holders > 1 ? take_below(in, total - holders - least + 2) : 0);
  RowDegrees row = {.mean = (float)((double)total / (double)owners),
                    .support = (float)((double)holders / (double)owners),
                    .further = {(float)(most - 1), (float)(MAX(most, 2) - 2)},
                    .most = (float)most,
                    .top_share = (float)((double)most / (double)total),
                    .collision = (float)collision,
                    .degree_order = (uint8_t)MIN(bits_for(total / holders / 2 + 1), 31),
                    .is_optional = holders < owners,
                    .is_regular = total % holders == 0 && most == least};
  if (!row.is_regular) {
    row.further[0] = (float)scale_decode(take_below(in, SCALE_LIMIT));
    row.further[1] = most > 2 ? (float)scale_decode(take_below(in, SCALE_LIMIT)) : 0;
  }
  row.boost = (float)(degrees_apart(&row, 1) / row.mean);
  return row;
}

static rdfcard_status read_matrix(Summary *summary, Decoder *in, uint32_t label) {
  Relation *relation = summary_relation(summary, label);
  EdgeMatrix *matrix = summary_matrix(summary, label);
  TRY_MEMORY(matrix->degrees = ARENA_ARRAY(&summary->memory, RowDegrees, matrix->row_count));
  for (uint32_t row = 0; row < matrix->row_count; row++) {
    uint64_t total = 0;
    double squares = 0;
    for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
      const double weight = (double)matrix->weights[edge];
      total += matrix->weights[edge];
      squares += weight * weight / summary->bucket_sizes[matrix->columns[edge]];
      relation->typical_density +=
          weight * matrix->densities[edge] / (double)relation->triples / DIRECTIONS;
    }
    const uint64_t owners = (uint64_t)summary->bucket_sizes[matrix->rows[row]] * relation->pooled;
    const RowDegrees *degrees = &matrix->degrees[row];
    matrix->degrees[row] = read_row(in, owners, total, squares / (double)total / (double)total);
    const double share = (double)total / (double)relation->triples;
    matrix->holders += (double)degrees->support * summary->bucket_sizes[matrix->rows[row]];
    matrix->highest_degree = MAX(matrix->highest_degree, degrees->most);
    matrix->fan_out += share * (1 + degrees->further[0]);
    matrix->dispersion += share * degrees_unevenness(degrees);
    matrix->coarseness += share * logf((float)summary->bucket_sizes[matrix->rows[row]]);
  }
  return RDFCARD_OK;
}

rdfcard_status read_degrees(Summary *summary, Decoder *in) {
  for (uint32_t index = 0; index <= summary->relation_count; index++) {
    summary->relations[index].loops = take_below(in, summary->relations[index].triples + 1);
    TRY(read_matrix(summary, in, label_of(index, OUT)));
    TRY(read_matrix(summary, in, label_of(index, IN)));
  }
  return RDFCARD_OK;
}

static ProfileField field_of(const Summary *summary, BucketRow at) {
  const uint32_t *starts = summary_matrix(summary, at.label)->starts + at.row;
  const RowDegrees *row = bucket_row_degrees(summary, at);
  return (ProfileField){at.label,
                        starts[0],
                        row->detail == DETAIL_TARGETS ? starts[1] - starts[0] : 0,
                        has_known_degree(row) ? (uint32_t)row->most : 0,
                        row->degree_order,
                        row->is_optional};
}

rdfcard_status read_details(Summary *summary, Decoder *in) {
  const size_t buckets = summary->bucket_count;
  TRY_MEMORY(summary->first_field = ARENA_ZEROED(&summary->memory, uint32_t, buckets + 1));
  summary->fields = ARENA_ARRAY(&summary->memory, ProfileField, summary->first_row[buckets]);
  TRY_MEMORY(summary->fields);
  uint64_t digits = 0;
  for (uint32_t bucket = 0, count = 0; bucket < buckets; summary->first_field[++bucket] = count) {
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      digits = i % 4 ? digits / DETAIL_COUNT : take_varint(in);
      bucket_row_degrees(summary, summary->bucket_rows[i])->detail =
          (uint8_t)(digits % DETAIL_COUNT);
      if (digits % DETAIL_COUNT != DETAIL_NONE) {
        summary->fields[count++] = field_of(summary, summary->bucket_rows[i]);
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status read_overlaps(Summary *summary, Decoder *in) {
  const uint32_t count = summary->overlap_count = take_count(in);
  TRY_MEMORY(summary->overlaps = ARENA_ARRAY(&summary->memory, Overlap, count));
  for (uint32_t i = 0; i < count && !in->failed; i++) {
    const uint32_t first = (uint32_t)take_below(in, 2 * (uint64_t)summary->relation_count);
    const uint32_t second = (uint32_t)take_below(in, 2 * (uint64_t)summary->relation_count);
    Relation *a = summary_relation(summary, first);
    Relation *b = summary_relation(summary, second);
    summary->overlaps[i] =
        (Overlap){overlap_key(first, second), take_below(in, MIN(a->triples, b->triples) + 1)};
    in->failed |= i && summary->overlaps[i].key <= summary->overlaps[i - 1].key;
    a->has_overlap = b->has_overlap = true;
  }
  return RDFCARD_OK;
}

uint64_t summary_overlap(const Summary *summary, uint32_t a, uint32_t b) {
  if (!summary_relation(summary, a)->has_overlap || !summary_relation(summary, b)->has_overlap) {
    return 0;
  }
  const uint64_t key = overlap_key(a, b);
  for (uint32_t low = 0, high = summary->overlap_count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (summary->overlaps[middle].key == key) {
      return summary->overlaps[middle].shared;
    }
    if (summary->overlaps[middle].key < key) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return 0;
}
