#include "summary/statistics/values.h"

static void read_class(Decoder *in, const Text *marks, uint32_t mark_count, uint64_t most,
                       ValueClass *class) {
  const uint64_t mark = take_below(in, mark_count);
  *class = (ValueClass){.mark = in->failed ? TEXT("<") : marks[mark],
                        .triples = take_below(in, most + 1)};
  class->form = (LiteralType)take_below(in, HISTOGRAM_TYPES);
  const Text quantiles = class->form == TYPE_STRING ? TEXT("") : take_text(in);
  class->quantile_count = (uint32_t)(quantiles.length / sizeof(double));
  class->quantiles = (const uint8_t *)quantiles.bytes;
  in->failed |= !class->triples || (class->form != TYPE_STRING && class->quantile_count < 2);
}

rdfcard_status read_values(Summary *summary, Decoder *in) {
  const uint32_t mark_count = take_count(in);
  Text *marks = ARENA_ARRAY(&summary->memory, Text, mark_count);
  summary->values =
      ARENA_ZEROED(&summary->memory, RelationValues, (size_t)summary->relation_count + 1);
  TRY_MEMORY(marks && summary->values);
  for (uint32_t i = 0; i < mark_count; i++) {
    marks[i] = take_text(in);
    in->failed |= !marks[i].length;
  }
  for (uint32_t i = 0; mark_count && i <= summary->relation_count && !in->failed; i++) {
    RelationValues *values = &summary->values[i];
    const uint64_t triples = summary->relations[i].triples;
    values->blank_subjects = take_below(in, triples + 1);
    values->class_count = take_count(in);
    TRY_MEMORY(values->classes = ARENA_ARRAY(&summary->memory, ValueClass, values->class_count));
    for (uint32_t j = 0; j < values->class_count; j++) {
      read_class(in, marks, mark_count, triples - values->triples, &values->classes[j]);
      values->triples += values->classes[j].triples;
    }
  }
  return RDFCARD_OK;
}

const ValueClass *values_at(const RelationValues *values, double share, double *value) {
  double rank = share * (double)values->triples;
  const ValueClass *class = values->classes;
  for (uint32_t i = 1; i < values->class_count && rank >= (double)class->triples; i++) {
    rank -= (double)class ++->triples;
  }
  if (!values->class_count) {
    return NULL;
  }
  if (class->quantile_count) {
    const double place = fmin(rank / (double)class->triples, 1) * (class->quantile_count - 1);
    const uint32_t below = MIN((uint32_t)place, class->quantile_count - 2);
    double ends[2];
    memcpy(ends, class->quantiles + below * sizeof(double), sizeof ends);
    *value = ends[0] + (ends[1] - ends[0]) * (place - below);
    *value = isfinite(*value) ? *value : 0;
  }
  return class;
}
