/* BACKWARD: the waves spread over the graph itself. */
#include "explorer/search/search.h"

static uint64_t degree_of(const void *graph, uint32_t term) {
  return graph_degree(graph, term, OUT) + graph_degree(graph, term, IN);
}

static rdfcard_status reach_all(Search *search, const Pruning *pruning, uint32_t keyword,
                                TermList terms) {
  Meeting *meeting = &search->in_graph;
  for (size_t i = 0; i < terms.count; i++) {
    const uint32_t term = terms.items[i];
    if (!meeting_has(meeting, keyword, term) &&
        !(pruning &&
          pruning->rules_out(pruning->context, keyword, term, meeting->waves[keyword].radius))) {
      TRY(meeting_reach(meeting, keyword, term));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status spread(Search *search, const Pruning *pruning, uint32_t keyword) {
  const Graph *graph = search->view.graph;
  const TermList front = meeting_step(&search->in_graph, keyword);
  for (size_t i = 0; i < front.count; i++) {
    graph_prefetch(graph, front, i);
    for (const Adjacency *side = graph->sides; side < graph->sides + DIRECTIONS; side++) {
      for (uint64_t group = side->first_group[front.items[i]];
           group < side->first_group[front.items[i] + 1]; group++) {
        const TermList ends = condensed_links(&search->view, side, group);
        search->links_read += ends.count;
        TRY(reach_all(search, pruning, keyword, ends));
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status search_backward(Search *search, uint64_t limit, const Pruning *pruning) {
  Meeting *meeting = &search->in_graph;
  const Graph *graph = search->view.graph;
  TRY(meeting_start(meeting, graph->term_count, search->keyword_count, search->wanted));
  for (uint32_t keyword = 0; keyword < search->keyword_count; keyword++) {
    const U32Vector *holders = &search->keywords[keyword].holders;
    TRY(reach_all(search, pruning, keyword, (TermList){holders->items, holders->count}));
    meeting_weigh_front(meeting, keyword, degree_of, graph);
  }
  for (uint32_t keyword; (keyword = meeting_choose(meeting, limit, true)) != NONE;) {
    TRY(spread(search, pruning, keyword));
    meeting_weigh_front(meeting, keyword, degree_of, graph);
  }
  return meeting_list_roots(meeting, limit, &search->roots);
}
