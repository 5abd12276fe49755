/* Looks at scattered nodes of a whole graph, which is in memory or in an index file. */
#ifndef RDFCARD_RDF_DISK_GRAPH_VIEW_H
#define RDFCARD_RDF_DISK_GRAPH_VIEW_H

#include "rdf/disk/index_file.h"

typedef struct PageCache PageCache;

/* For a graph in memory, only that is set. A probe of a file belongs to one thread. After a failure
 * it reads zeros, so one probe_status at the end is enough. */
typedef struct {
  const Graph *graph; /* of a file, its outline */
  PageCache *pages;
} GraphProbe;

/* Close the probe also after a failure. */
rdfcard_status probe_open(GraphProbe *probe, const IndexFile *index, size_t cache_bytes);

/* A probe of the same graph for another thread, with one of `shares` parts of the cache's size. */
rdfcard_status probe_fork(const GraphProbe *probe, unsigned shares, GraphProbe *fork);

rdfcard_status probe_status(const GraphProbe *probe, rdfcard_error *error);
void probe_close(GraphProbe *probe);

uint32_t page_term(PageCache *pages, size_t array, uint64_t item);
Range page_range(PageCache *pages, size_t array, uint64_t item);

static inline Range probe_groups(const GraphProbe *probe, uint32_t node, Direction direction) {
  const uint64_t *starts = probe->graph->sides[direction].first_group;
  return probe->pages ? page_range(probe->pages, side_array(ARRAY_FIRST_GROUP, direction), node)
                      : (Range){starts[node], starts[node + 1]};
}

static inline uint32_t probe_predicate(const GraphProbe *probe, uint64_t group,
                                       Direction direction) {
  return probe->pages
             ? page_term(probe->pages, side_array(ARRAY_GROUP_PREDICATES, direction), group)
             : probe->graph->sides[direction].predicates[group];
}

/* The places of a group's neighbours. */
static inline Range probe_ends(const GraphProbe *probe, uint64_t group, Direction direction) {
  const uint64_t *starts = probe->graph->sides[direction].first_neighbour;
  return probe->pages
             ? page_range(probe->pages, side_array(ARRAY_FIRST_NEIGHBOUR, direction), group)
             : (Range){starts[group], starts[group + 1]};
}

static inline uint32_t probe_end(const GraphProbe *probe, uint64_t place, Direction direction) {
  return probe->pages ? page_term(probe->pages, side_array(ARRAY_NEIGHBOURS, direction), place)
                      : probe->graph->sides[direction].neighbours[place];
}

static inline uint32_t probe_member(const GraphProbe *probe, uint64_t place, Direction direction) {
  return probe->pages ? page_term(probe->pages, side_array(ARRAY_MEMBERS, direction), place)
                      : probe->graph->sides[direction].members[place];
}

/* These give places, as graph_members and graph_neighbours give lists. */
Range probe_members(const GraphProbe *probe, uint32_t predicate, Direction direction);
Range probe_neighbours(const GraphProbe *probe, uint32_t node, uint32_t predicate,
                       Direction direction);

uint64_t probe_degree(const GraphProbe *probe, uint32_t node, Direction direction);
bool probe_leads_to(const GraphProbe *probe, Range ends, Direction direction, uint32_t node);

/* The text lasts until the next call. */
Text probe_term(const GraphProbe *probe, uint32_t term);

uint32_t probe_term_place(const GraphProbe *probe, Text text);
uint32_t probe_find_term(const GraphProbe *probe, Text text);

/* Literals sort before all other terms. */
static inline uint32_t probe_count_literals(const GraphProbe *probe) {
  return probe_term_place(probe, TEXT("<"));
}

#endif
