/* One search, and the two methods that find its roots. */
#ifndef RDFCARD_EXPLORER_SEARCH_SEARCH_H
#define RDFCARD_EXPLORER_SEARCH_SEARCH_H

#include "explorer/search/index/partitions.h"
#include "explorer/search/meeting.h"

typedef struct {
  Condensed view;
  Keyword keywords[MOST_KEYWORDS];
  uint32_t keyword_count;
  size_t wanted;

  /* The methods leave these. Distances are exact on all shortest paths from a root to a keyword. */
  Meeting in_graph;
  KeyedVector roots; /* score and term, the best first */
  uint64_t links_read;

  Meeting in_shapes;

} Search;

/* Tells that no root within the limit has a shortest path to the keyword through a resource that
 * is this far from it. */
typedef struct {
  bool (*rules_out)(const void *context, uint32_t keyword, uint32_t term, uint64_t distance);
  const void *context;
} Pruning;

/* Finds the roots that score within the limit. `pruning` may be NULL. */
rdfcard_status search_backward(Search *search, uint64_t limit, const Pruning *pruning);

rdfcard_status search_summ(Search *search, const Partitions *partitions);

#endif
