#include "planner/planner.h"

#include "estimator/engine_reading.h"

static rdfcard_status link_patterns(Planner *planner, const Query *query) {
  Conjunction *whole = &planner->whole;
  TRY_MEMORY(planner->variable_of = ARENA_NONES(&planner->memory, whole->term_count));
  TRY_MEMORY(planner->users = NEW_ZEROED(PatternSet, whole->term_count));
  for (uint32_t term = 0, number = 0; term < query_term_count(query); term++) {
    if (query_is_variable(query, term) && whole->numbers[term] != NONE) {
      planner->variable_of[whole->numbers[term]] = number;
    }
    number += query_is_variable(query, term);
  }
  whole->atom_count = (uint32_t)query->patterns.count;
  for (uint32_t i = 0; i < whole->atom_count; i++) {
    planner->all |= set_of(i);
    Quad atom = query_quad(query, i);
    for (int position = 0; position < quad_width(atom); position++) {
      atom.at[position] = whole->numbers[atom.at[position]];
      planner->users[atom.at[position]] |= set_of(i);
    }
    whole->atoms[i] = triple_of(atom);
    if (whole->graphs) {
      whole->graphs[i] = atom.at[GRAPH];
    }
  }
  for (uint32_t i = 0; i < whole->atom_count; i++) {
    const Quad atom = conjunction_quad(whole, i);
    for (int position = 0; position < quad_width(atom); position++) {
      const uint32_t term = atom.at[position];
      planner->neighbours[i] |= is_constant(whole, term) ? 0 : planner->users[term] & ~set_of(i);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status prepare(Planner *planner, const Query *query,
                              const rdfcard_estimate_options *options, rdfcard_error *error) {
  const Query *reading = query;
  TRY(choose_reading(planner->estimator->summary, NULL, &reading, error));
  if (query_complication(reading) || reading->has_hints) {
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED,
                "a plan is of a basic graph pattern, and this query has %s",
                reading->has_hints ? "query hints" : query_complication(reading));
  }
  if (query->patterns.count > PLANNER_MOST_PATTERNS) {
    return FAIL(error, RDFCARD_ERR_LIMIT, "a plan has at most %d triple patterns",
                PLANNER_MOST_PATTERNS);
  }
  TRY(estimator_read_options(planner->estimator, options, &planner->options, error));
  /* A plan takes many estimates, so none gets the work of a large pattern. */
  if (!planner->options.work_limit) {
    planner->options.work_limit = USUAL_SAMPLING_WORK;
  }
  planner->options.variance = planner->options.exact = planner->options.explain = false;
  TRY(conjunction_bind(planner->estimator->summary, query, &planner->memory, &planner->whole,
                       error));
  return link_patterns(planner, query);
}

rdfcard_status rdfcard_planner_new(rdfcard_estimator *estimator, const rdfcard_query *query,
                                   const rdfcard_estimate_options *options,
                                   rdfcard_planner **planner, rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(planner);
  if (!estimator || !query || !planner) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Planner *made = NEW_ZEROED(Planner, 1);
  if (!made) {
    return error_finish(error, RDFCARD_ERR_MEMORY);
  }
  made->estimator = estimator;
  made->query = query;
  const rdfcard_status status = prepare(made, query, options, error);
  if (status != RDFCARD_OK) {
    rdfcard_planner_free(made);
    return error_finish(error, status);
  }
  *planner = made;
  return RDFCARD_OK;
}

void rdfcard_planner_free(rdfcard_planner *planner) {
  if (planner) {
    arena_free(&planner->memory);
    arena_free(&planner->plan_memory);
    interner_free(&planner->sets);
    interner_free(&planner->shapes);
    VECTOR_FREE(planner->shape_of);
    VECTOR_FREE(planner->known);
    VECTOR_FREE(planner->bounds);
    free(planner->users);
    free(planner);
  }
}

rdfcard_status planner_begin(Planner *planner, rdfcard_error *error) {
  planner->error = error;
  planner->takes_bounds = false;
  planner->estimator->guard = guard_start(planner->options.cancellation, 0);
  return guard_check(&planner->estimator->guard);
}

PatternSet planner_neighbours(const Planner *planner, PatternSet set) {
  PatternSet neighbours = 0;
  for (PatternSet rest = set; rest; rest &= rest - 1) {
    neighbours |= planner->neighbours[set_first(rest)];
  }
  return neighbours & ~set;
}

PatternSet planner_first_part(const Planner *planner, PatternSet set) {
  PatternSet part = set_of(set_first(set));
  for (PatternSet added = part; added; part |= added) {
    added = planner_neighbours(planner, added) & set & ~part;
  }
  return part;
}

rdfcard_status planner_rows(Planner *planner, PatternSet set, Rows *rows) {
  *rows = (Rows){1, 1, 1};
  while (set && rows->estimate > 0) {
    const PatternSet part = planner_first_part(planner, set);
    Known known;
    TRY(planner_estimate(planner, part, FIDELITY_FINAL, &known));
    *rows = (Rows){saturate(rows->estimate * known.rows.estimate),
                   saturate(rows->low * known.rows.low), saturate(rows->high * known.rows.high)};
    set &= ~part;
  }
  return RDFCARD_OK;
}

/* The distinct terms that one pattern has at a position. */
static rdfcard_status count_values(Planner *planner, uint32_t pattern, int position,
                                   double *values) {
  const Summary *summary = planner->estimator->summary;
  const Conjunction *whole = &planner->whole;
  const uint32_t predicate = whole->atoms[pattern].at[PREDICATE];
  uint32_t relation = summary->relation_count;
  if (is_constant(whole, predicate) && whole->constants[predicate].bucket != NONE) {
    relation = MIN(relation, summary->relation_of[whole->constants[predicate].bucket]);
  }
  Known known;
  TRY(planner_estimate(planner, set_of(pattern), FIDELITY_FINAL, &known));
  const double terms =
      position == GRAPH ? (double)summary->dataset.name_count
      : whole->graphs && summary->dataset.kind == DEFAULT_UNNAMED
          ? (double)summary_of_all_graphs(summary)->term_count
      : position == PREDICATE
          ? summary->predicate_count
          : summary->relations[relation].sides[position == SUBJECT ? OUT : IN].holders;
  *values = MAX(MIN(round(terms), known.rows.estimate), 1);
  return RDFCARD_OK;
}

/* Of the terms that two patterns offer a variable, the fewer are taken to be among the others. */
rdfcard_status planner_bindings(Planner *planner, PatternSet set, const uint64_t *bound,
                                double *bindings) {
  const Conjunction *whole = &planner->whole;
  *bindings = 1;
  for (uint32_t term = whole->constant_count; bound && term < whole->term_count; term++) {
    double fewest = INFINITY;
    PatternSet users =
        RDFCARD_SET_HAS(bound, planner->variable_of[term]) ? planner->users[term] : 0;
    for (users &= set; users; users &= users - 1) {
      for (int position = 0; position < QUAD_POSITIONS; position++) {
        double values = INFINITY;
        TRY(conjunction_quad(whole, set_first(users)).at[position] == term
                ? count_values(planner, set_first(users), position, &values)
                : RDFCARD_OK);
        fewest = MIN(fewest, values);
      }
    }
    *bindings = saturate(*bindings * (isinf(fewest) ? 1 : fewest));
  }
  return RDFCARD_OK;
}

rdfcard_status planner_read_set(const Planner *planner, const uint64_t *patterns, PatternSet *set) {
  *set = 0;
  for (uint32_t word = 0; patterns && word < RDFCARD_SET_WORDS(planner->whole.atom_count); word++) {
    *set |= (PatternSet)patterns[word] << 64 * word;
  }
  if (*set & ~planner->all) {
    return FAIL(planner->error, RDFCARD_ERR_ARGUMENT, "the query has no pattern %u",
                set_first(*set & ~planner->all));
  }
  return RDFCARD_OK;
}

static rdfcard_status find_cardinality(Planner *planner, const uint64_t *patterns,
                                       const uint64_t *bound, rdfcard_cardinality *result) {
  PatternSet set = 0;
  TRY(planner_read_set(planner, patterns, &set));
  Rows rows;
  double bindings = 1;
  TRY(planner_rows(planner, set, &rows));
  TRY(planner_bindings(planner, set, bound, &bindings));
  double at_most = INFINITY;
  TRY(planner_at_most(planner, set, bound, &at_most));
  rdfcard_cardinality ours = {.rows = rows.estimate / bindings,
                              .low = rows.low / bindings,
                              .high = rows.high / bindings,
                              .proved_empty = rows.estimate == 0,
                              .at_most = at_most};
  if (estimator_obeys_bound(planner->estimator, planner->options.mode)) {
    ours.at_most = ours.proved_empty && planner->options.mode != RDFCARD_MODE_SAMPLED ? 0 : at_most;
    hold_to_bound(at_most, &ours.rows, &ours.low, &ours.high);
    ours.proved_empty |= at_most == 0;
  }
  return sized_write(result, &ours, sizeof ours, planner->error);
}

rdfcard_status rdfcard_planner_cardinality(rdfcard_planner *planner, const uint64_t *patterns,
                                           const uint64_t *bound_variables,
                                           rdfcard_cardinality *result, rdfcard_error *error) {
  error_clear(error);
  if (!planner || !result) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  const rdfcard_status status = planner_begin(planner, error);
  return planner_finish(
      planner,
      status != RDFCARD_OK ? status : find_cardinality(planner, patterns, bound_variables, result));
}
