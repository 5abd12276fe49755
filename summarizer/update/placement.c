/* A new term goes to the bucket whose members are most likely to have its triples: that is, its
 * labels, their degrees, and the buckets of its neighbours. */
#include "summarizer/split/first_buckets.h"
#include "summarizer/update/update.h"

enum {
  MOST_CANDIDATES = 24,
  MOST_NEIGHBOURS = 4, /* that are looked at in one group */
};

/* What a bucket has never had counts as seen this often. */
static const float UNSEEN = 0.05F;

/* One of the term's groups; or with a target, one of its triples. */
typedef struct {
  uint32_t label;
  uint32_t target;
  float count;
} Clue;

typedef struct {
  Update *update;
  float *baselines; /* by bucket: the score of a term without triples */
  bool *is_closed;  /* by bucket: it stands for predicates, or for one class */
  VECTOR(Clue) clues;
  bool lacks_neighbour; /* one has no bucket yet */
  U32Vector candidates;
  Map newcomers; /* by label: the bucket, from 1, of the terms that fit nowhere */
} Placer;

static float chance_of_label(const Summary *summary, uint32_t bucket, float support) {
  const float members = (float)summary->bucket_sizes[bucket];
  return fminf((support * members + UNSEEN) / (members + 2 * UNSEEN), 0.9999F);
}

static rdfcard_status describe_buckets(Placer *work) {
  const Summary *summary = work->update->earlier;
  TRY_MEMORY(work->baselines = NEW_ARRAY(float, summary->bucket_count));
  TRY_MEMORY(work->is_closed = NEW_ZEROED(bool, summary->bucket_count));
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    work->is_closed[bucket] = summary->relation_of[bucket] != NONE;
    work->baselines[bucket] = logf((float)summary->bucket_sizes[bucket]);
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      const RowDegrees *row = bucket_row_degrees(summary, summary->bucket_rows[i]);
      work->baselines[bucket] += logf(1 - chance_of_label(summary, bucket, row->support));
    }
  }
  const TermList classes = graph_classes(work->update->difference->before);
  for (size_t i = 0; i < classes.count; i++) {
    const uint32_t bucket = work->update->earlier_bucket[classes.items[i]];
    work->is_closed[bucket] |= summary->bucket_sizes[bucket] == 1;
  }
  return RDFCARD_OK;
}

static rdfcard_status gather_clues(Placer *work, uint32_t term) {
  const Summary *summary = work->update->earlier;
  const uint32_t *bucket_of = work->update->buckets.bucket_of;
  work->clues.count = 0;
  work->lacks_neighbour = false;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &work->update->difference->after->sides[direction];
    for (uint64_t group = side->first_group[term]; group < side->first_group[term + 1]; group++) {
      const uint32_t predicate = bucket_of[side->predicates[group]];
      if (predicate >= summary->bucket_count || summary->relation_of[predicate] == NONE) {
        continue;
      }
      const uint32_t label = label_of(summary->relation_of[predicate], direction);
      const TermList ends = group_neighbours(side, group);
      const size_t count = MIN(ends.count, MOST_NEIGHBOURS);
      TRY(VECTOR_PUSH(work->clues, (Clue){label, NONE, (float)ends.count}));
      for (size_t i = 0; i < count; i++) {
        const uint32_t target = bucket_of[ends.items[i * ends.count / count]];
        work->lacks_neighbour |= target == NONE;
        TRY(target < summary->bucket_count ? VECTOR_PUSH(work->clues, (Clue){label, target, 1})
                                           : RDFCARD_OK);
      }
    }
  }
  return RDFCARD_OK;
}

/* The buckets that have what the clue tells of. */
static TermList buckets_with(const Summary *summary, Clue clue) {
  const EdgeMatrix *matrix = summary_matrix(summary, clue.label ^ (clue.target != NONE));
  if (clue.target == NONE) {
    return (TermList){matrix->rows, matrix->row_count};
  }
  const uint32_t row = matrix_find_row(matrix, clue.target);
  return row == NONE ? (TermList){matrix->rows, 0}
                     : (TermList){matrix->columns + matrix->starts[row],
                                  matrix->starts[row + 1] - matrix->starts[row]};
}

static float score_of(const Placer *work, uint32_t bucket) {
  const Summary *summary = work->update->earlier;
  const float members = (float)summary->bucket_sizes[bucket];
  float score = work->baselines[bucket];
  for (const Clue *clue = work->clues.items; clue < work->clues.items + work->clues.count; clue++) {
    const EdgeMatrix *matrix = summary_matrix(summary, clue->label);
    const uint32_t row = matrix_find_row(matrix, bucket);
    const RowDegrees degrees = row == NONE ? (RowDegrees){0} : matrix->degrees[row];
    if (clue->target == NONE) {
      const float chance = chance_of_label(summary, bucket, degrees.support);
      const float further = UNSEEN + (row == NONE ? 0 : degrees.mean / degrees.support - 1);
      score += logf(chance / (1 - chance)) - further;
      score += clue->count > 1 ? (clue->count - 1) * logf(further) : 0;
      continue;
    }
    const uint32_t first = row == NONE ? 0 : matrix->starts[row];
    const uint32_t count = row == NONE ? 0 : matrix->starts[row + 1] - first;
    const size_t at = first + lower_bound_u32(matrix->columns + first, count, clue->target);
    const bool is_seen = at < first + count && matrix->columns[at] == clue->target;
    score +=
        logf(((is_seen ? (float)matrix->weights[at] : 0) + UNSEEN) / (degrees.mean * members + 1));
  }
  return score;
}

/* Those of the rarest clues. Of a long list, some are taken from a place that the term decides. */
static rdfcard_status list_candidates(Placer *work, uint32_t term, KeyedVector *rarest) {
  const Summary *summary = work->update->earlier;
  U32Vector *candidates = &work->candidates;
  rarest->count = candidates->count = 0;
  for (size_t i = 0; i < work->clues.count; i++) {
    TRY(VECTOR_PUSH(*rarest, (Keyed){buckets_with(summary, work->clues.items[i]).count, i}));
  }
  sort_keyed(rarest->items, rarest->count);
  for (size_t i = 0; i < rarest->count && candidates->count < MOST_CANDIDATES / 2; i++) {
    const TermList list = buckets_with(summary, work->clues.items[rarest->items[i].value]);
    const size_t count = MIN(list.count, MOST_CANDIDATES - candidates->count);
    for (size_t j = 0; j < count; j++) {
      const uint32_t bucket =
          list.items[(pair_low(hash_mix(term)) + j * list.count / count) % list.count];
      TRY(work->is_closed[bucket] ? RDFCARD_OK : VECTOR_PUSH(*candidates, bucket));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status join_newcomers(Placer *work, uint32_t term) {
  const Graph *graph = work->update->difference->after;
  Buckets *buckets = &work->update->buckets;
  const Direction direction = graph_predicates_of(graph, term, OUT).count ? OUT : IN;
  const TermList predicates = graph_predicates_of(graph, term, direction);
  const uint64_t label = pack_pair(direction, predicates.count ? predicates.items[0] : 0);
  return buckets_put_by_key(buckets, &work->newcomers, label, term);
}

static rdfcard_status place_term(Placer *work, uint32_t term, KeyedVector *scratch) {
  TRY(gather_clues(work, term));
  TRY(list_candidates(work, term, scratch));
  float best = -INFINITY;
  for (size_t i = 0; i < work->candidates.count; i++) {
    const float score = score_of(work, work->candidates.items[i]);
    if (!i || score > best) {
      best = score;
      work->update->buckets.bucket_of[term] = work->candidates.items[i];
    }
  }
  return work->candidates.count ? RDFCARD_OK : join_newcomers(work, term);
}

/* Literals sort first and follow their subjects, so they come last. A resource that was placed
 * before some of its neighbours is then placed again. */
static rdfcard_status place_new_terms(Placer *work, U32Vector *unsure, KeyedVector *scratch) {
  const Graph *graph = work->update->difference->after;
  const uint32_t *bucket_of = work->update->buckets.bucket_of;
  const uint32_t literals = view_count_literals(&(GraphView){graph, NULL});
  TRY(describe_buckets(work));
  for (uint32_t term = literals; term < graph->term_count; term++) {
    if (bucket_of[term] == NONE) {
      TRY(place_term(work, term, scratch));
      TRY(work->lacks_neighbour ? VECTOR_PUSH(*unsure, term) : RDFCARD_OK);
    }
  }
  for (size_t i = 0; i < unsure->count; i++) {
    TRY(place_term(work, unsure->items[i], scratch));
  }
  for (uint32_t term = 0; term < literals; term++) {
    TRY(bucket_of[term] == NONE ? place_term(work, term, scratch) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

/* Estimates for a predicate that shares its bucket with other terms would be far off. */
static void place_schema(Update *update, bool *moved) {
  const Graph *graph = update->difference->after;
  const Summary *summary = update->earlier;
  Buckets *buckets = &update->buckets;
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    uint32_t *bucket = &buckets->bucket_of[graph->predicates[rank]];
    if (*bucket == NONE ||
        (summary->relation_of[*bucket] == NONE && summary->bucket_sizes[*bucket] > 1)) {
      *moved |= *bucket != NONE;
      *bucket = buckets->count++;
    }
  }
  const TermList classes = graph_classes(graph);
  for (size_t i = 0; i < classes.count && classes.count <= CLASS_QUOTA; i++) {
    uint32_t *bucket = &buckets->bucket_of[classes.items[i]];
    *bucket = *bucket == NONE ? buckets->count++ : *bucket;
  }
}

rdfcard_status place_terms(Update *update, bool *moved) {
  for (uint32_t term = 0; term < update->difference->after->term_count; term++) {
    const uint32_t earlier = update->difference->earlier_term[term];
    update->buckets.bucket_of[term] = earlier == NONE ? NONE : update->earlier_bucket[earlier];
  }
  update->buckets.count = update->earlier->bucket_count;
  place_schema(update, moved);
  Placer work = {.update = update};
  U32Vector unsure = {0};
  KeyedVector scratch = {0};
  const rdfcard_status status = place_new_terms(&work, &unsure, &scratch);
  VECTOR_FREE(unsure);
  VECTOR_FREE(scratch);
  free(work.baselines);
  free(work.is_closed);
  VECTOR_FREE(work.clues);
  VECTOR_FREE(work.candidates);
  map_free(&work.newcomers);
  return status;
}
