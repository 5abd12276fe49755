/* A variable's distinct values in a set of patterns, as SELECT DISTINCT would be estimated. */
#include "estimator/from_summary/query/operators.h"
#include "planner/planner.h"

static rdfcard_status count_keys(Estimation *work, PatternSet set, uint32_t term, double *values) {
  Branch *list = &(Branch){.scale = 1};
  Node key = {.kind = NODE_TERM, .term = term};
  Node keys = EMPTY_LIST;
  Refined size;
  node_append(&keys, &key);
  estimation_start(work);
  for (const Query *query = work->query; set; set &= set - 1) {
    work->graph = query_quad(query, set_first(set)).at[GRAPH];
    TRY(apply_triple(work, query->patterns.items[set_first(set)], &list));
  }
  TRY(apply_grouping(work, &keys, NULL, &list));
  TRY(branches_measure(work, list, &size));
  *values = size.estimate;
  return RDFCARD_OK;
}

static uint32_t find_variable(const Planner *planner, PatternSet set, size_t variable) {
  for (uint32_t term = 0; term < query_term_count(planner->query); term++) {
    const uint32_t own = planner->whole.numbers[term];
    if (own != NONE && variable < NONE && planner->variable_of[own] == variable &&
        (planner->users[own] & set)) {
      return term;
    }
  }
  return NONE;
}

static rdfcard_status find_distinct(Planner *planner, const uint64_t *patterns, size_t variable,
                                    double *values) {
  Estimator *estimator = planner->estimator;
  PatternSet set = 0;
  Rows rows;
  TRY(planner_read_set(planner, patterns, &set));
  const uint32_t term = find_variable(planner, set, variable);
  if (term == NONE) {
    return FAIL(planner->error, RDFCARD_ERR_ARGUMENT, "none of the patterns has the variable");
  }
  TRY(planner_rows(planner, set, &rows));
  Estimation work = {.query = planner->query,
                     .summary = estimator->summary,
                     .model = estimator_model(estimator, planner->query->graphs.count),
                     .guesses = &(Guesses){.count = 0},
                     .error = planner->error,
                     .work_limit = planner->options.work_limit};
  const rdfcard_status status = count_keys(&work, set, term, values);
  estimation_free(&work);
  *values = MIN(MAX(*values, 1), rows.estimate);
  return status;
}

rdfcard_status rdfcard_planner_distinct(rdfcard_planner *planner, const uint64_t *patterns,
                                        size_t variable, double *values, rdfcard_error *error) {
  error_clear(error);
  if (!planner || !values) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  *values = 0;
  const rdfcard_status status = planner_begin(planner, error);
  return planner_finish(
      planner, status != RDFCARD_OK ? status : find_distinct(planner, patterns, variable, values));
}
