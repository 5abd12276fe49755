/* The graph as keyword search sees it. Literals and classes are part of the resource that has them,
 * and the other triples are *links* between resources. */
#ifndef RDFCARD_EXPLORER_SEARCH_CONDENSED_H
#define RDFCARD_EXPLORER_SEARCH_CONDENSED_H

#include "rdf/disk/graph_view.h"
#include "rdf/term.h"

typedef struct {
  const Graph *graph;
  uint32_t literals; /* they sort first, so this is also the first other term */
  uint32_t type;     /* rdf:type, or NONE */
} Condensed;

static inline Condensed condensed_of(const Graph *graph) {
  return (Condensed){graph, view_count_literals(&(GraphView){graph, NULL}),
                     graph_find_term(graph, RDF_TERM("type"))};
}

/* The other ends of a group's links. */
static inline TermList condensed_links(const Condensed *view, const Adjacency *side,
                                       uint64_t group) {
  const TermList ends = group_neighbours(side, group);
  const size_t first = side->predicates[group] == view->type ? ends.count
                       : ends.count && ends.items[0] < view->literals
                           ? lower_bound_u32(ends.items, ends.count, view->literals)
                           : 0;
  return (TermList){ends.items + first, ends.count - first};
}

/* A term that is only a literal, a class or a predicate is none. */
static inline bool condensed_is_resource(const Condensed *view, uint32_t term) {
  const TermList incoming = graph_predicates_of(view->graph, term, IN);
  return term >= view->literals &&
         (graph_predicates_of(view->graph, term, OUT).count || incoming.count > 1 ||
          (incoming.count && incoming.items[0] != view->type));
}

#endif
