/* The distribution of the degrees in each row, and each relation's loops. */
#include "summarizer/statistics/analysis.h"

typedef struct {
  uint64_t holders;
  uint64_t most;
  double total;
  double pairs; /* ordered, of distinct triples of one holder */
  double threes;
} RowTally;

struct DegreeTally {
  const Analysis *analysis;
  const Graph *graph; /* that is being scanned */
  size_t *first_row;  /* by label, and one more */
  RowTally *rows;
  uint64_t *loops; /* by relation */
};

static uint32_t count_labels(const DegreeTally *tally) {
  return 2 * (tally->analysis->summary->relation_count + 1);
}

rdfcard_status degrees_start(const Analysis *analysis, DegreeTally **tally) {
  DegreeTally *made = *tally = NEW_ZEROED(DegreeTally, 1);
  TRY_MEMORY(made);
  made->analysis = analysis;
  const uint32_t labels = count_labels(made);
  TRY_MEMORY(made->first_row = NEW_ZEROED(size_t, (size_t)labels + 1));
  for (uint32_t label = 0; label < labels; label++) {
    made->first_row[label + 1] =
        made->first_row[label] + summary_matrix(analysis->summary, label)->row_count;
  }
  TRY_MEMORY(made->rows = NEW_ZEROED(RowTally, made->first_row[labels]));
  TRY_MEMORY(made->loops = NEW_ZEROED(uint64_t, labels / 2));
  return RDFCARD_OK;
}

static void add_rows(RowTally *sum, RowTally more) {
  sum->holders += more.holders;
  sum->most = MAX(sum->most, more.most);
  sum->total += more.total;
  sum->pairs += more.pairs;
  sum->threes += more.threes;
}

/* The two sides of a forged index may differ, and then a row may be missing. */
static rdfcard_status add_degree(const DegreeTally *tally, uint32_t relation, Direction direction,
                                 uint32_t bucket, uint64_t degree) {
  const uint32_t label = label_of(relation, direction);
  const uint32_t row =
      relation == NONE ? NONE
                       : matrix_find_row(summary_matrix(tally->analysis->summary, label), bucket);
  if (row == NONE) {
    return RDFCARD_ERR_CORRUPT;
  }
  const double real = (double)degree;
  add_rows(&tally->rows[tally->first_row[label] + row],
           (RowTally){1, degree, real, real * (real - 1), real * (real - 1) * (real - 2)});
  return RDFCARD_OK;
}

rdfcard_status degrees_scan_side(const DegreeTally *tally, const Graph *graph,
                                 Direction direction) {
  const Analysis *analysis = tally->analysis;
  const Adjacency *side = &graph->sides[direction];
  const uint32_t all = analysis->summary->relation_count;
  for (uint32_t node = 0; node < graph->term_count; node++) {
    const uint32_t term = graph->first_node + node;
    uint64_t degree = 0;
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      const TermList neighbours = group_neighbours(side, group);
      const uint32_t relation =
          analysis->summary->relation_of[analysis->bucket_of[side->predicates[group]]];
      TRY(add_degree(tally, relation, direction, analysis->bucket_of[term], neighbours.count));
      degree += analysis->summary->relations[relation].is_hidden ? 0 : neighbours.count;
      if (direction == OUT && sorted_contains(neighbours.items, neighbours.count, term)) {
        tally->loops[relation]++;
        tally->loops[all] += !analysis->summary->relations[relation].is_hidden;
      }
    }
    TRY(degree ? add_degree(tally, all, direction, analysis->bucket_of[term], degree) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status tally_side(void *context, size_t direction, unsigned worker) {
  const DegreeTally *tally = context;
  (void)worker;
  return degrees_scan_side(tally, tally->graph, (Direction)direction);
}

rdfcard_status degrees_scan(DegreeTally *tally, const Graph *graph) {
  tally->graph = graph;
  return build_in_parallel(tally->analysis->build, DIRECTIONS, tally_side, tally);
}

void degrees_save(const DegreeTally *tally, Buffer *out) {
  buffer_append(out, tally->rows, tally->first_row[count_labels(tally)] * sizeof *tally->rows);
  buffer_append(out, tally->loops, count_labels(tally) / 2 * sizeof *tally->loops);
}

void degrees_merge(DegreeTally *tally, Decoder *in) {
  for (size_t row = 0; row < tally->first_row[count_labels(tally)]; row++) {
    RowTally more;
    take_bytes(in, &more, sizeof more);
    add_rows(&tally->rows[row], more);
  }
  for (uint32_t relation = 0; relation < count_labels(tally) / 2; relation++) {
    uint64_t loops = 0;
    take_bytes(in, &loops, sizeof loops);
    tally->loops[relation] += loops;
  }
}

static void put_row(const RowTally *tally, uint64_t owners, Buffer *out) {
  const uint64_t total = (uint64_t)tally->total;
  if (owners > 1) {
    put_varint(out, tally->holders - 1);
  }
  if (tally->holders > 1) {
    put_varint(out, tally->most - (total + tally->holders - 1) / tally->holders);
  }
  if (tally->most * tally->holders != total) {
    put_varint(out, scale_encode(tally->pairs / tally->total));
    if (tally->most > 2) {
      put_varint(out, scale_encode(tally->threes / tally->pairs));
    }
  }
}

rdfcard_status put_degrees(const DegreeTally *tally, Buffer *out) {
  const Summary *summary = tally->analysis->summary;
  for (uint32_t label = 0; label < count_labels(tally); label++) {
    const EdgeMatrix *matrix = summary_matrix(summary, label);
    if (label % 2 == OUT) {
      put_varint(out, tally->loops[label / 2]);
    }
    for (uint32_t row = 0; row < matrix->row_count; row++) {
      const RowTally *sums = &tally->rows[tally->first_row[label] + row];
      const uint64_t members = summary->bucket_sizes[matrix->rows[row]];
      TRY(sums->holders ? RDFCARD_OK : build_fail_graph(tally->analysis->build));
      put_row(sums, members * summary_relation(summary, label)->pooled, out);
    }
  }
  return RDFCARD_OK;
}

void degrees_free(DegreeTally *tally) {
  if (tally) {
    free(tally->first_row);
    free(tally->rows);
    free(tally->loops);
    free(tally);
  }
}
