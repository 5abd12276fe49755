#include "rdf/dataset/dataset.h"

static const int ORDERS[QUAD_ORDERS][QUAD_POSITIONS] = {
    {SUBJECT, PREDICATE, OBJECT, GRAPH}, {PREDICATE, OBJECT, SUBJECT, GRAPH},
    {OBJECT, SUBJECT, PREDICATE, GRAPH}, {GRAPH, SUBJECT, PREDICATE, OBJECT},
    {GRAPH, PREDICATE, OBJECT, SUBJECT}, {GRAPH, OBJECT, SUBJECT, PREDICATE}};

Keyed quad_order_key(int order, Quad quad, uint32_t number) {
  const int *columns = ORDERS[order];
  return quad_key((Quad){{quad.at[columns[0]], quad.at[columns[1]], quad.at[columns[2]], number}});
}

rdfcard_status quads_sort(QuadVector *quads) {
  Keyed *keys = NEW_ARRAY(Keyed, quads->count);
  TRY_MEMORY(keys);
  const size_t count = quads->count;
  for (size_t i = 0; i < count; i++) {
    keys[i] = quad_key(quads->items[i]);
  }
  sort_keyed(keys, count);
  quads->count = 0;
  for (size_t i = 0; i < count; i++) {
    if (!i || keyed_precedes(keys[i - 1], keys[i])) {
      quads->items[quads->count++] = quad_of_key(keys[i]);
    }
  }
  free(keys);
  return RDFCARD_OK;
}

/* By the first `length` columns of an order. */
static int compare_start(const Quad *quad, const Quad *pattern, const int *columns, int length) {
  for (const int *column = columns; column < columns + length; column++) {
    if (quad->at[*column] != pattern->at[*column]) {
      return quad->at[*column] < pattern->at[*column] ? -1 : 1;
    }
  }
  return 0;
}

bool quads_have(const Quad *quads, size_t count, Quad quad, bool any_graph) {
  for (size_t low = 0, high = count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    const int order =
        compare_start(&quads[middle], &quad, ORDERS[0], any_graph ? POSITIONS : QUAD_POSITIONS);
    if (!order) {
      return true;
    }
    *(order < 0 ? &low : &high) = middle + (order < 0);
  }
  return false;
}

uint32_t dataset_find_term(const Graph *graph, Text text) {
  const Dataset *dataset = &graph->dataset;
  const uint32_t own = graph_find_term(graph, text);
  if (own != NONE) {
    return own;
  }
  const uint32_t term = graph->term_count +
                        texts_place(dataset->text, dataset->text_starts, dataset->term_count, text);
  return term < dataset_term_count(graph) && text_equal(dataset_term(graph, term), text) ? term
                                                                                         : NONE;
}

static int choose_order(Quad pattern, int bound) {
  for (int order = 0;; order++) {
    int length = 0;
    while (length < bound && pattern.at[ORDERS[order][length]] != NONE) {
      length++;
    }
    if (length == bound) {
      return order;
    }
  }
}

QuadRange dataset_match(const Dataset *dataset, Quad pattern) {
  int bound = 0;
  for (int position = 0; position < QUAD_POSITIONS; position++) {
    bound += pattern.at[position] != NONE;
  }
  const int order = choose_order(pattern, bound);
  const uint64_t count = dataset->quad_count;
  const QuadRange all = {order && count ? dataset->orders + (uint64_t)(order - 1) * count : NULL, 0,
                         0};
  uint64_t first = 0;
  for (uint64_t high = count; first < high;) {
    const uint64_t middle = first + (high - first) / 2;
    const bool is_before =
        compare_start(quad_at(dataset, all, middle), &pattern, ORDERS[order], bound) < 0;
    *(is_before ? &first : &high) = middle + is_before;
  }
  /* Most stretches are short, so the end is found by galloping. */
  uint64_t end = first;
  uint64_t high = count;
  for (uint64_t stride = 1; end < high; stride *= 4) {
    const uint64_t middle = end + MIN(stride - 1, (high - end) / 2);
    const bool matches =
        !compare_start(quad_at(dataset, all, middle), &pattern, ORDERS[order], bound);
    *(matches ? &end : &high) = middle + matches;
    stride = MIN(stride, count);
  }
  return (QuadRange){all.numbers, (uint32_t)first, (uint32_t)(end - first)};
}

static bool is_unnamed(const Dataset *dataset, Quad triple) {
  return dataset->kind != DEFAULT_UNION ||
         !quads_have(dataset->quads, dataset->quad_count, triple, true) ||
         quads_have(dataset->unnamed, dataset->unnamed_count, triple, true);
}

rdfcard_status dataset_visit(const Graph *graph, StatementVisitor visit, void *context) {
  const Adjacency *out = &graph->sides[OUT];
  for (uint32_t node = 0; node < graph->term_count; node++) {
    for (uint64_t group = out->first_group[node]; group < out->first_group[node + 1]; group++) {
      const TermList objects = group_neighbours(out, group);
      for (size_t i = 0; i < objects.count; i++) {
        const Quad triple = {{node, out->predicates[group], objects.items[i], NONE}};
        TRY(is_unnamed(&graph->dataset, triple) ? visit(context, triple) : RDFCARD_OK);
      }
    }
  }
  for (uint32_t i = 0; i < graph->dataset.quad_count; i++) {
    TRY(visit(context, graph->dataset.quads[i]));
  }
  return RDFCARD_OK;
}

void dataset_free(Dataset *dataset) {
  free(dataset->text_starts);
  free(dataset->text);
  free(dataset->quads);
  free(dataset->unnamed);
  free(dataset->orders);
  free(dataset->names);
}
