/* Equal-depth histograms of the degrees of each predicate and direction. */
#ifndef RDFCARD_SUMMARIZER_TYPED_HISTOGRAM_H
#define RDFCARD_SUMMARIZER_TYPED_HISTOGRAM_H

#include "summarizer/build.h"

/* The number of bins that the Freedman-Diaconis rule gives for sorted degrees. */
uint32_t histogram_bin_count(const uint32_t *degrees, size_t count);

/* The bin of a degree among sorted ones, from 1. Equal degrees share the bin of the first of them,
 * so that the order of the terms does not matter. */
uint32_t histogram_bin(const uint32_t *degrees, size_t count, uint32_t bins, uint32_t degree);

/* The bin of every group of one side of the graph, which the caller frees. */
rdfcard_status histogram_bins_by_group(const Build *build, Direction direction, uint32_t **bins);

#endif
