/* The incremental algorithms of RDFQuotient, Section 7. The earlier summary's edges tell its
 * cliques; each added triple fuses cliques, and may split a node off its bucket. No other triple is
 * read. */
#include "summarizer/quotients/cliques.h"
#include "summarizer/update/update.h"

typedef struct {
  Update *update;
  Quotient quotient;
  Cliques cliques;
  uint32_t *predicate_of; /* by earlier bucket: the term after, if it stands for a predicate */
  Witness *of_bucket;     /* by earlier bucket, for the members that no added triple touches */
  Map touched;            /* by node: its place among the witnesses, from 1 */
  VECTOR(Witness) witnesses;
  Map classes;
} Extender;

static rdfcard_status close_by_types(Quotient *quotient, const Build *build, Buckets *buckets) {
  const TypeGrouping types = build->method->quotient.types;
  TRY(quotient_start(quotient, build, buckets));
  return types == TYPES_LAST ? RDFCARD_OK : group_by_types(quotient, types);
}

/* A node that gets a type or becomes a class takes its properties out of the cliques. */
static rdfcard_status check_open_nodes(const Update *update, bool *are_same) {
  const Graph *before = update->difference->before;
  Build build = update->build;
  build.graph = before;
  build.options.note = NULL;
  Buckets buckets = {NEW_ARRAY(uint32_t, before->term_count), 0};
  TRY_MEMORY(buckets.bucket_of);
  Quotient quotient;
  const rdfcard_status status = close_by_types(&quotient, &build, &buckets);
  *are_same = status == RDFCARD_OK;
  for (uint32_t term = 0; term < before->term_count && *are_same; term++) {
    const uint32_t later = update->difference->later_term[term];
    *are_same = later != NONE &&
                (buckets.bucket_of[term] == NONE) == (update->buckets.bucket_of[later] == NONE);
  }
  quotient_free(&quotient);
  free(buckets.bucket_of);
  return status;
}

/* What a node gains, all that are the same as it gain too. */
static bool touches_same_nodes(const Extender *work) {
  const Difference *difference = work->update->difference;
  const uint32_t same_as = work->quotient.words.terms[WORD_SAME_AS];
  for (size_t i = 0; same_as != NONE && i < 2 * difference->added.count; i++) {
    const uint32_t node = difference->added.items[i / 2].at[start_position(i % 2)];
    if (graph_neighbours(difference->after, node, same_as, OUT).count ||
        graph_neighbours(difference->after, node, same_as, IN).count) {
      return true;
    }
  }
  return false;
}

static rdfcard_status recall_cliques(Extender *work) {
  const Update *update = work->update;
  const Summary *summary = update->earlier;
  const Graph *before = update->difference->before;
  TRY_MEMORY(work->predicate_of = NEW_ARRAY(uint32_t, summary->bucket_count));
  TRY_MEMORY(work->of_bucket = NEW_ARRAY(Witness, summary->bucket_count));
  fill_none(work->predicate_of, summary->bucket_count);
  for (uint32_t rank = 0; rank < before->predicate_count; rank++) {
    const uint32_t predicate = before->predicates[rank];
    work->predicate_of[update->earlier_bucket[predicate]] =
        update->difference->later_term[predicate];
  }
  bool *is_open = NEW_ZEROED(bool, summary->bucket_count);
  TRY_MEMORY(is_open);
  for (uint32_t term = 0; term < before->term_count; term++) {
    is_open[update->earlier_bucket[term]] =
        update->buckets.bucket_of[update->difference->later_term[term]] == NONE;
  }
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    work->of_bucket[bucket] = NO_WITNESS;
    for (uint32_t i = summary->first_row[bucket];
         is_open[bucket] && i < summary->first_row[bucket + 1]; i++) {
      const uint32_t label = summary->bucket_rows[i].label;
      const uint32_t predicate = work->predicate_of[summary_relation(summary, label)->predicate];
      if (predicate != NONE) {
        cliques_add_property(&work->cliques, predicate, label % 2, &work->of_bucket[bucket]);
      }
    }
  }
  free(is_open);
  return RDFCARD_OK;
}

static Witness witness_of(const Extender *work, uint32_t node) {
  const uint64_t *place = map_find(&work->touched, node);
  const uint32_t earlier = work->update->difference->earlier_term[node];
  return place && *place   ? work->witnesses.items[*place - 1]
         : earlier == NONE ? NO_WITNESS
                           : work->of_bucket[work->update->earlier_bucket[earlier]];
}

static rdfcard_status add_end(Extender *work, Triple triple, Direction direction) {
  const uint32_t node = triple.at[start_position(direction)];
  if (work->update->buckets.bucket_of[node] != NONE) {
    return RDFCARD_OK;
  }
  Witness witness = witness_of(work, node);
  cliques_add_property(&work->cliques, triple.at[PREDICATE], direction, &witness);
  TRY(VECTOR_PUSH(work->witnesses, witness));
  uint64_t *place = map_insert(&work->touched, node);
  TRY_MEMORY(place);
  *place = work->witnesses.count;
  return RDFCARD_OK;
}

static rdfcard_status extend(Extender *work, bool *done) {
  Update *update = work->update;
  Buckets *buckets = &update->buckets;
  const TripleVector *added = &update->difference->added;
  TRY(close_by_types(&work->quotient, &update->build, buckets));
  TRY(check_open_nodes(update, done));
  *done = *done && !touches_same_nodes(work);
  if (!*done) {
    return RDFCARD_OK;
  }
  TRY(cliques_start(&work->cliques, &work->quotient,
                    update->build.method->quotient.equivalence == SAME_STRONG));
  TRY(recall_cliques(work));
  for (size_t i = 0; i < added->count; i++) {
    TRY(add_end(work, added->items[i], OUT));
    TRY(add_end(work, added->items[i], IN));
  }
  for (uint32_t node = 0; node < update->difference->after->term_count; node++) {
    if (buckets->bucket_of[node] == NONE) {
      const uint64_t class = cliques_class(&work->cliques, witness_of(work, node));
      TRY(buckets_put_by_key(buckets, &work->classes, class, node));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status extend_cliques(Update *update, bool *done) {
  const Equivalence equivalence = update->build.method->quotient.equivalence;
  *done = false;
  if ((equivalence != SAME_WEAK && equivalence != SAME_STRONG) ||
      update->difference->removed.count) {
    return RDFCARD_OK;
  }
  Extender work = {.update = update};
  const rdfcard_status status = extend(&work, done);
  quotient_free(&work.quotient);
  cliques_free(&work.cliques);
  free(work.predicate_of);
  free(work.of_bucket);
  map_free(&work.touched);
  VECTOR_FREE(work.witnesses);
  map_free(&work.classes);
  return status;
}
