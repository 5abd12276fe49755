/* Measures how the degrees for two labels go together, for the rows where they vary most. */
#include "summary/statistics/pairs.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "summarizer/statistics/survey.h"

typedef struct {
  const Survey *survey;
  Grouping members;
  uint8_t *row_counts; /* by bucket */
  size_t *starts;      /* by bucket: of its triangle */
  uint8_t *section;
} Correlator;

/* A bucket's nth row costs n bytes, and is worth what its degrees vary. */
static rdfcard_status rank_rows(const Summary *summary, KeyedVector *ranked) {
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    const size_t first = ranked->count;
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      const Relation *relation = &summary->relations[summary->bucket_rows[i].label / 2];
      const RowDegrees *row = bucket_row_degrees(summary, summary->bucket_rows[i]);
      if (relation->pooled == 1 && (row->is_optional || !row->is_regular)) {
        const double worth = (double)row->mean * summary->bucket_sizes[bucket] /
                             sqrt((double)relation->triples) * fmax(degrees_unevenness(row), 1e-6);
        TRY(VECTOR_PUSH(*ranked, (Keyed){key_descending(worth), pack_pair(bucket, i)}));
      }
    }
    const size_t count = ranked->count - first;
    if (count) {
      sort_keyed(ranked->items + first, count);
    }
    ranked->count = first + MIN(count, MOST_PAIRED_ROWS);
    for (size_t i = first; i < ranked->count; i++) {
      const double worth = key_value(~ranked->items[i].key);
      ranked->items[i].key = key_descending(worth / (double)(i - first + 1));
    }
  }
  sort_keyed(ranked->items, ranked->count);
  return RDFCARD_OK;
}

static void choose_rows(Correlator *work, const KeyedVector *ranked, size_t room) {
  const Summary *summary = work->survey->summary;
  for (size_t i = 0; i < ranked->count; i++) {
    uint8_t *count = &work->row_counts[pair_high(ranked->items[i].value)];
    if (*count > room) {
      break;
    }
    room -= (*count)++;
    bucket_row_degrees(summary, summary->bucket_rows[pair_low(ranked->items[i].value)])->paired = 1;
  }
  size_t start = ((size_t)summary->first_row[summary->bucket_count] + 7) / 8;
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    work->starts[bucket] = start;
    start += pair_triangle(work->row_counts[bucket]);
  }
  work->starts[summary->bucket_count] = start;
}

static void number_rows(const Correlator *work) {
  const Summary *summary = work->survey->summary;
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    uint8_t number = 0;
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      RowDegrees *row = bucket_row_degrees(summary, summary->bucket_rows[i]);
      if (row->paired) {
        row->paired = ++number;
        work->section[i / 8] |= (uint8_t)(1 << i % 8);
      }
    }
  }
}

static void add_products(const Survey *survey, uint32_t term, double *sums, double *products) {
  uint8_t numbers[MOST_PAIRED_ROWS];
  double degrees[MOST_PAIRED_ROWS];
  uint32_t count = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &survey->graph->sides[direction];
    for (uint64_t group = side->first_group[term]; group < side->first_group[term + 1]; group++) {
      const EdgeMatrix *matrix =
          summary_matrix(survey->summary, survey_label(survey, side->predicates[group], direction));
      const uint8_t number =
          matrix->degrees[matrix_find_row(matrix, survey->bucket_of[term])].paired;
      if (number) {
        const double degree = (double)group_neighbours(side, group).count;
        for (uint32_t i = 0; i < count; i++) {
          products[pair_place(numbers[i], number)] += degrees[i] * degree;
        }
        sums[number] += degree;
        numbers[count] = number;
        degrees[count++] = degree;
      }
    }
  }
}

static rdfcard_status correlate(void *context, size_t bucket, unsigned worker) {
  (void)worker;
  const Correlator *work = context;
  const uint32_t rows = work->row_counts[bucket];
  if (rows < 2) {
    return RDFCARD_OK;
  }
  double sums[MOST_PAIRED_ROWS + 1] = {0};
  double *products = NEW_ZEROED(double, pair_triangle(rows));
  TRY_MEMORY(products);
  const TermList members = grouping_list(&work->members, (uint32_t)bucket);
  for (size_t i = 0; i < members.count; i++) {
    graph_prefetch(work->survey->graph, members, i);
    add_products(work->survey, members.items[i], sums, products);
  }
  for (uint32_t a = 2; a <= rows; a++) {
    for (uint32_t b = 1; b < a; b++) {
      work->section[work->starts[bucket] + pair_place(a, b)] =
          pair_encode(products[pair_place(a, b)] * (double)members.count / sums[a] / sums[b]);
    }
  }
  free(products);
  return RDFCARD_OK;
}

static rdfcard_status write_section(Correlator *work, KeyedVector *ranked, size_t room,
                                    Buffer *out) {
  const Survey *survey = work->survey;
  const uint32_t buckets = survey->summary->bucket_count;
  TRY_MEMORY(work->row_counts = NEW_ZEROED(uint8_t, buckets));
  TRY_MEMORY(work->starts = NEW_ARRAY(size_t, (size_t)buckets + 1));
  TRY(grouping_build(&work->members, survey->bucket_of, survey->graph->term_count, buckets));
  TRY(rank_rows(survey->summary, ranked));
  choose_rows(work, ranked, room);
  TRY_MEMORY(buffer_reserve(out, work->starts[buckets]));
  out->length = work->starts[buckets];
  work->section = memset(out->bytes, 0, out->length);
  number_rows(work);
  return parallel_for(survey->build->options.threads, buckets, correlate, work);
}

rdfcard_status put_pairs(const Survey *survey, size_t room, Buffer *out) {
  Correlator work = {.survey = survey};
  KeyedVector ranked = {0};
  const rdfcard_status status = write_section(&work, &ranked, room, out);
  VECTOR_FREE(ranked);
  grouping_free(&work.members);
  free(work.row_counts);
  free(work.starts);
  return status;
}
