/* A pipeline's orders, by the elements of a query that an engine has built. */
#include "estimator/engine_reading.h"
#include "planner/pipeline/pipeline.h"
#include "summary/statistics/values.h"

static bool has_typed_objects(const RelationValues *values) {
  bool has = !values->class_count;
  for (uint32_t i = 0; i < values->class_count; i++) {
    has |= text_starts_with(values->classes[i].mark, TEXT("\"^^"));
  }
  return has;
}

static rdfcard_status may_be_typed(Pipeline *pipeline, uint32_t variable, bool *may) {
  const Query *query = pipeline->query;
  for (size_t i = 0; i < query->patterns.count; i++) {
    const uint32_t *at = query->patterns.items[i].at;
    uint32_t relation = 0;
    TRY(at[OBJECT] == variable ? estimation_find_relation(&pipeline->work, at[PREDICATE], &relation)
                               : RDFCARD_OK);
    *may |= at[OBJECT] == variable &&
            has_typed_objects(&pipeline->work.model->summary->values[relation]);
  }
  return RDFCARD_OK;
}

static rdfcard_status joins_on_values(Pipeline *pipeline, const Group *group, bool *joins) {
  FOR_VARIABLES (variable, group->join->possible) {
    uint32_t steps = 0;
    bool is_subject = false;
    for (uint32_t i = 0; i < group->count; i++) {
      const Step *step = &group->steps[i];
      steps += variables_have(step->mentioned, *variable);
      is_subject |= step->op->kind == OP_TRIPLE && step->op->triple.at[SUBJECT] == *variable;
    }
    TRY(steps > 1 && !is_subject && !*joins ? may_be_typed(pipeline, *variable, joins)
                                            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status list_ranks(Pipeline *pipeline, TermList starts,
                                 const rdfcard_order_options *options, rdfcard_order *order) {
  Arena *arena = &pipeline->estimator->arena;
  arena_reset(arena, SIZE_MAX);
  uint32_t *ranks = ARENA_ZEROED(arena, uint32_t, starts.count);
  double *rows = ARENA_ARRAY(arena, double, starts.count);
  uint32_t *sides = ARENA_ZEROED(arena, uint32_t, starts.count);
  uint32_t *side_ranks = ARENA_ZEROED(arena, uint32_t, starts.count);
  TRY_MEMORY(ranks && rows && sides && side_ranks);
  for (size_t i = 0; i < starts.count; i++) {
    rows[i] = NAN;
  }
  bool must_stay = options->leaks_bindings && query_is_fragile(pipeline->query);
  double cost = 0;
  for (uint32_t node = 0; node < pipeline->query->node_count && options->matches_values; node++) {
    TRY(pipeline->groups[node] ? joins_on_values(pipeline, pipeline->groups[node], &must_stay)
                               : RDFCARD_OK);
  }
  for (uint32_t node = 0; node < pipeline->query->node_count && !must_stay; node++) {
    const Group *group = pipeline->groups[node];
    cost += group && !isnan(group->cost) ? group->cost : 0;
    for (uint32_t rank = 0; group && !isnan(group->cost) && rank < group->count; rank++) {
      const Step *step = &group->steps[group->order[rank]];
      if (step->element != NONE) {
        ranks[step->element] = rank;
        rows[step->element] = step->rows;
        sides[step->element] = step->side;
        side_ranks[step->element] = step->side_rank;
      }
    }
  }
  *order = (rdfcard_order){0,
                           pipeline->is_changed && !must_stay,
                           must_stay,
                           cost,
                           starts.count,
                           ranks,
                           rows,
                           sides,
                           side_ranks,
                           must_stay ? INFINITY : pipeline->most_cost};
  return RDFCARD_OK;
}

static rdfcard_status find_order(Pipeline *pipeline, const rdfcard_estimate_options *estimating,
                                 const rdfcard_order_options *theirs, rdfcard_order *order) {
  const TermList starts = pipeline->query->element_starts;
  rdfcard_order_options options;
  rdfcard_order ours;
  TRY(sized_read(&options, sizeof options, theirs, pipeline->error));
  if (!starts.items || !(options.limit >= 0 && options.row_time >= 0)) {
    return FAIL(pipeline->error, RDFCARD_ERR_ARGUMENT, "%s",
                starts.items ? "the limit and the row time must not be negative"
                             : "only a query from rdfcard_builder_finish has elements to order");
  }
  pipeline->bound = options.bound_variables;
  pipeline->limit = options.limit;
  pipeline->mobility.built = pipeline->query;
  pipeline->hashes_triples = options.hashes_triples;
  pipeline->most_side_rows = options.most_side_rows;
  pipeline->binds_equalities = options.binds_equalities;
  pipeline->scan = options.scan;
  pipeline->context = options.context;
  pipeline->row_time = options.row_time;
  TRY(choose_reading(pipeline->estimator->summary, NULL, &pipeline->query, pipeline->error));
  TRY(pipeline_plan(pipeline, estimating));
  TRY(list_ranks(pipeline, starts, &options, &ours));
  return sized_write(order, &ours, sizeof ours, pipeline->error);
}

rdfcard_status rdfcard_estimator_order(rdfcard_estimator *estimator, const rdfcard_query *query,
                                       const rdfcard_estimate_options *estimate_options,
                                       const rdfcard_order_options *options, rdfcard_order *order,
                                       rdfcard_error *error) {
  error_clear(error);
  if (!estimator || !query || !order) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Pipeline pipeline = {estimator, query, .error = error};
  const rdfcard_status status = find_order(&pipeline, estimate_options, options, order);
  pipeline_free(&pipeline);
  return error_finish(error, status);
}
