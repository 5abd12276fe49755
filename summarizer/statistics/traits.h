/* Finds the labels that a set of neighbours has more often than the rest of their buckets. */
#ifndef RDFCARD_SUMMARIZER_STATISTICS_TRAITS_H
#define RDFCARD_SUMMARIZER_STATISTICS_TRAITS_H

#include "summarizer/statistics/analysis.h"

/* All zeros but for the first member is a new one. */
typedef struct {
  const Analysis *analysis;
  KeyedVector traits; /* by merit, or once they are chosen by set and label */
  size_t written;
  Map tallies; /* by label */
} TraitFinder;

/* Sets are numbered from 0. `demand` is how often queries ask for this one. */
rdfcard_status traits_find(TraitFinder *work, uint32_t set, Range ends, uint32_t label,
                           double demand);

void traits_choose(TraitFinder *work, size_t room);

/* For each set in turn. */
void put_traits(TraitFinder *work, uint32_t set, Buffer *out);

void traits_free(TraitFinder *work);

#endif
