#include "summarizer/quotients/cliques.h"

#include "base/union_find.h"

rdfcard_status cliques_start(Cliques *cliques, Quotient *quotient, bool is_strong) {
  const Graph *graph = quotient->graph;
  const size_t labels = 2 * (size_t)graph->predicate_count;
  *cliques = (Cliques){quotient, is_strong, NEW_ARRAY(uint32_t, graph->term_count),
                       NEW_ARRAY(uint32_t, labels)};
  TRY_MEMORY(cliques->ranks && cliques->parents);
  sets_reset(cliques->parents, labels);
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    cliques->ranks[graph->predicates[rank]] = rank;
  }
  return RDFCARD_OK;
}

void cliques_free(Cliques *cliques) {
  free(cliques->ranks);
  free(cliques->parents);
}

void cliques_add_property(Cliques *cliques, uint32_t predicate, Direction direction,
                          Witness *witness) {
  const Word word = cliques->quotient->word_of[predicate];
  if (word > WORD_DEFINED_BY) {
    const uint32_t label = 2 * cliques->ranks[predicate] + direction;
    uint32_t *known = &witness->labels[cliques->is_strong ? direction : OUT];
    *known = *known == NONE ? label : *known;
    sets_join(cliques->parents, *known, label);
  } else if (word_is_generic(word) && direction == IN) {
    witness->annotation = MIN(witness->annotation, word);
  }
}

void cliques_add_node(Cliques *cliques, uint32_t node, Witness *witness) {
  for (Direction direction = OUT; direction <= IN; direction++) {
    const TermList predicates = graph_predicates_of(cliques->quotient->graph, node, direction);
    for (size_t i = 0; i < predicates.count; i++) {
      cliques_add_property(cliques, predicates.items[i], direction, witness);
    }
  }
}

uint64_t cliques_class(Cliques *cliques, Witness witness) {
  uint32_t *labels = witness.labels;
  if (labels[OUT] == NONE && labels[IN] == NONE) {
    return pack_pair(NONE - 1, witness.annotation);
  }
  for (Direction direction = OUT; direction <= IN; direction++) {
    labels[direction] =
        labels[direction] == NONE ? NONE : sets_find(cliques->parents, labels[direction]);
  }
  return pack_pair(labels[OUT], labels[IN]);
}

/* Open nodes that owl:sameAs connects count as one. */
static void join_same_nodes(const Quotient *quotient, uint32_t *same) {
  const uint32_t same_as = quotient->words.terms[WORD_SAME_AS];
  const uint32_t *bucket_of = quotient->buckets->bucket_of;
  const TermList subjects = graph_members(quotient->graph, same_as, OUT);
  sets_reset(same, quotient->graph->term_count);
  for (size_t i = 0; i < subjects.count; i++) {
    const TermList objects = graph_neighbours(quotient->graph, subjects.items[i], same_as, OUT);
    for (size_t j = 0; j < objects.count && bucket_of[subjects.items[i]] == NONE; j++) {
      if (bucket_of[objects.items[j]] == NONE) {
        sets_join(same, subjects.items[i], objects.items[j]);
      }
    }
  }
}

static rdfcard_status close_nodes(Cliques *cliques, uint32_t *same, Witness *witnesses,
                                  Map *classes) {
  Buckets *buckets = cliques->quotient->buckets;
  const uint32_t terms = cliques->quotient->graph->term_count;
  TRY_MEMORY(same && witnesses);
  join_same_nodes(cliques->quotient, same);
  for (uint32_t node = 0; node < terms; node++) {
    witnesses[node] = NO_WITNESS;
    if (buckets->bucket_of[node] == NONE) {
      cliques_add_node(cliques, node, &witnesses[sets_find(same, node)]);
    }
  }
  for (uint32_t node = 0; node < terms; node++) {
    if (buckets->bucket_of[node] == NONE) {
      const uint64_t class = cliques_class(cliques, witnesses[sets_find(same, node)]);
      TRY(buckets_put_by_key(buckets, classes, class, node));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status group_by_cliques(Quotient *quotient, bool is_strong) {
  Cliques cliques;
  Map classes = {0};
  uint32_t *same = NEW_ARRAY(uint32_t, quotient->graph->term_count);
  Witness *witnesses = NEW_ARRAY(Witness, quotient->graph->term_count);
  rdfcard_status status = cliques_start(&cliques, quotient, is_strong);
  status = status != RDFCARD_OK ? status : close_nodes(&cliques, same, witnesses, &classes);
  cliques_free(&cliques);
  map_free(&classes);
  free(same);
  free(witnesses);
  return status;
}
