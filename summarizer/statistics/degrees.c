/* The distribution of the degrees in each row, and each relation's loops. */
#include "base/parallel.h"
#include "summarizer/statistics/survey.h"

typedef struct {
  uint64_t holders;
  uint64_t most;
  double total;
  double pairs; /* ordered, of distinct triples of one holder */
  double threes;
} RowTally;

typedef struct {
  const Survey *survey;
  RowTally **tallies; /* by label and row */
  uint64_t *loops;    /* by relation */
} Census;

static void add_degree(const Census *census, uint32_t label, uint32_t bucket, uint64_t degree) {
  const EdgeMatrix *matrix = summary_matrix(census->survey->summary, label);
  RowTally *tally = &census->tallies[label][matrix_find_row(matrix, bucket)];
  const double real = (double)degree;
  tally->holders++;
  tally->most = MAX(tally->most, degree);
  tally->total += real;
  tally->pairs += real * (real - 1);
  tally->threes += real * (real - 1) * (real - 2);
}

static rdfcard_status tally_side(void *context, size_t index, unsigned worker) {
  (void)worker;
  const Census *census = context;
  const Survey *survey = census->survey;
  const Direction direction = (Direction)index;
  const Adjacency *side = &survey->graph->sides[direction];
  const uint32_t all = survey->summary->relation_count;
  for (uint32_t term = 0; term < survey->graph->term_count; term++) {
    for (uint64_t group = side->first_group[term]; group < side->first_group[term + 1]; group++) {
      const TermList neighbours = group_neighbours(side, group);
      const uint32_t label = survey_label(survey, side->predicates[group], direction);
      add_degree(census, label, survey->bucket_of[term], neighbours.count);
      if (direction == OUT && sorted_contains(neighbours.items, neighbours.count, term)) {
        census->loops[label / 2]++;
        census->loops[all]++;
      }
    }
    const uint64_t degree = graph_degree(survey->graph, term, direction);
    if (degree) {
      add_degree(census, label_of(all, direction), survey->bucket_of[term], degree);
    }
  }
  return RDFCARD_OK;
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

static rdfcard_status take_census(const Survey *survey, Arena *arena, Buffer *out) {
  const Summary *summary = survey->summary;
  const uint32_t labels = 2 * (summary->relation_count + 1);
  Census census = {survey, ARENA_ARRAY(arena, RowTally *, labels),
                   ARENA_ZEROED(arena, uint64_t, labels / 2)};
  TRY_MEMORY(census.tallies && census.loops);
  for (uint32_t label = 0; label < labels; label++) {
    const uint32_t rows = summary_matrix(summary, label)->row_count;
    TRY_MEMORY(census.tallies[label] = ARENA_ZEROED(arena, RowTally, rows));
  }
  TRY(parallel_for(survey->build->options.threads, DIRECTIONS, tally_side, &census));
  for (uint32_t label = 0; label < labels; label++) {
    const EdgeMatrix *matrix = summary_matrix(summary, label);
    if (label % 2 == OUT) {
      put_varint(out, census.loops[label / 2]);
    }
    for (uint32_t row = 0; row < matrix->row_count; row++) {
      put_row(&census.tallies[label][row],
              (uint64_t)summary->bucket_sizes[matrix->rows[row]] *
                  summary->relations[label / 2].pooled,
              out);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status put_degrees(const Survey *survey, Buffer *out) {
  Arena arena = {0};
  const rdfcard_status status = take_census(survey, &arena, out);
  arena_free(&arena);
  return status;
}
