/* The estimate from a sample of the data, which the summary guides: docs/sampled.md. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_SAMPLED_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_SAMPLED_H

#include "estimator/from_data/pattern/beam/widening.h"
#include "estimator/from_data/pattern/sampled/rounds.h"
#include "estimator/from_summary/pattern/refined/refined.h"

/* Working memory. All zeros is a new one, which lacks only its reader's source. */
typedef struct {
  Reader reader;
  Arena arena;
  Map counted;
  TermIds ids;
  uint32_t node_count;
} Sampler;

typedef struct {
  const Conjunction *query;
  const QueryGraph
      *query_graph; /* NULL if the summary lacks a term; else the model is started on it */
  Model *model;
  uint64_t seed;
  uint64_t work_limit;
  uint64_t usual_work; /* sets the precision to aim at; only a poor result gets more */
  Buffer *explanation; /* or NULL */
  bool counts;         /* exactly, or gives RDFCARD_ERR_LIMIT */
} SampleRequest;

typedef struct {
  PartEstimate total;
  uint32_t unknown; /* a constant that the source lacks, or NONE */
} SampleOutcome;

/* Forgets the last query. */
void sampler_restart(Sampler *sampler);

rdfcard_status sampler_run(Sampler *sampler, const SampleRequest *request, SampleOutcome *outcome,
                           rdfcard_error *error);

/* Whether the sample is too weak to stand without the summary's own estimate. */
bool sample_is_weak(const PartEstimate *sample);

/* Sets the estimate and its interval. `prior` may be NULL. */
void sample_conclude(const PartEstimate *sample, const Refined *prior, Buffer *explanation,
                     rdfcard_estimate *result);

void sampler_free(Sampler *sampler);

#endif
