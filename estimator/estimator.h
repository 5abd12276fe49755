/* An estimator's working memory. */
#ifndef RDFCARD_ESTIMATOR_ESTIMATOR_H
#define RDFCARD_ESTIMATOR_ESTIMATOR_H

#include "estimator/from_data/pattern/sampled/sampled.h"
#include "estimator/from_summary/pattern/expected/expected.h"
#include "estimator/guesses.h"

enum {
  DEFAULT_WORK_LIMIT = 50 * 1000 * 1000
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

/* Copies a caller's options, checks them and fills in the defaults. */
rdfcard_status estimator_read_options(const Estimator *estimator,
                                      const rdfcard_estimate_options *theirs, const Query *query,
                                      rdfcard_estimate_options *options, rdfcard_error *error);

#endif
