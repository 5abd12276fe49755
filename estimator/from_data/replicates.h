/* Independent runs of a sampler, which count for as much as they have samples. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_REPLICATES_H
#define RDFCARD_ESTIMATOR_FROM_DATA_REPLICATES_H

#include "base/memory.h"

#include <math.h>

/* Student's t with four degrees of freedom, against the normal: 2.13 / 1.645. */
#define FEW_RUNS_WIDENING 1.3

/* All zeros is none. */
typedef struct {
  double runs;
  double samples;
  double mean;
  double squares;
} Replicates;

/* West's update of a weighted mean and sum of squares. */
static inline void replicates_add(Replicates *all, double size, double samples) {
  const double distance = MIN(fabs(size - all->mean), 1e140);
  all->runs++;
  all->squares += distance * distance * samples * all->samples / (all->samples + samples);
  all->samples += samples;
  all->mean += (size - all->mean) * samples / all->samples;
}

/* Of the mean. */
static inline double replicates_variance(const Replicates *all) {
  if (all->runs < 2) {
    return pow(MIN(all->mean, 1e140), 2) / 4;
  }
  return all->squares / (all->runs - 1) / all->samples *
         pow(FEW_RUNS_WIDENING, 8 / (all->runs - 1));
}

#endif
