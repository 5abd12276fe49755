/* An estimator's working memory. */
#ifndef RDFCARD_ESTIMATOR_ESTIMATOR_H
#define RDFCARD_ESTIMATOR_ESTIMATOR_H

#include "estimator/from_data/pattern/sampled/sampled.h"
#include "estimator/from_summary/pattern/expected/expected.h"
#include "estimator/guesses.h"

enum {
  DEFAULT_WORK_LIMIT = 50 * 1000 * 1000,

  /* The sampled mode aims at the precision that the usual work gives. A poor result gets more. */
  USUAL_SAMPLING_WORK = 2 * 1000 * 1000,
  USUAL_QUERY_SAMPLING_WORK = 4 * 1000 * 1000,
  SAMPLING_WORK_LIMIT = 100 * 1000 * 1000,
};

struct rdfcard_estimator {
  const Summary *summary;
  Arena arena; /* of one run, and of its result */
  Buffer explanation;
  Expansion expansion;
  Model model;
  Model projection; /* of the named graphs, if there are any */
  Sampler sampler;
  Guesses guesses;
  Guard guard; /* of the current call */
};

typedef rdfcard_estimator Estimator;

static inline Model *estimator_model(Estimator *estimator, bool has_graphs) {
  return has_graphs && estimator->projection.summary ? &estimator->projection : &estimator->model;
}

/* Whether the mode estimates the very graph that the summary's bounds are of. */
static inline bool estimator_obeys_bound(const Estimator *estimator, rdfcard_mode mode) {
  const Source *source = estimator->sampler.reader.source;
  return mode == RDFCARD_MODE_REFINED ||
         (mode == RDFCARD_MODE_SAMPLED && source && source->is_summarized);
}

/* An interval that the bound cuts keeps its reach downwards. */
static inline void hold_to_bound(double bound, double *estimate, double *low, double *high) {
  *low = bound < *estimate ? floor(*low * (bound / *estimate)) : *low;
  *estimate = MIN(*estimate, bound);
  *high = MIN(*high, bound);
}

/* Sets the bound, and holds the result to it in such a mode. */
void estimator_apply_bound(const Estimator *estimator, double bound, Buffer *explanation,
                           rdfcard_estimate *result);

/* Copies a caller's options, checks them and fills in the defaults, but for the sampled mode's work
 * limit, which depends on the query. */
rdfcard_status estimator_read_options(const Estimator *estimator,
                                      const rdfcard_estimate_options *theirs,
                                      rdfcard_estimate_options *options, rdfcard_error *error);

#endif
