#include "summarizer/quotients/hierarchy.h"

#include "base/hash.h"

static bool is_top(const Hierarchy *hierarchy, uint32_t class) {
  return class == hierarchy->words.terms[WORD_RESOURCE] ||
         class == hierarchy->words.terms[WORD_THING];
}

static TermList neighbours_of(const Hierarchy *hierarchy, uint32_t class, Direction direction) {
  return graph_neighbours(hierarchy->graph, class,
                          is_top(hierarchy, class) ? NONE : hierarchy->words.terms[WORD_SUBCLASS],
                          direction);
}

/* Lists classes in the order in which a depth-first search upwards leaves them. */
static rdfcard_status list_by_finish(Hierarchy *hierarchy, uint32_t start, U64Vector *stack,
                                     U32Vector *finished) {
  TRY(hierarchy->is_marked[start] || is_top(hierarchy, start)
          ? RDFCARD_OK
          : VECTOR_PUSH(*stack, pack_pair(start, 0)));
  while (stack->count) {
    const uint64_t top = stack->items[stack->count - 1]++;
    const TermList parents = neighbours_of(hierarchy, pair_high(top), OUT);
    hierarchy->is_marked[pair_high(top)] = true;
    if (pair_low(top) == parents.count) {
      stack->count--;
      TRY(VECTOR_PUSH(*finished, pair_high(top)));
    } else if (!hierarchy->is_marked[parents.items[pair_low(top)]] &&
               !is_top(hierarchy, parents.items[pair_low(top)])) {
      TRY(VECTOR_PUSH(*stack, pack_pair(parents.items[pair_low(top)], 0)));
    }
  }
  return RDFCARD_OK;
}

/* Kosaraju's second search. The list of the cycle is its queue. */
static void collect_cycle(Hierarchy *hierarchy, uint32_t leader) {
  hierarchy->is_marked[leader] = false;
  for (uint32_t class = leader, last = leader; class != NONE;
       class = hierarchy->next_on_cycle[class]) {
    const TermList children = neighbours_of(hierarchy, class, IN);
    for (size_t i = 0; i < children.count; i++) {
      if (hierarchy->is_marked[children.items[i]]) {
        hierarchy->is_marked[children.items[i]] = false;
        hierarchy->leaders[children.items[i]] = leader;
        last = hierarchy->next_on_cycle[last] = children.items[i];
      }
    }
  }
}

rdfcard_status hierarchy_build(const Graph *graph, Hierarchy *hierarchy) {
  const uint32_t terms = graph->term_count;
  *hierarchy = (Hierarchy){graph,
                           vocabulary_of(graph),
                           NEW_ARRAY(uint32_t, terms),
                           NEW_ARRAY(uint32_t, terms),
                           NEW_ARRAY(uint32_t, terms),
                           .is_marked = NEW_ZEROED(bool, terms)};
  TRY_MEMORY(hierarchy->leaders && hierarchy->next_on_cycle && hierarchy->roots &&
             hierarchy->is_marked);
  for (uint32_t term = 0; term < terms; term++) {
    hierarchy->leaders[term] = term;
    hierarchy->next_on_cycle[term] = hierarchy->roots[term] = NONE;
  }
  const TermList subclasses = graph_members(graph, hierarchy->words.terms[WORD_SUBCLASS], OUT);
  U64Vector stack = {0};
  U32Vector *finished = &hierarchy->above;
  rdfcard_status status = RDFCARD_OK;
  for (size_t i = 0; i < subclasses.count && status == RDFCARD_OK; i++) {
    status = list_by_finish(hierarchy, subclasses.items[i], &stack, finished);
  }
  VECTOR_FREE(stack);
  for (size_t i = finished->count; i-- > 0;) {
    if (hierarchy->is_marked[finished->items[i]]) {
      collect_cycle(hierarchy, finished->items[i]);
    }
  }
  return status;
}

void hierarchy_free(Hierarchy *hierarchy) {
  free(hierarchy->leaders);
  free(hierarchy->next_on_cycle);
  free(hierarchy->roots);
  free(hierarchy->is_marked);
  VECTOR_FREE(hierarchy->above);
  VECTOR_FREE(hierarchy->parents);
}

/* Adds the parents that are not marked, and marks them. `count` is increased for every one. */
static rdfcard_status add_parents(Hierarchy *hierarchy, uint32_t leader, U32Vector *list,
                                  size_t *count) {
  for (uint32_t class = leader; class != NONE; class = hierarchy->next_on_cycle[class]) {
    const TermList parents = neighbours_of(hierarchy, class, OUT);
    for (size_t i = 0; i < parents.count; i++) {
      const uint32_t parent = hierarchy->leaders[parents.items[i]];
      if (parent != leader && !is_top(hierarchy, parent)) {
        TRY(hierarchy->is_marked[parent] ? RDFCARD_OK : VECTOR_PUSH(*list, parent));
        hierarchy->is_marked[parent] = true;
        ++*count;
      }
    }
  }
  return RDFCARD_OK;
}

static void unmark(Hierarchy *hierarchy, const U32Vector *list) {
  for (size_t i = 0; i < list->count; i++) {
    hierarchy->is_marked[list->items[i]] = false;
  }
}

static void sort_distinct(U32Vector *list) {
  list->count = sort_distinct_u32(list->items, list->count);
}

/* A class of everything stays only where a node has no other. */
static void take_leaders(const Hierarchy *hierarchy, U32Vector *classes) {
  size_t kept = 0;
  for (size_t i = 0; i < classes->count; i++) {
    if (!is_top(hierarchy, classes->items[i])) {
      classes->items[kept++] = hierarchy->leaders[classes->items[i]];
    }
  }
  classes->count = kept ? kept : classes->count;
  sort_distinct(classes);
}

rdfcard_status hierarchy_most_general(Hierarchy *hierarchy, U32Vector *classes) {
  U32Vector *all = &hierarchy->above;
  take_leaders(hierarchy, classes);
  SWAP(U32Vector, *all, *classes);
  classes->count = 0;
  for (size_t i = 0; i < all->count; i++) {
    size_t parents = 0;
    TRY(add_parents(hierarchy, all->items[i], all, &parents));
    TRY(parents ? RDFCARD_OK : VECTOR_PUSH(*classes, all->items[i]));
  }
  unmark(hierarchy, all);
  sort_distinct(classes);
  return RDFCARD_OK;
}

/* Drops the classes that are above another of the list. */
static rdfcard_status keep_lowest(Hierarchy *hierarchy, U32Vector *classes) {
  U32Vector *above = &hierarchy->above;
  size_t count = 0;
  above->count = 0;
  for (size_t i = 0; i < classes->count + above->count && classes->count > 1; i++) {
    TRY(add_parents(hierarchy,
                    i < classes->count ? classes->items[i] : above->items[i - classes->count],
                    above, &count));
  }
  size_t kept = 0;
  for (size_t i = 0; i < classes->count; i++) {
    classes->items[kept] = classes->items[i];
    kept += !hierarchy->is_marked[classes->items[i]];
  }
  classes->count = kept;
  unmark(hierarchy, above);
  return RDFCARD_OK;
}

/* A class is a root unless it has exactly one lowest parent. The way up is linked through `roots`,
 * and is then gone again to set them. */
static rdfcard_status find_root(Hierarchy *hierarchy, uint32_t *class) {
  uint32_t *roots = hierarchy->roots;
  uint32_t top = *class;
  while (roots[top] == NONE) {
    size_t count = 0;
    hierarchy->parents.count = 0;
    TRY(add_parents(hierarchy, top, &hierarchy->parents, &count));
    unmark(hierarchy, &hierarchy->parents);
    TRY(keep_lowest(hierarchy, &hierarchy->parents));
    top = roots[top] = hierarchy->parents.count == 1 ? hierarchy->parents.items[0] : top;
  }
  for (top = roots[top]; *class != top;) {
    const uint32_t next = roots[*class];
    roots[*class] = top;
    *class = next;
  }
  return RDFCARD_OK;
}

rdfcard_status hierarchy_lowest_branching(Hierarchy *hierarchy, U32Vector *classes) {
  take_leaders(hierarchy, classes);
  TRY(keep_lowest(hierarchy, classes));
  for (size_t i = 0; i < classes->count; i++) {
    TRY(find_root(hierarchy, &classes->items[i]));
  }
  sort_distinct(classes);
  return keep_lowest(hierarchy, classes);
}
