/* Systematic sampling in proportion to priority. An item whose priority reaches the threshold is
 * always kept. Dividing each kept item's weight by its chance leaves all sums unbiased. */
#ifndef RDFCARD_BASE_THINNING_H
#define RDFCARD_BASE_THINNING_H

#include "base/hash.h"

typedef struct {
  double threshold; /* 0 keeps all */
  double bonus;     /* what each item gets on top of its priority */
  double ahead;     /* the priority that is passed over before the next item is kept */
} Thinning;

/* Keeps at most `wanted` + 1 of `count` items whose priorities add up to `total`. Priorities can
 * mislead, so a share of the places, from 0 to below 1, goes to all items alike. */
static inline Thinning thinning_start(double count, double total, double wanted, double even_share,
                                      Random *random) {
  if (count <= wanted) {
    return (Thinning){0};
  }
  const double threshold = total / (1 - even_share) / wanted;
  return (Thinning){threshold, threshold * even_share * wanted / count,
                    threshold * random_unit(random)};
}

/* Passes over several items at once, if none of them would be kept. */
static inline bool thinning_skips(Thinning *thinning, double count, double total) {
  total += count * thinning->bonus;
  const bool skips = total < thinning->ahead;
  thinning->ahead -= skips ? total : 0;
  return skips;
}

/* The inverse of the item's chance, or 0 if it is dropped. */
static inline double thinning_take(Thinning *thinning, double priority) {
  priority += thinning->bonus;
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

/* The same for items whose order may have a period. The gaps vary, so sums are only nearly
 * unbiased. */
static inline double thinning_take_irregularly(Thinning *thinning, double priority,
                                               Random *random) {
  const double factor = thinning_take(thinning, priority);
  thinning->ahead +=
      factor > 1 ? (thinning->threshold - priority) * (random_unit(random) - 0.5) : 0;
  return factor;
}

#endif
