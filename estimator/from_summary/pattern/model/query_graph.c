#include "estimator/from_summary/pattern/model/query_graph.h"

enum {
  ARENA_KEPT = 1 << 22,
  MOST_LASTING = 1 << 19
};

struct KnownLabel {
  uint32_t label;
  Neighbours neighbours;
  KnownLabel *next;
};

rdfcard_status model_init(Model *model, const Summary *summary) {
  *model = (Model){.summary = summary,
                   .dense = NEW_ZEROED(Contribution, summary->bucket_count),
                   .slots = NEW_ARRAY(uint32_t, summary->bucket_count)};
  TRY_MEMORY(model->dense && model->slots);
  fill_none(model->slots, summary->bucket_count);
  return RDFCARD_OK;
}

void model_free(Model *model) {
  free(model->dense);
  free(model->slots);
  map_free(&model->lifts);
  map_free(&model->constant_of);
  VECTOR_FREE(model->constants);
  arena_free(&model->lasting);
  arena_free(&model->arena);
}

rdfcard_status model_start(Model *model, const Conjunction *query, QueryGraph *graph,
                           rdfcard_error *error) {
  const Summary *summary = model->summary;
  if (model->lasting.top.used > MOST_LASTING) {
    arena_reset(&model->lasting, ARENA_KEPT);
    map_clear(&model->constant_of);
    model->constants.count = 0;
  }
  arena_reset(&model->arena, ARENA_KEPT);
  model->query = query;
  model->work = 0;
  model->error = error;

  *graph = (QueryGraph){.edges = ARENA_ARRAY(&model->arena, QueryEdge, query->atom_count),
                        .edge_count = query->atom_count,
                        .scale = 1};
  TRY_MEMORY(graph->edges);
  for (uint32_t i = 0; i < query->atom_count; i++) {
    const uint32_t *at = query->atoms[i].at;
    const uint32_t relation = is_constant(query, at[PREDICATE])
                                  ? summary->relation_of[query->constants[at[PREDICATE]].bucket]
                                  : summary->relation_count;
    graph->edges[i] = (QueryEdge){{at[SUBJECT], at[OBJECT]}, relation, at[PREDICATE], {0, 0}};
    graph->scale *= relation != NONE && summary->triple_count;
  }
  return RDFCARD_OK;
}

static rdfcard_status find_constant(Model *model, TermEntry entry, Constant **constant) {
  uint64_t *place = map_find(&model->constant_of, entry.record);
  if (!place) {
    Constant added = {0};
    TRY(profile_read(model->summary, entry, &model->lasting, &added.profile, model->error));
    TRY(VECTOR_PUSH(model->constants, added));
    TRY_MEMORY(place = map_insert(&model->constant_of, entry.record));
    *place = model->constants.count - 1;
  }
  *constant = &model->constants.items[*place];
  return RDFCARD_OK;
}

rdfcard_status model_neighbours(Model *model, uint32_t constant, uint32_t label,
                                const Neighbours **neighbours) {
  Constant *known = NULL;
  TRY(find_constant(model, model->query->constants[constant], &known));
  KnownLabel *found = known->labels;
  while (found && found->label != label) {
    found = found->next;
  }
  if (!found) {
    TRY_MEMORY(found = ARENA_ARRAY(&model->lasting, KnownLabel, 1));
    *found = (KnownLabel){.label = label, .next = known->labels};
    TRY(profile_neighbours(model->summary, &known->profile, label, &model->lasting,
                           &found->neighbours));
    known->labels = found;
  }
  *neighbours = &found->neighbours;
  return RDFCARD_OK;
}

double edges_overlap(const Model *model, const QueryEdge *a, Direction from_a, const QueryEdge *b,
                     Direction from_b) {
  if (a->relation == b->relation && from_a == from_b) {
    const bool is_any = a->relation == model->summary->relation_count;
    return is_any || a->predicate == b->predicate ? edge_triples(model, a) : 0;
  }
  return (double)summary_overlap(model->summary, label_of(a->relation, from_a),
                                 label_of(b->relation, from_b));
}

bool query_graph_keeps_apart(const Model *model, const QueryGraph *graph, uint32_t a, uint32_t b) {
  bool apart = a != b && is_constant(model->query, a) && is_constant(model->query, b);
  for (uint32_t i = 0; i < graph->apart_count; i++) {
    apart |= graph->apart[i] == pack_pair(a, b) || graph->apart[i] == pack_pair(b, a);
  }
  return apart;
}
