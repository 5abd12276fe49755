#include "rdf/dataset/dataset_build.h"

#include "base/parallel.h"

typedef enum {
  USED_NOWHERE,
  USED_IN_NAMED,
  USED_IN_DEFAULT
} Use;

static void find_uses(const GraphDraft *draft, uint8_t *uses) {
  for (size_t i = 0; i < draft->quads.count; i++) {
    for (int position = 0; position < QUAD_POSITIONS; position++) {
      uint8_t *known = &uses[draft->quads.items[i].at[position]];
      const bool is_in_default = position != GRAPH && draft->kind != DEFAULT_UNNAMED;
      const uint8_t use = is_in_default                   ? USED_IN_DEFAULT
                          : draft->kind == DEFAULT_MERGED ? USED_NOWHERE
                                                          : USED_IN_NAMED;
      *known = MAX(*known, use);
    }
  }
  for (size_t i = 0; i < POSITIONS * draft->triples.count; i++) {
    uses[draft->triples.items[i / POSITIONS].at[i % POSITIONS]] = USED_IN_DEFAULT;
  }
}

rdfcard_status dataset_order_terms(const GraphDraft *draft, Keyed *order, Graph *graph) {
  const uint32_t count = interner_count(&draft->terms);
  uint8_t *uses = NEW_ZEROED(uint8_t, count);
  TRY_MEMORY(uses);
  find_uses(draft, uses);
  /* The keys have done their work, and hold the later terms meanwhile. */
  graph->term_count = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t term = order[i].value;
    if (uses[term] == USED_IN_DEFAULT) {
      order[graph->term_count++].value = term;
    } else if (uses[term] == USED_IN_NAMED) {
      order[graph->dataset.term_count++].key = term;
    }
  }
  for (uint32_t i = 0; i < graph->dataset.term_count; i++) {
    order[graph->term_count + i].value = order[i].key;
  }
  free(uses);
  return RDFCARD_OK;
}

static Quad renumber(Quad quad, const uint32_t *numbers) {
  for (int position = 0; position < quad_width(quad); position++) {
    quad.at[position] = numbers[quad.at[position]];
  }
  return quad;
}

static rdfcard_status find_unnamed(const Triple *triples, size_t count, const uint32_t *numbers,
                                   const Dataset *dataset, QuadVector *unnamed) {
  for (size_t i = 0; i < count; i++) {
    const Quad triple = renumber(quad_of(triples[i], NONE), numbers);
    TRY(quads_have(dataset->quads, dataset->quad_count, triple, true)
            ? VECTOR_PUSH(*unnamed, triple)
            : RDFCARD_OK);
  }
  return quads_sort(unnamed);
}

static rdfcard_status sort_order(void *context, size_t task, unsigned worker) {
  const Dataset *dataset = context;
  Keyed *keys = NEW_ARRAY(Keyed, dataset->quad_count);
  (void)worker;
  TRY_MEMORY(keys);
  for (uint32_t i = 0; i < dataset->quad_count; i++) {
    keys[i] = quad_order_key((int)task + 1, dataset->quads[i], i);
  }
  sort_keyed(keys, dataset->quad_count);
  for (uint32_t i = 0; i < dataset->quad_count; i++) {
    dataset->orders[task * dataset->quad_count + i] = pair_low(keys[i].value);
  }
  free(keys);
  return RDFCARD_OK;
}

static rdfcard_status list_graphs(Dataset *dataset) {
  const uint32_t *by_graph = dataset->orders + (size_t)(BY_GRAPH - 1) * dataset->quad_count;
  U32Vector names = {0};
  rdfcard_status status = RDFCARD_OK;
  for (uint32_t i = 0; i < dataset->quad_count && status == RDFCARD_OK; i++) {
    const uint32_t name = dataset->quads[by_graph[i]].at[GRAPH];
    status =
        names.count && names.items[names.count - 1] == name ? RDFCARD_OK : VECTOR_PUSH(names, name);
  }
  dataset->names = names.items;
  dataset->name_count = (uint32_t)names.count;
  return status;
}

static void compute_digest(Graph *graph) {
  Dataset *dataset = &graph->dataset;
  for (uint32_t term = graph->term_count; term < dataset_term_count(graph); term++) {
    dataset->digest += hash_text(dataset_term(graph, term), 0);
  }
  for (uint32_t i = 0; i < dataset->quad_count; i++) {
    dataset->digest += quad_hash(dataset->quads[i]);
  }
  for (uint32_t i = 0; i < dataset->unnamed_count; i++) {
    dataset->digest += quad_hash(dataset->unnamed[i]);
  }
}

rdfcard_status dataset_build(GraphDraft *draft, const uint32_t *numbers, unsigned threads,
                             Graph *graph) {
  Dataset *dataset = &graph->dataset;
  QuadVector *quads = &draft->quads;
  const size_t unnamed_triples = draft->triples.count;
  for (size_t i = 0; i < quads->count; i++) {
    TRY(draft->kind == DEFAULT_UNNAMED ? RDFCARD_OK
                                       : VECTOR_PUSH(draft->triples, triple_of(quads->items[i])));
    quads->items[i] =
        draft->kind == DEFAULT_MERGED ? quads->items[i] : renumber(quads->items[i], numbers);
  }
  if (draft->kind == DEFAULT_MERGED || !quads->count) {
    return RDFCARD_OK;
  }
  TRY(quads_sort(quads));
  TRY(quads->count > MOST_QUADS ? RDFCARD_ERR_LIMIT : RDFCARD_OK);
  dataset->quads = quads->items;
  dataset->quad_count = (uint32_t)quads->count;
  *quads = (QuadVector){0};

  QuadVector unnamed = {0};
  const rdfcard_status status =
      draft->kind == DEFAULT_UNION
          ? find_unnamed(draft->triples.items, unnamed_triples, numbers, dataset, &unnamed)
          : RDFCARD_OK;
  dataset->unnamed = unnamed.items;
  dataset->unnamed_count = (uint32_t)unnamed.count;
  TRY(status);
  TRY_MEMORY(dataset->orders =
                 NEW_ARRAY(uint32_t, (QUAD_ORDERS - 1) * (size_t)dataset->quad_count));
  /* Each sort holds a copy of the quads. */
  TRY(parallel_for(MIN(threads, 2), QUAD_ORDERS - 1, sort_order, dataset));
  compute_digest(graph);
  return list_graphs(dataset);
}
