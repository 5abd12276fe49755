/* Turns a draft into an indexed graph, freeing each stage before the next to keep the peak low. */
#include "base/parallel.h"
#include "rdf/dataset/dataset_build.h"

enum {
  NODES_PER_TASK = 1 << 13
};

/* The triples of one direction as (predicate, neighbour) pairs, listed by node. */
typedef struct {
  uint32_t node_count;
  uint64_t *starts;
  uint64_t *pairs;
} Arcs;

typedef struct {
  GraphDraft *draft;
  Graph *graph;
  unsigned threads;
  Keyed *order;
  uint32_t *term_map;
  uint64_t *hashes;
  Arcs arcs;
} Build;

/* Terms that agree in their first `depth` bytes. */
typedef struct {
  size_t start;
  size_t end;
  size_t depth;
} Run;

typedef VECTOR(Run) RunVector;

/* Eight bytes of a term as a number that sorts like them. No term holds a NUL. */
static uint64_t sort_key(Text term, size_t depth) {
  uint64_t bytes = 0;
  if (depth + sizeof bytes <= term.length) {
    memcpy(&bytes, term.bytes + depth, sizeof bytes);
  } else if (depth < term.length) {
    memcpy(&bytes, term.bytes + depth, term.length - depth);
  }
  return __builtin_bswap64(bytes);
}

static rdfcard_status sort_runs(const Interner *terms, Keyed *order, RunVector *runs) {
  while (runs->count) {
    const Run run = runs->items[--runs->count];
    for (size_t i = run.start; i < run.end; i++) {
      order[i].key = sort_key(interner_text(terms, (uint32_t)order[i].value), run.depth);
    }
    sort_keyed(order + run.start, run.end - run.start);
    for (size_t start = run.start, end = start; start < run.end; start = end) {
      while (end < run.end && order[end].key == order[start].key) {
        end++;
      }
      if (end - start > 1) {
        TRY(VECTOR_PUSH(*runs, (Run){start, end, run.depth + sizeof(uint64_t)}));
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status terms_sort(const Interner *terms, Keyed *order) {
  for (uint32_t term = 0; term < interner_count(terms); term++) {
    order[term].value = term;
  }
  RunVector runs = {0};
  rdfcard_status status = VECTOR_PUSH(runs, (Run){0, interner_count(terms), 0});
  status = status != RDFCARD_OK ? status : sort_runs(terms, order, &runs);
  VECTOR_FREE(runs);
  return status;
}

/* Numbers a stretch of the ordered terms. */
static rdfcard_status copy_terms(Build *build, uint32_t first, uint32_t count, uint64_t **starts,
                                 char **texts) {
  const Interner *terms = &build->draft->terms;
  const Keyed *order = build->order + first;
  TRY_MEMORY(*starts = NEW_ZEROED(uint64_t, (size_t)count + 1));
  /* Pages that stay untouched cost nothing. */
  TRY_MEMORY(*texts = NEW_ARRAY(char, terms->bytes.length));
  for (uint32_t i = 0; i < count; i++) {
    const Text text = interner_text(terms, (uint32_t)order[i].value);
    build->term_map[order[i].value] = first + i;
    memcpy(*texts + (*starts)[i], text.bytes, text.length);
    (*starts)[i + 1] = (*starts)[i] + text.length;
  }
  return RDFCARD_OK;
}

static rdfcard_status number_terms(Build *build) {
  Interner *terms = &build->draft->terms;
  Graph *graph = build->graph;
  Dataset *dataset = &graph->dataset;
  TRY_MEMORY(build->order = NEW_ARRAY(Keyed, graph->term_count));
  TRY(terms_sort(terms, build->order));
  TRY_MEMORY(build->term_map = NEW_ARRAY(uint32_t, graph->term_count));
  TRY(build->draft->quads.count || build->draft->has_unused_terms
          ? dataset_order_terms(build->draft, build->order, graph)
          : RDFCARD_OK);
  TRY(copy_terms(build, 0, graph->term_count, &graph->text_starts, &graph->text));
  TRY(build->draft->quads.count ? copy_terms(build, graph->term_count, dataset->term_count,
                                             &dataset->text_starts, &dataset->text)
                                : RDFCARD_OK);
  free(build->order);
  build->order = NULL;
  interner_free(terms);
  return RDFCARD_OK;
}

/* Counts go in starts[node + 2]. After arcs_place, starts[node + 1] is where the node's next pair
 * goes, and so ends up as the start of the next node. */
static rdfcard_status arcs_begin(Arcs *arcs, uint32_t node_count, uint64_t pair_count) {
  arcs->node_count = node_count;
  TRY_MEMORY(arcs->starts = NEW_ZEROED(uint64_t, (size_t)node_count + 2));
  TRY_MEMORY(arcs->pairs = NEW_ARRAY(uint64_t, pair_count));
  return RDFCARD_OK;
}

static void arcs_place(Arcs *arcs) {
  for (size_t node = 1; node <= arcs->node_count; node++) {
    arcs->starts[node + 1] += arcs->starts[node];
  }
}

static void arcs_free(Arcs *arcs) {
  free(arcs->starts);
  free(arcs->pairs);
  *arcs = (Arcs){0};
}

static rdfcard_status collect_outgoing(Build *build) {
  TripleVector *triples = &build->draft->triples;
  Arcs *arcs = &build->arcs;
  const uint32_t *map = build->term_map;
  TRY(arcs_begin(arcs, build->graph->term_count, triples->count));
  for (size_t i = 0; i < triples->count; i++) {
    arcs->starts[map[triples->items[i].at[SUBJECT]] + 2]++;
  }
  arcs_place(arcs);
  for (size_t i = 0; i < triples->count; i++) {
    const uint32_t *at = triples->items[i].at;
    arcs->pairs[arcs->starts[map[at[SUBJECT]] + 1]++] =
        pack_pair(map[at[PREDICATE]], map[at[OBJECT]]);
  }
  VECTOR_FREE(*triples);
  return RDFCARD_OK;
}

static rdfcard_status collect_incoming(Build *build) {
  const Graph *graph = build->graph;
  const Adjacency *out = &graph->sides[OUT];
  Arcs *arcs = &build->arcs;
  TRY(arcs_begin(arcs, graph->term_count, graph->triple_count));
  for (uint64_t i = 0; i < graph->triple_count; i++) {
    arcs->starts[out->neighbours[i] + 2]++;
  }
  arcs_place(arcs);
  for (uint32_t node = 0; node < graph->term_count; node++) {
    for (uint64_t group = out->first_group[node]; group < out->first_group[node + 1]; group++) {
      const TermList objects = group_neighbours(out, group);
      for (size_t i = 0; i < objects.count; i++) {
        arcs->pairs[arcs->starts[objects.items[i] + 1]++] = pack_pair(out->predicates[group], node);
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status sort_arcs(void *context, size_t task, unsigned worker) {
  const Arcs *arcs = context;
  (void)worker;
  const size_t end = MIN((task + 1) * NODES_PER_TASK, arcs->node_count);
  for (size_t node = task * NODES_PER_TASK; node < end; node++) {
    sort_u64(arcs->pairs + arcs->starts[node], arcs->starts[node + 1] - arcs->starts[node]);
  }
  return RDFCARD_OK;
}

/* Counts groups and distinct triples, and fills the side if it has its arrays. */
static uint64_t scan_groups(const Arcs *arcs, Adjacency *side) {
  uint64_t groups = 0;
  uint64_t triples = 0;
  const bool fill = side->neighbours;
  for (uint32_t node = 0; node < arcs->node_count; node++) {
    side->first_group[node] = groups;
    uint64_t previous = UINT64_MAX;
    for (uint64_t i = arcs->starts[node]; i < arcs->starts[node + 1]; i++) {
      const uint64_t pair = arcs->pairs[i];
      const bool new_group = pair_high(pair) != pair_high(previous);
      if (fill && new_group) {
        side->predicates[groups] = pair_high(pair);
        side->first_neighbour[groups] = triples;
      }
      if (fill && pair != previous) {
        side->neighbours[triples] = pair_low(pair);
      }
      groups += new_group;
      triples += pair != previous;
      previous = pair;
    }
  }
  side->first_group[arcs->node_count] = side->group_count = groups;
  return triples;
}

static rdfcard_status index_side(Build *build, Direction direction) {
  Graph *graph = build->graph;
  Adjacency *side = &graph->sides[direction];
  TRY(parallel_for(build->threads, task_count(graph->term_count, NODES_PER_TASK), sort_arcs,
                   &build->arcs));
  TRY_MEMORY(side->first_group = NEW_ARRAY(uint64_t, (size_t)graph->term_count + 1));
  graph->triple_count = scan_groups(&build->arcs, side);
  TRY_MEMORY(side->predicates = NEW_ZEROED(uint32_t, side->group_count));
  TRY_MEMORY(side->first_neighbour = NEW_ZEROED(uint64_t, side->group_count + 1));
  TRY_MEMORY(side->neighbours = NEW_ZEROED(uint32_t, graph->triple_count));
  side->first_neighbour[side->group_count] = scan_groups(&build->arcs, side);
  arcs_free(&build->arcs);
  return RDFCARD_OK;
}

/* Leaves the rank of each predicate in term_map. */
static rdfcard_status rank_predicates(Build *build) {
  Graph *graph = build->graph;
  const Adjacency *out = &graph->sides[OUT];
  uint32_t *ranks = build->term_map;
  fill_none(ranks, graph->term_count);
  for (uint64_t group = 0; group < out->group_count; group++) {
    graph->predicate_count += ranks[out->predicates[group]] == NONE;
    ranks[out->predicates[group]] = 0;
  }
  TRY_MEMORY(graph->predicates = NEW_ARRAY(uint32_t, graph->predicate_count));
  TRY_MEMORY(graph->predicate_triples = NEW_ZEROED(uint64_t, graph->predicate_count));
  for (uint32_t term = 0, rank = 0; term < graph->term_count; term++) {
    if (ranks[term] != NONE) {
      graph->predicates[rank] = term;
      ranks[term] = rank++;
    }
  }
  for (uint64_t group = 0; group < out->group_count; group++) {
    graph->predicate_triples[ranks[out->predicates[group]]] += group_neighbours(out, group).count;
  }
  return RDFCARD_OK;
}

static rdfcard_status list_members(void *context, size_t direction, unsigned worker) {
  const Build *build = context;
  Graph *graph = build->graph;
  Adjacency *side = &graph->sides[direction];
  const uint32_t *ranks = build->term_map;
  (void)worker;
  TRY_MEMORY(side->first_member = NEW_ZEROED(uint64_t, (size_t)graph->predicate_count + 2));
  TRY_MEMORY(side->members = NEW_ARRAY(uint32_t, side->group_count));
  for (uint64_t group = 0; group < side->group_count; group++) {
    side->first_member[ranks[side->predicates[group]] + 2]++;
  }
  for (size_t rank = 1; rank <= graph->predicate_count; rank++) {
    side->first_member[rank + 1] += side->first_member[rank];
  }
  for (uint32_t node = 0; node < graph->term_count; node++) {
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      side->members[side->first_member[ranks[side->predicates[group]] + 1]++] = node;
    }
  }
  return RDFCARD_OK;
}

rdfcard_status graph_index_predicates(Graph *graph, unsigned threads, uint32_t *scratch) {
  Build build = {.graph = graph, .term_map = scratch};
  TRY(rank_predicates(&build));
  return parallel_for(threads, DIRECTIONS, list_members, &build);
}

/* A sum over the triples, so that it can follow additions and removals. */
static rdfcard_status compute_digest(Build *build) {
  Graph *graph = build->graph;
  const Adjacency *out = &graph->sides[OUT];
  uint64_t *hashes = build->hashes = NEW_ARRAY(uint64_t, graph->term_count);
  TRY_MEMORY(hashes);
  for (uint32_t term = 0; term < graph->term_count; term++) {
    hashes[term] = hash_text(graph_term(graph, term), 0);
  }
  for (uint32_t node = 0; node < graph->term_count; node++) {
    for (uint64_t group = out->first_group[node]; group < out->first_group[node + 1]; group++) {
      const uint64_t head = hash_combine(hashes[node], hashes[out->predicates[group]]);
      const TermList objects = group_neighbours(out, group);
      for (size_t i = 0; i < objects.count; i++) {
        graph->digest += hash_combine(head, hashes[objects.items[i]]);
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status run_build(Build *build) {
  TRY_MEMORY(build->graph);
  build->graph->term_count = interner_count(&build->draft->terms);
  build->graph->dataset.kind = build->draft->kind;
  TRY(number_terms(build));
  TRY(dataset_build(build->draft, build->term_map, build->threads, build->graph));
  TRY(collect_outgoing(build));
  TRY(index_side(build, OUT));
  TRY(collect_incoming(build));
  TRY(index_side(build, IN));
  TRY(graph_index_predicates(build->graph, build->threads, build->term_map));
  return compute_digest(build);
}

rdfcard_status graph_build(GraphDraft *draft, unsigned threads, Graph **graph) {
  Build build = {.draft = draft, .graph = NEW_ZEROED(Graph, 1), .threads = threads};
  const rdfcard_status status = run_build(&build);
  free(build.order);
  free(build.term_map);
  free(build.hashes);
  arcs_free(&build.arcs);
  graph_draft_free(draft);
  if (status != RDFCARD_OK) {
    rdfcard_graph_close(build.graph);
    return status;
  }
  *graph = build.graph;
  return RDFCARD_OK;
}

void graph_draft_free(GraphDraft *draft) {
  interner_free(&draft->terms);
  VECTOR_FREE(draft->triples);
  VECTOR_FREE(draft->quads);
}
