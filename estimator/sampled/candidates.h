/* The values that a stop may take, or a sample of them if they are many. */
#ifndef RDFCARD_ESTIMATOR_SAMPLED_CANDIDATES_H
#define RDFCARD_ESTIMATOR_SAMPLED_CANDIDATES_H

#include "estimator/sampled/itinerary.h"

typedef struct {
  Value value;
  float weight;    /* its expected completions, on the stop's own scale */
  float expansion; /* the candidates that it stands for */
} Candidate;

typedef struct {
  Candidate *items; /* NULL if they were only counted */
  size_t count;
  double listed;    /* values, of which */
  double looked_at; /* so many were read */
  bool is_complete;
  ValueList *repeating; /* if not NULL, a value's expansion is shared among its triples */
} Candidates;

/* Looks at about `most` values. They lie in the journey's arena. */
rdfcard_status candidates_find(const Journey *journey, const Stop *stop, double most,
                               Random *random, Candidates *found);

/* The weight, of one expanded candidate, from which on it is sure to be among `wanted` draws. */
double candidates_threshold(const Candidates *candidates, double wanted);

#endif
