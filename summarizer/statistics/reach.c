/* Finds how much lies below the upper nodes of a hierarchy, by walking up from a sample of its
 * nodes. A relation counts as one in each direction in which those walks are short. */
#include "base/map.h"
#include "base/thinning.h"
#include "summarizer/statistics/analysis.h"

enum {
  MOST_WALKS = 4000,
  LONGEST_WALK = 1500,             /* in triples */
  STEPS_PER_WALK = 60,             /* on average */
  LEAST_HITS = 3,                  /* of a sample */
  ROWS_PER_TRIPLE = 20,            /* that the search for a hierarchy's members may read */
  SHARED_ROWS = 100 * 1000 * 1000, /* more, for all relations together */
  BYTES_PER_NODE = 10,
  BYTES_PER_LABEL = 14
};

typedef enum {
  BY_NODES,
  BY_MEMBERS
} Weighting;

typedef struct {
  uint32_t label; /* downwards */
  uint32_t node;
  double below[2]; /* by weighting */
} Ancestor;

typedef struct {
  uint32_t label;
  uint32_t member_label;
  double least;
  double pairs;
} Hierarchy;

typedef struct {
  const Analysis *analysis;
  uint32_t *predicate_of; /* by relation */
  double *weights;        /* by label; zeros between uses */
  Random random;
  VECTOR(Hierarchy) hierarchies;
  VECTOR(Ancestor) ancestors;
  KeyedVector order;

  /* Of the current label. */
  Map place_of; /* by node: in `ancestors`, and 1 */
  Map seen;
  U32Vector walk;
  uint64_t steps_left;
} ReachFinder;

static Range neighbours_by(const ReachFinder *work, uint32_t node, uint32_t label) {
  return view_neighbours(&work->analysis->view, node, work->predicate_of[label / 2], label % 2);
}

static bool forms_chains(const Summary *summary, uint32_t relation) {
  const EdgeMatrix *sides = summary->relations[relation].sides;
  bool forms = false;
  for (uint32_t row = 0; row < sides[OUT].row_count && !forms; row++) {
    forms = matrix_find_row(&sides[IN], sides[OUT].rows[row]) != NONE;
  }
  return forms && summary->relations[relation].pooled == 1;
}

/* With very many predicates, each bucket has rows of most, and reading those for each is quadratic.
 */
static bool can_seek_members(const Summary *summary, uint32_t up) {
  const EdgeMatrix *matrix = summary_matrix(summary, up);
  uint64_t rows = 0;
  for (uint32_t row = 0; row < matrix->row_count; row++) {
    rows += summary->first_row[matrix->rows[row] + 1] - summary->first_row[matrix->rows[row]];
  }
  return rows <= ROWS_PER_TRIPLE * summary_relation(summary, up)->triples +
                     SHARED_ROWS / summary->relation_count;
}

/* The label that leads into the hierarchy's nodes most often, if they have many such triples. */
static uint32_t find_member_label(const ReachFinder *work, uint32_t up) {
  const Summary *summary = work->analysis->summary;
  const EdgeMatrix *matrix = summary_matrix(summary, up);
  uint32_t best = NONE;
  double most = matrix->holders / 2;
  for (int clears = 0; clears < 2; clears++) {
    for (uint32_t row = 0; row < matrix->row_count; row++) {
      const uint32_t bucket = matrix->rows[row];
      for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
        const BucketRow at = summary->bucket_rows[i];
        const double triples = (double)bucket_row_degrees(summary, at)->mean *
                               matrix->degrees[row].support * summary->bucket_sizes[bucket];
        double *weight = &work->weights[at.label];
        *weight = clears ? 0 : *weight + triples;
        if (*weight > most && at.label % 2 == IN && at.label / 2 != up / 2 &&
            summary_relation(summary, at.label)->pooled == 1) {
          most = *weight;
          best = at.label;
        }
      }
    }
  }
  return best;
}

static rdfcard_status credit(ReachFinder *work, Ancestor ancestor, Weighting weighting,
                             double weight) {
  uint64_t *place = map_insert(&work->place_of, ancestor.node);
  TRY_MEMORY(place);
  if (!*place) {
    TRY(VECTOR_PUSH(work->ancestors, ancestor));
    *place = work->ancestors.count;
  }
  work->ancestors.items[*place - 1].below[weighting] += weight;
  return RDFCARD_OK;
}

/* Credits all that lies beyond the first step. Gives RDFCARD_ERR_LIMIT if the walk is too long. */
static rdfcard_status walk_up(ReachFinder *work, uint32_t start, uint32_t up, Weighting weighting,
                              double weight) {
  map_clear(&work->seen);
  work->walk.count = 0;
  TRY(VECTOR_PUSH(work->walk, start));
  for (uint64_t i = 0, steps = 0; i < work->walk.count; i++) {
    const Range ends = neighbours_by(work, work->walk.items[i], up);
    steps += range_length(ends);
    if (steps > LONGEST_WALK || range_length(ends) > work->steps_left) {
      return RDFCARD_ERR_LIMIT;
    }
    work->steps_left -= range_length(ends);
    for (uint64_t place = ends.start; place < ends.end; place++) {
      const uint32_t node = view_end(&work->analysis->view, place, up % 2);
      uint64_t *seen = map_insert(&work->seen, node);
      TRY_MEMORY(seen);
      if (!(*seen)++) {
        TRY(VECTOR_PUSH(work->walk, node));
        TRY(i ? credit(work, (Ancestor){up ^ 1, node, {0}}, weighting, weight) : RDFCARD_OK);
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status walk_sample(ReachFinder *work, Hierarchy *hierarchy, Weighting weighting) {
  const GraphView *view = &work->analysis->view;
  const uint32_t up = hierarchy->label ^ 1;
  const Range starts = view_members(view, work->predicate_of[up / 2], up % 2);
  const double count = (double)range_length(starts);
  const double total =
      weighting == BY_NODES
          ? count
          : (double)summary_relation(work->analysis->summary, hierarchy->member_label)->triples;
  Thinning thinning = thinning_start(count, total, MOST_WALKS, 0, &work->random);
  work->steps_left = LONGEST_WALK + STEPS_PER_WALK * (uint64_t)fmin(count, MOST_WALKS);
  hierarchy->least =
      weighting == BY_NODES ? fmax(ceil(LEAST_HITS * thinning.threshold), 1) : hierarchy->least;
  for (uint64_t place = starts.start; place < starts.end; place++) {
    const uint32_t node = view_member(view, place, up % 2);
    const double own =
        weighting == BY_NODES
            ? 1
            : (double)range_length(neighbours_by(work, node, hierarchy->member_label));
    const double factor = thinning_take_irregularly(&thinning, own, &work->random);
    TRY(factor > 0 ? walk_up(work, node, up, weighting, own * factor) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status examine(ReachFinder *work, uint32_t down) {
  const size_t before = work->ancestors.count;
  Hierarchy hierarchy = {down,
                         can_seek_members(work->analysis->summary, down ^ 1)
                             ? find_member_label(work, down ^ 1)
                             : NONE,
                         1, 0};
  map_clear(&work->place_of);
  rdfcard_status status = walk_sample(work, &hierarchy, BY_NODES);
  if (status == RDFCARD_OK && hierarchy.member_label != NONE && work->ancestors.count > before) {
    status = walk_sample(work, &hierarchy, BY_MEMBERS);
  }
  size_t kept = before;
  for (size_t i = before; i < work->ancestors.count && status == RDFCARD_OK; i++) {
    hierarchy.pairs += work->ancestors.items[i].below[BY_NODES];
    work->ancestors.items[kept] = work->ancestors.items[i];
    kept += work->ancestors.items[i].below[BY_NODES] >= hierarchy.least;
  }
  work->ancestors.count = kept;
  TRY(status == RDFCARD_OK ? VECTOR_PUSH(work->hierarchies, hierarchy) : RDFCARD_OK);
  return status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status;
}

/* Keeps the nodes with most below them, by label and key. Sets the most that any other has. */
static rdfcard_status choose_ancestors(ReachFinder *work, size_t most, double *left_out) {
  for (size_t i = 0; i < work->ancestors.count; i++) {
    TRY(VECTOR_PUSH(work->order,
                    (Keyed){key_descending(work->ancestors.items[i].below[BY_NODES]), i}));
  }
  sort_keyed(work->order.items, work->order.count);
  *left_out = most < work->order.count ? key_value(~work->order.items[most].key) : 0;
  work->order.count = MIN(work->order.count, most);
  for (size_t i = 0; i < work->order.count; i++) {
    Keyed *item = &work->order.items[i];
    const Ancestor *ancestor = &work->ancestors.items[item->value];
    item->key =
        pack_pair(ancestor->label,
                  group_key(view_term(&work->analysis->view, ancestor->node), ancestor->label));
  }
  sort_keyed(work->order.items, work->order.count);
  return RDFCARD_OK;
}

static void put_hierarchies(const ReachFinder *work, double left_out, size_t room, Buffer *out) {
  const Keyed *item = work->order.items;
  for (uint32_t i = 0, next = 0; i < work->hierarchies.count; i++) {
    const Hierarchy *hierarchy = &work->hierarchies.items[i];
    const size_t before = out->length;
    size_t count = 0;
    while (item && item + count < work->order.items + work->order.count &&
           pair_high(item[count].key) == hierarchy->label) {
      count++;
    }
    put_varint(out, hierarchy->label - next);
    put_varint(out, (uint32_t)(hierarchy->member_label + 1));
    put_varint(out, (uint64_t)fmax(hierarchy->least, floor(left_out) + 1));
    put_varint(out, (uint64_t)round(hierarchy->pairs));
    put_varint(out, count);
    for (; count; count--, item++) {
      put_u32(out, pair_low(item->key));
      put_varint(out, (uint64_t)round(work->ancestors.items[item->value].below[BY_NODES]));
      put_varint(out, (uint64_t)round(work->ancestors.items[item->value].below[BY_MEMBERS]));
    }
    next = out->length > room ? next : hierarchy->label + 1;
    out->length = out->length > room ? before : out->length;
  }
}

static rdfcard_status find_reaches(ReachFinder *work, size_t room, Buffer *out) {
  const Summary *summary = work->analysis->summary;
  const Graph *graph = work->analysis->view.graph;
  TRY_MEMORY(work->predicate_of = NEW_ZEROED(uint32_t, summary->relation_count));
  TRY_MEMORY(work->weights = NEW_ZEROED(double, 2 * (size_t)summary->relation_count));
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    work->predicate_of[analysis_label(work->analysis, graph->predicates[rank], OUT) / 2] =
        graph->predicates[rank];
  }
  for (uint32_t label = 0; label < 2 * summary->relation_count; label++) {
    TRY(build_check_cancelled(work->analysis->build));
    TRY(forms_chains(summary, label / 2) ? examine(work, label) : RDFCARD_OK);
  }
  double left_out = 0;
  const size_t heads = MIN(BYTES_PER_LABEL * work->hierarchies.count, room / 2);
  TRY(choose_ancestors(work, (room - heads) / BYTES_PER_NODE, &left_out));
  put_hierarchies(work, left_out, room, out);
  return RDFCARD_OK;
}

rdfcard_status put_reaches(const Analysis *analysis, size_t room, Buffer *out) {
  ReachFinder work = {analysis, .random = random_seeded(analysis->build->options.seed)};
  const rdfcard_status status = find_reaches(&work, room, out);
  free(work.predicate_of);
  free(work.weights);
  VECTOR_FREE(work.hierarchies);
  VECTOR_FREE(work.ancestors);
  VECTOR_FREE(work.order);
  VECTOR_FREE(work.walk);
  map_free(&work.place_of);
  map_free(&work.seen);
  return status;
}
