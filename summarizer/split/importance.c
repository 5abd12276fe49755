#include "summarizer/split/importance.h"

#include "rdf/term.h"

enum {
  /* Without such a limit, a long tail of tiny classes or predicates takes the whole budget. */
  RANKS_TOLD_APART = 64
};

static const double LEAST_MASS = 1e-12;

static uint64_t least_size(const KeyedVector *ranked) {
  return ranked->count > RANKS_TOLD_APART ? MAX(~ranked->items[RANKS_TOLD_APART].key, 1) : 1;
}

static rdfcard_status weigh_schema(NodeWeigher *weigher, const Schema *schema) {
  const Graph *whole = weigher->whole;
  TRY_MEMORY(weigher->triple_weights = NEW_ARRAY(double, whole->predicate_count));
  for (uint32_t rank = 0; rank < whole->predicate_count; rank++) {
    weigher->triple_weights[rank] = triple_weight((double)MAX(whole->predicate_triples[rank], 1));
  }
  weigher->most_predicate_weight = triple_weight((double)least_size(&schema->predicates));
  weigher->least_class_size = least_size(&schema->classes);
  for (size_t rank = 0; rank < MIN(schema->classes.count, RANKS_TOLD_APART); rank++) {
    uint64_t *size = map_insert(&weigher->class_sizes, schema->classes.items[rank].value);
    TRY_MEMORY(size);
    *size = ~schema->classes.items[rank].key;
  }
  return RDFCARD_OK;
}

rdfcard_status weigher_start(NodeWeigher *weigher, const GraphView *whole, rdfcard_error *error) {
  *weigher = (NodeWeigher){.whole = whole->graph, .type = view_find_term(whole, RDF_TERM("type"))};
  Schema schema;
  rdfcard_status status = schema_rank(whole, &schema, error);
  if (status == RDFCARD_OK) {
    status = weigh_schema(weigher, &schema);
  }
  schema_free(&schema);
  return status;
}

void weigher_free(NodeWeigher *weigher) {
  free(weigher->triple_weights);
  map_free(&weigher->class_sizes);
}

static double weigh_rarest_class(const NodeWeigher *weigher, TermList classes) {
  uint64_t least = UINT64_MAX;
  for (size_t i = 0; i < classes.count; i++) {
    const uint64_t *size = map_find(&weigher->class_sizes, classes.items[i]);
    least = MIN(least, size ? *size : weigher->least_class_size);
  }
  return triple_weight((double)MAX(least, 1));
}

bool weigh_node(const NodeWeigher *weigher, const Graph *nodes, uint32_t node, NodeWeight *weight) {
  double mass = LEAST_MASS;
  double rarest = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &nodes->sides[direction];
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      const uint32_t rank = graph_predicate_rank(weigher->whole, side->predicates[group]);
      if (rank == NONE) {
        return false;
      }
      const TermList neighbours = group_neighbours(side, group);
      mass += weigher->triple_weights[rank] * (double)neighbours.count;
      rarest = fmax(rarest, fmin(weigher->triple_weights[rank], weigher->most_predicate_weight));
      if (direction == OUT && side->predicates[group] == weigher->type) {
        rarest = fmax(rarest, weigh_rarest_class(weigher, neighbours));
      }
    }
  }
  const double importance = fmax(1, rarest / triple_weight(weigher->whole->term_count));
  *weight = (NodeWeight){(float)importance, (float)(mass * importance)};
  return true;
}
