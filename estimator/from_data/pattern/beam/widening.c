#include "estimator/from_data/pattern/beam/widening.h"

#include "estimator/from_data/replicates.h"

enum {
  FIRST_ROWS = 32,
  MOST_ROWS = 1 << 16,
  LEAST_RUNS = 5
};

/* After the usual work, this relative standard error is good enough. It grows with the fourth root
 * of the work spent. */
static const double GOOD_ERROR = 0.05;

/* How much wider each beam is than the last, and how much while the error is above LOST_ERROR. */
static const double GROWTH = 1.3;
static const double LOST_GROWTH = 2;
static const double LOST_ERROR = 0.5;

/* A beam follows what promises most, so one that finds nothing is taken to have seen this share. */
static const double EXPLORED = 0.1;

static void explain_levels(const Beam *beam, Buffer *out) {
  buffer_printf(out, beam->levels.count ? "  After semi-joins, the variables have these candidates:"
                                        : "  Semi-joins leave no candidate.");
  for (const Level *level = beam->levels.items; level < beam->levels.items + beam->levels.count;
       level++) {
    buffer_printf(out, " %.*s (%u)",
                  TEXT_EXCERPT(conjunction_name(beam->search->query, level->domain->variable)),
                  level->domain->count);
  }
  buffer_printf(out, "\n");
}

rdfcard_status beam_widen(const Beam *beam, Random *random, double usual_work, uint64_t deadline,
                          Buffer *explanation, PartEstimate *result) {
  const uint64_t *work = &beam->search->reader->work;
  const uint64_t start = MIN(*work, deadline);
  Replicates runs = {0};
  Sampled found = {0};
  double seen = 0;
  double error = INFINITY;
  bool has_thinned_hit = false;
  if (explanation) {
    explain_levels(beam, explanation);
  }
  for (double rows = FIRST_ROWS; rows >= 1;) {
    const uint64_t before = *work;
    const rdfcard_status status = beam_run(beam, rows, random, deadline, &found);
    if (status == RDFCARD_ERR_LIMIT) {
      break;
    }
    TRY(status);
    if (explanation) {
      buffer_printf(explanation,
                    found.is_exact ? "  %12.6g  counted\n" : "  %12.6g  from a beam of %.0f\n",
                    found.count, rows);
    }
    if (found.is_exact) {
      *result = (PartEstimate){found, 1, false};
      return RDFCARD_OK;
    }
    replicates_add(&runs, found.count, rows);
    seen = MAX(seen, found.seen);
    /* Runs that find only rows which are never thinned agree, but say nothing of the others. */
    has_thinned_hit |= found.count > found.seen;
    error = has_thinned_hit ? sqrt(replicates_variance(&runs)) / runs.mean : INFINITY;
    const double left = (double)(deadline - MIN(*work, deadline));
    const double affordable =
        rows * left / (double)(*work - before + 1) / MAX(LEAST_RUNS - runs.runs, 1.5);
    const double good =
        MIN(GOOD_ERROR * pow((double)(*work - start) / usual_work, 0.25), IMPRECISE_ERROR);
    if (runs.runs >= LEAST_RUNS && (error <= good || affordable < rows / 2)) {
      break;
    }
    rows = floor(
        MIN(MIN(rows * (error > LOST_ERROR && runs.runs > 1 ? LOST_GROWTH : GROWTH), affordable),
            MOST_ROWS));
  }
  *result = (PartEstimate){{runs.mean, replicates_variance(&runs), seen, INFINITY, false},
                           runs.runs > 0 ? EXPLORED : 0,
                           error > IMPRECISE_ERROR};
  return RDFCARD_OK;
}
