/* Estimates and bounds connected sets of patterns, each shape once. */
#include "estimator/from_summary/pattern/bound/bound.h"
#include "estimator/pattern_modes.h"
#include "planner/planner.h"

static Text key_of(const PatternSet *set) {
  return (Text){(const char *)set, sizeof *set};
}

/* Sets that differ only in the names of their variables have one shape, and so one estimate. */
static rdfcard_status add_shape(Planner *planner, PatternSet set, uint32_t *shape) {
  const Conjunction *whole = &planner->whole;
  uint32_t terms[QUAD_POSITIONS * PLANNER_MOST_PATTERNS];
  uint32_t count = 0;
  const ArenaMark mark = arena_mark(&planner->memory);
  uint32_t *first_place = ARENA_NONES(&planner->memory, whole->term_count);
  TRY_MEMORY(first_place);
  for (; set; set &= set - 1) {
    const Quad atom = conjunction_quad(whole, set_first(set));
    for (int position = 0; position < (whole->graphs ? QUAD_POSITIONS : POSITIONS);
         position++, count++) {
      const uint32_t term = atom.at[position];
      if (term != NONE) {
        first_place[term] = MIN(first_place[term], count);
      }
      terms[count] = term == NONE || is_constant(whole, term)
                         ? term
                         : whole->constant_count + first_place[term];
    }
  }
  arena_release(&planner->memory, mark);
  TRY(VECTOR_RESERVE(planner->known, planner->known.count));
  TRY(VECTOR_RESERVE(planner->bounds, planner->bounds.count));
  TRY(interner_add(&planner->shapes, (Text){(const char *)terms, count * sizeof *terms}, shape));
  if (*shape == planner->known.count) {
    planner->known.items[planner->known.count++] = (Known){.fidelity = FIDELITY_GUESS};
    planner->bounds.items[planner->bounds.count++] = NAN;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_set(Planner *planner, PatternSet set, uint32_t *number) {
  uint32_t shape = 0;
  TRY(add_shape(planner, set, &shape));
  TRY(VECTOR_RESERVE(planner->shape_of, planner->shape_of.count));
  TRY(interner_add(&planner->sets, key_of(&set), number));
  planner->shape_of.items[planner->shape_of.count++] = shape;
  return RDFCARD_OK;
}

static rdfcard_status select_patterns(Planner *planner, PatternSet set, Conjunction *part) {
  uint32_t patterns[PLANNER_MOST_PATTERNS];
  uint32_t count = 0;
  for (; set; set &= set - 1) {
    patterns[count++] = set_first(set);
  }
  return conjunction_select(&planner->whole, patterns, count, &planner->memory, part);
}

static rdfcard_status run_bound(Planner *planner, PatternSet set, const uint64_t *bound,
                                double *at_most) {
  const Conjunction *whole = &planner->whole;
  Estimator *estimator = planner->estimator;
  const ArenaMark mark = arena_mark(&planner->memory);
  Conjunction part;
  TRY(select_patterns(planner, set, &part));
  bool *is_given = ARENA_ZEROED(&planner->memory, bool, part.term_count);
  TRY_MEMORY(is_given);
  for (uint32_t term = whole->constant_count; bound && term < whole->term_count; term++) {
    if (part.numbers[term] != NONE) {
      is_given[part.numbers[term]] = RDFCARD_SET_HAS(bound, planner->variable_of[term]);
    }
  }
  const rdfcard_status status =
      conjunction_bound(estimator_model(estimator, part.graphs != NULL),
                        (PatternToBound){estimator->summary, &part, is_given, false},
                        &planner->memory, at_most, planner->error);
  arena_release(&planner->memory, mark);
  return status;
}

static rdfcard_status recall_bound(Planner *planner, PatternSet set, double *at_most) {
  uint32_t number = interner_find(&planner->sets, key_of(&set));
  TRY(number == NONE ? add_set(planner, set, &number) : RDFCARD_OK);
  double *kept = &planner->bounds.items[planner->shape_of.items[number]];
  *at_most = *kept;
  TRY(isnan(*at_most) ? run_bound(planner, set, NULL, at_most) : RDFCARD_OK);
  *kept = *at_most;
  return RDFCARD_OK;
}

rdfcard_status planner_at_most(Planner *planner, PatternSet set, const uint64_t *bound,
                               double *at_most) {
  for (*at_most = 1; set;) {
    const PatternSet part = planner_first_part(planner, set);
    double all = 1;
    double each = INFINITY;
    TRY(recall_bound(planner, part, &all));
    TRY(bound ? run_bound(planner, part, bound, &each) : RDFCARD_OK);
    *at_most = bound_product(*at_most, MIN(all, each));
    set &= ~part;
  }
  return RDFCARD_OK;
}

/* A bound of 0 says nothing of other data than the summary's. */
static rdfcard_status take_bound(Planner *planner, PatternSet set, Known *known) {
  double rows = 0;
  TRY(recall_bound(planner, set, &rows));
  rows = MAX(saturate(rows), !estimator_obeys_bound(planner->estimator, planner->options.mode));
  *known = (Known){{rows, rows, rows}, FIDELITY_FINAL};
  return RDFCARD_OK;
}

static rdfcard_status run_estimate(Planner *planner, PatternSet set, Fidelity fidelity,
                                   Known *known) {
  Estimator *estimator = planner->estimator;
  rdfcard_estimate_options options = planner->options;
  const bool samples = options.mode == RDFCARD_MODE_SAMPLED;
  if (samples && !estimator->sampler.reader.source) {
    return FAIL(planner->error, RDFCARD_ERR_ARGUMENT, "the estimator no longer has a source");
  }
  if (samples && fidelity == FIDELITY_SUMMARY) {
    options.mode = RDFCARD_MODE_REFINED;
    options.work_limit = DEFAULT_WORK_LIMIT;
  }
  const ArenaMark mark = arena_mark(&planner->memory);
  Conjunction part;
  rdfcard_estimate result = {0};
  TRY(select_patterns(planner, set, &part));
  const rdfcard_status status =
      estimate_conjunction(estimator, &part, &options, false, &result, planner->error);
  arena_release(&planner->memory, mark);
  planner->estimates++;
  const double rows = result.estimate;
  const bool is_final = options.mode == planner->options.mode ||
                        (result.proved_empty && estimator->sampler.reader.source->is_summarized);
  *known = (Known){result.has_interval ? (Rows){rows, result.low, result.high}
                                       : (Rows){rows, rows, rows},
                   is_final ? FIDELITY_FINAL : FIDELITY_SUMMARY};
  return status;
}

rdfcard_status planner_estimate(Planner *planner, PatternSet set, Fidelity fidelity, Known *known) {
  TRY(guard_check(&planner->estimator->guard));
  uint32_t number = interner_find(&planner->sets, key_of(&set));
  if ((number == NONE || planner->takes_bounds) && fidelity == FIDELITY_GUESS) {
    *known = (Known){.fidelity = FIDELITY_GUESS};
    return RDFCARD_OK;
  }
  if (planner->takes_bounds) {
    return take_bound(planner, set, known);
  }
  TRY(number == NONE ? add_set(planner, set, &number) : RDFCARD_OK);
  Known *kept = &planner->known.items[planner->shape_of.items[number]];
  *known = *kept;
  if (known->fidelity < fidelity) {
    /* One pattern is as quick to count as to estimate. */
    TRY(run_estimate(planner, set, set_is_single(set) ? FIDELITY_FINAL : fidelity, known));
    *kept = *known;
  }
  return RDFCARD_OK;
}
