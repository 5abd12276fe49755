#include "summary/statistics/values.h"

#include "estimator/from_summary/query/values.h"

enum {
  ROWS = 509, /* a prime, so that every stride visits all */
  DEEPEST_DEFINITION = 8,
  MOST_STEPS_PER_ROW = 10 * 1000 * 1000,
};

typedef struct {
  Estimation *work;
  const Branch *branch;
  uint32_t row;
  unsigned depth;
  bool varies; /* the row has mattered */
  Map sources; /* by variable: a relation and whether it is a subject, and 1 */
  Buffer text;
} Imagination;

static rdfcard_status find_relation(Estimation *work, uint32_t predicate, uint32_t *relation) {
  const Summary *summary = work->model->summary;
  TermEntry entry = {NONE, NONE};
  TRY(estimation_is_constant(work, predicate)
          ? term_table_find(&summary->terms, query_term(work->query, predicate), &entry,
                            work->error)
          : RDFCARD_OK);
  *relation = MIN(entry.bucket == NONE ? NONE : summary->relation_of[entry.bucket],
                  summary->relation_count);
  return RDFCARD_OK;
}

/* A variable that is a subject or predicate anywhere is no literal, which tells most. */
static rdfcard_status find_source(Imagination *state, uint32_t variable, uint64_t *source) {
  uint64_t *known = map_insert(&state->sources, variable);
  TRY_MEMORY(known);
  uint64_t best = UINT64_MAX;
  for (const Fact *fact = *known ? NULL : state->branch->facts; fact; fact = fact->earlier) {
    FOR_ATOM_TERMS (term, fact) {
      /* A graph's name is taken to be an IRI, as a predicate is. */
      const uint32_t position =
          term - fact->atom.at == GRAPH ? PREDICATE : (uint32_t)(term - fact->atom.at);
      uint32_t relation = 0;
      if (branch_resolve(state->branch, *term) == variable) {
        TRY(find_relation(state->work, branch_resolve(state->branch, fact->atom.at[PREDICATE]),
                          &relation));
        best = MIN(best, pack_pair(position, relation));
      }
    }
    state->work->work += 50;
  }
  *source = (*known = *known ? *known : MIN(best, UINT64_MAX - 1) + 1) - 1;
  return RDFCARD_OK;
}

static rdfcard_status imagine_object(Imagination *state, const RelationValues *values,
                                     double quantile, Datum *value) {
  Arena *scratch = &state->work->calculator.scratch;
  double number = 0;
  const ValueClass *class = values_at(values, quantile, &number);
  if (!class || class->mark.bytes[0] != '"') {
    *value = !class ? datum_unknown("a filter on a rare predicate")
                    : (Datum){.kind = class->mark.bytes[0] == '<'   ? DATUM_IRI
                                      : class->mark.bytes[0] == '(' ? DATUM_TRIPLE
                                                                    : DATUM_BLANK,
                              .is_opaque = true};
    return RDFCARD_OK;
  }
  buffer_clear(&state->text);
  buffer_append_char(&state->text, '"');
  if (class->form != TYPE_STRING) {
    literal_append_form(&state->text, class->form,
                        class->form == TYPE_INTEGER || class->form == TYPE_BOOLEAN ? round(number)
                                                                                   : number);
  }
  buffer_append_text(&state->text, class->mark);
  TRY(buffer_status(&state->text));
  const Text term = {arena_string(scratch, state->text.bytes, state->text.length),
                     state->text.length};
  TRY_MEMORY(term.bytes);
  state->work->work += 200;
  TRY(datum_of_term(term, scratch, value));
  value->is_opaque = class->form == TYPE_STRING;
  return RDFCARD_OK;
}

static rdfcard_status imagine_computed(Imagination *state, const Fact *fact, double quantile,
                                       Datum *value) {
  const Node *expression = fact->expression;
  const bool is_aggregate = expression && expression->kind == NODE_AGGREGATE;
  *value = datum_unknown(is_aggregate ? function_name(expression->function) : "a computed value");
  if (is_aggregate && expression->function == FN_COUNT) {
    /* Sizes of groups are taken to be geometric. */
    estimation_guess(state->work, "the sizes of groups");
    *value = datum_number(
        TYPE_INTEGER, 1 + floor(log1p(-quantile) / log1p(-1 / MAX(fact->selectivity, 1 + 1e-9))));
  }
  if (!expression || is_aggregate || state->depth == DEEPEST_DEFINITION ||
      estimation_is_late(state->work)) {
    return RDFCARD_OK;
  }
  state->depth++;
  state->work->work += 100;
  const rdfcard_status status = calculate(&state->work->calculator, expression, value);
  state->depth--;
  return status;
}

static rdfcard_status imagine(void *context, uint32_t term, Datum *value) {
  Imagination *state = context;
  Estimation *work = state->work;
  term = branch_resolve(state->branch, term);
  if (estimation_is_constant(work, term)) {
    return datum_of_term(query_term(work->query, term), &work->calculator.scratch, value);
  }
  const uint64_t stride = 1 + hash_mix(term) % (ROWS - 1);
  const double quantile = ((double)((state->row * stride + term) % ROWS) + 0.5) / ROWS;
  const Fact *computed = branch_find(state->branch, FACT_COMPUTED, term);
  uint64_t source = 0;
  TRY(find_source(state, term, &source));
  const bool is_in_atom = pair_high(source) < POSITIONS;
  state->varies |= is_in_atom || computed;
  if (!is_in_atom) {
    *value = ERROR_DATUM;
    return computed ? imagine_computed(state, computed, quantile, value) : RDFCARD_OK;
  }
  const RelationValues *values = &work->model->summary->values[pair_low(source)];
  const double blanks = (double)values->blank_subjects /
                        (double)work->model->summary->relations[pair_low(source)].triples;
  *value =
      (Datum){.kind = pair_high(source) == SUBJECT && quantile < blanks ? DATUM_BLANK : DATUM_IRI,
              .is_opaque = true};
  return pair_high(source) == OBJECT ? imagine_object(state, values, quantile, value) : RDFCARD_OK;
}

static rdfcard_status imagine_exists(void *context, const Operator *pattern, Datum *value) {
  (void)context;
  (void)pattern;
  *value = datum_unknown("EXISTS inside an expression");
  return RDFCARD_OK;
}

static void start(Imagination *state) {
  Calculator *calculator = &state->work->calculator;
  calculator->query = state->work->query;
  calculator->guard = state->work->model->guard;
  calculator->now = calculator->now ? calculator->now : state->work->now;
  /* Histograms do not say which moments have a zone. */
  calculator->assumes_utc = true;
  calculator->allowance = MOST_STEPS_PER_ROW;
  calculator->variable = imagine;
  calculator->exists = imagine_exists;
  calculator->context = state;
}

static bool next_row(Imagination *state) {
  Calculator *calculator = &state->work->calculator;
  arena_reset(&calculator->scratch, SIZE_MAX);
  state->work->work += calculator->work;
  calculator->work = 0;
  return ++state->row < ROWS && state->varies && !estimation_is_late(state->work);
}

static void finish(Imagination *state) {
  map_free(&state->sources);
  buffer_free(&state->text);
}

static rdfcard_status add_up_rows(Imagination *state, const Node *const *conditions, size_t count,
                                  double *sum) {
  do {
    double passing = 1;
    for (size_t i = 0; i < count && passing > 0; i++) {
      Datum value;
      TRY(calculate(&state->work->calculator, conditions[i], &value));
      value = datum_truth(&value);
      if (value.kind == DATUM_UNKNOWN) {
        estimation_guess(state->work, value.cause);
      }
      passing *= value.kind == DATUM_UNKNOWN ? guessed_selectivity(conditions[i]) : value.number;
    }
    *sum += passing;
  } while (next_row(state));
  return RDFCARD_OK;
}

rdfcard_status values_selectivity(Estimation *work, const Branch *branch,
                                  const Node *const *conditions, size_t count,
                                  double *selectivity) {
  Imagination state = {.work = work, .branch = branch};
  double sum = 0;
  start(&state);
  const rdfcard_status status = add_up_rows(&state, conditions, count, &sum);
  finish(&state);
  /* What passes may lie between the rows that were made up. */
  *selectivity = MAX(sum, state.varies && sum == 0 ? 0.1 : 0) / MAX(state.row, 1);
  return status;
}

static rdfcard_status collect_values(Imagination *state, uint32_t variable, Interner *seen,
                                     bool *is_known) {
  do {
    Datum value;
    uint32_t number = 0;
    TRY(imagine(state, variable, &value));
    *is_known = value.kind != DATUM_UNKNOWN && !value.is_opaque;
    TRY(datum_spell(&value, &state->work->calculator.scratch));
    TRY(interner_add(seen, value.text.length ? value.text : TEXT(""), &number));
  } while (next_row(state) && *is_known);
  return RDFCARD_OK;
}

rdfcard_status values_count(Estimation *work, const Branch *branch, uint32_t variable,
                            double *count) {
  Imagination state = {.work = work, .branch = branch};
  Interner seen = {0};
  bool is_known = false;
  start(&state);
  const rdfcard_status status = collect_values(&state, variable, &seen, &is_known);
  finish(&state);
  *count = is_known && interner_count(&seen) < ROWS / 2 ? (double)interner_count(&seen) : INFINITY;
  interner_free(&seen);
  return status;
}
