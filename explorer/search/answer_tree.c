#include "explorer/search/answer_tree.h"

/* The first link to a resource that is nearer to the keyword; its term is NONE if there is none. */
static Branch step_towards(const Search *search, uint32_t keyword, uint32_t from) {
  const uint32_t label = meeting_labels(&search->in_graph, from)[keyword];
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &search->view.graph->sides[direction];
    for (uint64_t group = side->first_group[from]; group < side->first_group[from + 1]; group++) {
      const TermList ends = condensed_links(&search->view, side, group);
      for (size_t i = 0; i < ends.count; i++) {
        if (meeting_labels(&search->in_graph, ends.items[i])[keyword] == label - 1) {
          return (Branch){ends.items[i], .predicate = side->predicates[group],
                          .direction = direction};
        }
      }
    }
  }
  return (Branch){.term = NONE};
}

static rdfcard_status add_resource(AnswerTree *tree, Branch branch) {
  uint64_t *place = map_insert(&tree->branch_of, branch.term);
  TRY_MEMORY(place);
  *place = tree->branches.count;
  return VECTOR_PUSH(tree->branches, branch);
}

/* The path starts from the last of its resources that the tree has. As both ways there are
 * shortest, it is no longer for that. */
static rdfcard_status add_path(AnswerTree *tree, const Search *search, uint32_t keyword,
                               uint32_t *end) {
  uint32_t term = tree->branches.items[0].term;
  tree->finds[keyword].distance = meeting_labels(&search->in_graph, term)[keyword] - 1;
  tree->path.count = *end = 0;
  for (uint32_t left = tree->finds[keyword].distance; left > 0; left--) {
    const Branch next = step_towards(search, keyword, term);
    TRY(next.term == NONE ? RDFCARD_ERR_CORRUPT : VECTOR_PUSH(tree->path, next));
    term = next.term;
    const uint64_t *known = map_find(&tree->branch_of, term);
    if (known) {
      tree->path.count = 0;
      *end = (uint32_t)*known;
    }
  }
  for (size_t i = 0; i < tree->path.count; i++) {
    tree->path.items[i].parent = *end;
    *end = (uint32_t)tree->branches.count;
    TRY(add_resource(tree, tree->path.items[i]));
  }
  return RDFCARD_OK;
}

/* The branch that is this triple of a holder, or the number of branches. */
static size_t find_triple(const AnswerTree *tree, uint32_t holder, Triple triple) {
  const Branch *own = &tree->branches.items[holder];
  if (own->direction == IN && own->predicate == triple.at[PREDICATE] &&
      tree->branches.items[own->parent].term == triple.at[OBJECT]) {
    return holder;
  }
  size_t place = holder + 1;
  for (; place < tree->branches.count; place++) {
    const Branch *branch = &tree->branches.items[place];
    if (branch->parent == holder && branch->direction == OUT &&
        branch->predicate == triple.at[PREDICATE] && branch->term == triple.at[OBJECT]) {
      break;
    }
  }
  return place;
}

static rdfcard_status add_witness(AnswerTree *tree, const Search *search, uint32_t number,
                                  uint32_t holder) {
  const Keyword *keyword = &search->keywords[number];
  const Triple triple = keyword_witness(keyword, &search->view, tree->branches.items[holder].term);
  TRY(triple.at[OBJECT] == NONE ? RDFCARD_ERR_CORRUPT : RDFCARD_OK);
  const size_t place = triple.at[PREDICATE] == NONE ? holder : find_triple(tree, holder, triple);
  if (place == tree->branches.count) {
    TRY(VECTOR_PUSH(tree->branches, (Branch){triple.at[OBJECT], holder, triple.at[PREDICATE], OUT,
                                             .is_leaf = true}));
  }
  Branch *branch = &tree->branches.items[place];
  *(keyword->is_predicate ? &branch->predicate_keywords : &branch->keywords) |= 1U << number;
  tree->finds[number].holder = triple.at[SUBJECT];
  tree->finds[number].term = triple.at[keyword->is_predicate ? PREDICATE : OBJECT];
  return RDFCARD_OK;
}

rdfcard_status answer_tree_grow(AnswerTree *tree, const Search *search, uint32_t root) {
  uint32_t ends[MOST_KEYWORDS];
  const uint32_t count = search->keyword_count;
  tree->branches.count = 0;
  map_clear(&tree->branch_of);
  TRY(add_resource(tree, (Branch){root, NONE, NONE, .direction = OUT}));
  for (uint32_t keyword = 0; keyword < count; keyword++) {
    TRY(add_path(tree, search, keyword, &ends[keyword]));
  }
  for (uint32_t keyword = 0; keyword < count; keyword++) {
    TRY(add_witness(tree, search, keyword, ends[keyword]));
  }
  return RDFCARD_OK;
}

void answer_tree_free(AnswerTree *tree) {
  VECTOR_FREE(tree->branches);
  VECTOR_FREE(tree->path);
  map_free(&tree->branch_of);
}
