#include "summarizer/update/update.h"

#include "summarizer/dataset/dataset_summary.h"
#include "summarizer/statistics/analysis.h"

enum {
  TERMS_PER_TASK = 1 << 13,
  MILLION = 1000 * 1000,
  OLDEST_CYCLES = MILLION / 20,
  SMALL_RELATION = 2000 /* changes to a smaller one count for less, as they are cheap to make */
};

static rdfcard_status look_up_terms(void *context, size_t task, unsigned worker) {
  const Update *update = context;
  const Graph *graph = update->difference->before;
  const uint32_t end = (uint32_t)MIN((task + 1) * TERMS_PER_TASK, graph->term_count);
  (void)worker;
  for (uint32_t term = (uint32_t)(task * TERMS_PER_TASK); term < end; term++) {
    TermEntry entry;
    TRY(term_table_find(&update->earlier->terms, graph_term(graph, term), &entry, NULL));
    TRY(entry.bucket == NONE ? RDFCARD_ERR_CORRUPT : RDFCARD_OK);
    update->earlier_bucket[term] = entry.bucket;
  }
  return RDFCARD_OK;
}

static rdfcard_status do_chore(void *context, size_t chore, unsigned worker) {
  Update *update = context;
  return chore ? look_up_terms(context, chore - 1, worker) : difference_compute(update->difference);
}

static rdfcard_status compare(Update *update) {
  const uint32_t terms = update->difference->before->term_count;
  TRY(container_load_all(update->earlier->file, update->build.error));
  TRY_MEMORY(update->earlier_bucket = NEW_ARRAY(uint32_t, terms));
  const rdfcard_status status = parallel_for(
      update->build.options.threads, 1 + task_count(terms, TERMS_PER_TASK), do_chore, update);
  if (status == RDFCARD_ERR_CORRUPT) {
    return FAIL_CORRUPT(update->build.error, update->earlier->file, "it lacks a term of its graph");
  }
  return status;
}

static rdfcard_status add_triples(const TripleVector *triples, const uint32_t *bucket_of,
                                  uint64_t weight, EdgeVector *edges) {
  for (size_t i = 0; i < triples->count; i++) {
    const uint32_t *at = triples->items[i].at;
    TRY(VECTOR_PUSH(
        *edges,
        (Edge){{bucket_of[at[SUBJECT]], bucket_of[at[PREDICATE]], bucket_of[at[OBJECT]]}, weight}));
  }
  return RDFCARD_OK;
}

/* Keeps the order of the buckets, and so that of the relations. */
static rdfcard_status drop_empty_buckets(Update *update, EdgeVector *edges) {
  Buckets *buckets = &update->buckets;
  const uint32_t terms = update->difference->after->term_count;
  uint32_t *numbers = NEW_ZEROED(uint32_t, buckets->count);
  TRY_MEMORY(numbers);
  for (uint32_t term = 0; term < terms; term++) {
    numbers[buckets->bucket_of[term]] = 1;
  }
  uint32_t count = 0;
  for (uint32_t bucket = 0; bucket < buckets->count; bucket++) {
    numbers[bucket] = numbers[bucket] ? count++ : NONE;
  }
  for (uint32_t term = 0; term < terms; term++) {
    buckets->bucket_of[term] = numbers[buckets->bucket_of[term]];
  }
  buckets->count = count;
  /* The edges of a bucket that has gone come to a weight of 0. */
  const rdfcard_status status = edges_rename(edges, numbers);
  free(numbers);
  return status;
}

static rdfcard_status change_edges(Update *update, EdgeVector *edges) {
  bool moved = false;
  TRY(place_terms(update, &moved));
  if (moved) {
    TRY(quotient_edges(update->difference->after, update->buckets, INT32_MAX, edges));
  } else {
    TRY(summary_list_edges(update->earlier, edges));
    TRY(add_triples(&update->difference->added, update->buckets.bucket_of, 1, edges));
    TRY(add_triples(&update->difference->removed, update->earlier_bucket, UINT64_MAX, edges));
  }
  return drop_empty_buckets(update, edges);
}

/* The largest share by which a relation with counted cycles has changed, in millionths. */
static rdfcard_status measure_aging(const Update *update, uint64_t *age) {
  const Summary *summary = update->earlier;
  const Difference *difference = update->difference;
  uint64_t *changes = NEW_ZEROED(uint64_t, summary->bucket_count);
  TRY_MEMORY(changes);
  for (size_t i = 0; i < difference->removed.count; i++) {
    changes[update->earlier_bucket[difference->removed.items[i].at[PREDICATE]]]++;
  }
  for (size_t i = 0; i < difference->added.count; i++) {
    const uint32_t predicate = difference->earlier_term[difference->added.items[i].at[PREDICATE]];
    if (predicate != NONE) {
      changes[update->earlier_bucket[predicate]]++;
    }
  }
  *age = 0;
  for (uint32_t i = 0; i < summary->relation_count; i++) {
    const Relation *relation = &summary->relations[i];
    const uint64_t size = relation->triples + MIN(SMALL_RELATION, summary->triple_count / 100);
    if (summary->synonyms[label_of(i, OUT)] != NONE) {
      *age = MAX(*age, (changes[relation->predicate] * MILLION + size - 1) / size);
    }
  }
  free(changes);
  return RDFCARD_OK;
}

/* Whether each predicate is in the relation of the same number as before. */
static bool keeps_relations(const Update *update, const Analysis *analysis) {
  const Graph *graph = update->difference->after;
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    const uint32_t earlier = update->difference->earlier_term[graph->predicates[rank]];
    if (earlier == NONE || update->earlier->relation_of[update->earlier_bucket[earlier]] !=
                               analysis_label(analysis, graph->predicates[rank], OUT) / 2) {
      return false;
    }
  }
  return true;
}

static Drift drift_after(const Update *update) {
  const Summary *earlier = update->earlier;
  const Difference *difference = update->difference;
  Drift drift = earlier->drift.updates ? earlier->drift
                                       : (Drift){.built_triples = earlier->triple_count,
                                                 .built_edges = earlier->edge_count};
  drift.updates++;
  drift.added_triples += difference->added.count;
  drift.removed_triples += difference->removed.count;
  for (uint32_t term = 0; term < difference->after->term_count; term++) {
    drift.placed_terms += difference->earlier_term[term] == NONE;
  }
  return drift;
}

static rdfcard_status keep_buckets(Update *update, Analysis *analysis, EdgeVector *edges,
                                   Summary **updated) {
  Drift drift = drift_after(update);
  uint64_t age = 0;
  bool kept_cycles = false;
  TRY(change_edges(update, edges));
  TRY(analysis_start(analysis, update->buckets, edges));
  TRY(measure_aging(update, &age));
  age += drift.cycle_age;
  const bool may_keep = age <= OLDEST_CYCLES && keeps_relations(update, analysis);
  TRY(analyze_graph(analysis, may_keep ? update->earlier : NULL, &kept_cycles));
  drift.cycle_age = kept_cycles ? age : 0;
  put_drift(&drift, &analysis->parts.sections[SECTION_DRIFT]);
  TRY(summarize_dataset(&update->build, update->earlier, update->difference->before,
                        &analysis->parts));
  return analysis_finish(analysis, updated);
}

/* A quotient is defined by its graph alone, so it does not drift. */
static rdfcard_status update_quotient(Update *update, Summary **updated) {
  bool done = false;
  TRY(extend_cliques(update, &done));
  TRY(done ? RDFCARD_OK : buckets_by_quotient(&update->build, &update->buckets));
  TRY(buckets_compact(&update->buckets, update->difference->after->term_count));
  return build_summary(&update->build, update->buckets, updated);
}

static rdfcard_status run_update(Update *update, Summary **updated) {
  const Graph *after = update->difference->after;
  TRY(build_report(&update->build, "comparing", after->triple_count, "triples"));
  TRY(compare(update));
  if (!update->difference->added.count && !update->difference->removed.count &&
      update->difference->before->dataset.digest == after->dataset.digest) {
    const Container *file = update->earlier->file;
    return rdfcard_summary_open_memory(file->bytes, file->size, updated, update->build.error);
  }
  TRY_MEMORY(update->buckets.bucket_of = NEW_ZEROED(uint32_t, after->term_count));
  if (update->build.method->choose == buckets_by_quotient) {
    return update_quotient(update, updated);
  }
  Analysis analysis = {&update->build, {after, NULL}, .bucket_of = update->buckets.bucket_of};
  EdgeVector edges = {0};
  const rdfcard_status status = keep_buckets(update, &analysis, &edges, updated);
  VECTOR_FREE(edges);
  analysis_free(&analysis);
  return status;
}

static rdfcard_status start_update(Update *update, const rdfcard_update_options *options,
                                   rdfcard_error *error) {
  const Summary *summary = update->earlier;
  const Place place = {.name = summary->file->name};
  rdfcard_update_options own;
  TRY(sized_read(&own, sizeof own, options, error));
  if (!rdfcard_summary_matches(summary, update->difference->before)) {
    return FAIL_AT(error, RDFCARD_ERR_FOREIGN_FILE, place,
                   "this summary was made from other data than the graph before the change");
  }
  const rdfcard_build_options build_options = {.size = sizeof build_options,
                                               .seed = summary->seed,
                                               .threads = own.threads,
                                               .progress = own.progress,
                                               .note = own.note,
                                               .context = own.context,
                                               .cancellation = own.cancellation,
                                               .no_text = !summary->texts};
  TRY(build_start(&update->build, update->difference->after, &build_options, error));
  update->build.method = method_of_summary(summary->method);
  return update->build.method
             ? RDFCARD_OK
             : FAIL_AT(error, RDFCARD_ERR_NEWER_VERSION, place,
                       "its method, %s, needs a newer rdfcard to be updated", summary->method);
}

rdfcard_status summary_update(const Summary *summary, Difference *difference,
                              const rdfcard_update_options *options, Summary **updated,
                              rdfcard_error *error) {
  Update update = {.earlier = summary, .difference = difference};
  rdfcard_status status = start_update(&update, options, error);
  status = status != RDFCARD_OK ? status : run_update(&update, updated);
  free(update.earlier_bucket);
  free(update.buckets.bucket_of);
  return error_finish(error, status);
}

rdfcard_status rdfcard_summary_update(const rdfcard_summary *summary, const rdfcard_graph *before,
                                      const rdfcard_graph *after,
                                      const rdfcard_update_options *options,
                                      rdfcard_summary **updated, rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(updated);
  if (!summary || !before || !after || !updated) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Difference difference = {.before = before, .after = after};
  const rdfcard_status status = summary_update(summary, &difference, options, updated, error);
  difference_free(&difference);
  return status;
}
