#include "estimator/from_summary/pattern/refined/margin.h"

#include "estimator/from_summary/pattern/model/propagate.h"
#include <stdio.h>

/* The squared log margin is a sum of these times their causes. They were fitted to generated
 * queries on six graphs at three edge budgets. Fit one again with `scripts/study --fit`. */
static const double MARGIN_OF_ROUNDING = 1e-4;
static const double MARGIN_PER_DISPERSION = 0.17;
static const double MARGIN_PER_UNKNOWN_DEGREE = 2;
static const double MARGIN_PER_SPREAD = 2.4;
static const double MARGIN_PER_CYCLE = 1;
static const double LOWER_SIDE = 0.7; /* estimates are more often too low than too high */

/* Sums over the query's half-edges. */
typedef struct {
  double unknown_degrees;
  double dispersion;
  double coarseness;
  double joins;
  double repeats;
  double repeat_dispersion;
} Causes;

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
        causes->joins++;
        bool repeats = false;
        for (const HalfEdge *other = vertex->halves; other < half && !repeats; other++) {
          repeats = edges_overlap(model, half->query_edge, half->direction, other->query_edge,
                                  other->direction) > 0;
        }
        causes->repeats += repeats ? log1p(half->matrix->coarseness) : 0;
        causes->repeat_dispersion += repeats ? half->matrix->dispersion : 0;
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status margin_add_up(Model *model, const QueryGraph *graph, const Doubts *doubts,
                             Refined *result) {
  Causes causes = {0};
  TRY(find_causes(model, graph, &causes));
  const double square = MARGIN_OF_ROUNDING + MARGIN_PER_SPREAD * MIN(doubts->spread, 3) +
                        MARGIN_PER_UNKNOWN_DEGREE * causes.unknown_degrees +
                        MARGIN_PER_DISPERSION * causes.dispersion +
                        MARGIN_PER_CYCLE * MIN(doubts->cycles, 2) * log1p(causes.coarseness);
  if (0) {
    fprintf(stderr, "DUMP %g %g %g %g %g %g %u %u %g %d %g %g %g\n", square, causes.dispersion,
            causes.coarseness, causes.joins, causes.repeats, causes.repeat_dispersion,
            doubts->all_cycles, doubts->images.images, doubts->images.gap, doubts->images.is_lost,
            result->ways, doubts->images.bottleneck, result->estimate);
  }
  result->log_margin = sqrt(square);
  return RDFCARD_OK;
}

void refined_interval(const Refined *refined, double *low, double *high) {
  *low =
      refined->ways < 0.5 ? 0 : floor(refined->estimate * exp(-LOWER_SIDE * refined->log_margin));
  *high = saturate(ceil(refined->estimate * exp(refined->log_margin) - 0.5));
  *high = MAX(*high, refined->estimate);
}
