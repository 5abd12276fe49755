#include "estimator/inequalities.h"

#include "rdf/term.h"
#include "summary/statistics/values.h"

static const Node *comparison_of(const Node *condition) {
  if (condition->kind != NODE_CALL) {
    return NULL;
  }
  const Node *inner = condition->first;
  if (condition->function == FN_NOT && inner->kind == NODE_CALL &&
      (inner->function == FN_SAMETERM || inner->function == FN_EQUAL)) {
    return inner;
  }
  return condition->function == FN_UNEQUAL ? condition : NULL;
}

bool condition_is_inequality(const Query *query, const Node *condition, uint32_t variables[2]) {
  const Node *comparison = comparison_of(condition);
  if (!comparison || comparison->first->kind != NODE_TERM || comparison->last->kind != NODE_TERM) {
    return false;
  }
  variables[0] = comparison->first->term;
  variables[1] = comparison->last->term;
  return variables[0] != variables[1] && query_is_variable(query, variables[0]) &&
         query_is_variable(query, variables[1]);
}

static bool has_triple_term(const char *texts, const uint64_t *starts, uint32_t count) {
  const uint32_t place = count ? texts_place(texts, starts, count, TEXT("<<(")) : 0;
  return place < count &&
         term_is_triple((Text){texts + starts[place], starts[place + 1] - starts[place]});
}

static bool objects_are_resources(const Conjunction *conjunction, uint32_t predicate,
                                  DataKnowledge data) {
  if (data.graph) {
    const TermList objects = graph_members(
        data.graph, graph_find_term(data.graph, conjunction_name(conjunction, predicate)), IN);
    /* Literals sort first. */
    return (data.graph->dataset.kind != DEFAULT_UNNAMED || !data.graph->dataset.quad_count) &&
           (!objects.count || graph_term(data.graph, objects.items[0]).bytes[0] != '"');
  }
  const uint32_t bucket = conjunction->constants[predicate].bucket;
  const uint32_t relation =
      data.summary && bucket != NONE ? data.summary->relation_of[bucket] : NONE;
  if (relation == NONE ||
      (data.summary->dataset.kind == DEFAULT_UNNAMED && data.summary->dataset.quad_count)) {
    return false;
  }
  const RelationValues *values = &data.summary->values[relation];
  uint64_t resources = 0;
  for (const ValueClass *class = values->classes;
       class && class < values->classes + values->class_count; class ++) {
    resources += class->mark.bytes[0] == '<' || class->mark.bytes[0] == '_' ? class->triples : 0;
  }
  return resources == data.summary->relations[relation].triples;
}

/* An IRI or a blank node equals only itself. Literals and triple terms are compared by value. */
static void find_resources(const Conjunction *conjunction, DataKnowledge data, bool *is_resource) {
  const Graph *graph = data.graph;
  const bool has_triples =
      graph &&
      (has_triple_term(graph->text, graph->text_starts, graph->term_count) ||
       has_triple_term(graph->dataset.text, graph->dataset.text_starts, graph->dataset.term_count));
  for (const Triple *atom = conjunction->atoms; atom < conjunction->atoms + conjunction->atom_count;
       atom++) {
    is_resource[atom->at[PREDICATE]] = true;
    is_resource[atom->at[SUBJECT]] |= !has_triples;
  }
  for (const Triple *atom = conjunction->atoms; atom < conjunction->atoms + conjunction->atom_count;
       atom++) {
    const uint32_t object = atom->at[OBJECT];
    is_resource[object] =
        is_resource[object] || (!has_triples && !is_constant(conjunction, object) &&
                                is_constant(conjunction, atom->at[PREDICATE]) &&
                                objects_are_resources(conjunction, atom->at[PREDICATE], data));
  }
}

rdfcard_status conjunction_take_filters(Conjunction *conjunction, const Query *query,
                                        const Node *filters, DataKnowledge data, Arena *arena,
                                        bool **is_taken) {
  size_t count = 0;
  FOR_CHILDREN (filter, filters) {
    count++;
  }
  uint64_t *pairs = ARENA_ARRAY(arena, uint64_t, count);
  bool *is_resource = NULL;
  TRY_MEMORY(pairs && (*is_taken = ARENA_ZEROED(arena, bool, count)));
  size_t place = 0;
  count = 0;
  for (const Node *filter = filters->first; filter; filter = filter->next, place++) {
    uint32_t variables[2];
    if (!condition_is_inequality(query, filter, variables)) {
      continue;
    }
    if (!is_resource) {
      TRY_MEMORY(is_resource = ARENA_ZEROED(arena, bool, conjunction->term_count));
      find_resources(conjunction, data, is_resource);
    }
    const uint32_t a = conjunction->numbers[variables[0]];
    const uint32_t b = conjunction->numbers[variables[1]];
    (*is_taken)[place] =
        a != NONE && b != NONE &&
        (comparison_of(filter)->function == FN_SAMETERM || is_resource[a] || is_resource[b]);
    pairs[count] = pack_pair(MIN(a, b), MAX(a, b));
    count += (*is_taken)[place];
  }
  conjunction->inequalities = pairs;
  conjunction->inequality_count = (uint32_t)sort_distinct_u64(pairs, count);
  return RDFCARD_OK;
}

rdfcard_status conjunction_bind_unequal(const Summary *summary, const Query *query,
                                        DataKnowledge data, Arena *arena, Conjunction *conjunction,
                                        bool *is_whole, rdfcard_error *error) {
  uint32_t variables[2];
  const Node *filters = &query->select->where->filters;
  *is_whole = query_is_filtered_pattern(query);
  FOR_CHILDREN (filter, filters) {
    *is_whole = *is_whole && condition_is_inequality(query, filter, variables);
  }
  if (!*is_whole) {
    return RDFCARD_OK;
  }
  bool *is_taken = NULL;
  TRY(conjunction_bind(summary, query, arena, conjunction, error));
  TRY(conjunction_take_filters(conjunction, query, filters, data, arena, &is_taken));
  FOR_CHILDREN (filter, filters) {
    *is_whole &= *is_taken++;
  }
  return RDFCARD_OK;
}
