/* Finds symmetric and inverse predicates, and those that imply others, from a sample of each. */
#include "base/map.h"
#include "summarizer/statistics/survey.h"

enum {
  SAMPLED_SUBJECTS = 512,
  SAMPLED_OBJECTS = 8,
  MOST_OVERLAPS = 4096,
};

static const double LEAST_SHARE = 0.8;

typedef struct {
  const Survey *survey;
  double *shared; /* by label */
  U32Vector touched;
  KeyedVector found;
} Finder;

/* Credits every label that leads from the subject to the object. */
static rdfcard_status credit_links(Finder *finder, uint32_t subject, uint32_t object,
                                   double weight) {
  const Graph *graph = finder->survey->graph;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const bool turned = graph_predicates_of(graph, object, reverse(direction)).count <
                        graph_predicates_of(graph, subject, direction).count;
    const Adjacency *side = &graph->sides[turned ? reverse(direction) : direction];
    const uint32_t from = turned ? object : subject;
    for (uint64_t group = side->first_group[from]; group < side->first_group[from + 1]; group++) {
      const TermList ends = group_neighbours(side, group);
      if (sorted_contains(ends.items, ends.count, turned ? subject : object)) {
        const uint32_t label = survey_label(finder->survey, side->predicates[group], direction);
        TRY(finder->shared[label] > 0 ? RDFCARD_OK : VECTOR_PUSH(finder->touched, label));
        finder->shared[label] += weight;
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status examine(Finder *finder, uint32_t predicate) {
  const Graph *graph = finder->survey->graph;
  const Relation *relations = finder->survey->summary->relations;
  const uint32_t own = survey_label(finder->survey, predicate, OUT);
  const TermList subjects = graph_members(graph, predicate, OUT);
  const size_t taken = MIN(subjects.count, SAMPLED_SUBJECTS);
  for (size_t i = 0; i < taken; i++) {
    const uint32_t subject = subjects.items[i * subjects.count / taken];
    const TermList objects = graph_neighbours(graph, subject, predicate, OUT);
    const size_t count = MIN(objects.count, SAMPLED_OBJECTS);
    for (size_t j = 0; j < count; j++) {
      TRY(credit_links(finder, subject, objects.items[j * objects.count / count],
                       (double)objects.count / (double)count));
    }
  }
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

rdfcard_status put_overlaps(const Survey *survey, Buffer *out) {
  const Summary *summary = survey->summary;
  Finder finder = {survey, .shared = NEW_ZEROED(double, 2 * (size_t)summary->relation_count)};
  rdfcard_status status = finder.shared ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
  for (uint32_t rank = 0; rank < survey->graph->predicate_count && status == RDFCARD_OK; rank++) {
    const uint32_t predicate = survey->graph->predicates[rank];
    if (summary->bucket_sizes[survey->bucket_of[predicate]] == 1) {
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
