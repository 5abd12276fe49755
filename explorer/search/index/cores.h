/* The core of a labelled tree: what is left once each branch that can be laid over a sibling has
 * been merged into it. */
#ifndef RDFCARD_EXPLORER_SEARCH_INDEX_CORES_H
#define RDFCARD_EXPLORER_SEARCH_INDEX_CORES_H

#include "base/interner.h"
#include "base/map.h"
#include "base/sort.h"

/* The root comes first, and a node's children stand together after it. */
typedef struct {
  uint64_t label;
  uint32_t first_child;
  uint32_t child_count;

  uint32_t core;  /* of the branch that starts here */
  uint32_t host;  /* the core of the branch that it is laid over */
  uint64_t image; /* its node in the core of the whole tree, named alike in equal cores */
} TreeNode;

/* The cores so far, each stored once. All zeros has none. */
typedef struct {
  Interner known; /* as Keyed: the label, and then label and core of each child, ascending */
  Map fits;       /* by pair of cores: 1 if the first can be laid over the second, else 2 */
  KeyedVector branches;
  KeyedVector kept;
} Cores;

/* Sets each node's core, host and image. */
rdfcard_status cores_fold(Cores *cores, TreeNode *tree, size_t count);

void cores_free(Cores *cores);

#endif
