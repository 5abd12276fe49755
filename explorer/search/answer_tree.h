/* An answer as a tree: the shortest paths from its root to the keywords. */
#ifndef RDFCARD_EXPLORER_SEARCH_ANSWER_TREE_H
#define RDFCARD_EXPLORER_SEARCH_ANSWER_TREE_H

#include "explorer/search/search.h"

/* A resource, or a leaf with the literal, class or object that shows a keyword. */
typedef struct {
  uint32_t term;
  uint32_t parent; /* an earlier branch; NONE for the root */
  uint32_t predicate;
  Direction direction; /* from the parent */
  bool is_leaf;
  uint32_t keywords; /* bits: those that the term shows */
  uint32_t predicate_keywords;
} Branch;

typedef struct {
  uint32_t holder;
  uint32_t term;
  uint32_t distance;
} Find;

/* All zeros is unused. */
typedef struct {
  VECTOR(Branch) branches;
  Find finds[MOST_KEYWORDS];
  Map branch_of; /* by resource */
  VECTOR(Branch) path;
} AnswerTree;

/* Errors: CORRUPT, for a graph whose two sides disagree. */
rdfcard_status answer_tree_grow(AnswerTree *tree, const Search *search, uint32_t root);

void answer_tree_free(AnswerTree *tree);

/* These append the tree for a person, and a query that it answers. */
rdfcard_status answer_tree_draw(const AnswerTree *tree, const Search *search, Buffer *out);
rdfcard_status answer_tree_to_sparql(const AnswerTree *tree, const Graph *graph, Buffer *out);

#endif
