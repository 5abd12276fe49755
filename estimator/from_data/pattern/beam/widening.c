#include "estimator/from_data/pattern/beam/widening.h"

#include "estimator/from_data/replicates.h"

enum {
  FIRST_ROWS = 32,
  MOST_ROWS = 1 << 16,
  LEAST_RUNS = 5
};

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

rdfcard_status beam_widen(const Beam *beam, Random *random, uint64_t deadline, Buffer *explanation,
                          PartEstimate *result) {
  const uint64_t *work = &beam->search->reader->work;
  const uint64_t start = MIN(*work, deadline);
  Replicates runs = {0};
  Sampled found = {0};
  double seen = 0;
  double error = INFINITY;
  if (explanation) {
    explain_levels(beam, explanation);
  }
  for (double rows = 32; rows >= 1;) {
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
    error = runs.mean > 0 ? sqrt(replicates_variance(&runs)) / runs.mean : INFINITY;
    const double left = (double)(deadline - MIN(*work, deadline));
    const double affordable =
        rows * left / (double)(*work - before + 1) / MAX(LEAST_RUNS - runs.runs, 1.5);
    const double good =
        0.03 * pow((double)(*work - start) / (double)(deadline - start + 1) / 0.1, 0.25);
    if (runs.runs >= 5 && (error <= good || affordable < rows / 2)) {
      break;
    }
    rows = floor(MIN(MIN(rows * (error > 0.5 && runs.runs > 1 ? 2 : 1.3), affordable), MOST_ROWS));
  }
  *result = (PartEstimate){
      {runs.mean, replicates_variance(&runs), seen, INFINITY, false}, 0, error > IMPRECISE_ERROR};
  return RDFCARD_OK;
}
