/* Samples the IRIs and strings at each end of each relation, by their triples. Terms come in the
 * order of their texts, so a sample is spread over their prefixes as a histogram would be. */
#include "summary/statistics/texts.h"

#include "base/thinning.h"
#include "summarizer/statistics/analysis.h"
#include "summary/statistics/values.h"

enum {
  LARGEST_SAMPLE = 384,
  SMALLEST_SAMPLE = 3,
  FEWEST_BYTES_PER_TEXT = 8,
  MOST_DRAWS_PER_TEXT = 8, /* where most of a relation's terms have no text */
};

/* IRIs are tested less often than strings, and mostly for a namespace. */
static const double NEED_OF_IRIS = 0.2;
static const double SHRINKING = 0.9;

typedef struct {
  double need; /* its size is in proportion */
  Thinning thinning;
  KeyedVector drawn; /* a row and a place in `texts`, and triples */
  double triples;    /* that those stand for */
  size_t bytes;
  bool has_gaps; /* a text was too long */
} Draw;

typedef struct {
  const Analysis *analysis;
  Draw *draws; /* by label */
  uint32_t labels;
  Interner texts;
  Random random;
  Buffer sample;
  Buffer samples;
} TextTally;

static bool is_text(const ValueClass *class) {
  return !class->quantile_count && (class->mark.bytes[0] == '"' || class->mark.bytes[0] == '<');
}

static bool is_wanted(const RelationValues *values, Direction direction, Text term) {
  bool wanted = direction == OUT && term_is_iri(term);
  for (uint32_t i = 0; direction == IN && i < values->class_count && !wanted; i++) {
    wanted = is_text(&values->classes[i]) && class_has(&values->classes[i], term);
  }
  return wanted;
}

/* Gives the share of the label's triples that have text. */
static double find_need(const Summary *summary, uint32_t label, Draw *draw) {
  const RelationValues *values = &summary->values[label / 2];
  const double all = (double)summary_relation(summary, label)->triples;
  double iris = label % 2 == OUT ? all - (double)values->blank_subjects : 0;
  double strings = 0;
  for (const ValueClass *class = values->classes;
       label % 2 == IN && class < values->classes + values->class_count; class ++) {
    *(class->mark.bytes[0] == '<' ? &iris : &strings) +=
        is_text(class) ? (double)class->triples : 0;
  }
  draw->need = fmax(sqrt(strings), NEED_OF_IRIS * sqrt(iris));
  return (iris + strings) / all;
}

/* Strides are whole numbers, and 1 keeps all. */
static Thinning start_thinning(TextTally *tally, double terms, double triples, double wanted) {
  const double stride = terms <= wanted ? 1 : ceil(triples / wanted);
  return (Thinning){stride, 0, stride * random_unit(&tally->random)};
}

static rdfcard_status draw_node(TextTally *tally, uint32_t node, Direction direction) {
  const GraphView *view = &tally->analysis->view;
  const Range groups = view_groups(view, node, direction);
  for (uint64_t group = groups.start; group < groups.end; group++) {
    uint32_t label = 0;
    TRY(analysis_group_label(tally->analysis, group, direction, &label));
    Draw *draw = &tally->draws[label];
    const uint64_t triples = range_length(view_ends(view, group, direction));
    if (draw->need == 0 ||
        thinning_take_irregularly(&draw->thinning, (double)triples, &tally->random) == 0) {
      continue;
    }
    const Text term = view_term(view, node);
    draw->has_gaps |= term.length > LONGEST_SAMPLED_TEXT;
    if (term.length && term.length <= LONGEST_SAMPLED_TEXT && !memchr(term.bytes, 0, term.length) &&
        is_wanted(&tally->analysis->summary->values[label / 2], direction, term)) {
      uint32_t text = 0;
      TRY(interner_add(&tally->texts, term, &text));
      const uint32_t row = matrix_find_row(summary_matrix(tally->analysis->summary, label),
                                           tally->analysis->bucket_of[node]);
      TRY(VECTOR_PUSH(draw->drawn, (Keyed){pack_pair(row, text), triples}));
      draw->triples += fmax((double)triples, draw->thinning.threshold);
    }
  }
  return RDFCARD_OK;
}

/* Draws more than there can be room for. Sets the terms that were drawn for each unit of need. */
static rdfcard_status draw_all(TextTally *tally, size_t room, double *level) {
  const Summary *summary = tally->analysis->summary;
  TRY_MEMORY(tally->draws = NEW_ZEROED(Draw, tally->labels));
  double needs = 1;
  for (uint32_t label = 0; label < tally->labels; label++) {
    find_need(summary, label, &tally->draws[label]);
    needs += tally->draws[label].need;
  }
  *level = 4 * (double)room / FEWEST_BYTES_PER_TEXT / needs;
  for (uint32_t label = 0; label < tally->labels; label++) {
    Draw *draw = &tally->draws[label];
    const double share = fmax(find_need(summary, label, draw), 1.0 / MOST_DRAWS_PER_TEXT);
    const Relation *relation = summary_relation(summary, label);
    const double wanted = fmin(*level * draw->need, LARGEST_SAMPLE);
    draw->need = wanted < 1 ? 0 : draw->need;
    draw->thinning =
        start_thinning(tally, summary_matrix(summary, label)->holders * relation->pooled,
                       (double)relation->triples, fmax(wanted, 1) / share);
  }
  for (uint32_t node = 0; node < summary->term_count; node++) {
    TRY(draw_node(tally, node, OUT));
    TRY(draw_node(tally, node, IN));
  }
  return RDFCARD_OK;
}

static size_t shared_length(Text a, Text b) {
  size_t length = 0;
  while (length < MIN(MIN(a.length, b.length), MOST_SHARED_BYTES) &&
         a.bytes[length] == b.bytes[length]) {
    length++;
  }
  return length;
}

/* Writes about so many of the terms that were drawn, and gives their number. */
static size_t put_sample(TextTally *tally, const Draw *draw, double wanted, uint64_t *stride) {
  const Thinning thinner = start_thinning(tally, (double)draw->drawn.count, draw->triples, wanted);
  const double before = draw->thinning.threshold;
  Thinning thinning = thinner.threshold > before ? thinner : (Thinning){0};
  *stride = (uint64_t)fmax(fmax(thinning.threshold, before), 1 + draw->has_gaps);
  buffer_clear(&tally->sample);
  Text last = TEXT("");
  size_t count = 0;
  for (const Keyed *drawn = draw->drawn.items; drawn < draw->drawn.items + draw->drawn.count;
       drawn++) {
    if (thinning_take_irregularly(&thinning, fmax((double)drawn->value, before), &tally->random) >
        0) {
      const Text term = interner_text(&tally->texts, pair_low(drawn->key));
      const size_t shared = shared_length(last, term);
      put_varint(&tally->sample, shared);
      put_text(&tally->sample, text_slice(term, shared, term.length));
      put_varint(&tally->sample, drawn->value - MIN(drawn->value, *stride));
      put_varint(&tally->sample, pair_high(drawn->key));
      last = term;
      count++;
    }
  }
  return count;
}

/* Long texts get fewer places. */
static rdfcard_status put_samples(TextTally *tally, double level, Buffer *out) {
  size_t samples = 0;
  buffer_clear(&tally->samples);
  for (uint32_t label = 0, next = 0; label < tally->labels; label++) {
    Draw *draw = &tally->draws[label];
    if (!draw->drawn.count) {
      continue;
    }
    uint64_t stride = 1;
    if (!draw->bytes) {
      put_sample(tally, draw, INFINITY, &stride);
      draw->bytes = tally->sample.length;
    }
    const double length = (double)draw->bytes / (double)draw->drawn.count;
    const double wanted = level * draw->need / sqrt(fmax(length / FEWEST_BYTES_PER_TEXT, 1));
    const size_t count = wanted < fmin(SMALLEST_SAMPLE, (double)draw->drawn.count)
                             ? 0
                             : put_sample(tally, draw, wanted, &stride);
    if (count) {
      put_varint(&tally->samples, label - next);
      put_varint(&tally->samples,
                 MIN(stride, summary_relation(tally->analysis->summary, label)->triples) - 1);
      put_varint(&tally->samples, count);
      buffer_append_text(&tally->samples, buffer_text(&tally->sample));
      next = label + 1;
      samples++;
    }
    TRY(buffer_status(&tally->sample));
  }
  buffer_clear(out);
  put_varint(out, samples);
  buffer_append_text(out, buffer_text(&tally->samples));
  return buffer_status(&tally->samples);
}

static rdfcard_status fill_room(TextTally *tally, size_t room, Buffer *out) {
  double level = 0;
  TRY(draw_all(tally, room, &level));
  level *= 4;
  TRY(put_samples(tally, level, out));
  while (out->length > MAX(room, 1)) {
    level *= fmin((double)room / (double)out->length, SHRINKING);
    TRY(put_samples(tally, level, out));
  }
  return RDFCARD_OK;
}

rdfcard_status put_texts(const Analysis *analysis, size_t room, Buffer *out) {
  TextTally tally = {analysis, .labels = 2 * analysis->summary->relation_count,
                     .random = random_seeded(analysis->build->options.seed)};
  const rdfcard_status status =
      analysis->build->options.no_text ? RDFCARD_OK : fill_room(&tally, room, out);
  for (uint32_t label = 0; tally.draws && label < tally.labels; label++) {
    VECTOR_FREE(tally.draws[label].drawn);
  }
  free(tally.draws);
  interner_free(&tally.texts);
  buffer_free(&tally.sample);
  buffer_free(&tally.samples);
  return status;
}
