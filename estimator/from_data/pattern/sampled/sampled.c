#include "estimator/from_data/pattern/sampled/sampled.h"

#include "base/union_find.h"

enum {
  ARENA_KEPT = 1 << 22
};

/* A result with a larger relative error gets more than the usual work. */
static const double POOR_ERROR = 0.2;

static const double WEAK_ERROR = 0.5;
static const double LEAST_PRIOR_VARIANCE = 0.3;
static const double NORMAL_95 = 1.645;

/* Samples of a skewed sum tend to miss its largest terms, and with them most of its variance. Fit
 * these with `scripts/study --fit`. */
static const double LOWER_WIDENING = 1.1;
static const double UPPER_WIDENING = 1.4;
static const double LEAST_ERROR = 0.002;

static const PartEstimate NO_ANSWER = {.found.is_exact = true, .explored = 1};

static rdfcard_status bind_constants(const Search *search, SampleOutcome *outcome) {
  const Conjunction *query = search->query;
  for (uint32_t term = 0; term < query->constant_count; term++) {
    TRY(reader_find(search->reader, conjunction_name(query, term), &search->values[term]));
    if (search->values[term] == NO_VALUE) {
      *outcome = (SampleOutcome){NO_ANSWER, term};
      return RDFCARD_OK;
    }
  }
  bool holds = true;
  TRY(search_check_ground(search, &holds));
  outcome->total = holds ? outcome->total : NO_ANSWER;
  return RDFCARD_OK;
}

static bool is_proved_empty(const PartEstimate *part) {
  return part->found.is_exact && part->found.count == 0;
}

static void multiply(PartEstimate *total, const PartEstimate *part) {
  const Sampled a = total->found;
  const Sampled b = part->found;
  total->found = (Sampled){.count = saturate(a.count * b.count),
                           .variance = saturate(saturate(a.variance * b.count) * b.count +
                                                saturate(b.variance * a.count) * a.count),
                           .seen = saturate(a.seen * b.seen),
                           .is_exact = a.is_exact && b.is_exact};
  total->explored = b.count > 0 ? total->explored : MIN(total->explored, part->explored);
  total->is_cut |= part->is_cut;
  *total = is_proved_empty(part) ? NO_ANSWER : *total;
}

/* A single pattern with distinct variables needs no search. */
static rdfcard_status count_lone_atom(const Search *search, Quad atom, PartEstimate *part) {
  ValueList list = {0};
  uint64_t count = 0;
  list_set_pattern(&list, atom, search->values);
  const bool is_any_triple = !list.pattern[SUBJECT] && !list.pattern[OBJECT] && !list.is_quad &&
                             atom.at[PREDICATE] != atom.at[SUBJECT] &&
                             atom.at[PREDICATE] != atom.at[OBJECT];
  if ((list.pattern[PREDICATE] || is_any_triple) && atom.at[SUBJECT] != atom.at[OBJECT] &&
      !variables_have((TermList){atom.at, POSITIONS}, atom.at[GRAPH])) {
    TRY(reader_count(search->reader, &list, &count));
    *part = (PartEstimate){{(double)count, 0, (double)count, 0, true}, 1, false};
  }
  return RDFCARD_OK;
}

/* Says whether it was done: the candidates may be too many to list within half of the work. */
static rdfcard_status try_beam(Pass *pass, TermList atoms, const SampleRequest *request,
                               PartEstimate *part, bool *is_done) {
  const uint64_t now = MIN(pass->search->reader->work, pass->deadline);
  const ArenaMark mark = arena_mark(pass->search->arena);
  Beam beam = {.search = pass->search, .ids = pass->ids};
  const rdfcard_status status =
      beam_prepare(&beam, atoms, NULL, now + MIN((pass->deadline - now) / 2, MOST_PRUNING_STEPS));
  *is_done = status == RDFCARD_OK;
  if (!*is_done) {
    return status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status;
  }
  TRY(request->counts ? beam_run(&beam, INFINITY, &pass->random, pass->deadline, &part->found)
                      : beam_widen(&beam, &pass->random, pass->usual_work, pass->deadline,
                                   request->explanation, part));
  arena_release(pass->search->arena, mark);
  return RDFCARD_OK;
}

static rdfcard_status sample_part(Pass *pass, const uint32_t *atoms, uint32_t count,
                                  const SampleRequest *request, PartEstimate *part) {
  Buffer *explanation = request->explanation;
  const Search *search = pass->search;
  *part = (PartEstimate){0};
  TRY(count == 1 && !search->query->inequality_count
          ? count_lone_atom(search, conjunction_quad(search->query, *atoms), part)
          : RDFCARD_OK);
  if (part->found.is_exact) {
    if (explanation) {
      buffer_printf(explanation, "  %12.6g  triples match ", part->found.count);
      conjunction_print_atom(search->query, *atoms, explanation);
      buffer_printf(explanation, "\n");
    }
    return RDFCARD_OK;
  }
  const TermList listed = {atoms, count};
  bool is_due = false;
  bool is_done = false;
  TRY(beam_is_due(search, listed, &is_due));
  TRY(is_due ? try_beam(pass, listed, request, part, &is_done) : RDFCARD_OK);
  if (is_done) {
    return RDFCARD_OK;
  }
  VariableOrders orders;
  TRY(orders_plan(search, atoms, count, &orders));
  if (request->counts) {
    return visit(pass, orders.roots[0], INFINITY, &part->found);
  }
  const uint64_t deadline = pass->deadline;
  const double usual_end = (double)search->reader->work + pass->usual_work;
  const bool may_go_on = 2 * usual_end < (double)deadline;
  pass->deadline = may_go_on ? (uint64_t)usual_end : deadline;
  TRY(rounds_run(pass, &orders, explanation, part));
  pass->deadline = deadline;
  const double seen = part->found.seen;
  if (may_go_on && !part->found.is_exact &&
      !(sqrt(part->found.variance) < POOR_ERROR * part->found.count)) {
    TRY(!is_due && space_suits(search, listed) ? try_beam(pass, listed, request, part, &is_done)
                                               : RDFCARD_OK);
    TRY(is_done ? RDFCARD_OK : rounds_run(pass, &orders, explanation, part));
  } else {
    part->is_cut &= !may_go_on;
  }
  part->found.seen = MAX(part->found.seen, seen);
  return RDFCARD_OK;
}

static rdfcard_status sample_parts(Pass *pass, const SampleRequest *request, PartEstimate *total) {
  const Search *search = pass->search;
  const Conjunction *query = search->query;
  bool *bound = ARENA_ZEROED(search->arena, bool, query->term_count);
  uint32_t *parents = ARENA_ARRAY(search->arena, uint32_t, query->term_count);
  uint32_t *atoms = ARENA_ARRAY(search->arena, uint32_t, query->atom_count);
  uint64_t *keyed = ARENA_ARRAY(search->arena, uint64_t, query->atom_count);
  TRY_MEMORY(bound && parents && atoms && keyed);
  memset(bound, true, query->constant_count);
  sets_reset(atoms, query->atom_count);
  const uint32_t open =
      atoms_sort_into_parts(query, bound, atoms, query->atom_count, parents, keyed);
  for (uint32_t start = 0, end = 0; start < open && !is_proved_empty(total); start = end) {
    for (; end < open && pair_high(keyed[end]) == pair_high(keyed[start]); end++) {
      atoms[end] = pair_low(keyed[end]);
    }
    const uint64_t spent = MIN(search->reader->work, request->work_limit);
    pass->deadline = spent + (request->work_limit - spent) / (open - start) * (end - start);
    pass->usual_work = (double)request->usual_work * (end - start) / open;
    if (request->explanation) {
      buffer_printf(request->explanation, start ? "Times those of patterns that share no variable "
                                                  "with these:\n"
                                                : "Answers in the data:\n");
    }
    PartEstimate part;
    TRY(sample_part(pass, atoms + start, end - start, request, &part));
    multiply(total, &part);
  }
  return RDFCARD_OK;
}

void sampler_restart(Sampler *sampler) {
  arena_reset(&sampler->arena, ARENA_KEPT);
  map_clear(&sampler->counted);
  term_ids_restart(&sampler->ids);
  sampler->reader.work = 0;
  sampler->reader.active = (ActiveGraph){0};
  sampler->node_count = 0;
}

rdfcard_status sampler_run(Sampler *sampler, const SampleRequest *request, SampleOutcome *outcome,
                           rdfcard_error *error) {
  sampler_restart(sampler);
  sampler->reader.error = error;
  const Search search = {
      request->query,      request->query_graph,
      request->model,      &sampler->reader,
      &sampler->arena,     ARENA_ZEROED(&sampler->arena, Value, request->query->term_count),
      &sampler->node_count};
  TRY_MEMORY(search.values);
  *outcome =
      (SampleOutcome){{.found = {.count = 1, .seen = 1, .is_exact = true}, .explored = 1}, NONE};
  TRY(bind_constants(&search, outcome));
  Pass pass = {&search, random_seeded(request->seed), &sampler->counted, .ids = &sampler->ids};
  return sample_parts(&pass, request, &outcome->total);
}

bool sample_is_weak(const PartEstimate *sample) {
  const Sampled *found = &sample->found;
  return !found->is_exact && sqrt(found->variance) >= WEAK_ERROR * found->count;
}

/* Without a hit, the ways to an answer that the summary expects must be few enough to be missed. */
static void conclude_without_hit(const PartEstimate *sample, const Refined *prior,
                                 rdfcard_estimate *result) {
  const double missable = saturate(1 / MAX(sample->explored, 1 / LARGEST_COUNT));
  double estimate = 1;
  double high = 3 * missable; /* the rule of three, for a count of 0 */
  if (prior && prior->estimate > 0) {
    const double ways = MAX(prior->ways, 1);
    const double each = MAX(prior->estimate / ways, 1);
    estimate = MIN(each * MAX(MIN(ways, missable), 1), prior->estimate);
    high = MIN(prior->estimate, each * high) * exp(prior->log_margin);
  }
  result->estimate = MAX(estimate, sample->found.seen);
  result->low = sample->found.seen;
  result->high = saturate(MAX(high, result->estimate));
}

void sample_conclude(const PartEstimate *sample, const Refined *prior, Buffer *explanation,
                     rdfcard_estimate *result) {
  const Sampled *found = &sample->found;
  result->estimate = result->low = result->high = found->count;
  result->counted = found->is_exact && found->count < LARGEST_COUNT;
  result->proved_empty = is_proved_empty(sample);
  result->approximate = sample->is_cut;
  if (found->is_exact) {
    return;
  }
  if (found->count == 0) {
    conclude_without_hit(sample, prior, result);
    if (explanation) {
      buffer_printf(explanation,
                    "No sample led to an answer, in about %.2g%% of the search. That "
                    "proves nothing,\nso the estimate is the summary's, lowered to fit.\n",
                    100 * sample->explored);
    }
    return;
  }
  const double error = MAX(MIN(sqrt(found->variance) / found->count, 2), LEAST_ERROR);
  double variance = log1p(error * error); /* of the log-normal with that relative error */
  if (prior && prior->estimate > 0) {
    /* The two are weighed by their precision, on a logarithmic scale. */
    const double prior_variance = LEAST_PRIOR_VARIANCE + pow(prior->log_margin / NORMAL_95, 2);
    const double share = variance / (variance + prior_variance);
    const double pull = share * log(prior->estimate / found->count);
    result->estimate *= exp(MIN(MAX(pull, -sqrt(variance)), sqrt(variance)));
    if (explanation) {
      buffer_printf(explanation, "The sample is weak, so it is drawn towards the summary's %.6g.\n",
                    prior->estimate);
    }
  }
  const double reach = NORMAL_95 * sqrt(variance);
  result->estimate = MAX(result->estimate, found->seen);
  result->low = MAX(result->estimate * exp(-LOWER_WIDENING * reach), found->seen);
  result->high = saturate(result->estimate * exp(UPPER_WIDENING * reach));
}

void sampler_free(Sampler *sampler) {
  map_free(&sampler->reader.buckets);
  map_free(&sampler->counted);
  term_ids_free(&sampler->ids);
  arena_free(&sampler->arena);
}
