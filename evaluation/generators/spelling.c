#include "evaluation/generators/spelling.h"

void spell_term(const Graph *graph, uint32_t term, Buffer *text) {
  buffer_append_char(text, ' ');
  buffer_append_text(text, dataset_term(graph, term));
}

void spell_node(const Graph *graph, const Subgraph *found, uint32_t place, Buffer *text) {
  if (found->is_constant[place]) {
    spell_term(graph, found->nodes[place], text);
  } else {
    buffer_printf(text, " ?v%u", place);
  }
}

void spell_links(const Graph *graph, const Subgraph *found, uint32_t first, uint32_t end,
                 Buffer *text) {
  for (const Triple *link = found->links + first; link < found->links + end; link++) {
    spell_node(graph, found, link->at[SUBJECT], text);
    spell_term(graph, link->at[PREDICATE], text);
    spell_node(graph, found, link->at[OBJECT], text);
    buffer_printf(text, " .");
  }
}
