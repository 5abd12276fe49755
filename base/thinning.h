/* Systematic sampling in proportion to priority. An item whose priority reaches the threshold is
 * always kept. Dividing each kept item's weight by its chance leaves all sums unbiased. */
#ifndef RDFCARD_BASE_THINNING_H
#define RDFCARD_BASE_THINNING_H

#include "base/hash.h"

typedef struct {
  double threshold; /* 0 keeps all */
  double ahead;     /* the priority that is passed over before the next item is kept */
} Thinning;

/* Keeps at most `wanted` + 1 of `count` items whose priorities add up to `total`. */
static inline Thinning thinning_start(double count, double total, double wanted, Random *random) {
  const double threshold = count > wanted ? total / wanted : 0;
  return (Thinning){threshold, threshold * random_unit(random)};
}

/* Passes over several items at once, if none of them would be kept. */
static inline bool thinning_skips(Thinning *thinning, double total) {
  const bool skips = total < thinning->ahead;
  thinning->ahead -= skips ? total : 0;
  return skips;
}

/* The inverse of the item's chance, or 0 if it is dropped. */
static inline double thinning_take(Thinning *thinning, double priority) {
  if (priority >= thinning->threshold) {
    return priority > 0;
  }
  thinning->ahead -= priority;
  if (thinning->ahead >= 0) {
    return 0;
  }
  thinning->ahead += thinning->threshold;
  return thinning->threshold / priority;
}

#endif
