#include "estimator/from_summary/query/values/imagination.h"

enum {
  DEEPEST_DEFINITION = 8,
  MOST_VISITS = 2000, /* definitions may use each other many times over */
  MOST_STEPS_PER_ROW = 10 * 1000 * 1000,
};

/* Groups that seem to have one row each may have a few more. */
static const double LEAST_MEAN_SIZE = 1.1;

void imagination_start(Imagination *state, Estimation *work, const Branch *branch) {
  state->work = work;
  state->branch = *branch;
  state->input_count = state->landmark_count = state->depth = state->visits = 0;
  state->signature = 0;
  state->has_years = false;
}

static Input *find_input(Imagination *state, uint32_t variable) {
  for (Input *input = state->inputs; input < state->inputs + state->input_count; input++) {
    if (input->variable == variable) {
      return input;
    }
  }
  return NULL;
}

static void add_landmark(Imagination *state, Text term) {
  const Text suffix = term_is_literal(term) ? term_literal_suffix(term) : TEXT("");
  if (text_starts_with(suffix, TEXT("^^<")) && state->landmark_count < MOST_LANDMARKS) {
    const LiteralType type = literal_type(text_slice(suffix, 3, suffix.length - 1));
    state->landmark_count +=
        (type_is_numeric(type) || type_is_moment(type)) &&
        literal_value(type, text_slice(term, 1, term.length - suffix.length - 1),
                      &state->landmarks[state->landmark_count]);
  }
}

/* YEAR(?x) = 1969 is true around the middle of that year. */
static void turn_into_years(Imagination *state) {
  static const double SECONDS_PER_YEAR = 31556952;
  for (uint32_t i = 0; i < state->landmark_count && state->has_years; i++) {
    state->landmarks[i] = fabs(state->landmarks[i]) < 1e4
                              ? (state->landmarks[i] - 1970 + 0.5) * SECONDS_PER_YEAR
                              : state->landmarks[i];
  }
}

static void add_node(Imagination *state, const Node *node);

static void add_term(Imagination *state, uint32_t term) {
  term = branch_resolve(&state->branch, term);
  if (estimation_is_constant(state->work, term)) {
    state->signature = hash_combine(state->signature, term);
    add_landmark(state, query_term(state->work->query, term));
    return;
  }
  const bool is_in_atom = branch_has_atom_with(&state->branch, term);
  const Fact *computed = is_in_atom ? NULL : branch_find(&state->branch, FACT_COMPUTED, term);
  const Node *expression = computed ? computed->expression : NULL;
  const bool is_aggregate = expression && expression->kind == NODE_AGGREGATE;
  state->signature = hash_combine(state->signature, is_in_atom + 2 * (uint64_t)(computed != NULL));
  if (is_in_atom || is_aggregate) {
    if (!find_input(state, term) && state->input_count < MOST_INPUTS) {
      state->inputs[state->input_count++] = (Input){.variable = term, .aggregate = computed};
    }
  } else if (expression && state->depth < DEEPEST_DEFINITION) {
    state->depth++;
    imagination_add(state, expression);
    state->depth--;
  }
}

static void add_node(Imagination *state, const Node *node) {
  state->work->work += 10;
  if (node->kind == NODE_TERM || node->kind == NODE_AGGREGATE) {
    add_term(state, node->term);
  } else if (node->kind == NODE_CALL && guard_check(state->work->model->guard) == RDFCARD_OK) {
    state->has_years |= node->function == FN_YEAR;
    FOR_CHILDREN (operand, node) {
      add_node(state, operand);
    }
  }
}

void imagination_add(Imagination *state, const Node *expression) {
  state->signature = hash_combine(state->signature, (uintptr_t)expression);
  if (!state->depth || state->visits++ < MOST_VISITS) {
    add_node(state, expression);
  }
}

static rdfcard_status start_argument(Imagination *state, Input *input) {
  const Node *call = input->aggregate->expression;
  if (call->function == FN_COUNT || call->function == FN_GROUP_CONCAT || !call->first ||
      state->depth == DEEPEST_DEFINITION || estimation_is_late(state->work)) {
    return RDFCARD_OK;
  }
  TRY_MEMORY(input->argument = ARENA_ARRAY(&state->work->arena, Imagination, 1));
  state->work->work += sizeof(Imagination);
  imagination_start(input->argument, state->work, &(Branch){input->aggregate->grouped, 1, NULL});
  input->argument->depth = state->depth + 1;
  imagination_add(input->argument, call->first);
  return imagination_find_domains(input->argument);
}

rdfcard_status imagination_find_domains(Imagination *state) {
  turn_into_years(state);
  for (Input *input = state->inputs; input < state->inputs + state->input_count; input++) {
    TRY(input->aggregate
            ? start_argument(state, input)
            : domain_find(state->work, &state->branch, input->variable, &input->domain));
  }
  return RDFCARD_OK;
}

static int compare_strata(const void *a, const void *b) {
  const Specimen *first = a;
  const Specimen *second = b;
  return first->stratum != second->stratum ? (first->stratum < second->stratum ? -1 : 1)
                                           : text_compare(first->term, second->term);
}

rdfcard_status imagination_add_text(Imagination *state) {
  for (Input *input = state->inputs; input < state->inputs + state->input_count; input++) {
    Domain *domain = &input->domain;
    TRY(input->aggregate ? RDFCARD_OK : domain_add_specimens(state->work, domain));
    if (domain->specimen_count) {
      TRY_MEMORY(input->ends = ARENA_ARRAY(&state->work->arena, double, domain->specimen_count));
      qsort(domain->specimens, domain->specimen_count, sizeof(Specimen), compare_strata);
      double sum = 0;
      for (uint32_t i = 0; i < domain->specimen_count; i++) {
        input->ends[i] = sum += domain->specimens[i].weight * (domain->specimens[i].tilt + 0.1);
      }
    }
  }
  return RDFCARD_OK;
}

void imagination_clear_row(Imagination *state) {
  Calculator *calculator = &state->work->calculator;
  arena_reset(&calculator->scratch, SIZE_MAX);
  state->work->work += calculator->work;
  calculator->work = 0;
}

static uint32_t first_of_stratum(const Domain *domain, uint32_t stratum) {
  uint32_t low = 0;
  for (uint32_t high = domain->specimen_count; low < high;) {
    const uint32_t middle = (low + high) / 2;
    *(domain->specimens[middle].stratum < stratum ? &low : &high) =
        middle + (domain->specimens[middle].stratum < stratum);
  }
  return low;
}

static const Specimen *draw_specimen(const Input *input, uint32_t stratum, double rank) {
  uint32_t low = first_of_stratum(&input->domain, stratum);
  uint32_t high = first_of_stratum(&input->domain, stratum + 1);
  if (low == high) {
    return NULL;
  }
  const double before = low ? input->ends[low - 1] : 0;
  const double sought = before + rank * (input->ends[--high] - before);
  while (low < high) {
    const uint32_t middle = (low + high) / 2;
    *(input->ends[middle] < sought ? &low : &high) = middle + (input->ends[middle] < sought);
  }
  return &input->domain.specimens[low];
}

/* Sizes of groups are taken to be geometric, and their rows to be independent. */
static rdfcard_status imagine_aggregate(Imagination *state, Input *input, double rank) {
  const Node *call = input->aggregate->expression;
  const double mean = MAX(input->aggregate->selectivity, LEAST_MEAN_SIZE);
  const double size = 1 + floor(log1p(-MIN(rank, 0.999)) / log1p(-1 / mean));
  Imagination *argument = input->argument;
  estimation_guess(state->work, call->function == FN_COUNT ? "the sizes of groups"
                                                           : function_name(call->function));
  input->value = call->function == FN_COUNT ? datum_number(TYPE_INTEGER, size)
                                            : datum_unknown(function_name(call->function));
  if (!argument) {
    return RDFCARD_OK;
  }
  rank = call->function == FN_MAX      ? pow(rank, 1 / mean)
         : call->function == FN_MIN    ? 1 - pow(1 - rank, 1 / mean)
         : call->function == FN_SAMPLE ? rank
                                       : 0.5 + (rank - 0.5) / sqrt(mean);
  for (Input *own = argument->inputs; own < argument->inputs + argument->input_count; own++) {
    TRY(imagine_input(argument, own, rank));
  }
  TRY(imagination_calculate(argument, call->first, &input->value));
  if (call->function == FN_SUM && datum_is_numeric(&input->value)) {
    input->value = datum_number(TYPE_DOUBLE, input->value.number * size);
  }
  return RDFCARD_OK;
}

rdfcard_status imagine_input(Imagination *state, Input *input, double rank) {
  if (input->aggregate) {
    return imagine_aggregate(state, input, rank);
  }
  const Domain *domain = &input->domain;
  uint32_t place = 0;
  for (; place + 1 < domain->stratum_count && rank >= domain->strata[place].share; place++) {
    rank -= domain->strata[place].share;
  }
  const Stratum *stratum = &domain->strata[place];
  rank = MIN(rank / stratum->share, 1);
  input->specimen = input->ends ? draw_specimen(input, place, rank) : NULL;
  state->work->work += 100;
  return input->specimen
             ? datum_of_term(input->specimen->term, &state->work->calculator.scratch, &input->value)
             : stratum_make_term(
                   state->work, stratum,
                   stratum_has_histogram(stratum) ? class_value_at(stratum->class, rank) : 0,
                   &input->value);
}

rdfcard_status imagine_row(Imagination *state, uint32_t row, double *weight) {
  /* Of a lattice whose points lie evenly in every two of its dimensions. */
  static const uint32_t STRIDES[MOST_INPUTS] = {1, 209, 416, 414, 139, 55, 297, 93};
  imagination_clear_row(state);
  *weight = 1;
  for (uint32_t i = 0; i < state->input_count; i++) {
    Input *input = &state->inputs[i];
    const uint32_t place = ((row * 191 % MADE_UP_ROWS) * STRIDES[i] + 127 * i + 254) % MADE_UP_ROWS;
    TRY(imagine_input(state, input, (place + 0.5) / MADE_UP_ROWS));
    for (const Input *other = state->inputs; other < input && input->specimen; other++) {
      *weight /= other->specimen && other->specimen->term.bytes == input->specimen->term.bytes
                     ? input->specimen->mates
                     : 1;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status imagine(void *context, uint32_t term, Datum *value) {
  Imagination *state = context;
  Estimation *work = state->work;
  term = branch_resolve(&state->branch, term);
  const Input *input = find_input(state, term);
  if (input) {
    *value = input->value;
    return RDFCARD_OK;
  }
  if (estimation_is_constant(work, term)) {
    return datum_of_term(query_term(work->query, term), &work->calculator.scratch, value);
  }
  const Fact *computed = branch_find(&state->branch, FACT_COMPUTED, term);
  const Node *expression = computed ? computed->expression : NULL;
  *value = computed || branch_has_atom_with(&state->branch, term)
               ? datum_unknown("a computed value")
               : ERROR_DATUM;
  if (!expression || expression->kind == NODE_AGGREGATE || state->depth == DEEPEST_DEFINITION ||
      estimation_is_late(work)) {
    return RDFCARD_OK;
  }
  state->depth++;
  work->work += 100;
  const rdfcard_status status = calculate(&work->calculator, expression, value);
  state->depth--;
  return status;
}

static rdfcard_status imagine_exists(void *context, const Operator *pattern, Datum *value) {
  (void)context;
  (void)pattern;
  *value = datum_unknown("EXISTS inside an expression");
  return RDFCARD_OK;
}

rdfcard_status imagination_calculate(Imagination *state, const Node *expression, Datum *value) {
  Calculator *calculator = &state->work->calculator;
  calculator->guard = state->work->model->guard;
  calculator->now = calculator->now ? calculator->now : state->work->now;
  /* Histograms do not say which moments have a zone. */
  calculator->assumes_utc = true;
  calculator->allowance = MOST_STEPS_PER_ROW;
  calculator->variable = imagine;
  calculator->exists = imagine_exists;
  calculator->context = state;
  return calculate(calculator, expression, value);
}
