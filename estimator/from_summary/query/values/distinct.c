#include "estimator/from_summary/query/values/distinct.h"

#include "estimator/from_summary/query/values/imagination.h"

enum {
  FEW_ROWS = 64,
  MOST_ROWS = 256
};

typedef struct {
  Imagination state;
  Map inputs;
  Map values; /* how many different inputs gave each */
  double once;
  double twice;
  double unknown;
  double rows; /* of the branch */
  bool has_text;
} Census;

static rdfcard_status hash_datum(Estimation *work, Datum value, uint64_t *hash) {
  TRY(datum_spell(&value, &work->calculator.scratch));
  const Text parts[] = {value.text, value.language, value.datatype};
  for (size_t i = 0; i < COUNT_OF(parts); i++) {
    *hash = (parts[i].length ? hash_text(parts[i], *hash) : hash_combine(*hash, value.kind)) >> 1;
  }
  return RDFCARD_OK;
}

/* A rare class of terms may give a value that no row has, so each is tried once. */
static rdfcard_status count_rare_values(Census *census, const Node *key, double *count) {
  Imagination *state = &census->state;
  for (Input *input = state->inputs; input < state->inputs + state->input_count; input++) {
    const Domain *domain = &input->domain;
    TRY(imagine_row(state, 0, &(double){0}));
    for (const Stratum *stratum = domain->strata;
         stratum && stratum < domain->strata + domain->stratum_count; stratum++) {
      Datum value;
      uint64_t hash = 0;
      if (stratum->share * MOST_ROWS > 4 || estimation_is_late(state->work)) {
        continue;
      }
      TRY(stratum_make_term(
          state->work, stratum,
          stratum_has_histogram(stratum) ? class_value_at(stratum->class, 0.5) : 0, &input->value));
      TRY(imagination_calculate(state, key, &value));
      TRY(hash_datum(state->work, value, &hash));
      uint64_t *met = map_insert(&census->values, hash);
      TRY_MEMORY(met);
      *count += !(*met)++ && value.kind != DATUM_UNKNOWN && !value.is_opaque
                    ? MIN(stratum->share * census->rows, 1)
                    : 0;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_row(Census *census, const Node *key, uint32_t row) {
  Imagination *state = &census->state;
  Datum value;
  TRY(imagine_row(state, row, &(double){0}));
  TRY(imagination_calculate(state, key, &value));
  if (value.kind == DATUM_UNKNOWN || value.is_opaque) {
    const bool had_text = census->has_text;
    census->has_text = true;
    census->unknown += had_text;
    TRY(had_text ? RDFCARD_OK : imagination_add_text(state));
    return had_text ? RDFCARD_OK : add_row(census, key, row);
  }
  uint64_t hashes[2] = {0, 0};
  for (const Input *input = state->inputs; input < state->inputs + state->input_count; input++) {
    hashes[0] = input->value.is_opaque ? hash_combine(hashes[0], row) : hashes[0];
    TRY(hash_datum(state->work, input->value, &hashes[0]));
  }
  TRY(hash_datum(state->work, value, &hashes[1]));
  uint64_t *met = map_insert(&census->inputs, hashes[0]);
  TRY_MEMORY(met);
  if (!(*met)++) {
    TRY_MEMORY(met = map_insert(&census->values, hashes[1]));
    ++*met;
    census->once += (*met == 1) - (*met == 2);
    census->twice += (*met == 2) - (*met == 3);
  }
  return RDFCARD_OK;
}

/* The values that were not met follow from those met once and twice, by Chao's estimator. */
static rdfcard_status take_census(Census *census, const Node *key, double *count) {
  imagination_add(&census->state, key);
  TRY(imagination_find_domains(&census->state));
  bool is_plain = false;
  for (uint32_t row = 0; row < (census->state.input_count ? MOST_ROWS : 1) && !is_plain; row++) {
    TRY(add_row(census, key, row));
    is_plain = estimation_is_late(census->state.work) ||
               (row >= FEW_ROWS && (census->once == 0 || census->unknown > row / 2.0 ||
                                    census->values.count == census->inputs.count));
  }
  const double met = (double)census->values.count;
  *count = census->unknown > (double)census->inputs.count ? NAN
           : census->inputs.count > 1 && census->once > 0.8 * (double)census->inputs.count
               ? INFINITY
               : met + census->once * (census->once - 1) / (2 * (census->twice + 1));
  Refined size = {0};
  TRY(isfinite(*count) ? branch_measure(census->state.work, &census->state.branch, &size)
                       : RDFCARD_OK);
  census->rows = size.mean;
  return isfinite(*count) ? count_rare_values(census, key, count) : RDFCARD_OK;
}

rdfcard_status values_count(Estimation *work, const Branch *branch, uint32_t variable,
                            double *count) {
  const ArenaMark mark = arena_mark(&work->arena);
  Census *census = ARENA_ZEROED(&work->arena, Census, 1);
  TRY_MEMORY(census);
  imagination_start(&census->state, work, branch);
  *count = NAN;
  const rdfcard_status status =
      variable < query_term_count(work->calculator.query)
          ? take_census(census, &(Node){.kind = NODE_TERM, .term = variable}, count)
          : RDFCARD_OK;
  imagination_clear_row(&census->state);
  map_free(&census->inputs);
  map_free(&census->values);
  arena_release(&work->arena, mark);
  return status;
}
