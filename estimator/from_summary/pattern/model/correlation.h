/* Corrects a vertex's message for labels that go together, or exclude each other. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_CORRELATION_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_CORRELATION_H

#include "estimator/from_summary/pattern/model/half_edge.h"

/* The vertex's half-edges have been ranked. Buckets in which two labels never meet are dropped. */
void correlate_halves(const Propagation *propagation, QueryVertex *vertex);

#endif
