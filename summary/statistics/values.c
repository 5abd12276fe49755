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

/* `left` has the triples of each class, and then those with a blank subject, of no row so far. */
static rdfcard_status read_row(Arena *memory, Decoder *in, uint32_t classes, uint64_t triples,
                               uint64_t *left, RowValues *row) {
  const uint64_t blanks = take_below(in, MIN(left[classes], triples) + 1);
  left[classes] -= blanks;
  *row = (RowValues){(float)((double)blanks / (double)triples), take_count(in), NULL};
  TRY_MEMORY(row->classes = ARENA_ARRAY(memory, ClassShare, row->class_count));
  for (uint32_t i = 0; i < row->class_count; i++) {
    const uint32_t class = (uint32_t)take_below(in, classes);
    const uint64_t count = take_below(in, MIN(left[class], triples) + 1);
    left[class] -= count;
    row->classes[i] = (ClassShare){class, (float)((double)count / (double)triples)};
  }
  return RDFCARD_OK;
}

static rdfcard_status read_rows(Summary *summary, Decoder *in, uint32_t relation) {
  Arena *memory = &summary->memory;
  RelationValues *values = &summary->values[relation];
  const EdgeMatrix *matrix = &summary->relations[relation].sides[OUT];
  const uint32_t classes = values->class_count;
  uint64_t *left = ARENA_ARRAY(memory, uint64_t, (size_t)classes + 1);
  values->row_count = take_count(in);
  TRY_MEMORY(left && (values->buckets = ARENA_ARRAY(memory, uint32_t, values->row_count)));
  TRY_MEMORY(values->rows = ARENA_ARRAY(memory, RowValues, (size_t)values->row_count + 1));
  for (uint32_t class = 0; class <= classes; class ++) {
    left[class] = class < classes ? values->classes[class].triples : values->blank_subjects;
  }
  uint64_t others = summary->relations[relation].triples;
  for (uint32_t i = 0, row = 0; i < values->row_count; i++, row++) {
    row += (uint32_t)take_below(in, matrix->row_count - row);
    if (in->failed) {
      return RDFCARD_OK;
    }
    const uint64_t triples = matrix_row_triples(matrix, row);
    others -= triples;
    values->buckets[i] = matrix->rows[row];
    TRY(read_row(memory, in, classes, triples, left, &values->rows[i]));
  }
  const double rest = (double)MAX(others, 1);
  RowValues *last = &values->rows[values->row_count];
  *last = (RowValues){(float)fmin((double)left[classes] / rest, 1), classes,
                      ARENA_ARRAY(memory, ClassShare, classes)};
  TRY_MEMORY(last->classes);
  for (uint32_t class = 0; class < classes; class ++) {
    last->classes[class] = (ClassShare){class, (float)fmin((double)left[class] / rest, 1)};
  }
  return RDFCARD_OK;
}

rdfcard_status read_row_values(Summary *summary, Decoder *in) {
  for (uint32_t relation = 0; in->rest.length && !in->failed; relation++) {
    relation += (uint32_t)take_below(in, summary->relation_count - relation);
    TRY(in->failed ? RDFCARD_OK : read_rows(summary, in, relation));
  }
  return RDFCARD_OK;
}

bool class_has(const ValueClass *class, Text term) {
  const Text suffix = term_is_literal(term) ? term_literal_suffix(term) : TEXT("");
  return class->mark.bytes[0] == term_mark(term) &&
         text_equal(text_slice(class->mark, 1, class->mark.length), suffix);
}

static double quantile_at(const ValueClass *class, uint32_t place) {
  double value = 0;
  memcpy(&value, class->quantiles + place * sizeof value, sizeof value);
  return value;
}

double class_value_at(const ValueClass *class, double rank) {
  const double place = fmin(rank, 1) * (class->quantile_count - 1);
  const uint32_t below = MIN((uint32_t)place, class->quantile_count - 2);
  const double least = quantile_at(class, below);
  const double width = quantile_at(class, below + 1) - least;
  const double value = least + width * (place - below);
  /* Digits that mean nothing would only be slow to write. */
  const double scale = width >= 1e4 ? 1 : width >= 10 ? 1e3 : width >= 1e-3 ? 1e7 : 0;
  const bool is_between = scale > 0 && place > below && place < below + 1;
  return !isfinite(value) ? 0 : is_between ? round(value * scale) / scale : value;
}

double class_rank_of(const ValueClass *class, double value) {
  uint32_t above = 1;
  while (above + 1 < class->quantile_count && quantile_at(class, above) < value) {
    above++;
  }
  const double least = quantile_at(class, above - 1);
  const double within = (value - least) / (quantile_at(class, above) - least);
  return (above - 1 + fmin(fmax(within, 0), 1)) / (class->quantile_count - 1);
}
