/* Cuts the links into partitions, and finds the shape of each by way of its covering tree. */
#include "base/union_find.h"
#include "explorer/search/condensed.h"
#include "explorer/search/index/cores.h"
#include "explorer/search/index/partitions.h"

typedef struct {
  uint32_t term;
  uint32_t depth;
  uint32_t node; /* the first that stands for it in the tree; only that one has children */
  uint32_t cell;
} Member;

typedef struct {
  Partitions *made;
  Condensed view;
  uint32_t *types;     /* by term: its class with the most instances, or NONE */
  uint32_t *member_at; /* by term, for the partition at hand */
  U64Vector homes;     /* pairs of a term and a cell */
  KeyedVector roots;
  Cores cores;

  VECTOR(Member) members;
  VECTOR(TreeNode) tree;
  U32Vector member_of; /* by node */
  U32Vector joined;    /* disjoint sets of the core's nodes */
  U32Vector image_of;  /* by node: its place among those */
  KeyedVector order;
  U32Vector depths;
  U64Vector links;
} Partitioner;

static rdfcard_status add_node(Partitioner *work, uint32_t predicate, uint32_t term,
                               uint32_t depth) {
  TRY(work->tree.count < INT32_MAX ? RDFCARD_OK : RDFCARD_ERR_LIMIT);
  if (work->member_at[term] == NONE) {
    work->member_at[term] = (uint32_t)work->members.count;
    TRY(VECTOR_PUSH(work->members, (Member){term, depth, (uint32_t)work->tree.count, 0}));
  }
  TRY(VECTOR_PUSH(work->member_of, work->member_at[term]));
  return VECTOR_PUSH(work->tree, (TreeNode){.label = pack_pair(predicate, work->types[term])});
}

/* Breadth first, along the links that no partition has yet. Each link gives a node. */
static rdfcard_status grow_tree(Partitioner *work, uint32_t root) {
  const Adjacency *side = &work->view.graph->sides[OUT];
  uint32_t *owners = work->made->owners;
  work->members.count = work->tree.count = work->member_of.count = 0;
  TRY(add_node(work, NONE, root, 0));
  for (size_t i = 0; i < work->members.count; i++) {
    const Member member = work->members.items[i];
    const uint32_t first = (uint32_t)work->tree.count;
    if (member.depth == work->made->alpha || owners[member.term] != NONE) {
      continue;
    }
    for (uint64_t group = side->first_group[member.term];
         group < side->first_group[member.term + 1]; group++) {
      const TermList ends = condensed_links(&work->view, side, group);
      for (size_t j = 0; j < ends.count; j++) {
        TRY(add_node(work, side->predicates[group], ends.items[j], member.depth + 1));
        owners[member.term] = (uint32_t)work->made->list.count;
      }
    }
    work->tree.items[member.node].first_child = first;
    work->tree.items[member.node].child_count = (uint32_t)work->tree.count - first;
  }
  for (size_t i = 0; i < work->members.count; i++) {
    work->member_at[work->members.items[i].term] = NONE;
  }
  return RDFCARD_OK;
}

/* Nodes of the core that stand for the same member become one. Then the partition maps onto the
 * result link for link, so no distance there is longer than the true one. */
static rdfcard_status join_images(Partitioner *work) {
  const size_t count = work->tree.count;
  TRY(VECTOR_RESERVE(work->order, count));
  TRY(VECTOR_RESERVE(work->joined, count));
  TRY(VECTOR_RESERVE(work->image_of, count));
  Keyed *order = work->order.items;
  for (size_t node = 0; node < count; node++) {
    order[node] = (Keyed){work->tree.items[node].image, node};
  }
  sort_keyed(order, count);
  for (uint32_t i = 0, image = 0; i < count; i++) {
    image += i && order[i].key != order[i - 1].key;
    work->image_of.items[order[i].value] = image;
  }
  sets_reset(work->joined.items, count);
  for (size_t node = 0; node < count; node++) {
    const Member *member = &work->members.items[work->member_of.items[node]];
    sets_join(work->joined.items, work->image_of.items[node], work->image_of.items[member->node]);
  }
  return RDFCARD_OK;
}

/* A cell has one depth, so that distances in the shape also obey the triangle inequality. */
static rdfcard_status choose_cells(Partitioner *work) {
  Keyed *order = work->order.items;
  for (size_t i = 0; i < work->members.count; i++) {
    const Member *member = &work->members.items[i];
    const uint32_t image = sets_find(work->joined.items, work->image_of.items[member->node]);
    order[i] = (Keyed){pack_pair(member->depth, image), i};
  }
  sort_keyed(order, work->members.count);
  work->depths.count = 0;
  for (size_t i = 0; i < work->members.count; i++) {
    if (!i || order[i].key != order[i - 1].key) {
      TRY(VECTOR_PUSH(work->depths, pair_high(order[i].key)));
    }
    Member *member = &work->members.items[order[i].value];
    member->cell = (uint32_t)work->depths.count - 1;
    const uint32_t cell = (uint32_t)work->made->partition_of.count + member->cell;
    TRY(VECTOR_PUSH(work->homes, pack_pair(member->term, cell)));
  }
  return RDFCARD_OK;
}

static rdfcard_status link_cells(Partitioner *work) {
  work->links.count = 0;
  for (size_t i = 0; i < work->members.count; i++) {
    const Member *member = &work->members.items[i];
    const TreeNode *node = &work->tree.items[member->node];
    for (uint32_t child = node->first_child; child < node->first_child + node->child_count;
         child++) {
      const uint32_t other = work->members.items[work->member_of.items[child]].cell;
      TRY(VECTOR_PUSH(work->links, pack_pair(member->cell, other)));
      TRY(VECTOR_PUSH(work->links, pack_pair(other, member->cell)));
    }
  }
  work->links.count = sort_distinct_u64(work->links.items, work->links.count);
  return RDFCARD_OK;
}

static rdfcard_status add_partition(Partitioner *work, uint32_t root) {
  uint32_t shape = 0;
  TRY(grow_tree(work, root));
  if (work->tree.count == 1) {
    return RDFCARD_OK;
  }
  TRY(cores_fold(&work->cores, work->tree.items, work->tree.count));
  TRY(join_images(work));
  TRY(choose_cells(work));
  TRY(link_cells(work));
  TRY(partitions_add_shape(work->made, &work->depths, &work->links, &shape));
  return partitions_add(work->made, shape);
}

static void dissolve(const Partitions *earlier, uint32_t subject, uint32_t *successors) {
  if (subject != NONE && earlier->owners[subject] != NONE) {
    successors[earlier->owners[subject]] = NONE;
  }
}

/* A partition goes if one of the resources whose links it has gains or loses a link or a class.
 * `successors` is by earlier partition, and starts as zeros. */
static rdfcard_status keep_untouched(Partitioner *work, const Partitions *earlier,
                                     const Difference *difference, uint32_t *successors) {
  Partitions *made = work->made;
  for (size_t i = 0; i < difference->added.count; i++) {
    const uint32_t *at = difference->added.items[i].at;
    const bool is_literal = term_is_literal(graph_term(difference->after, at[OBJECT]));
    dissolve(earlier, is_literal ? NONE : difference->earlier_term[at[SUBJECT]], successors);
  }
  for (size_t i = 0; i < difference->removed.count; i++) {
    const uint32_t *at = difference->removed.items[i].at;
    const bool is_literal = term_is_literal(graph_term(difference->before, at[OBJECT]));
    dissolve(earlier, is_literal ? NONE : at[SUBJECT], successors);
  }
  for (size_t i = 0; i < earlier->list.count; i++) {
    if (successors[i] != NONE) {
      uint32_t shape = earlier->list.items[i].shape;
      successors[i] = (uint32_t)made->list.count;
      TRY(interner_add(&made->shapes, interner_text(&earlier->shapes, shape), &shape));
      TRY(partitions_add(made, shape));
    }
  }
  for (uint32_t old = 0; old < earlier->term_count; old++) {
    const uint32_t term = difference->later_term[old];
    const TermList homes = grouping_list(&earlier->homes, old);
    for (size_t i = 0; i < homes.count && term != NONE; i++) {
      const uint32_t partition = earlier->partition_of.items[homes.items[i]];
      if (successors[partition] != NONE) {
        const uint32_t cell = homes.items[i] - earlier->list.items[partition].first_cell +
                              made->list.items[successors[partition]].first_cell;
        TRY(VECTOR_PUSH(work->homes, pack_pair(term, cell)));
        made->owners[term] =
            earlier->owners[old] == partition ? successors[partition] : made->owners[term];
      }
    }
  }
  return RDFCARD_OK;
}

/* The roots go by type, the largest first and the untyped last. */
static rdfcard_status order_roots(Partitioner *work) {
  const Graph *graph = work->view.graph;
  for (uint32_t term = work->view.literals; term < graph->term_count; term++) {
    const TermList classes = graph_neighbours(graph, term, work->view.type, OUT);
    uint32_t most = 0;
    for (size_t i = 0; i < classes.count; i++) {
      const size_t instances = graph_neighbours(graph, classes.items[i], work->view.type, IN).count;
      work->types[term] = instances > most ? classes.items[i] : work->types[term];
      most = MAX(most, (uint32_t)instances);
    }
    if (work->made->owners[term] == NONE) {
      TRY(VECTOR_PUSH(work->roots, (Keyed){pack_pair(~most, work->types[term]), term}));
    }
  }
  sort_keyed(work->roots.items, work->roots.count);
  return RDFCARD_OK;
}

static rdfcard_status partition(Partitioner *work, const Partitions *earlier,
                                const Difference *difference) {
  Partitions *made = work->made;
  uint32_t **by_term[] = {&made->owners, &work->types, &work->member_at};
  for (size_t i = 0; i < COUNT_OF(by_term); i++) {
    TRY_MEMORY(*by_term[i] = NEW_ARRAY(uint32_t, made->term_count));
    fill_none(*by_term[i], made->term_count);
  }
  if (earlier) {
    uint32_t *successors = NEW_ZEROED(uint32_t, earlier->list.count);
    TRY_MEMORY(successors);
    const rdfcard_status status = keep_untouched(work, earlier, difference, successors);
    free(successors);
    TRY(status);
  }
  TRY(order_roots(work));
  for (size_t i = 0; i < work->roots.count; i++) {
    TRY(add_partition(work, (uint32_t)work->roots.items[i].value));
  }
  TRY(lists_build(&made->homes, &work->homes, made->term_count));
  return partitions_index_cells(made);
}

rdfcard_status partitions_make(Partitions *partitions, uint32_t alpha, const Partitions *earlier,
                               const Difference *difference) {
  *partitions = (Partitions){.alpha = alpha, .term_count = difference->after->term_count};
  Partitioner work = {.made = partitions, .view = condensed_of(difference->after)};
  const rdfcard_status status = partition(&work, earlier, difference);
  void *const arrays[] = {work.types,           work.member_at,     work.homes.items,
                          work.roots.items,     work.members.items, work.tree.items,
                          work.member_of.items, work.joined.items,  work.image_of.items,
                          work.order.items,     work.depths.items,  work.links.items};
  for (size_t i = 0; i < COUNT_OF(arrays); i++) {
    free(arrays[i]);
  }
  cores_free(&work.cores);
  return status;
}
