/* Measures how the degrees for two labels go together, for the rows where they vary most. */
#include "summary/statistics/pairs.h"

#include "summarizer/statistics/analysis.h"

enum {
  TERMS_PER_TASK = 1 << 13,
  MOST_SCANNERS = 8 /* each has sums of its own */
};

/* A bucket's sums are its rows' degrees, and then the triangle of their products. They are whole
 * numbers, so the order of adding them does not matter. */
struct PairTally {
  const Analysis *analysis;
  const Graph *graph;  /* that is being scanned */
  uint8_t *row_counts; /* by bucket */
  size_t *first_sum;   /* by bucket, and one more */
  uint64_t *sums[MOST_SCANNERS];
};

static size_t count_sums(const PairTally *tally) {
  return tally->first_sum[tally->analysis->summary->bucket_count];
}

static void add_capped(uint64_t *sum, uint64_t more) {
  *sum = more > UINT64_MAX - *sum ? UINT64_MAX : *sum + more;
}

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

static void choose_rows(PairTally *tally, const KeyedVector *ranked, size_t room) {
  const Summary *summary = tally->analysis->summary;
  for (size_t i = 0; i < ranked->count; i++) {
    uint8_t *count = &tally->row_counts[pair_high(ranked->items[i].value)];
    if (*count > room) {
      break;
    }
    room -= (*count)++;
    bucket_row_degrees(summary, summary->bucket_rows[pair_low(ranked->items[i].value)])->paired = 1;
  }
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    uint8_t number = 0;
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      RowDegrees *row = bucket_row_degrees(summary, summary->bucket_rows[i]);
      row->paired = row->paired ? ++number : 0;
    }
    tally->first_sum[bucket + 1] = tally->first_sum[bucket] + number + pair_triangle(number);
  }
}

rdfcard_status pairs_start(const Analysis *analysis, PairTally **tally) {
  const size_t buckets = analysis->summary->bucket_count;
  PairTally *made = *tally = NEW_ZEROED(PairTally, 1);
  TRY_MEMORY(made);
  made->analysis = analysis;
  TRY_MEMORY(made->row_counts = NEW_ZEROED(uint8_t, buckets));
  TRY_MEMORY(made->first_sum = NEW_ZEROED(size_t, buckets + 1));
  KeyedVector ranked = {0};
  const rdfcard_status status = rank_rows(analysis->summary, &ranked);
  choose_rows(made, &ranked, analysis_room(analysis, SECTION_PAIRS));
  VECTOR_FREE(ranked);
  TRY_MEMORY(made->sums[0] = NEW_ZEROED(uint64_t, count_sums(made)));
  return status;
}

static void add_products(const PairTally *tally, uint32_t node, uint32_t bucket, uint64_t *sums) {
  const Analysis *analysis = tally->analysis;
  uint64_t *products = sums + tally->row_counts[bucket];
  uint8_t numbers[MOST_PAIRED_ROWS];
  uint64_t degrees[MOST_PAIRED_ROWS];
  uint32_t count = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &tally->graph->sides[direction];
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      const EdgeMatrix *matrix = summary_matrix(
          analysis->summary, analysis_label(analysis, side->predicates[group], direction));
      const uint8_t number = matrix->degrees[matrix_find_row(matrix, bucket)].paired;
      if (number) {
        const uint64_t degree = group_neighbours(side, group).count;
        for (uint32_t i = 0; i < count; i++) {
          add_capped(&products[pair_place(numbers[i], number)], degrees[i] * degree);
        }
        sums[number - 1] += degree;
        numbers[count] = number;
        degrees[count++] = degree;
      }
    }
  }
}

static rdfcard_status scan_part(void *context, size_t task, unsigned worker) {
  PairTally *tally = context;
  const uint32_t end = (uint32_t)MIN((task + 1) * TERMS_PER_TASK, tally->graph->term_count);
  if (!tally->sums[worker]) {
    TRY_MEMORY(tally->sums[worker] = NEW_ZEROED(uint64_t, count_sums(tally)));
  }
  for (uint32_t node = (uint32_t)(task * TERMS_PER_TASK); node < end; node++) {
    const uint32_t bucket = tally->analysis->bucket_of[tally->graph->first_node + node];
    if (tally->row_counts[bucket] > 1) {
      add_products(tally, node, bucket, tally->sums[worker] + tally->first_sum[bucket]);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status pairs_scan(PairTally *tally, const Graph *graph) {
  tally->graph = graph;
  TRY(parallel_for(MIN(tally->analysis->build->options.threads, MOST_SCANNERS),
                   task_count(graph->term_count, TERMS_PER_TASK), scan_part, tally));
  for (size_t worker = 1; worker < MOST_SCANNERS; worker++) {
    for (size_t i = 0; tally->sums[worker] && i < count_sums(tally); i++) {
      add_capped(&tally->sums[0][i], tally->sums[worker][i]);
    }
    free(tally->sums[worker]);
    tally->sums[worker] = NULL;
  }
  return RDFCARD_OK;
}

void pairs_save(const PairTally *tally, Buffer *out) {
  for (size_t i = 0; i < count_sums(tally); i++) {
    put_varint(out, tally->sums[0][i]);
  }
}

void pairs_merge(PairTally *tally, Decoder *in) {
  for (size_t i = 0; i < count_sums(tally); i++) {
    add_capped(&tally->sums[0][i], take_varint(in));
  }
}

rdfcard_status put_pairs(const PairTally *tally, Buffer *out) {
  const Summary *summary = tally->analysis->summary;
  BitWriter marks = {.out = out};
  for (uint32_t i = 0; i < summary->first_row[summary->bucket_count]; i++) {
    write_bits(&marks, bucket_row_degrees(summary, summary->bucket_rows[i])->paired != 0, 1);
  }
  writer_align(&marks);
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    const uint64_t *sums = tally->sums[0] + tally->first_sum[bucket];
    const uint64_t *product = sums + tally->row_counts[bucket];
    for (uint32_t a = 1; a < tally->row_counts[bucket]; a++) {
      for (uint32_t b = 0; b < a; b++) {
        const double lift =
            (double)*product++ * summary->bucket_sizes[bucket] / (double)sums[a] / (double)sums[b];
        buffer_append_char(out, (char)pair_encode(lift));
      }
    }
  }
  return buffer_status(out);
}

void pairs_free(PairTally *tally) {
  if (tally) {
    for (size_t worker = 0; worker < MOST_SCANNERS; worker++) {
      free(tally->sums[worker]);
    }
    free(tally->row_counts);
    free(tally->first_sum);
    free(tally);
  }
}
