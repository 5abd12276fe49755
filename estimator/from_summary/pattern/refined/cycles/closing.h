/* Corrects for cycles that close more often in the graph than in the model. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_CYCLES_CLOSING_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_CYCLES_CLOSING_H

#include "estimator/from_summary/pattern/model/half_edge.h"
#include "summary/statistics/cycles.h"

typedef struct {
  double lift;      /* at least 1 */
  uint32_t cycles;  /* short, independent and of relations whose cycles were counted */
  uint32_t counted; /* those of them that the summary has a count of */
} Closing;

rdfcard_status closing_lift(Model *model, const QueryGraph *graph, Closing *closing);

/* A half-edge as a letter of a word. Its relation has cycle counts. */
static inline uint32_t cycle_label(const Model *model, const HalfEdge *half) {
  return model->summary->synonyms[half_label(half)];
}

/* Tells words apart, and is never the key that a map cannot hold. */
static inline uint64_t cycle_reading(const CycleWord *word) {
  uint64_t reading = 0;
  for (uint32_t i = 0; i < word->length; i++) {
    reading = hash_combine(reading, word->labels[i]) >> 1;
  }
  return reading;
}

/* The lift of one cycle; 0 if the summary has no count. */
rdfcard_status closing_lift_of_word(Model *model, const CycleWord *word, double *lift);

#endif
