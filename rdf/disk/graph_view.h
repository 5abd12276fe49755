/* Looks at scattered nodes of a whole graph, which is in memory or in an index file. */
#ifndef RDFCARD_RDF_DISK_GRAPH_VIEW_H
#define RDFCARD_RDF_DISK_GRAPH_VIEW_H

#include "rdf/disk/index_file.h"

typedef struct PageCache PageCache;

/* For a graph in memory, only that is set. A view of a file belongs to one thread. After a failure
 * it reads zeros, so one view_status at the end is enough. */
typedef struct {
  const Graph *graph; /* of a file, its header */
  PageCache *pages;
} GraphView;

/* Close the view also after a failure. */
rdfcard_status view_open(GraphView *view, const IndexFile *index, size_t cache_bytes);

/* A view of the same graph for another thread, with one of `shares` parts of the cache's size. */
rdfcard_status view_fork(const GraphView *view, unsigned shares, GraphView *fork);

rdfcard_status view_status(const GraphView *view, rdfcard_error *error);
void view_close(GraphView *view);

uint32_t page_term(PageCache *pages, size_t array, uint64_t item);
Range page_range(PageCache *pages, size_t array, uint64_t item);

static inline Range view_groups(const GraphView *view, uint32_t node, Direction direction) {
  const uint64_t *starts = view->graph->sides[direction].first_group;
  return view->pages ? page_range(view->pages, side_array(ARRAY_FIRST_GROUP, direction), node)
                     : (Range){starts[node], starts[node + 1]};
}

static inline uint32_t view_predicate(const GraphView *view, uint64_t group, Direction direction) {
  return view->pages ? page_term(view->pages, side_array(ARRAY_GROUP_PREDICATES, direction), group)
                     : view->graph->sides[direction].predicates[group];
}

/* The places of a group's neighbours. */
static inline Range view_ends(const GraphView *view, uint64_t group, Direction direction) {
  const uint64_t *starts = view->graph->sides[direction].first_neighbour;
  return view->pages ? page_range(view->pages, side_array(ARRAY_FIRST_NEIGHBOUR, direction), group)
                     : (Range){starts[group], starts[group + 1]};
}

static inline uint32_t view_end(const GraphView *view, uint64_t place, Direction direction) {
  return view->pages ? page_term(view->pages, side_array(ARRAY_NEIGHBOURS, direction), place)
                     : view->graph->sides[direction].neighbours[place];
}

static inline uint32_t view_member(const GraphView *view, uint64_t place, Direction direction) {
  return view->pages ? page_term(view->pages, side_array(ARRAY_MEMBERS, direction), place)
                     : view->graph->sides[direction].members[place];
}

/* These give places, as graph_members and graph_neighbours give lists. */
Range view_members(const GraphView *view, uint32_t predicate, Direction direction);
Range view_neighbours(const GraphView *view, uint32_t node, uint32_t predicate,
                      Direction direction);

uint64_t view_degree(const GraphView *view, uint32_t node, Direction direction);
bool view_leads_to(const GraphView *view, Range ends, Direction direction, uint32_t node);

Quad view_quad(const GraphView *view, uint32_t number);

/* Of any graph of the dataset. The text lasts until the next call. */
Text view_term(const GraphView *view, uint32_t term);

uint32_t view_term_place(const GraphView *view, Text text);
uint32_t view_find_term(const GraphView *view, Text text);

/* Literals sort before all other terms. */
static inline uint32_t view_count_literals(const GraphView *view) {
  return view_term_place(view, TEXT("<"));
}

#endif
