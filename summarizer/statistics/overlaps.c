/* Finds symmetric and inverse predicates, and those that imply others, from a sample of each. */
#include "summarizer/statistics/analysis.h"

enum {
  SAMPLED_SUBJECTS = 512,
  SAMPLED_OBJECTS = 8,
  MOST_OVERLAPS = 4096,
};

static const double LEAST_SHARE = 0.8;

typedef struct {
  const Analysis *analysis;
  double *shared; /* by label */
  U32Vector touched;
  KeyedVector found;
} Finder;

/* Credits every label that leads from the subject to the object. */
static rdfcard_status credit_links(Finder *finder, uint32_t subject, uint32_t object,
                                   double weight) {
  const GraphView *view = &finder->analysis->view;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Range forward = view_groups(view, subject, direction);
    const Range backward = view_groups(view, object, reverse(direction));
    const bool turned = range_length(backward) < range_length(forward);
    const Direction side = turned ? reverse(direction) : direction;
    const Range groups = turned ? backward : forward;
    for (uint64_t group = groups.start; group < groups.end; group++) {
      if (view_leads_to(view, view_ends(view, group, side), side, turned ? subject : object)) {
        const uint32_t predicate = view_predicate(view, group, side);
        TRY(view_status(view, finder->analysis->build->error));
        const uint32_t label = analysis_label(finder->analysis, predicate, direction);
        TRY(finder->shared[label] > 0 ? RDFCARD_OK : VECTOR_PUSH(finder->touched, label));
        finder->shared[label] += weight;
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status examine(Finder *finder, uint32_t predicate) {
  const GraphView *view = &finder->analysis->view;
  const Relation *relations = finder->analysis->summary->relations;
  const uint32_t own = analysis_label(finder->analysis, predicate, OUT);
  const Range subjects = view_members(view, predicate, OUT);
  const size_t taken = MIN(range_length(subjects), SAMPLED_SUBJECTS);
  for (size_t i = 0; i < taken; i++) {
    const uint32_t subject =
        view_member(view, subjects.start + i * range_length(subjects) / taken, OUT);
    const Range objects = view_neighbours(view, subject, predicate, OUT);
    const size_t degree = range_length(objects);
    const size_t count = MIN(degree, SAMPLED_OBJECTS);
    for (size_t j = 0; j < count; j++) {
      TRY(credit_links(finder, subject, view_end(view, objects.start + j * degree / count, OUT),
                       (double)degree / (double)count));
    }
  }
  TRY(view_status(view, finder->analysis->build->error));
  const double sampled = finder->shared[own];
  const uint64_t triples = relations[own / 2].triples;
  for (; finder->touched.count; finder->touched.count--) {
    const uint32_t other = finder->touched.items[finder->touched.count - 1];
    const Relation *larger = &relations[other / 2];
    const double share = fmin(finder->shared[other] / sampled, 1);
    finder->shared[other] = 0;
    if (share >= LEAST_SHARE && larger->pooled == 1 && finder->found.count < MOST_OVERLAPS &&
        (larger->triples > triples || (larger->triples == triples && other > own))) {
      TRY(VECTOR_PUSH(finder->found,
                      (Keyed){overlap_key(own, other), (uint64_t)round(share * (double)triples)}));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status put_overlaps(const Analysis *analysis, Buffer *out) {
  const Summary *summary = analysis->summary;
  Finder finder = {analysis, .shared = NEW_ZEROED(double, 2 * (size_t)summary->relation_count)};
  rdfcard_status status = finder.shared ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
  for (uint32_t rank = 0; rank < analysis->view.graph->predicate_count && status == RDFCARD_OK;
       rank++) {
    const uint32_t predicate = analysis->view.graph->predicates[rank];
    if (summary->bucket_sizes[analysis->bucket_of[predicate]] == 1) {
      status = examine(&finder, predicate);
    }
  }
  sort_keyed(finder.found.items, finder.found.count);
  put_varint(out, finder.found.count);
  for (size_t i = 0; i < finder.found.count; i++) {
    put_varint(out, pair_high(finder.found.items[i].key));
    put_varint(out, pair_low(finder.found.items[i].key));
    put_varint(out, finder.found.items[i].value);
  }
  free(finder.shared);
  VECTOR_FREE(finder.touched);
  VECTOR_FREE(finder.found);
  return status;
}
