#include "estimator/from_summary/pattern/refined/margin.h"

#include "estimator/from_summary/pattern/model/propagate.h"

/* The squared log margin is a sum of these times their causes. They were fitted to generated
 * queries at several edge budgets. Fit one again with `scripts/study --fit`. */
static const double MARGIN_OF_ROUNDING = 1e-4;
static const double MARGIN_PER_DISPERSION = 0.17;
static const double MARGIN_PER_UNKNOWN_DEGREE = 2;
static const double MARGIN_PER_SPREAD = 2.4;
static const double MARGIN_PER_CYCLE = 1;
static const double MARGIN_PER_AFFINITY = 0.3;

/* The errors of a self-join all lean one way, so these causes are squared. */
static const double MARGIN_PER_REPEAT = 0.009;
static const double MARGIN_PER_REPEATED_DISPERSION = 1.5;

/* For an estimate from images. */
static const double MARGIN_PER_GAP = 0.4;
static const double MARGIN_PER_THINNING = 0.05;
static const double MARGIN_PER_SIZE = 0.003;

/* Where little is known: no image was completed, or each cycle was left open for lack of work. */
static const double MARGIN_OF_LOSS = 100;
static const double MARGIN_PER_OPEN_CYCLE = 4;

/* Of the margin, downwards. Estimates that are close are more often too low than too high. */
static const double LOWER_SIDE = 0.7;

/* Sums over the query's half-edges. */
typedef struct {
  double unknown_degrees; /* the dispersion at constants without a profile */

  /* At variables that join. */
  double halves;
  double dispersion;
  double coarseness;

  /* Of those, the ones whose label is there already. */
  double repeats; /* each by its coarseness */
  double repeated_dispersion;
} Causes;

static bool repeats_a_label(const Model *model, const QueryVertex *vertex, const HalfEdge *half) {
  const HalfEdge *other = vertex->halves;
  while (other < half && edges_overlap(model, half->query_edge, half->direction, other->query_edge,
                                       other->direction) == 0) {
    other++;
  }
  return other < half;
}

static rdfcard_status find_causes(Model *model, const QueryGraph *graph, Causes *causes) {
  Propagation propagation;
  TRY(propagation_start(&propagation, model, graph));
  for (uint32_t term = 0; term < model->query->term_count; term++) {
    const QueryVertex *vertex = &propagation.vertices[term];
    FOR_HALF_EDGES (half, vertex) {
      if (is_constant(model->query, term)) {
        const Neighbours *known = NULL;
        TRY(model_neighbours(model, term, half_label(half), &known));
        causes->unknown_degrees += known->detail ? 0 : half->matrix->dispersion;
      } else if (vertex->degree > 1) {
        causes->dispersion += half->matrix->dispersion;
        causes->coarseness += half->matrix->coarseness;
        causes->halves++;
        if (repeats_a_label(model, vertex, half)) {
          causes->repeats += log1p(half->matrix->coarseness);
          causes->repeated_dispersion += half->matrix->dispersion;
        }
      }
    }
  }
  return RDFCARD_OK;
}

static double square_of_images(const Doubts *doubts, const Causes *causes) {
  const ImageCount *found = &doubts->images;
  const double coarseness = log1p(causes->coarseness / MAX(causes->halves, 1));
  return MARGIN_OF_LOSS * found->is_lost + MARGIN_PER_GAP * found->gap * found->gap +
         MARGIN_PER_THINNING * (found->gap > 0) * causes->halves / found->images +
         (MARGIN_PER_CYCLE * doubts->all_cycles +
          MARGIN_PER_SIZE * causes->halves * causes->halves) *
             coarseness;
}

rdfcard_status margin_add_up(Model *model, const QueryGraph *graph, const Doubts *doubts,
                             Refined *result) {
  Causes causes = {0};
  TRY(find_causes(model, graph, &causes));
  const double open = result->approximate ? doubts->all_cycles : 0;
  const double square =
      MARGIN_OF_ROUNDING + MARGIN_PER_SPREAD * MIN(doubts->spread, 3) +
      MARGIN_PER_UNKNOWN_DEGREE * causes.unknown_degrees + MARGIN_PER_AFFINITY * doubts->affinity +
      MARGIN_PER_DISPERSION * causes.dispersion +
      MARGIN_PER_CYCLE * MIN(doubts->cycles, 2) * log1p(causes.coarseness) +
      MARGIN_PER_REPEAT * causes.repeats * causes.repeats +
      MARGIN_PER_REPEATED_DISPERSION * causes.repeated_dispersion * causes.repeated_dispersion +
      (doubts->images.images ? square_of_images(doubts, &causes)
                             : MARGIN_PER_OPEN_CYCLE * open * open);
  result->log_margin = MIN(sqrt(square), log(LARGEST_COUNT));
  return RDFCARD_OK;
}

void refined_interval(const Refined *refined, double *low, double *high) {
  const double margin = refined->log_margin;
  const double lower_side = LOWER_SIDE + (1 - LOWER_SIDE) * margin / (margin + 2);
  *low = refined->ways < 0.5 ? 0 : floor(refined->estimate * exp(-lower_side * margin));
  *high = saturate(ceil(refined->estimate * exp(refined->log_margin) - 0.5));
  *high = MAX(*high, refined->estimate);
}
