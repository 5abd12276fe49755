#include "rdf/graph_change.h"

#include "base/parallel.h"
#include "rdf/dataset/dataset_change.h"

/* A triple as one side of a graph sorts it: the node, then the predicate and the neighbour. */
static Keyed arc_of(Triple triple, Direction direction) {
  return (Keyed){triple.at[start_position(direction)],
                 pack_pair(triple.at[PREDICATE], triple.at[start_position(reverse(direction))])};
}

typedef struct {
  GraphChange *change;
  const Graph *old;
  Graph *made;
  uint32_t *term_map; /* by term of the change; NONE for one that is dropped */
  uint32_t *old_term; /* by term that is made; NONE for a new one */
} Merger;

rdfcard_status change_add_term(GraphChange *change, Text text, uint32_t *term) {
  *term = dataset_find_term(change->graph, text);
  if (*term != NONE) {
    return RDFCARD_OK;
  }
  TRY(interner_add(&change->new_terms, text, term));
  *term += dataset_term_count(change->graph);
  return *term < INTERNER_CAPACITY ? RDFCARD_OK : RDFCARD_ERR_LIMIT;
}

Text change_term(const GraphChange *change, uint32_t term) {
  const uint32_t old_count = dataset_term_count(change->graph);
  return term < old_count ? dataset_term(change->graph, term)
                          : interner_text(&change->new_terms, term - old_count);
}

static bool graph_has(const Graph *graph, const uint32_t *at) {
  if (at[SUBJECT] >= graph->term_count) {
    return false;
  }
  const TermList objects = graph_neighbours(graph, at[SUBJECT], at[PREDICATE], OUT);
  return sorted_contains(objects.items, objects.count, at[OBJECT]);
}

/* Leaves the triples that make a difference, each once. */
static rdfcard_status keep_effective(GraphChange *change) {
  const size_t count = change->added.count + change->removed.count;
  Keyed *all = NEW_ARRAY(Keyed, count);
  TRY_MEMORY(all);
  for (size_t i = 0; i < count; i++) {
    const bool is_removal = i >= change->added.count;
    const uint32_t *at =
        is_removal ? change->removed.items[i - change->added.count].at : change->added.items[i].at;
    all[i] = (Keyed){pack_pair(at[SUBJECT], at[PREDICATE]), pack_pair(at[OBJECT], is_removal)};
  }
  sort_keyed(all, count);
  change->added.count = change->removed.count = 0;
  for (size_t i = 0; i < count; i++) {
    const Triple triple = {{pair_high(all[i].key), pair_low(all[i].key), pair_high(all[i].value)}};
    const bool is_removal = pair_low(all[i].value);
    const bool repeats =
        i && all[i - 1].key == all[i].key && pair_high(all[i - 1].value) == triple.at[OBJECT];
    TripleVector *list = is_removal ? &change->removed : &change->added;
    if (!repeats && graph_has(change->graph, triple.at) == is_removal) {
      list->items[list->count++] = triple;
    }
  }
  free(all);
  return RDFCARD_OK;
}

static uint64_t uses_of(const Graph *graph, uint32_t term) {
  const uint32_t rank = graph_predicate_rank(graph, term);
  return graph_degree(graph, term, OUT) + graph_degree(graph, term, IN) +
         (rank == NONE ? 0 : graph->predicate_triples[rank]);
}

/* Sets the map to NONE for the terms that go, and to 0 for the others. */
static rdfcard_status find_dropped(Merger *work) {
  const GraphChange *change = work->change;
  U32Vector lost = {0};
  TRY(VECTOR_RESERVE(lost, POSITIONS * change->removed.count));
  for (size_t i = 0; i < POSITIONS * change->removed.count; i++) {
    lost.items[lost.count++] = change->removed.items[i / POSITIONS].at[i % POSITIONS];
  }
  sort_u32(lost.items, lost.count);
  for (size_t start = 0, end = 0; start < lost.count; start = end) {
    while (end < lost.count && lost.items[end] == lost.items[start]) {
      end++;
    }
    work->term_map[lost.items[start]] =
        end - start == uses_of(work->old, lost.items[start]) ? NONE : 0;
  }
  VECTOR_FREE(lost);
  fill_none(work->term_map + work->old->term_count, interner_count(&change->new_terms));
  for (size_t i = 0; i < POSITIONS * change->added.count; i++) {
    work->term_map[change->added.items[i / POSITIONS].at[i % POSITIONS]] = 0;
  }
  return RDFCARD_OK;
}

static void place_term(Merger *work, uint32_t term) {
  Graph *made = work->made;
  if (work->term_map[term] != NONE) {
    const Text text = change_term(work->change, term);
    const uint32_t number = work->term_map[term] = made->term_count++;
    work->old_term[number] = term < work->old->term_count ? term : NONE;

    made->text_starts[number + 1] = made->text_starts[number] + text.length;
  }
}

static rdfcard_status copy_texts(const Merger *work) {
  Graph *made = work->made;
  const uint32_t terms = work->old->term_count + interner_count(&work->change->new_terms);
  TRY_MEMORY(made->text = NEW_ARRAY(char, made->text_starts[made->term_count]));
  for (uint32_t term = 0; term < terms; term++) {
    if (work->term_map[term] != NONE) {
      const Text text = change_term(work->change, term);
      memcpy(made->text + made->text_starts[work->term_map[term]], text.bytes, text.length);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status merge_terms(Merger *work, Keyed *order) {
  const Graph *old = work->old;
  const Interner *fresh = &work->change->new_terms;
  const size_t most = (size_t)old->term_count + interner_count(fresh);
  TRY_MEMORY(order && (work->term_map = NEW_ZEROED(uint32_t, most)) &&
             (work->old_term = NEW_ARRAY(uint32_t, most)));
  TRY_MEMORY(work->made->text_starts = NEW_ZEROED(uint64_t, most + 1));
  TRY(find_dropped(work));
  TRY(terms_sort(fresh, order));
  uint32_t next = 0;
  for (uint32_t i = 0; i <= interner_count(fresh); i++) {
    const bool is_last = i == interner_count(fresh);
    const uint32_t end =
        is_last ? old->term_count
                : graph_term_place(old, interner_text(fresh, (uint32_t)order[i].value));
    for (; next < end; next++) {
      place_term(work, next);
    }
    if (!is_last) {
      place_term(work, old->term_count + (uint32_t)order[i].value);
    }
  }
  return RDFCARD_OK;
}

/* Both lists end with a sentinel. Removals are in the old terms, and additions in those made. */
typedef struct {
  Adjacency *side;
  const Keyed *added;
  const Keyed *removed;
  uint64_t triples;
  uint32_t node;
} SideWriter;

static inline void write_arc(SideWriter *out, uint32_t predicate, uint32_t neighbour) {
  Adjacency *side = out->side;
  if (side->group_count == side->first_group[out->node] ||
      side->predicates[side->group_count - 1] != predicate) {
    side->predicates[side->group_count] = predicate;
    side->first_neighbour[side->group_count++] = out->triples;
  }
  side->neighbours[out->triples++] = neighbour;
}

static inline void write_added_before(SideWriter *out, uint64_t pair) {
  for (; out->added->key == out->node && out->added->value < pair; out->added++) {
    write_arc(out, pair_high(out->added->value), pair_low(out->added->value));
  }
}

static void merge_node(const Merger *work, const Adjacency *from, uint32_t old_node,
                       SideWriter *out) {
  while (out->removed->key < old_node) {
    out->removed++;
  }
  const bool is_touched = out->removed->key == old_node || out->added->key == out->node;
  for (uint64_t group = from->first_group[old_node]; group < from->first_group[old_node + 1];
       group++) {
    const TermList ends = group_neighbours(from, group);
    const uint32_t predicate = work->term_map[from->predicates[group]];
    for (size_t i = 0; i < ends.count && is_touched; i++) {
      if (out->removed->key == old_node &&
          out->removed->value == pack_pair(from->predicates[group], ends.items[i])) {
        out->removed++;
      } else {
        write_added_before(out, pack_pair(predicate, work->term_map[ends.items[i]]));
        write_arc(out, predicate, work->term_map[ends.items[i]]);
      }
    }
    if (!is_touched) {
      Adjacency *side = out->side;
      side->predicates[side->group_count] = predicate;
      side->first_neighbour[side->group_count++] = out->triples;
      for (size_t i = 0; i < ends.count; i++) {
        side->neighbours[out->triples + i] = work->term_map[ends.items[i]];
      }
      out->triples += ends.count;
    }
  }
}

static Keyed *sort_arcs(const TripleVector *triples, const uint32_t *term_map,
                        Direction direction) {
  Keyed *arcs = NEW_ARRAY(Keyed, triples->count + 1);
  for (size_t i = 0; arcs && i < triples->count; i++) {
    Triple triple = triples->items[i];
    for (int position = 0; position < POSITIONS && term_map; position++) {
      triple.at[position] = term_map[triple.at[position]];
    }
    arcs[i] = arc_of(triple, direction);
  }
  if (arcs) {
    sort_keyed(arcs, triples->count);
    arcs[triples->count] = (Keyed){UINT64_MAX, 0};
  }
  return arcs;
}

static rdfcard_status write_side(const Merger *work, const Adjacency *from, SideWriter out) {
  Adjacency *side = out.side;
  const uint32_t terms = work->made->term_count;
  const size_t most_groups = from->group_count + work->change->added.count;
  TRY_MEMORY(out.added && out.removed &&
             (side->first_group = NEW_ARRAY(uint64_t, (size_t)terms + 1)));
  TRY_MEMORY(side->predicates = NEW_ARRAY(uint32_t, most_groups));
  TRY_MEMORY(side->first_neighbour = NEW_ARRAY(uint64_t, most_groups + 1));
  TRY_MEMORY(side->neighbours =
                 NEW_ARRAY(uint32_t, work->old->triple_count + work->change->added.count));
  for (; out.node < terms; out.node++) {
    side->first_group[out.node] = side->group_count;
    if (work->old_term[out.node] != NONE) {
      merge_node(work, from, work->old_term[out.node], &out);
    }
    write_added_before(&out, UINT64_MAX);
  }
  side->first_group[terms] = side->group_count;
  side->first_neighbour[side->group_count] = out.triples;
  return RDFCARD_OK;
}

static rdfcard_status merge_side(const Merger *work, Direction direction) {
  Keyed *added = sort_arcs(&work->change->added, work->term_map, direction);
  Keyed *removed = sort_arcs(&work->change->removed, NULL, direction);
  /* A copy, so that the two threads do not write to one cache line. */
  Adjacency side = {0};
  const rdfcard_status status =
      write_side(work, &work->old->sides[direction], (SideWriter){.side = &side, added, removed});
  work->made->sides[direction] = side;
  free(added);
  free(removed);
  return status;
}

static uint64_t digest_of(const GraphChange *change, const TripleVector *triples) {
  uint64_t digest = 0;
  for (size_t i = 0; i < triples->count; i++) {
    const uint32_t *at = triples->items[i].at;
    digest += hash_combine(hash_combine(hash_text(change_term(change, at[SUBJECT]), 0),
                                        hash_text(change_term(change, at[PREDICATE]), 0)),
                           hash_text(change_term(change, at[OBJECT]), 0));
  }
  return digest;
}

enum {
  CHORE_TEXTS = DIRECTIONS,
  CHORE_DIGEST,
  CHORES
};

static rdfcard_status do_chore(void *context, size_t chore, unsigned worker) {
  const Merger *work = context;
  const GraphChange *change = work->change;
  (void)worker;
  if (chore == CHORE_DIGEST) {
    work->made->digest =
        work->old->digest + digest_of(change, &change->added) - digest_of(change, &change->removed);
    return RDFCARD_OK;
  }
  return chore == CHORE_TEXTS ? copy_texts(work) : merge_side(work, (Direction)chore);
}

static rdfcard_status merge(Merger *work, unsigned threads) {
  GraphChange *change = work->change;
  TRY_MEMORY(work->made);
  work->made->dataset.kind = work->old->dataset.kind;
  TRY(keep_effective(change));
  Keyed *order = NEW_ARRAY(Keyed, interner_count(&change->new_terms));
  const rdfcard_status status = merge_terms(work, order);
  free(order);
  TRY(status);
  TRY(parallel_for(threads, CHORES, do_chore, work));
  work->made->triple_count = work->old->triple_count + change->added.count - change->removed.count;
  return graph_index_predicates(work->made, threads, work->old_term);
}

rdfcard_status change_apply(GraphChange *change, unsigned threads, Graph **changed) {
  if (change->graph->dataset.quad_count || change->added_quads.count ||
      change->removed_quads.count) {
    const rdfcard_status status = dataset_change(change, threads, changed);
    change_free(change);
    return status;
  }
  Merger work = {change, change->graph, .made = NEW_ZEROED(Graph, 1)};
  const rdfcard_status status = merge(&work, threads);
  free(work.term_map);
  free(work.old_term);
  change_free(change);
  if (status != RDFCARD_OK) {
    rdfcard_graph_close(work.made);
    return status;
  }
  *changed = work.made;
  return RDFCARD_OK;
}

void change_free(GraphChange *change) {
  interner_free(&change->new_terms);
  VECTOR_FREE(change->added);
  VECTOR_FREE(change->removed);
  VECTOR_FREE(change->added_quads);
  VECTOR_FREE(change->removed_quads);
}
