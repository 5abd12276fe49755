#include "estimator/from_data/pattern/count/search_tree.h"

#include "base/union_find.h"

#include <math.h>

typedef struct {
  const GroundQuery *query;
  Arena *arena;
  uint32_t variant;
  uint32_t *depths; /* by term: where it was bound, from 1; 0 for a constant; NONE if not yet */
  uint32_t *path;   /* the bound variables, by depth less one */
  uint32_t *parents;
  double *costs;
  bool *marks;
  uint32_t node_count;
} Builder;

static bool is_bound(const Builder *builder, uint32_t term) {
  return builder->depths[term] != NONE;
}

/* About how many values an atom leaves for its term at `position`; infinite if it gives no list. */
static double expected_candidates(const Builder *builder, Triple atom, int position) {
  const Graph *graph = builder->query->graph;
  const uint32_t predicate = builder->query->values[atom.at[PREDICATE]];
  if (position == PREDICATE) {
    const bool anchored = is_bound(builder, atom.at[SUBJECT]) || is_bound(builder, atom.at[OBJECT]);
    return anchored ? 2 : graph->predicate_count;
  }
  if (!is_bound(builder, atom.at[PREDICATE])) {
    return INFINITY;
  }
  const Direction inward = position == SUBJECT ? IN : OUT;
  const uint32_t source = atom.at[start_position(inward)];
  const uint32_t rank = graph_predicate_rank(graph, predicate);
  if (rank == NONE) {
    return is_bound(builder, source) ? 2 : (double)graph->term_count / (graph->predicate_count + 1);
  }
  if (!is_bound(builder, source)) {
    return (double)graph_members(graph, predicate, reverse(inward)).count;
  }
  if (builder->depths[source] == 0) {
    return (double)graph_neighbours(graph, builder->query->values[source], predicate, inward).count;
  }
  return (double)graph->predicate_triples[rank] /
         (double)graph_members(graph, predicate, inward).count;
}

static uint32_t latest_depth(const Builder *builder, Triple atom) {
  uint32_t latest = 0;
  for (int position = 0; position < POSITIONS; position++) {
    const uint32_t depth = builder->depths[atom.at[position]];
    latest = depth == NONE ? latest : MAX(latest, depth);
  }
  return latest;
}

/* Goes on from the variable bound last where it can: a cycle is then walked in one direction, and
 * what lies ahead depends only on its start and on the current node. */
static uint32_t choose_variable(Builder *builder, const uint32_t *atoms, uint32_t count,
                                uint32_t depth) {
  const Triple *all = builder->query->atoms;
  for (uint32_t term = 0; term < builder->query->term_count; term++) {
    builder->costs[term] = INFINITY;
    builder->marks[term] = false;
  }
  for (uint32_t i = 0; i < count; i++) {
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = all[atoms[i]].at[position];
      if (!is_bound(builder, term)) {
        builder->costs[term] =
            fmin(builder->costs[term], expected_candidates(builder, all[atoms[i]], position));
        builder->marks[term] |= latest_depth(builder, all[atoms[i]]) == depth;
      }
    }
  }
  uint32_t chosen = NONE;
  for (uint32_t skipped = 0; skipped <= (depth ? 0 : builder->variant); skipped++) {
    uint32_t best = NONE;
    for (uint32_t term = 0; term < builder->query->term_count; term++) {
      if (isfinite(builder->costs[term]) &&
          (best == NONE || builder->marks[term] > builder->marks[best] ||
           (builder->marks[term] == builder->marks[best] &&
            builder->costs[term] < builder->costs[best]))) {
        best = term;
      }
    }
    if (best != NONE) {
      chosen = best;
      builder->costs[best] = INFINITY;
    }
  }
  return chosen;
}

static rdfcard_status describe_node(Builder *builder, const uint32_t *atoms, uint32_t count,
                                    uint32_t depth, SearchNode *node) {
  uint32_t *own = ARENA_ARRAY(builder->arena, uint32_t, count);
  uint32_t *context = ARENA_ARRAY(builder->arena, uint32_t, depth);
  TRY_MEMORY(own && context);
  memset(builder->marks, 0, builder->query->term_count * sizeof(bool));
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t *at = builder->query->atoms[atoms[i]].at;
    builder->marks[at[SUBJECT]] = builder->marks[at[PREDICATE]] = builder->marks[at[OBJECT]] = true;
    if (at[SUBJECT] == node->variable || at[PREDICATE] == node->variable ||
        at[OBJECT] == node->variable) {
      own[node->atom_count++] = atoms[i];
    }
  }
  for (uint32_t above = 0; above < depth; above++) {
    if (builder->marks[builder->path[above]]) {
      node->steady += node->context_count == above;
      context[node->context_count++] = builder->path[above];
    }
  }
  node->atoms = own;
  node->context = context;
  return RDFCARD_OK;
}

/* Orders the atoms that still have an unbound variable by the part that they fall in. */
static uint32_t sort_into_parts(Builder *builder, const uint32_t *atoms, uint32_t count,
                                uint64_t *keyed) {
  sets_reset(builder->parents, builder->query->term_count);
  uint32_t open = 0;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t unbound = NONE;
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = builder->query->atoms[atoms[i]].at[position];
      if (!is_bound(builder, term)) {
        unbound = unbound == NONE ? term : unbound;
        sets_join(builder->parents, unbound, term);
      }
    }
    keyed[open] = pack_pair(unbound, atoms[i]);
    open += unbound != NONE;
  }
  for (uint32_t i = 0; i < open; i++) {
    keyed[i] = pack_pair(sets_find(builder->parents, pair_high(keyed[i])), pair_low(keyed[i]));
  }
  sort_u64(keyed, open);
  return open;
}

static void adopt(SearchNode *parent, SearchNode *child, uint32_t depth) {
  SearchNode **link = &parent->first_child;
  while (*link && (*link)->size <= child->size) {
    link = &(*link)->next_sibling;
  }
  child->next_sibling = *link;
  *link = child;
  parent->size += child->size;
  child->recurs = depth && child->context_count <= parent->context_count;
}

static rdfcard_status build_children(Builder *builder, const uint32_t *atoms, uint32_t count,
                                     uint32_t depth, SearchNode *parent) {
  uint64_t *keyed = ARENA_ARRAY(builder->arena, uint64_t, count);
  uint32_t *sorted = ARENA_ARRAY(builder->arena, uint32_t, count);
  TRY_MEMORY(keyed && sorted);
  TRY(guard_check(builder->query->guard));
  const uint32_t open = sort_into_parts(builder, atoms, count, keyed);
  for (uint32_t start = 0, end = 0; start < open; start = end) {
    for (; end < open && pair_high(keyed[end]) == pair_high(keyed[start]); end++) {
      sorted[end] = pair_low(keyed[end]);
    }
    SearchNode *node = ARENA_ARRAY(builder->arena, SearchNode, 1);
    TRY_MEMORY(node);
    *node = (SearchNode){.variable = choose_variable(builder, sorted + start, end - start, depth),
                         .number = builder->node_count++,
                         .size = 1};
    TRY(describe_node(builder, sorted + start, end - start, depth, node));
    builder->path[depth] = node->variable;
    builder->depths[node->variable] = depth + 1;
    TRY(build_children(builder, sorted + start, end - start, depth + 1, node));
    adopt(parent, node, depth);
  }
  return RDFCARD_OK;
}

rdfcard_status search_tree_build(const GroundQuery *query, uint32_t variant, Arena *arena,
                                 SearchNode **roots) {
  const uint32_t terms = query->term_count;
  Builder builder = {.query = query,
                     .arena = arena,
                     .variant = variant,
                     .depths = ARENA_ARRAY(arena, uint32_t, terms),
                     .path = ARENA_ARRAY(arena, uint32_t, terms),
                     .parents = ARENA_ARRAY(arena, uint32_t, terms),
                     .costs = ARENA_ARRAY(arena, double, terms),
                     .marks = ARENA_ARRAY(arena, bool, terms)};
  uint32_t *atoms = ARENA_ARRAY(arena, uint32_t, query->atom_count);
  TRY_MEMORY(builder.depths && builder.path && builder.parents && builder.costs && builder.marks &&
             atoms);
  for (uint32_t term = 0; term < terms; term++) {
    builder.depths[term] = query->values[term] == NONE ? NONE : 0;
  }
  sets_reset(atoms, query->atom_count);
  SearchNode top = {0};
  TRY(build_children(&builder, atoms, query->atom_count, 0, &top));
  *roots = top.first_child;
  return RDFCARD_OK;
}
