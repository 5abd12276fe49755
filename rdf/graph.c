#include "rdf/graph.h"

#include "rdf/dataset/dataset.h"
#include "rdf/term.h"

uint32_t texts_place(const char *texts, const uint64_t *starts, uint32_t count, Text text) {
  uint32_t low = 0;
  for (uint32_t high = count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (text_compare((Text){texts + starts[middle], starts[middle + 1] - starts[middle]}, text) <
        0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

uint32_t graph_term_place(const Graph *graph, Text text) {
  return texts_place(graph->text, graph->text_starts, graph->term_count, text);
}

uint32_t graph_find_term(const Graph *graph, Text text) {
  const uint32_t place = graph_term_place(graph, text);
  return place < graph->term_count && text_equal(graph_term(graph, place), text) ? place : NONE;
}

TermList graph_members(const Graph *graph, uint32_t predicate, Direction direction) {
  const Adjacency *side = &graph->sides[direction];
  const uint32_t rank = graph_predicate_rank(graph, predicate);
  if (rank == NONE) {
    return (TermList){side->members, 0};
  }
  return (TermList){side->members + side->first_member[rank],
                    side->first_member[rank + 1] - side->first_member[rank]};
}

TermList graph_classes(const Graph *graph) {
  return graph_members(graph, graph_find_term(graph, RDF_TERM("type")), IN);
}

rdfcard_status rdfcard_graph_get_info(const rdfcard_graph *graph, rdfcard_graph_info *info) {
  if (!graph || !info) {
    return RDFCARD_ERR_ARGUMENT;
  }
  const rdfcard_graph_info ours = {.triples = graph->triple_count,
                                   .terms = graph->term_count,
                                   .predicates = graph->predicate_count,
                                   .named_graphs = graph->dataset.name_count,
                                   .quads = graph->dataset.quad_count,
                                   .default_graph = default_graph_published(graph->dataset.kind)};
  return sized_write(info, &ours, sizeof ours, NULL);
}

void rdfcard_graph_close(rdfcard_graph *graph) {
  if (graph && !graph->file) {
    free(graph->text_starts);
    free(graph->text);
    dataset_free(&graph->dataset);
    free(graph->predicates);
    free(graph->predicate_triples);
    for (Adjacency *side = graph->sides; side < graph->sides + DIRECTIONS; side++) {
      free(side->first_group);
      free(side->predicates);
      free(side->first_neighbour);
      free(side->neighbours);
      free(side->first_member);
      free(side->members);
    }
  } else if (graph) {
    container_close(graph->file);
  }
  free(graph);
}
